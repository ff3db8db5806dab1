//! What a finding says, in every format.

use crate::backtracking::Doubt;
use crate::cli::text::{quoted, shortened, visible};
use crate::lint::{Detail, Finding, Fix, Gap, Heights, Risk};
use crate::{Backtracking, Growth, Keeps};

/// How many characters of a slow text, and of a rewrite, are shown.
const SAMPLE_WIDTH: usize = 60;
const REWRITE_WIDTH: usize = 400;

/// One line, with no control character.
pub(super) fn message(finding: &Finding) -> String {
    let message = match &finding.detail {
        Detail::Slow(slow) => slowness(slow),
        Detail::TooHigh { heights, limit } => too_high(heights, *limit),
        Detail::Reducible(heights) => {
            let enough = finding.fix.as_ref().map_or(heights.upper, |fix| fix.offer.height);
            match enough {
                0 => "the pattern matches finitely many texts, so it needs no star".to_owned(),
                _ => format!("stars nest {} deep where {enough} is enough", heights.written),
            }
        }
        Detail::Refused(error) => {
            format!("the pattern cannot be read: {error} ({} dialect)", error.dialect())
        }
        Detail::Failed => "the analysis failed, which is a bug in starheight".to_owned(),
        Detail::Unsupported(option) => format!("patterns with {option} are not analysed"),
        Detail::SpeedUnknown(doubt) => {
            let cause = match doubt {
                Doubt::Budget => "the budget ran out; a larger --budget may settle it",
                Doubt::Unconfirmed => "the pattern looks ambiguous, but no slow text was found",
                Doubt::Heavy => "some texts take over a million steps a character",
                Doubt::Unmodelled => "the pattern has a part that is not modelled",
            };
            format!("backtracking is unknown: {cause}")
        }
        Detail::HeightUnknown(Heights { written, lower, .. }) => format!(
            "stars nest {written} deep, and whether {lower} is enough is unknown; a larger --budget may settle it"
        ),
        Detail::Gap(Gap::Syntax) => {
            "this is a syntax error, or syntax that the parser does not know; some regexes may be missed".to_owned()
        }
        Detail::Gap(Gap::NotCode) => "the file could not be parsed".to_owned(),
        Detail::Gap(Gap::UnknownKind) => {
            "this kind of file is not read; if it is a list of patterns, give --dialect".to_owned()
        }
        Detail::Gap(Gap::Unreadable(cause)) | Detail::BadSuppression(cause) => {
            shortened(cause, REWRITE_WIDTH).into_owned()
        }
    };
    visible(&shortened(&message, 2 * REWRITE_WIDTH)).into_owned()
}

fn slowness(slow: &Backtracking) -> String {
    let growth = match (slow.growth, slow.degree) {
        (Growth::Polynomial, Some(2)) => "quadratic",
        (Growth::Polynomial, Some(3)) => "cubic",
        (growth, _) => growth.name(),
    };
    let [prefix, pump, suffix] = [&slow.prefix, &slow.pump, &slow.suffix]
        .map(|text| quoted(&shortened(text.as_deref().unwrap_or(""), SAMPLE_WIDTH)));
    let parts = [prefix, format!("{pump} × n"), suffix].into_iter().filter(|part| part != "\"\"");
    format!("matching takes {growth} time on {}", parts.collect::<Vec<_>>().join(" + "))
}

fn too_high(heights: &Heights, limit: u32) -> String {
    let Heights { written, lower, upper, .. } = *heights;
    let outlook = if upper <= limit {
        format!("height {upper} can be reached")
    } else if lower <= limit {
        format!("whether {limit} can be reached is unknown")
    } else if heights.has_opaque_parts {
        format!(
            "{limit} cannot be reached: with its anchors and other opaque parts kept, it needs {lower}"
        )
    } else {
        format!("{limit} cannot be reached: the language needs {lower}")
    };
    format!("stars nest {written} deep, over the limit of {limit}; {outlook}")
}

/// What to do about it.
pub(super) fn help(finding: &Finding) -> Option<String> {
    match (&finding.fix, &finding.detail) {
        (Some(fix), _) => {
            Some(format!("rewrite it as `{}`", visible(&shortened(&fix.offer.text, REWRITE_WIDTH))))
        }
        (None, Detail::TooHigh { heights, limit }) if heights.upper <= *limit => {
            Some("the rewrite is much longer or slower; `starheight rewrite` prints it".to_owned())
        }
        (None, Detail::Slow(_)) => Some(finding.rule.advice().trim_end_matches('.').to_lowercase()),
        _ => None,
    }
}

/// Whether `--fix` applies it, and why.
pub(super) fn safety(fix: &Fix) -> String {
    let cause = match (fix.offer.risk, fix.offer.keeps) {
        (None, _) if fix.edits.is_empty() => {
            return "the rewrite is safe for this use, but has to be made by hand".to_owned();
        }
        (None, _) => return "the fix is safe, and --fix applies it".to_owned(),
        (Some(Risk::TextIsRead), _) => "the code may read the pattern's text",
        (Some(Risk::KeepsTooLittle), Keeps::Language) => {
            "the span and the groups of a match may change"
        }
        (Some(Risk::KeepsTooLittle), _) => "the groups of a match may change",
        (Some(Risk::MayBeSlower), _) => "it may backtrack more",
        (Some(Risk::LosesComments), _) => "it drops comments from the pattern",
        (Some(Risk::DialectIsGuessed), _) => {
            "dialects read the pattern differently; give --dialect"
        }
        (Some(Risk::EncodingIsGuessed), _) => "the file is not UTF-8, and its encoding is a guess",
    };
    format!("the {} is unsafe: {cause}", if fix.edits.is_empty() { "rewrite" } else { "fix" })
}
