//! `starheight lsp`.

use std::io::{IsTerminal, Write, stderr, stdin, stdout};
use std::path::PathBuf;

use super::{Failure, Outcome};
use crate::lint::Overrides;
use crate::lsp::{Ending, serve};

/// Shows lint's findings and fixes in an editor, as a language server on standard input and output
#[derive(clap::Args)]
#[command(after_help = r"An editor starts this command. It takes the same starheight.toml as lint.

Examples:
  starheight lsp
  starheight lsp --config tools/starheight.toml")]
pub(super) struct Arguments {
    /// Takes this config in place of the nearest starheight.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Reads no starheight.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
    /// Some editors add this, to ask for what is the only way here.
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    if stdin().is_terminal() {
        let _ = writeln!(stderr(), "note: this waits for an editor's messages; Ctrl-C ends it");
    }
    let absolute =
        |path: &PathBuf| std::path::absolute(path).map_err(|it| Failure::in_file(path, it));
    let config = arguments.config.as_ref().map(absolute).transpose()?;
    let overrides = Overrides { config, no_config: arguments.no_config, ..Overrides::default() };
    match serve(stdin().lock(), stdout(), overrides).map_err(Failure::new)? {
        Ending::Orderly => Ok(Outcome::Clean),
        // The protocol asks for the status 1.
        Ending::Abrupt => Ok(Outcome::Findings),
    }
}
