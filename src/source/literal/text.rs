//! The text of a pattern, and the strings of the file that it is joined from.

use std::ops::Range;

use super::decode::decode;
use super::quoting::Quoting;
use crate::syntax::Span;

/// A pattern's text stops being read here; no dialect takes so much.
const LENGTH_LIMIT: usize = 8 << 20;

/// One of the strings that are joined into a pattern.
#[derive(Clone, Debug)]
pub(crate) struct QuotedText {
    /// The bytes between the quotes.
    pub(crate) content: Range<usize>,
    pub(crate) quoting: Quoting,
    /// Where its name stands, if it is a constant from elsewhere in the file.
    pub(crate) named_at: Option<Range<usize>>,
}

impl QuotedText {
    pub(crate) fn new(content: Range<usize>, quoting: Quoting) -> Self {
        Self { content, quoting, named_at: None }
    }
}

/// One character of the pattern.
#[derive(Clone, Debug)]
pub(crate) struct SpelledCharacter {
    /// The bytes of the file that spell it.
    pub(crate) range: Range<usize>,
    /// Which of the literal's parts it is in.
    pub(crate) part: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub(crate) text: String,
    /// The whole expression, with its quotes.
    pub(crate) range: Range<usize>,
    /// Empty if it is not known how the text is written.
    pub(crate) parts: Vec<QuotedText>,
}

impl Literal {
    /// `None` if the language refuses an escape.
    pub(crate) fn read(source: &str, range: Range<usize>, parts: Vec<QuotedText>) -> Option<Self> {
        let mut text = String::new();
        for part in &parts {
            let content = source.get(part.content.clone())?;
            if text.len() > LENGTH_LIMIT {
                break;
            } else if part.quoting.is_regex_literal {
                text.push_str(content);
            } else {
                decode(content, part.quoting, &mut |character, _| text.push(character))?;
            }
        }
        Some(Self { text, range, parts })
    }

    pub(crate) fn is_bytes(&self) -> bool {
        self.parts.iter().any(|part| part.quoting.is_bytes)
    }

    /// Whether all of the text stands here, so that changing it changes nothing else.
    pub(crate) fn is_editable(&self) -> bool {
        !self.parts.is_empty() && self.parts.iter().all(|part| part.named_at.is_none())
    }

    pub(crate) fn characters(&self, source: &str) -> Vec<SpelledCharacter> {
        let mut characters = Vec::with_capacity(self.text.len());
        for (index, part) in self.parts.iter().enumerate() {
            let start = part.content.start;
            decode(&source[part.content.clone()], part.quoting, &mut |_, at| {
                let range = part.named_at.clone().unwrap_or(start + at.start..start + at.end);
                characters.push(SpelledCharacter { range, part: index });
            });
        }
        characters
    }

    /// The bytes of the file that spell each span of the pattern; the whole literal for an empty one.
    pub(crate) fn locate(&self, source: &str, spans: &[Span]) -> Vec<Range<usize>> {
        let characters = self.characters(source);
        let locate = |span: &Span| {
            let first = self.text.get(..span.start)?.chars().count();
            let spelled =
                characters.get(first..first + self.text.get(span.range())?.chars().count())?;
            Some(spelled.first()?.range.start..spelled.last()?.range.end)
        };
        spans.iter().map(|span| locate(span).unwrap_or(self.range.clone())).collect()
    }
}
