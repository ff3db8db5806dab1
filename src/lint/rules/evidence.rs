//! The evidence that several rules show: a slow text, and a nest of stars.

use crate::Backtracking;
use crate::lint::diagnostic::{Diagnostic, MOST_UNDERLINES, Phrase, Underline};
use crate::lint::verdict::PatternHeights;
use crate::syntax::Span;

/// `words`, then the slow text as `"prefix" + "pump" × n + "suffix"`. Its loops are underlined.
pub(super) fn slow_text(words: String, slow: &Backtracking) -> Diagnostic {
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
        ..Diagnostic::of_phrases(message)
    }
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
