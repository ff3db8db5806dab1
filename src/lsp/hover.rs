//! The hover of a regex: its heights, its growth and its rewrite.

use gen_lsp_types::{Hover, HoverParams, MarkupContent, MarkupKind};

use super::document::Document;
use super::handshake::Editor;
use crate::lint::Buffer;

pub(super) fn hover(
    editor: &Editor,
    document: &Document,
    buffer: &Buffer,
    parameters: &HoverParams,
) -> Option<Hover> {
    let position = parameters.text_document_position_params.position;
    let (range, profiles) = buffer.profiles(editor.encoding.offset(&document.source, position))?;
    let line = |(label, text): &(&str, String)| format!("{label:<15}{text}\n");
    let blocks = profiles.iter().map(|profile| profile.0.iter().map(line).collect::<String>());
    let text = blocks.collect::<Vec<_>>().join("\n");
    let contents = match editor.shows_markdown {
        // Each line starts with a label or many spaces, so no pattern can close the fence.
        true => MarkupContent { kind: MarkupKind::Markdown, value: format!("```text\n{text}```") },
        false => MarkupContent { kind: MarkupKind::PlainText, value: text },
    };
    Some(Hover {
        contents: contents.into(),
        range: Some(editor.encoding.range(&document.source, &range)),
    })
}
