//! A syntax tree in one flat list.
//!
//! tree-sitter finds a parent by walking down from the root, which is quadratic on a minified
//! file. Here each step is constant, and nothing recurses however deep the source nests.

use std::ops::Range;

use tree_sitter::Language;

use super::parser::CodeParser;

pub(crate) struct CodeTree<'s> {
    pub(crate) source: &'s str,
    /// In the order of the text, parents first, without comments.
    entries: Vec<FlatNode>,
    kinds: Vec<(&'static str, bool)>,
    fields: Vec<&'static str>,
    pub(crate) comments: Vec<Range<usize>>,
    /// Where the first syntax error is.
    pub(crate) error: Option<usize>,
}

struct FlatNode {
    kind: u16,
    field: u16,
    start: u32,
    end: u32,
    parent: CodeNodeId,
    /// The first node that is not below this one.
    after: CodeNodeId,
}

/// Ids follow the order of the text, and a parent comes before its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CodeNodeId(u32);

impl CodeNodeId {
    const ROOT: Self = Self(0);

    fn next(self) -> Self {
        Self(self.0 + 1)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) struct CodeNode<'t> {
    tree: &'t CodeTree<'t>,
    pub(crate) id: CodeNodeId,
}

impl<'s> CodeTree<'s> {
    /// `None` if `source` is so unlike the language that the parser got lost in it.
    pub(crate) fn parse(source: &'s str, language: Language, parser: &CodeParser) -> Option<Self> {
        Self::parse_masked(source, source.as_bytes(), language, parser)
    }

    /// The parser reads `seen`, which is as long as `source`. Nodes take their text from `source`.
    pub(crate) fn parse_masked(
        source: &'s str,
        seen: &[u8],
        language: Language,
        parser: &CodeParser,
    ) -> Option<Self> {
        let parsed = parser.parse(seen, &language)?;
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
        let mut parent = CodeNodeId::ROOT;
        loop {
            let node = cursor.node();
            if node.is_extra() && !node.is_error() {
                self.comments.push(node.byte_range());
            } else {
                let id = self.next_id();
                self.entries.push(FlatNode {
                    kind: node.kind_id(),
                    field: cursor.field_id().map_or(0, u16::from),
                    start: node.start_byte() as u32,
                    end: node.end_byte() as u32,
                    parent,
                    after: id.next(),
                });
                if cursor.goto_first_child() {
                    parent = id;
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return;
                }
                self.entries[parent.index()].after = self.next_id();
                parent = self.entries[parent.index()].parent;
            }
        }
    }

    fn next_id(&self) -> CodeNodeId {
        CodeNodeId(self.entries.len() as u32)
    }

    pub(crate) fn root(&self) -> CodeNode<'_> {
        CodeNode { tree: self, id: CodeNodeId::ROOT }
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = CodeNode<'_>> {
        (0..self.next_id().0).map(|id| CodeNode { tree: self, id: CodeNodeId(id) })
    }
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

impl PartialEq for CodeNode<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<'t> CodeNode<'t> {
    fn entry(self) -> &'t FlatNode {
        &self.tree.entries[self.id.index()]
    }

    fn kind_and_naming(self) -> (&'static str, bool) {
        self.tree.kinds.get(usize::from(self.entry().kind)).copied().unwrap_or(("ERROR", true))
    }

    pub(crate) fn kind(self) -> &'static str {
        self.kind_and_naming().0
    }

    /// What this node is to its parent, or "".
    pub(crate) fn field_name(self) -> &'static str {
        self.tree.fields.get(usize::from(self.entry().field)).copied().unwrap_or("")
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.entry().start as usize..self.entry().end as usize
    }

    pub(crate) fn text(self) -> &'t str {
        self.tree.source.get(self.range()).unwrap_or("")
    }

    pub(crate) fn is_root(self) -> bool {
        self.id == CodeNodeId::ROOT
    }

    /// The root is its own parent.
    pub(crate) fn parent(self) -> Self {
        Self { id: self.entry().parent, ..self }
    }

    /// The nearest node above that passes `test`, or the root.
    pub(crate) fn enclosing(self, test: impl Fn(&str) -> bool) -> Self {
        let mut node = self.parent();
        while !node.is_root() && !test(node.kind()) {
            node = node.parent();
        }
        node
    }

    /// Whether `other` is this node or below it.
    pub(crate) fn contains(self, other: Self) -> bool {
        (self.id..self.entry().after).contains(&other.id)
    }

    pub(crate) fn is_leaf(self) -> bool {
        self.entry().after == self.id.next()
    }

    /// The children, with punctuation and keywords.
    pub(crate) fn parts(self) -> impl Iterator<Item = Self> {
        let at = move |id| (id < self.entry().after).then_some(Self { id, ..self });
        std::iter::successors(at(self.id.next()), move |node| at(node.entry().after))
    }

    /// The children, without punctuation and keywords.
    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.parts().filter(|node| node.kind_and_naming().1)
    }

    pub(crate) fn child(self, position: usize) -> Option<Self> {
        self.children().nth(position)
    }

    /// The child, if there is exactly one.
    pub(crate) fn only_child(self) -> Option<Self> {
        self.child(0).filter(|_| self.child(1).is_none())
    }

    pub(crate) fn field(self, name: &str) -> Option<Self> {
        self.parts().find(|node| node.field_name() == name)
    }

    /// The text of a field, or "".
    pub(crate) fn field_text(self, name: &str) -> &'t str {
        self.field(name).map_or("", Self::text)
    }
}
