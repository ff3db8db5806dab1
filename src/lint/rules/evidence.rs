//! The evidence that several rules show: a slow text, and a nest of stars.

use crate::Backtracking;
use crate::backtracking::Overlap;
use crate::lint::diagnostic::{Diagnostic, MOST_UNDERLINES, Phrase, Underline};
use crate::lint::offer::Offer;
use crate::lint::verdict::PatternHeights;
use crate::syntax::Span;

/// `words`, then the slow text as `"prefix" + "pump" × n + "suffix"`. Its loops are underlined.
pub(super) fn slow_text(
    words: String,
    pattern: &str,
    slow: &Backtracking,
    advice: String,
) -> Diagnostic {
    let sample = |text: &Option<String>| text.clone().filter(|text| !text.is_empty());
    let plus = || Phrase::Words(" + ".to_owned());
    let mut message = vec![Phrase::Words(words)];
    if let Some(prefix) = sample(&slow.prefix) {
        message.extend([Phrase::Sample(prefix), plus()]);
    }
    let pump = sample(&slow.pump).unwrap_or_default();
    message.extend([Phrase::Sample(pump), Phrase::Words(" × n".to_owned())]);
    if let Some(suffix) = sample(&slow.suffix) {
        message.extend([plus(), Phrase::Sample(suffix)]);
    }
    let label = "the text can go through this in many ways";
    Diagnostic {
        underline: Underline::Spans(outermost(&slow.loops), Some(label)),
        backtracking: Some(slow.clone()),
        help: overlap(pattern, slow).into_iter().flatten().chain([Phrase::Words(advice)]).collect(),
        ..Diagnostic::of_phrases(message)
    }
}

/// The parts of `pattern` that the slow text can go through, as the start of a line of help.
fn overlap(pattern: &str, slow: &Backtracking) -> Option<Vec<Phrase>> {
    let words = |words: &str| Phrase::Words(words.to_owned());
    let part = |span: Span| Phrase::Part(pattern[span.range()].to_owned());
    let pump = Phrase::Sample(slow.pump.clone()?);
    Some(match slow.overlap? {
        Overlap::Parts([first, second]) => {
            vec![
                part(first),
                words(" and "),
                part(second),
                words(" overlap on "),
                pump,
                words("; "),
            ]
        }
        Overlap::Restarts(run) => {
            vec![
                words("a search goes through "),
                part(run),
                words(" again from each "),
                pump,
                words("; "),
            ]
        }
    })
}

/// Those of `offers` that `help`.
pub(super) fn helpful(offers: &[Offer], helps: impl Fn(&Offer) -> bool) -> Vec<Offer> {
    offers.iter().filter(|offer| helps(offer)).cloned().collect()
}

fn outermost(loops: &[Span]) -> Vec<Span> {
    let holds = |outer: &Span, inner: &Span| {
        outer != inner && outer.start <= inner.start && inner.end <= outer.end
    };
    let is_outermost = |span: &Span| !loops.iter().any(|other| holds(other, span));
    loops.iter().copied().filter(is_outermost).take(MOST_UNDERLINES).collect()
}

/// `message`, with the stars of one of the deepest nests underlined.
pub(super) fn nested_stars(message: String, heights: &PatternHeights) -> Diagnostic {
    let label = (heights.written > 1).then_some("these stars nest");
    let underline = Underline::Spans(heights.stars.clone(), label);
    Diagnostic { underline, ..Diagnostic::new(message) }
}
