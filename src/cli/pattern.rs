//! A pattern given as an argument, as it stands or as a literal.

use std::path::Path;

use super::failure::Failure;
use crate::display::shortened;
use crate::rewrite::release_differences;
use crate::syntax::{Delimited, parse};
use crate::{Config, Dialect, ParseError, files};

const SLASHES_HINT: &str = "this looks like a literal, and its slashes were read as characters; --slashes reads /pattern/flags";

#[derive(clap::Args)]
pub(super) struct PatternForm {
    /// Reads the pattern as a literal, /pattern/flags
    #[arg(long)]
    slashes: bool,
}

pub(super) struct PatternArgument {
    /// As it was given.
    whole: String,
    is_literal: bool,
    /// Without any delimiters.
    pub(super) text: String,
    /// With the flags of a literal, if it has any.
    pub(super) config: Config,
}

impl PatternForm {
    /// `-` is standard input, without its last line end.
    pub(super) fn read(
        &self,
        argument: &str,
        mut config: Config,
    ) -> Result<PatternArgument, Failure> {
        let whole = if argument == "-" { standard_input()? } else { argument.to_owned() };
        let mut text = whole.clone();
        if self.slashes {
            let Some(Delimited { body, flags, .. }) = Delimited::read(&whole, config.dialect)
            else {
                return Err(Failure::new(format_args!(
                    "--slashes is set, but {} is not of the form /pattern/flags",
                    shortened(&whole, 60)
                )));
            };
            body.clone_into(&mut text);
            if !flags.is_empty() {
                flags.clone_into(&mut config.flags);
            }
        }
        Ok(PatternArgument { whole, is_literal: self.slashes, text, config })
    }
}

fn standard_input() -> Result<String, Failure> {
    let path = Path::new("-");
    let text = files::read_text(path).map_err(|error| Failure::in_file(path, error))?;
    Ok(text.strip_suffix("\r\n").or(text.strip_suffix('\n')).unwrap_or(&text).to_owned())
}

impl PatternArgument {
    /// Another pattern, in the form that this one was given in.
    pub(super) fn in_same_form(&self, pattern: &str, dialect: Dialect) -> String {
        match Delimited::read(&self.whole, self.config.dialect).filter(|_| self.is_literal) {
            Some(literal) => literal.around(pattern, dialect),
            None => pattern.to_owned(),
        }
    }

    pub(super) fn hint(&self) -> Option<&'static str> {
        (!self.is_literal && Delimited::is_likely(&self.whole)).then_some(SLASHES_HINT)
    }

    /// The hint, and what the releases of the dialect's engine disagree on.
    pub(super) fn notes(&self, dialect: Option<Dialect>) -> Vec<String> {
        let pattern = parse(&self.text, dialect, &self.config.flags);
        let differences = pattern.iter().flat_map(release_differences);
        self.hint().map(str::to_owned).into_iter().chain(differences).collect()
    }

    pub(super) fn refusal(&self, error: &ParseError) -> Failure {
        match (Failure::in_pattern(&self.text, error), self.hint()) {
            (Failure::Rendered(message), Some(hint)) => {
                Failure::Rendered(format!("{message}\nnote: {hint}"))
            }
            (failure, _) => failure,
        }
    }
}
