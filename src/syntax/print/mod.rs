//! Tree to text, keeping as much of the author's text as still means the same.
//!
//! Invariant: the printer knows the flags in force at the end of its output, and each leaf is
//! spelled to mean under those what it means under its own. So no flag can leak or be lost,
//! wherever a node was moved. Parsed nodes are walked like built ones, and copy their own
//! punctuation from the pattern.

mod flags;
mod group;
mod leaf;
mod numbering;
mod output;

use super::{Flags, Greed, GroupKind, Kind, LENGTH_LIMIT, NESTING_LIMIT, Node, Pattern, Repeat};
use crate::dialect::{Features, Mode, Parser};
use numbering::Numbering;
use output::Output;

/// Prints `root` in the dialect of `pattern` and for its flags, or `None` if that cannot be done.
///
/// A node with a span is printed as typed. If it is `edited`, so are its own punctuation and the
/// text between the children that remain. A node with an empty span is printed from its kind.
///
/// A reference follows the capture whose `index` it names to that capture's new number. If the
/// capture is missing from `root` or stands in it twice, or the dialect would refuse the text,
/// the result is `None`.
pub(crate) fn print(pattern: &Pattern, root: &Node) -> Option<String> {
    let mut printer = Printer {
        pattern,
        out: Output::new(pattern),
        flags: pattern.flags,
        depth: 0,
        in_preamble: true,
        numbering: Numbering::of(pattern, root),
        ends_typed_character: false,
        is_changed: root.edited || root.span != pattern.root.span,
    };
    let whole = pattern.root.span;
    let keeps_margins =
        root.span == whole && (!whole.is_empty() || matches!(root.kind, Kind::Empty));
    if keeps_margins {
        printer.out.copy(0, whole.start);
    }
    printer.node(root, Precedence::Alone)?;
    if keeps_margins {
        printer.gap(whole.end, pattern.text.len(), "");
    }
    let implies_atomic_groups = printer.has(Features::FIXED_REPEATS);
    let text = printer.out.finish();
    let text = if text.is_empty() { "(?:)".to_owned() } else { text };
    // The engine's rules on names, lookbehinds, counts and nesting are the parser's to know.
    let reparsed = super::reparse(pattern, &text)?;
    let is_faithful = printer.numbering.holds_in(&reparsed.root)
        && reparsed.unit == pattern.unit
        && (!implies_atomic_groups || atomic_count(&reparsed.root) == atomic_count(root));
    is_faithful.then_some(text)
}

/// The number of atomic groups, with those that the engine implies.
fn atomic_count(node: &Node) -> usize {
    let own = usize::from(matches!(node.kind, Kind::Group(GroupKind::Atomic, _)));
    own + node.children().map(atomic_count).sum::<usize>()
}

/// Where a node stands, from the loosest place to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Alone,
    /// Beside something else, or as a branch of a conditional.
    InSequence,
    Repeated,
}

struct Printer<'a> {
    pattern: &'a Pattern,
    out: Output<'a>,
    flags: Flags,
    depth: usize,
    /// Nothing but settings has been printed, so flags for the whole pattern may still be set.
    in_preamble: bool,
    numbering: Numbering,
    /// The other units of a typed character were held back, for its last to print it whole.
    ends_typed_character: bool,
    is_changed: bool,
}

impl<'a> Printer<'a> {
    fn mode(&self) -> Mode {
        self.pattern.mode(self.flags)
    }

    fn has(&self, feature: Features) -> bool {
        self.mode().grammar().has(feature)
    }

    fn is_textbook(&self) -> bool {
        self.pattern.spec().parser == Parser::Textbook
    }

    /// The parsed node whose punctuation `node` may copy.
    fn original(&self, node: &'a Node) -> Option<&'a Node> {
        if node.span.is_empty() {
            return None;
        }
        if !node.edited {
            return Some(node);
        }
        let mut found = &self.pattern.root;
        while found.span != node.span
            || std::mem::discriminant(&found.kind) != std::mem::discriminant(&node.kind)
        {
            let reaches = |child: &Node| child.span.end >= node.span.end;
            let holds = |child: &&Node| child.span.start <= node.span.start && reaches(child);
            found = match &found.kind {
                Kind::Concat(nodes) | Kind::Alternation(nodes) => nodes
                    [nodes.partition_point(|child| !reaches(child))..]
                    .iter()
                    .next()
                    .filter(holds)?,
                _ => found.children().find(holds)?,
            };
        }
        Some(found)
    }

    fn node(&mut self, node: &'a Node, place: Precedence) -> Option<()> {
        if self.out.len() > LENGTH_LIMIT {
            return None;
        }
        let tightest = match &node.kind {
            Kind::Concat(nodes) | Kind::Alternation(nodes) if nodes.len() == 1 => {
                return self.node(&nodes[0], place);
            }
            Kind::Alternation(_) => Precedence::Alone,
            Kind::Concat(_) | Kind::Repeat(_) => Precedence::InSequence,
            Kind::Group(GroupKind::Look { .. }, _) if !self.has(Features::REPEATED_LOOKBEHIND) => {
                Precedence::InSequence
            }
            Kind::Group(..) | Kind::Conditional(_) => Precedence::Repeated,
            _ => return self.leaf(node, place),
        };
        let original = self.original(node);
        // Copied punctuation needs the flags it was typed under. A list copies only its gaps.
        let flags = match original {
            Some(original) if self.switch(original.flags).is_some() => original.flags,
            _ => self.flags,
        };
        let original = original.filter(|original| original.flags == flags);
        if place > tightest || flags != self.flags {
            self.scoped(flags, |printer| printer.compound(node, original))
        } else {
            self.compound(node, original)
        }
    }

    fn compound(&mut self, node: &'a Node, original: Option<&'a Node>) -> Option<()> {
        let typed = original.map(|original| (original.span, &original.kind));
        match (&node.kind, typed) {
            (Kind::Concat(nodes), Some((_, Kind::Concat(old)))) => self.list(nodes, old, false),
            (Kind::Concat(nodes), _) if nodes.is_empty() => self.empty(),
            (Kind::Concat(nodes), _) => self.list(nodes, &[], false),
            (Kind::Alternation(nodes), Some((_, Kind::Alternation(old)))) => {
                self.list(nodes, old, true)
            }
            (Kind::Alternation(nodes), _) if nodes.is_empty() => {
                self.set(&Default::default(), self.flags, Precedence::Alone)
            }
            (Kind::Alternation(nodes), _) => self.list(nodes, &[], true),
            (Kind::Repeat(new), Some((span, Kind::Repeat(old)))) if same_quantifier(new, old) => {
                let place = if self.is_still_repeatable(&new.body, &old.body) {
                    Precedence::InSequence
                } else {
                    Precedence::Repeated
                };
                match &new.body.kind {
                    Kind::Group(_, body)
                        if new.body.is_implied_atomic() && new.body.span == old.body.span =>
                    {
                        self.node(body, Precedence::Repeated)?
                    }
                    _ => self.node(&new.body, place)?,
                }
                self.out.copy(old.body.span.end, span.end);
                Some(())
            }
            (Kind::Repeat(repeat), _) if self.is_textbook() => self.expanded(repeat),
            (Kind::Repeat(repeat), _) => self.repeat(repeat),
            (Kind::Group(kind, body), _) if original.is_some_and(Node::is_implied_atomic) => {
                self.group(kind, body, self.flags)
            }
            (Kind::Group(kind, body), Some((span, _)))
                if original.is_some_and(Node::is_expanded) =>
            {
                if node.edited {
                    return self.group(kind, body, self.flags);
                }
                self.out.copy(span.start, span.end);
                Some(())
            }
            (Kind::Group(kind, body), Some((span, Kind::Group(old_kind, old))))
                if same_opener(kind, old_kind) =>
            {
                self.nested(old.flags, |printer| {
                    printer.out.copy(span.start, old.span.start);
                    printer.node(body, Precedence::Alone)?;
                    printer.gap(old.span.end, span.end, ")");
                    Some(())
                })
            }
            (Kind::Group(kind, body), _) => {
                let sets_flags = body.flags != node.flags && self.switch(body.flags).is_some();
                self.group(kind, body, if sets_flags { body.flags } else { self.flags })
            }
            (Kind::Conditional(new), Some((span, Kind::Conditional(old)))) => {
                self.conditional(new, Some((span, old)))
            }
            (Kind::Conditional(new), _) => self.conditional(new, None),
            _ => None,
        }
    }

    /// What the dialect once let stand under a quantifier, as in Rust's `a++`, needs no group now.
    fn is_still_repeatable(&self, new: &Node, old: &Node) -> bool {
        new.span == old.span
            && new.flags == self.flags
            && match (&new.kind, &old.kind) {
                (Kind::Repeat(new), Kind::Repeat(old)) => same_quantifier(new, old),
                (Kind::Group(new, _), Kind::Group(old, _)) => new == old,
                (Kind::Assertion(_) | Kind::Special(_), _) => !new.edited,
                _ => false,
            }
    }

    /// Runs `print` one level deeper, under `flags`.
    fn nested(&mut self, flags: Flags, print: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        if self.depth == NESTING_LIMIT {
            return None;
        }
        let outer = std::mem::replace(&mut self.flags, flags);
        (self.depth, self.in_preamble) = (self.depth + 1, false);
        print(self)?;
        (self.depth, self.flags) = (self.depth - 1, outer);
        Some(())
    }

    fn enclosed(
        &mut self,
        opener: &str,
        flags: Flags,
        print: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.out.push(opener);
        self.nested(flags, print)?;
        self.out.push(")");
        Some(())
    }

    /// Runs `print` inside a group that captures nothing and puts `flags` in force.
    fn scoped(&mut self, flags: Flags, print: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let opener =
            if self.is_textbook() { "(".to_owned() } else { format!("(?{}:", self.switch(flags)?) };
        self.enclosed(&opener, flags, print)
    }

    /// Copies the text around a `|` or `)`, or between neighbours, unless it needs verbose mode
    /// and that is no longer on.
    fn gap(&mut self, start: usize, end: usize, plain: &str) {
        let mut rest = &self.pattern.text[start..end];
        while let Some(tail) = ["|", ")", r"\Q", r"\E"]
            .iter()
            .find_map(|mark| rest.strip_prefix(mark))
            .or_else(|| Some(rest.strip_prefix("(?#")?.split_once(')')?.1))
        {
            rest = tail;
        }
        if rest.is_empty() || self.flags.has(Flags::VERBOSE) || self.is_textbook() {
            self.out.copy(start, end);
        } else {
            self.out.push(plain);
        }
    }

    /// A sequence or a choice. `old` is what it held when parsed, and supplies the gaps.
    fn list(&mut self, nodes: &'a [Node], old: &[Node], is_choice: bool) -> Option<()> {
        let (place, separator) = match is_choice {
            true => (Precedence::Alone, if self.is_textbook() { "+" } else { "|" }),
            false => (Precedence::InSequence, ""),
        };
        // Gap `n` lies after `old[n]`. Each is used at most once, in order.
        let (mut next_gap, mut previous) = (0, None);
        // The units of a typed character up to this index are printed by the one there.
        let mut last_unit = 0;
        for (index, node) in nodes.iter().enumerate() {
            let position = match nodes.len() == old.len() {
                true => Some(index),
                false => {
                    let at = old.partition_point(|old| old.span.start < node.span.start);
                    old.get(at)
                        .filter(|old| old.span == node.span && !node.span.is_empty())
                        .map(|_| at)
                }
            };
            if index > 0 {
                let before = position.and_then(|position| position.checked_sub(1));
                let is_free = |&gap: &usize| gap >= next_gap && gap + 1 < old.len();
                // The units of one typed character overlap, and have no gap.
                let is_real = |&gap: &usize| old[gap].span.end <= old[gap + 1].span.start;
                match before.filter(is_free).or(previous.filter(is_free)).filter(is_real) {
                    Some(gap) => {
                        self.gap(old[gap].span.end, old[gap + 1].span.start, separator);
                        next_gap = gap + 1;
                    }
                    None => self.out.push(separator),
                }
                self.in_preamble &= !is_choice;
            }
            previous = position;
            if index >= last_unit && !self.ends_typed_character && !is_choice {
                last_unit = index + self.units_of_typed_character(&nodes[index..]) - 1;
            }
            if index < last_unit {
                self.ends_typed_character = true;
            } else {
                self.node(node, place)?;
            }
        }
        Some(())
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> Option<()> {
        let Repeat { ref body, min, max, greed } = *repeat;
        if max.unwrap_or(min) > self.pattern.spec().limits.count {
            return None;
        }
        let suffix = match greed {
            Greed::Possessive => self.has(Features::ATOMIC).then_some("+")?,
            _ if (greed == Greed::Lazy) != self.flags.has(Flags::SWAP_GREED) => "?",
            _ => "",
        };
        self.node(body, Precedence::Repeated)?;
        match (min, max) {
            (0, None) => self.out.push("*"),
            (1, None) => self.out.push("+"),
            (0, Some(1)) => self.out.push("?"),
            (_, None) => self.out.push(&format!("{{{min},}}")),
            (_, Some(max)) if max == min => self.out.push(&format!("{{{min}}}")),
            (_, Some(max)) => self.out.push(&format!("{{{min},{max}}}")),
        }
        self.out.push(suffix);
        Some(())
    }

    /// A repeat in textbook notation, which has only the star.
    fn expanded(&mut self, repeat: &'a Repeat) -> Option<()> {
        for _ in 0..repeat.min {
            self.node(&repeat.body, Precedence::InSequence)?;
        }
        match repeat.max {
            None => {
                self.node(&repeat.body, Precedence::Repeated)?;
                self.out.push("*");
            }
            Some(0) => self.empty()?,
            Some(max) => {
                for _ in repeat.min..max {
                    self.enclosed("(ε+", self.flags, |printer| {
                        printer.node(&repeat.body, Precedence::Alone)
                    })?;
                }
            }
        }
        Some(())
    }
}

fn same_quantifier(new: &Repeat, old: &Repeat) -> bool {
    (new.min, new.max, new.greed) == (old.min, old.max, old.greed)
}

fn same_opener(new: &GroupKind, old: &GroupKind) -> bool {
    match (new, old) {
        (GroupKind::Capture { name: new, .. }, GroupKind::Capture { name: old, .. }) => new == old,
        _ => new == old,
    }
}
