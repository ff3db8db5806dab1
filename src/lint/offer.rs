//! Which rewrites are worth offering, and whether they are safe.

use super::verdict::Question;
use crate::analysis::analyze_parsed;
use crate::backtracking::Call;
use crate::rewrite::renumber;
use crate::source::languages;
use crate::syntax::{Pattern, parse, print, reparse};
use crate::{Config, Dialect, Growth, Keeps, Report};

/// A rewrite may be twice as long as the original, and this many characters more.
const LENGTH_ALLOWANCE: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Offer {
    pub(crate) text: String,
    pub(crate) height: u32,
    pub(crate) keeps: Keeps,
    /// `None` if it is safe.
    pub(crate) risk: Option<Risk>,
    /// It is proved not to be exponential, or even to be linear.
    pub(super) is_subexponential: bool,
    pub(super) is_linear: bool,
}

/// Why a fix is not safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Risk {
    TextIsRead,
    KeepsTooLittle,
    MayBeSlower,
    LosesComments,
    DialectIsGuessed,
    EncodingIsGuessed,
}

/// `lowest` is the report for the language alone. A safe offer comes first.
pub(super) fn offers(question: &Question, pattern: &Pattern, lowest: &Report) -> Vec<Offer> {
    if lowest.upper == lowest.written_height {
        return Vec::new();
    }
    let mut offers = Vec::from_iter(offer(question, pattern, lowest));
    if offers.first().is_none_or(|offer| offer.keeps < question.usage.observes) {
        let faithful = offer(question, pattern, &analyze_parsed(pattern, &keeping(question)));
        offers.splice(..0, faithful);
    }
    // Keeping a group that the code never looks at can double the length.
    let length_if_safe = |offer: &Offer| offer.risk.is_none().then_some(offer.text.len());
    let length = offers.first().and_then(length_if_safe).unwrap_or(usize::MAX);
    if length > pattern.text.len() {
        let bare =
            without_groups(question, pattern).and_then(|report| offer(question, pattern, &report));
        offers.splice(..0, bare.filter(|bare| length_if_safe(bare).is_some_and(|it| it < length)));
    }
    offers
}

fn without_groups(question: &Question, pattern: &Pattern) -> Option<Report> {
    let are_unused = pattern.group_count > 0 && question.usage.observes < Keeps::Captures;
    let mut root = are_unused.then(|| pattern.root.clone())?;
    renumber(&mut root, &|_| false)?;
    let report = analyze_parsed(&reparse(pattern, &print(pattern, &root)?)?, &keeping(question));
    let rewrite_keeps = report.rewrite_keeps.map(|keeps| keeps.min(Keeps::Matches));
    Some(Report { rewrite_keeps, ..report })
}

fn keeping(question: &Question) -> Config {
    Config { keep: question.usage.observes, needs_text: true, ..question.config() }
}

fn offer(question: &Question, original: &Pattern, report: &Report) -> Option<Offer> {
    let (text, keeps) = report.rewrite.clone().zip(report.rewrite_keeps)?;
    if text.chars().count() > 2 * original.text.chars().count() + LENGTH_ALLOWANCE
        || (question.is_bytes && !is_for_bytes(&text))
    {
        return None;
    }
    let rewritten = reparse(original, &text)?;
    let speed = Speed::of(question, original, &rewritten)?;
    let risk = if question.usage.reads_text {
        Some(Risk::TextIsRead)
    } else if keeps < question.usage.observes {
        Some(Risk::KeepsTooLittle)
    } else if !speed.is_no_worse {
        Some(Risk::MayBeSlower)
    } else if original.loses_comments_in(&text) {
        Some(Risk::LosesComments)
    } else {
        let is_unsure =
            question.dialect.is_none() && !all_dialects_agree(question, original, &text);
        is_unsure.then_some(Risk::DialectIsGuessed)
    };
    let Speed { is_subexponential, is_linear, .. } = speed;
    Some(Offer { text, height: report.upper, keeps, risk, is_subexponential, is_linear })
}

struct Speed {
    is_no_worse: bool,
    is_subexponential: bool,
    is_linear: bool,
}

impl Speed {
    /// `None` if the rewrite is exponential where the original is not.
    fn of(question: &Question, original: &Pattern, rewritten: &Pattern) -> Option<Self> {
        let mut speed = Self { is_no_worse: true, is_subexponential: true, is_linear: true };
        let seen: Vec<Call> = question.usage.calls().collect();
        // Other files may call a stored regex in any way that its library has.
        let library = question.dialect.and_then(languages::of_dialect);
        let possible = library.filter(|_| question.usage.is_stored).map_or(&*seen, |it| it.calls());
        for &call in possible.iter().filter(|_| question.backtracks()) {
            let is_seen = seen.contains(&call);
            let after = question.growth(rewritten, call);
            if after.growth == Growth::Linear {
                continue;
            }
            let before = question.growth(original, call);
            if after.growth == Growth::Exponential && before.growth != Growth::Exponential {
                return None;
            }
            speed.is_no_worse &= after.is_no_worse_than(&before);
            if is_seen {
                speed.is_linear = false;
                speed.is_subexponential &= after.growth == Growth::Polynomial
                    || (after.growth == Growth::Unknown
                        && question.exponential(rewritten, call).is_none());
            }
        }
        Some(speed)
    }
}

/// Whether `re` reads `text` as a `bytes` pattern too.
fn is_for_bytes(text: &str) -> bool {
    let mut is_escaped = false;
    text.chars().all(|character| {
        let is_wide = character > '\u{FF}' || (is_escaped && matches!(character, 'u' | 'U' | 'N'));
        is_escaped = character == '\\' && !is_escaped;
        !is_wide
    })
}

/// Whether each other dialect that accepts `original` rewrites it to `text` too.
fn all_dialects_agree(question: &Question, original: &Pattern, text: &str) -> bool {
    let others = Dialect::AUTO.into_iter().skip(1);
    let readings = others.filter(|&dialect| dialect != original.dialect);
    readings.filter_map(|dialect| parse(&original.text, Some(dialect), &question.flags).ok()).all(
        |pattern| analyze_parsed(&pattern, &keeping(question)).rewrite.as_deref() == Some(text),
    )
}
