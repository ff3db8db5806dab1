//! Reading YAML.

use std::ops::Range;

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::data::{Data, Shape};
use crate::source::literal::{Closer, Literal, QuotedText, Quoting};

pub(super) fn read(text: &str) -> Data {
    // The parser counts characters.
    let offsets: Option<Vec<usize>> =
        (!text.is_ascii()).then(|| text.char_indices().map(|it| it.0).collect());
    let offset = |index: usize| {
        offsets
            .as_ref()
            .map_or(index, |all| all.get(index).copied().unwrap_or(usize::MAX))
            .min(text.len())
    };
    let (mut data, mut open, mut done) = (Data::default(), Vec::new(), 0);
    for event in Parser::new_from_str(text) {
        let (event, span) = match event {
            Ok(event) => event,
            Err(error) => return Data { error: Some(offset(error.marker().index())), ..data },
        };
        match event {
            Event::MappingStart(..) => open.push(data.add(open.last().copied(), Shape::Map)),
            Event::SequenceStart(..) => open.push(data.add(open.last().copied(), Shape::List)),
            Event::MappingEnd | Event::SequenceEnd => _ = open.pop(),
            Event::Alias(_) => _ = data.add(open.last().copied(), Shape::Other),
            Event::Scalar(value, style, ..) => {
                let range = offset(span.start.index())..offset(span.end.index());
                let is_other = style == ScalarStyle::Plain
                    && matches!(&*value, "" | "~" | "null" | "true" | "false");
                let literal = scalar(text, range.clone(), &value, style);
                data.comments.extend(comments(text, done..range.start.max(done)));
                done = literal.range.end.max(done);
                data.add(
                    open.last().copied(),
                    if is_other { Shape::Other } else { Shape::Text(literal) },
                );
            }
            _ => {}
        }
    }
    data.comments.extend(comments(text, done..text.len()));
    data
}

/// A fix can be written into a scalar that spells its value on one line.
fn scalar(source: &str, range: Range<usize>, value: &str, style: ScalarStyle) -> Literal {
    let written = source.get(range.clone()).unwrap_or("");
    let quoted = |quoting: Quoting| {
        // The span may go on to the next token.
        let ends = written.match_indices(quoting.quote).skip(1).map(|it| range.start + it.0);
        ends.take(1 + value.matches(quoting.quote).count() * 2)
            .filter_map(|end| {
                Literal::read(
                    source,
                    range.start..end + 1,
                    QuotedText { content: range.start + 1..end, quoting },
                )
            })
            .filter(|it| it.text == value)
            .last()
    };
    let read = match style {
        ScalarStyle::SingleQuoted => quoted(Quoting {
            closer: Closer::Context,
            doubles_quote: true,
            ..Quoting::verbatim('\'')
        }),
        ScalarStyle::DoubleQuoted => quoted(Quoting::JSON),
        _ => written.find(value).and_then(|at| {
            let content = range.start + at..range.start + at + value.len();
            Literal::read(
                source,
                content.clone(),
                QuotedText {
                    content,
                    quoting: Quoting { closer: Closer::Context, ..Quoting::verbatim('\n') },
                },
            )
        }),
    };
    read.unwrap_or_else(|| {
        Literal::unspelled(value.to_owned(), range.start..range.start + written.trim_end().len())
    })
}

/// Those in `gap`, which has no scalar.
fn comments(source: &str, gap: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut end = gap.start;
    source[gap].split_inclusive(['\n', '\r']).filter_map(move |line| {
        end += line.len();
        Some(end - line.len() + line.find('#')?..end - line.len() + line.trim_end().len())
    })
}
