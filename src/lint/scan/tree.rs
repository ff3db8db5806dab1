//! A syntax tree in one flat list.
//!
//! tree-sitter finds a parent by walking down from the root, which is quadratic on a minified
//! file. Here each step is constant, and nothing recurses however deep the source nests.

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use tree_sitter::{Language, ParseOptions, ParseState, Parser};

pub(super) struct Tree<'s> {
    pub(super) source: &'s str,
    /// In the order of the text, parents first, without comments.
    entries: Vec<Entry>,
    kinds: Vec<(&'static str, bool)>,
    fields: Vec<&'static str>,
    pub(super) comments: Vec<Range<usize>>,
    /// Where the first syntax error is.
    pub(super) error: Option<usize>,
}

struct Entry {
    kind: u16,
    field: u16,
    start: u32,
    end: u32,
    parent: u32,
    /// The first entry that is not below this one.
    after: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Node<'t> {
    tree: &'t Tree<'t>,
    pub(super) index: u32,
}

impl<'s> Tree<'s> {
    /// The parser reads `seen`, which is as long as `source`. `None` if that is so unlike the
    /// language that the parser got lost in it.
    pub(super) fn parse(source: &'s str, seen: &[u8], language: Language) -> Option<Self> {
        let parsed = run_parser(seen, &language)?;
        let kind = |id| (language.node_kind_for_id(id), language.node_kind_is_named(id));
        let kinds = (0..language.node_kind_count() as u16).map(kind);
        let fields = (0..=language.field_count() as u16).map(|id| language.field_name_for_id(id));
        let mut tree = Self {
            source,
            entries: Vec::with_capacity(parsed.root_node().descendant_count()),
            kinds: kinds.map(|(name, is_named)| (name.unwrap_or(""), is_named)).collect(),
            fields: fields.map(Option::unwrap_or_default).collect(),
            comments: Vec::new(),
            error: first_error(&parsed),
        };
        tree.flatten(&parsed);
        Some(tree)
    }

    fn flatten(&mut self, parsed: &tree_sitter::Tree) {
        let mut cursor = parsed.walk();
        let mut parent = 0;
        loop {
            let node = cursor.node();
            if node.is_extra() && !node.is_error() {
                self.comments.push(node.byte_range());
            } else {
                let index = self.entries.len() as u32;
                self.entries.push(Entry {
                    kind: node.kind_id(),
                    field: cursor.field_id().map_or(0, u16::from),
                    start: node.start_byte() as u32,
                    end: node.end_byte() as u32,
                    parent,
                    after: index + 1,
                });
                if cursor.goto_first_child() {
                    parent = index;
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return;
                }
                self.entries[parent as usize].after = self.entries.len() as u32;
                parent = self.entries[parent as usize].parent;
            }
        }
    }

    pub(super) fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.entries.len() as u32).map(|index| Node { tree: self, index })
    }
}

fn run_parser(source: &[u8], language: &Language) -> Option<tree_sitter::Tree> {
    // The grammars do not take a lone CR for a line end.
    let mut bytes = Cow::from(source);
    for at in memchr::memchr_iter(b'\r', source) {
        if source.get(at + 1) != Some(&b'\n') {
            bytes.to_mut()[at] = b'\n';
        }
    }
    let mut parser = Parser::new();
    parser.set_language(language).ok()?;
    // The parser reports every 100 operations, and real code takes a few of those a byte.
    let mut reports_left = 1000 + source.len() / 4;
    let mut progress = |_: &ParseState| {
        reports_left = reports_left.saturating_sub(1);
        if reports_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    parser.parse_with_options(&mut |at, _| bytes.get(at..).unwrap_or(&[]), None, Some(options))
}

fn first_error(parsed: &tree_sitter::Tree) -> Option<usize> {
    let mut cursor = parsed.walk();
    if !cursor.node().has_error() {
        return None;
    }
    let mut start = 0;
    while cursor.goto_first_child() {
        while !cursor.node().has_error() {
            if !cursor.goto_next_sibling() {
                return Some(start);
            }
        }
        start = cursor.node().start_byte();
    }
    Some(start)
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index as usize]
    }

    fn kind_and_naming(self) -> (&'static str, bool) {
        self.tree.kinds.get(usize::from(self.entry().kind)).copied().unwrap_or(("ERROR", true))
    }

    pub(super) fn kind(self) -> &'static str {
        self.kind_and_naming().0
    }

    /// What this node is to its parent, or "".
    pub(super) fn role(self) -> &'static str {
        self.tree.fields.get(usize::from(self.entry().field)).copied().unwrap_or("")
    }

    pub(super) fn range(self) -> Range<usize> {
        self.entry().start as usize..self.entry().end as usize
    }

    pub(super) fn text(self) -> &'t str {
        self.tree.source.get(self.range()).unwrap_or("")
    }

    /// The root is its own parent.
    pub(super) fn parent(self) -> Self {
        Self { index: self.entry().parent, ..self }
    }

    /// The nearest node above that passes `test`, or the root.
    pub(super) fn enclosing(self, test: impl Fn(&str) -> bool) -> Self {
        let mut node = self.parent();
        while node.index != 0 && !test(node.kind()) {
            node = node.parent();
        }
        node
    }

    /// Whether `other` is this node or below it.
    pub(super) fn contains(self, other: Self) -> bool {
        (self.index..self.entry().after).contains(&other.index)
    }

    pub(super) fn is_leaf(self) -> bool {
        self.entry().after == self.index + 1
    }

    /// The children, with punctuation and keywords.
    pub(super) fn parts(self) -> impl Iterator<Item = Self> {
        let at = move |index| (index < self.entry().after).then_some(Self { index, ..self });
        std::iter::successors(at(self.index + 1), move |node| at(node.entry().after))
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        self.parts().filter(|node| node.kind_and_naming().1)
    }

    pub(super) fn child(self, position: usize) -> Option<Self> {
        self.children().nth(position)
    }

    pub(super) fn field(self, role: &str) -> Option<Self> {
        self.parts().find(|node| node.role() == role)
    }

    /// The text of a field, or "".
    pub(super) fn field_text(self, role: &str) -> &'t str {
        self.field(role).map_or("", Self::text)
    }
}
