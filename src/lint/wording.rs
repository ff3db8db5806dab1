//! The lines of a finding, as every format shows them: short, and with no control character.

use std::borrow::Cow;

use super::diagnostic::Phrase;
use super::findings::{Finding, Fix};
use super::offer::Offer;
use crate::display::{quoted, shortened, visible};

/// How many characters of a slow text, and of a rewrite or a cause, are shown.
const SAMPLE_WIDTH: usize = 60;
const REWRITE_WIDTH: usize = 400;

pub(crate) fn message(finding: &Finding) -> String {
    let message: String = finding.diagnostic.message.iter().map(phrase).collect();
    visible(&shortened(&message, 2 * REWRITE_WIDTH)).into_owned()
}

fn phrase(phrase: &Phrase) -> Cow<'_, str> {
    match phrase {
        Phrase::Words(words) => words.into(),
        Phrase::Sample(text) => quoted(&shortened(text, SAMPLE_WIDTH)).into(),
        Phrase::Part(part) => format!("`{}`", shortened(part, SAMPLE_WIDTH)).into(),
        Phrase::Cause(cause) => shortened(cause, REWRITE_WIDTH),
    }
}

/// What to do about it.
pub(crate) fn help(finding: &Finding) -> Option<String> {
    let Some(fix) = &finding.fix else {
        let help: String = finding.diagnostic.help.iter().map(phrase).collect();
        return (!help.is_empty()).then(|| visible(&help).into_owned());
    };
    Some(format!("rewrite it as `{}`", visible(&shortened(&fix.offer.text, REWRITE_WIDTH))))
}

/// Why it is not safe; empty if it is.
pub(crate) fn risks(offer: &Offer) -> String {
    Vec::from_iter(offer.risks.iter().map(ToString::to_string)).join("; ")
}

/// Whether `--fix` applies it, and why.
pub(crate) fn safety(fix: &Fix) -> String {
    let causes = risks(&fix.offer);
    match (causes.is_empty(), fix.edits.is_empty()) {
        (true, false) => "the fix is safe, and --fix applies it".to_owned(),
        (true, true) => "the rewrite is safe for this use, but has to be made by hand".to_owned(),
        (false, false) => format!("the fix is unsafe: {causes}"),
        (false, true) => format!("the rewrite is unsafe: {causes}"),
    }
}
