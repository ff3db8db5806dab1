//! Findings as the editor shows them.

use std::ops::Range;
use std::sync::Arc;

use gen_lsp_types::{Code, Diagnostic, DiagnosticSeverity};
use rustc_hash::FxHashSet;

use super::document::Document;
use super::positions::PositionEncoding;
use crate::lint::{Checked, Finding, Severity, pieces, wording};
use crate::source::{SourceText, Splice};

/// The diagnostics of the regexes in one version of a text, each with its bytes.
pub(super) struct Shown {
    source: Arc<SourceText>,
    of_regexes: Vec<(Range<usize>, Diagnostic)>,
}

impl Shown {
    pub(super) fn new(document: &Document, checked: &Checked, diagnostics: &[Diagnostic]) -> Self {
        let pairs = checked.findings.iter().zip(diagnostics).filter(|(it, _)| it.site.is_some());
        let of_regexes =
            pairs.map(|(finding, shown)| (finding.range.clone(), shown.clone())).collect();
        Self { source: document.source.clone(), of_regexes }
    }

    /// Those that were not edited and that `checked` has not looked at, at their places in `document`.
    pub(super) fn carried_over(
        &self,
        document: &Document,
        encoding: PositionEncoding,
        checked: &Checked,
    ) -> Vec<Diagnostic> {
        let splice = Splice::between(self.source.text.as_bytes(), document.source.text.as_bytes());
        let judged: FxHashSet<_> = checked.judged_places().collect();
        let carried = |(bytes, shown): &(Range<usize>, Diagnostic)| {
            let bytes = splice.moved(bytes).filter(|bytes| !judged.contains(bytes))?;
            Some(Diagnostic { range: encoding.range(&document.source, &bytes), ..shown.clone() })
        };
        self.of_regexes.iter().filter_map(carried).collect()
    }
}

pub(super) fn diagnostic(
    document: &Document,
    encoding: PositionEncoding,
    checked: &Checked,
    finding: &Finding,
) -> Diagnostic {
    let lines = [wording::message(finding)].into_iter().chain(pieces::notes(checked, finding));
    let is_error = finding.level == Severity::Error;
    Diagnostic {
        range: encoding.range(&document.source, &finding.range),
        severity: Some(if is_error {
            DiagnosticSeverity::Error
        } else {
            DiagnosticSeverity::Warning
        }),
        code: Some(Code::String(finding.rule.to_string())),
        source: Some(env!("CARGO_PKG_NAME").to_owned()),
        message: lines.collect::<Vec<_>>().join("\n").into(),
        ..Diagnostic::default()
    }
}
