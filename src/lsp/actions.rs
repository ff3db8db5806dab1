//! Code actions: the fix of a finding, the comment that suppresses it, and all safe fixes at once.

use std::ops::Range;

use gen_lsp_types::{
    self as protocol, CodeAction, CodeActionParams, CodeActionTriggerKind,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextDocumentIdentifier,
    WorkspaceEdit,
};
use serde_json::json;

use super::diagnostics::diagnostic;
use super::document::Document;
use super::handshake::{Editor, FIX_ALL, QUICK_FIX};
use crate::display::{shortened, visible};
use crate::lint::{Buffer, Checked, Finding, TextEdit, edits_between, wording};

/// Each costs some scans of the file, and a longer menu is of no use.
const MOST_FINDINGS: usize = 8;
/// How many characters of a rewrite a title shows.
const WIDTH: usize = 80;

pub(super) struct Actions<'a> {
    pub(super) editor: &'a Editor,
    pub(super) document: &'a Document,
    pub(super) buffer: &'a Buffer<'a>,
}

impl Actions<'_> {
    pub(super) fn at(&self, parameters: &CodeActionParams) -> Vec<CodeAction> {
        let only = parameters.context.only.as_ref();
        let is_asked_for = |kind: &str| {
            let has_it = |asked: String| kind == asked || kind.starts_with(&format!("{asked}."));
            only.is_none_or(|kinds| kinds.iter().map(ToString::to_string).any(has_it))
        };
        if !self.buffer.is_linted() || !(is_asked_for(QUICK_FIX) || is_asked_for(FIX_ALL)) {
            return Vec::new();
        }
        let checked = self.buffer.check(|_| false);
        let range = self.editor.encoding.bytes(&self.document.source, parameters.range);
        let places =
            if is_asked_for(QUICK_FIX) { self.places(&checked, &range) } else { Vec::new() };
        let mut actions = self.quick_fixes(&places);
        // An editor asks by itself at each move of the cursor, to know whether to show a light bulb.
        let is_automatic =
            parameters.context.trigger_kind == Some(CodeActionTriggerKind::Automatic);
        if is_asked_for(FIX_ALL)
            && !checked.findings.is_empty()
            && (only.is_some() || !is_automatic)
        {
            actions.extend(self.fix_all(only.is_none() && self.editor.resolves_edits));
        }
        actions
    }

    /// Those of the findings that touch `range`, or failing that its lines.
    fn places(&self, checked: &Checked, range: &Range<usize>) -> Vec<Range<usize>> {
        let touching = |range: Range<usize>| {
            let places = checked.findings.iter().map(|finding| finding.range.clone());
            let places =
                places.filter(|place| place.start <= range.end && range.start <= place.end);
            places.take(MOST_FINDINGS).collect::<Vec<_>>()
        };
        let source = &self.document.source;
        let lines = source.line_around(range.start).start..source.line_around(range.end).end;
        Some(touching(range.clone())).filter(|it| !it.is_empty()).unwrap_or_else(|| touching(lines))
    }

    /// The safe fixes come first, then the others, then the suppressions.
    fn quick_fixes(&self, places: &[Range<usize>]) -> Vec<CodeAction> {
        if places.is_empty() {
            return Vec::new();
        }
        let checked = self.buffer.check(|place| places.contains(place));
        let here = checked.findings.iter().filter(|finding| places.contains(&finding.range));
        let here = here.take(2 * MOST_FINDINGS);
        let mut fixes: Vec<_> = here.clone().filter_map(|it| self.fix(&checked, it)).collect();
        fixes.sort_by_key(|action| action.is_preferred != Some(true));
        let mut actions: Vec<CodeAction> = Vec::new();
        for action in fixes.into_iter().chain(here.filter_map(|it| self.suppression(&checked, it)))
        {
            // Two rules often have the same fix.
            match actions.iter_mut().find(|other| other.edit == action.edit) {
                Some(other) => other
                    .diagnostics
                    .get_or_insert_default()
                    .extend(action.diagnostics.into_iter().flatten()),
                None => actions.push(action),
            }
        }
        actions
    }

    fn fix(&self, checked: &Checked, finding: &Finding) -> Option<CodeAction> {
        let fix = finding.fix.as_ref().filter(|_| self.buffer.can_apply_fix(checked, finding))?;
        let rewrite = visible(&shortened(&fix.offer.text, WIDTH)).into_owned();
        let title = match fix.is_safe() {
            true => format!("Rewrite as {rewrite}"),
            false => format!("Unsafe: rewrite as {rewrite} ({})", wording::risks(&fix.offer)),
        };
        let action = self.quick_fix(title, (checked, finding), &fix.edits)?;
        Some(CodeAction { is_preferred: Some(fix.is_safe()), ..action })
    }

    fn suppression(&self, checked: &Checked, finding: &Finding) -> Option<CodeAction> {
        let title = format!("Suppress {} for this regex", finding.rule);
        self.quick_fix(title, (checked, finding), &[self.buffer.suppression(checked, finding)?])
    }

    fn quick_fix(
        &self,
        title: String,
        (checked, finding): (&Checked, &Finding),
        edits: &[TextEdit],
    ) -> Option<CodeAction> {
        Some(CodeAction {
            title,
            kind: Some(QUICK_FIX.to_owned().into()),
            diagnostics: Some(vec![diagnostic(
                self.document,
                self.editor.encoding,
                checked,
                finding,
            )]),
            edit: Some(self.workspace_edit(edits)?),
            ..CodeAction::default()
        })
    }

    /// It takes the fixes of the whole file, so in a menu its edit `may_wait` until it is chosen.
    fn fix_all(&self, may_wait: bool) -> Option<CodeAction> {
        let title = "Apply all safe regex fixes in this file".to_owned();
        let action =
            CodeAction { title, kind: Some(FIX_ALL.to_owned().into()), ..CodeAction::default() };
        let Document { uri, version, .. } = self.document;
        if may_wait {
            let data = json!({"textDocument": {"uri": uri, "version": version}});
            return Some(CodeAction { data: Some(data), ..action });
        }
        Some(CodeAction { edit: Some(self.all_fixes()?), ..action })
    }

    /// Completes what [`Self::fix_all`] left open.
    pub(super) fn resolve(&self, action: CodeAction) -> CodeAction {
        CodeAction { edit: self.all_fixes(), ..action }
    }

    fn all_fixes(&self) -> Option<WorkspaceEdit> {
        self.workspace_edit(&edits_between(&self.document.source.text, &self.buffer.fixed()?))
    }

    /// `None` if the editor might put an edit in another place than is meant.
    fn workspace_edit(&self, edits: &[TextEdit]) -> Option<WorkspaceEdit> {
        let Document { uri, version, source, .. } = self.document;
        let before = &source.text[..edits.last()?.range.end];
        // Some editors do not take a stray carriage return for the end of a line.
        let has_stray_return =
            before.replace("\r\n", "").contains('\r') && source.text.contains('\n');
        // A byte that was not UTF-8 had another length before it was replaced.
        let is_after_lost_byte = |edit: &TextEdit| {
            source.text[source.line_around(edit.range.start).start..edit.range.end]
                .contains('\u{FFFD}')
        };
        if has_stray_return || edits.iter().any(is_after_lost_byte) {
            return None;
        }
        let edits = edits.iter().map(|edit| protocol::TextEdit {
            range: self.editor.encoding.range(source, &edit.range),
            new_text: edit.text.clone(),
        });
        if !self.editor.checks_versions {
            let changes = [(uri.clone(), edits.collect())].into();
            return Some(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() });
        }
        let text_document = OptionalVersionedTextDocumentIdentifier {
            version: Some(*version),
            text_document_identifier: TextDocumentIdentifier { uri: uri.clone() },
        };
        let change = TextDocumentEdit { text_document, edits: edits.map(Into::into).collect() };
        Some(WorkspaceEdit {
            document_changes: Some(vec![change.into()]),
            ..WorkspaceEdit::default()
        })
    }
}
