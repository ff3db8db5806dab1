//! Reading JSON, with comments allowed.

use super::data::{Data, Shape};
use crate::source::literal::{Literal, QuotedText, Quoting};
use crate::source::parser::CodeParser;
use crate::source::tree::{CodeNode, CodeTree};

pub(super) fn read(text: &str) -> Data {
    let Some(tree) =
        CodeTree::parse(text, tree_sitter_json::LANGUAGE.into(), &CodeParser::default())
    else {
        return Data { error: Some(0), ..Data::default() };
    };
    let mut data = Data { comments: tree.comments.clone(), ..Data::default() };
    // The grammar refuses a comma at the end of a list, which editors allow.
    data.error = tree.error.filter(|&at| !text[at..].trim_start().starts_with([',', '}', ']']));
    let mut open = Vec::new();
    for node in tree.nodes() {
        let shape = match node.kind() {
            "object" => Shape::Map,
            "array" => Shape::List,
            "string" if node.text().len() >= 2 => {
                let string = QuotedText {
                    content: node.range().start + 1..node.range().end - 1,
                    quoting: Quoting::JSON,
                };
                Literal::read(text, node.range(), string).map_or(Shape::Other, Shape::Text)
            }
            "string" | "number" | "true" | "false" | "null" => Shape::Other,
            _ => continue,
        };
        while open.pop_if(|(outer, _): &mut (CodeNode, usize)| !outer.contains(node)).is_some() {}
        let index = data.add(open.last().map(|it| it.1), shape);
        open.push((node, index));
    }
    data
}
