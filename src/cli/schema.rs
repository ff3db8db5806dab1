//! `starheight schema`.

use std::io::Write;

use super::{Failure, Outcome};

/// Prints the JSON Schema of starheight.toml, with which an editor completes and checks that file
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  starheight schema > starheight.schema.json

Then start starheight.toml with this line:
  #:schema ./starheight.schema.json")]
pub(super) struct Arguments {}

pub(super) fn run(_: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    out.write_all(include_bytes!("../../starheight.schema.json"))?;
    Ok(Outcome::Clean)
}
