//! `starheight completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Failure, Outcome};

/// Prints the script that lets a shell complete commands and options
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  starheight completions bash > ~/.local/share/bash-completion/completions/starheight
  starheight completions zsh > ~/.zfunc/_starheight
  starheight completions fish > ~/.config/fish/completions/starheight.fish")]
pub(super) struct Arguments {
    /// The shell to write it for
    shell: Shell,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "starheight", &mut script);
    out.write_all(&script)?;
    Ok(Outcome::Clean)
}
