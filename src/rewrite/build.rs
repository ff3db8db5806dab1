//! From an expression back to a syntax tree, in the author's own text wherever a part recurs.

use rustc_hash::FxHashMap;

use crate::expr::{Alphabet, Count, Expr, Part, Shape, is_opaque};
use crate::syntax::{CharSet, Flags, Greed, GroupKind, Kind, Node, Pattern, Repeat, spell_set};

/// The length of `(?:` and `)`.
const GROUP_LENGTH: usize = 4;

pub(super) struct Builder<'a> {
    pattern: &'a Pattern,
    flags: Flags,
    /// The innermost part that has each expression.
    written: FxHashMap<Expr, &'a Part<'a>>,
    /// The classes of the piece, in the order of the text.
    classes: Vec<&'a Part<'a>>,
    names: FxHashMap<u32, &'a GroupKind>,
    /// Classes that the author did not write, with their lengths; `None` if one cannot be spelled.
    spelled: FxHashMap<Expr, Option<(Node, usize)>>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(pattern: &'a Pattern, parts: &'a [Part<'a>]) -> Self {
        let (written, names, spelled) = Default::default();
        let mut builder =
            Self { pattern, flags: pattern.flags, written, classes: Vec::new(), names, spelled };
        parts.iter().for_each(|part| builder.learn(part));
        builder.flags = builder.classes.first().map_or(pattern.flags, |class| class.node.flags);
        builder
    }

    fn learn(&mut self, part: &'a Part<'a>) {
        if !is_opaque(part.node) {
            part.children.iter().for_each(|child| self.learn(child));
        }
        match &part.node.kind {
            Kind::Group(kind @ GroupKind::Capture { index, .. }, _) => {
                _ = self.names.insert(*index, kind)
            }
            Kind::Literal(_) | Kind::Class(_) if !self.written.contains_key(&part.expr) => {
                self.classes.push(part)
            }
            _ => {}
        }
        if !matches!(part.expr.shape(), Shape::Empty) {
            self.written.entry(part.expr.clone()).or_insert(part);
        }
    }

    /// About how long `expr` prints, or `None` if it has a class that cannot be spelled.
    pub(super) fn length(&mut self, expr: &Expr, alphabet: &Alphabet) -> Option<usize> {
        if expr.children().is_empty() {
            return match self.written.get(expr) {
                Some(part) => Some(part.node.span.range().len()),
                None => self.class(expr, alphabet).as_ref().map(|class| class.1),
            };
        }
        let inside = expr
            .children()
            .iter()
            .map(|child| self.length(child, alphabet))
            .sum::<Option<usize>>()?;
        let is_union = |item: &&Expr| matches!(item.shape(), Shape::Union(_));
        Some(
            inside
                + match expr.shape() {
                    Shape::Concat(items) => GROUP_LENGTH * items.iter().filter(is_union).count(),
                    Shape::Union(branches) => branches.len() - 1,
                    Shape::Repeat { body, count } => {
                        let is_atom = body.children().is_empty()
                            || matches!(body.shape(), Shape::Capture { .. });
                        let is_one_sign = count.min <= 1 && count.max.is_none_or(|max| max == 1);
                        (if is_atom { 0 } else { GROUP_LENGTH }) + if is_one_sign { 1 } else { 4 }
                    }
                    _ => 2,
                },
        )
    }

    /// `expr` with a count in place of each run of one class, where that is shorter as printed.
    pub(super) fn with_counts(&mut self, expr: &Expr, alphabet: &Alphabet) -> Expr {
        if self.written.contains_key(expr) {
            return expr.clone();
        }
        let expr = expr.map_children(|child| self.with_counts(child, alphabet));
        let is_one_run = |left: &Expr, right: &Expr| {
            as_run(left).zip(as_run(right)).is_some_and(|(left, right)| left.0 == right.0)
        };
        Expr::concat(expr.items().chunk_by(is_one_run).map(|items| {
            let long = Expr::concat(items.iter().cloned());
            let Some((class, count)) = as_run(&long) else { return long };
            let short = class.clone().repeat(count);
            if self.length(&short, alphabet) < self.length(&long, alphabet) { short } else { long }
        }))
    }

    /// The tree for `expr`, within `height`. `lower` gets each opaque part or pinned group that is
    /// too high as written, with the height left for it.
    pub(super) fn build(
        &mut self,
        expr: &Expr,
        height: u32,
        lower: &mut dyn FnMut(&Part, u32) -> Option<Node>,
    ) -> Option<Node> {
        match (self.written.get(expr), expr.shape()) {
            (Some(part), _) if part.written_height <= height => return Some(part.node.clone()),
            (Some(part), Shape::Opaque { .. } | Shape::Capture { .. }) => {
                return lower(part, height);
            }
            _ => {}
        }
        let mut children = |builder: &mut Self, height: u32| -> Option<Vec<Node>> {
            expr.children().iter().map(|child| builder.build(child, height, lower)).collect()
        };
        let kind = match expr.shape() {
            Shape::Concat(_) => Kind::Concat(children(self, height)?),
            Shape::Union(_) => Kind::Alternation(children(self, height)?),
            &Shape::Repeat { count: Count { min, max, lazy }, .. } => {
                let body = children(self, height.checked_sub(u32::from(max.is_none()))?)?.pop()?;
                let greed = if lazy { Greed::Lazy } else { Greed::Greedy };
                Kind::Repeat(Box::new(Repeat { body, min, max, greed }))
            }
            Shape::Capture { index, .. } => Kind::Group(
                GroupKind::clone(self.names.get(index)?),
                Box::new(children(self, height)?.pop()?),
            ),
            // Measuring the expression has spelled its classes.
            _ => return Some(self.spelled.get(expr)?.as_ref()?.0.clone()),
        };
        Some(Node::built(kind, self.flags))
    }

    fn class(&mut self, leaf: &Expr, alphabet: &Alphabet) -> &Option<(Node, usize)> {
        let (pattern, flags, classes) = (self.pattern, self.flags, &self.classes);
        self.spelled.entry(leaf.clone()).or_insert_with(|| {
            if matches!(leaf.shape(), Shape::Empty) {
                return Some((Node::built(Kind::Empty, flags), 0));
            }
            let letters = leaf.label().unwrap_or_default();
            let set: CharSet = alphabet.characters(&letters);
            if let Some(text) = spell_set(pattern, &set, flags) {
                return Some((Node::built(Kind::Set(set), flags), text.len()));
            }
            // Some unions have no short class, but are a choice among the author's own.
            let (mut missing, mut branches, mut length) =
                (letters.clone(), Vec::new(), GROUP_LENGTH);
            for class in classes {
                let members = class.expr.label().unwrap_or_default();
                if members.is_subset(&letters) && members.intersects(&missing) {
                    missing = missing.difference(&members);
                    branches.push(class.node.clone());
                    length += class.node.span.range().len() + 1;
                }
            }
            (missing.is_empty() && branches.len() > 1)
                .then(|| (Node::built(Kind::Alternation(branches), flags), length))
        })
    }
}

/// `expr` as a greedy count of one class, if it is one.
fn as_run(expr: &Expr) -> Option<(&Expr, Count)> {
    match expr.shape() {
        Shape::Letters(_) => Some((expr, Count::ONCE)),
        Shape::Repeat { body, count: count @ Count { lazy: false, .. } } => match as_run(body)? {
            (class, Count::ONCE) => Some((class, *count)),
            (class, Count { min: 0..=1, max, .. }) if *count == Count::OPTIONAL => {
                Some((class, Count::greedy(0, max)))
            }
            _ => None,
        },
        Shape::Concat(items) => {
            items[1..].iter().try_fold(as_run(&items[0])?, |(class, so_far), item| {
                let (_, count) = as_run(item).filter(|run| run.0 == class)?;
                Some((class, so_far.plus(count)?))
            })
        }
        _ => None,
    }
}
