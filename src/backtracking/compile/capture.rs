//! Groups that something refers to. Other groups leave no trace in a program.

use std::ops::Range;

use super::{Compiler, Scope};
use crate::backtracking::Doubt;
use crate::backtracking::program::{Capture, Op, Pc, Reach, capture_registers};
use crate::backtracking::shape::Shape;
use crate::budget::{Budget, Budgeted};
use crate::syntax::{
    CharSet, Condition, Flags, GroupKind, Kind, Node, Pattern, Reference, Special,
};

/// The captures in the order of their groups, and the first group of each number.
pub(super) fn survey<'p>(
    pattern: &'p Pattern,
    budget: &Budget,
) -> Budgeted<(Vec<Capture>, Vec<Option<&'p Node>>)> {
    let mut groups = vec![None; pattern.group_count as usize + 1];
    groups[0] = Some(&pattern.root);
    let (mut bodies, mut references) = (Vec::new(), Vec::new());
    pattern.root.walk(&mut |node| match &node.kind {
        Kind::Group(GroupKind::Capture { index, .. }, body) => {
            groups[*index as usize].get_or_insert(node);
            bodies.push((*index, &**body));
        }
        Kind::Backreference(reference) => references.push((reference.group, Some(node.flags))),
        Kind::Conditional(conditional) => {
            if let Condition::GroupSet(reference) = &conditional.condition {
                references.push((reference.group, None));
            }
        }
        _ => {}
    });
    references.sort_by_key(|reference| reference.0);
    let mut captures = Vec::new();
    for references in references.chunk_by(|a, b| a.0 == b.0) {
        budget.charge(bodies.len())?;
        let flags = || references.iter().filter_map(|reference| reference.1);
        let mut capture = Capture {
            group: references[0].0,
            characters: CharSet::default(),
            shortest: u32::MAX,
            longest: Some(0),
            backreferences: flags().count(),
            ignores_case: flags().any(|flags| flags.has(Flags::IGNORE_CASE)),
            in_lookaround: false,
        };
        for &(_, body) in bodies.iter().filter(|body| body.0 == references[0].0) {
            let shape = Shape::of(body);
            capture.shortest = capture.shortest.min(shape.shortest);
            capture.longest = capture.longest.zip(shape.longest).map(|(a, b)| a.max(b));
            add_characters(pattern, body, &mut capture.characters, budget)?;
        }
        captures.push(capture);
    }
    Ok((captures, groups))
}

/// Adds every character that `node` can consume.
fn add_characters(
    pattern: &Pattern,
    node: &Node,
    set: &mut CharSet,
    budget: &Budget,
) -> Budgeted<()> {
    budget.charge(40 + 4 * set.ranges().len())?;
    match &node.kind {
        Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => {
            *set = set.union(&pattern.characters(node))
        }
        Kind::Backreference(_) | Kind::Recursion(_) | Kind::Special(Special::LineBreak) => {
            *set = pattern.universe();
        }
        Kind::Group(GroupKind::Look { .. }, _) => {}
        _ => node.children().try_for_each(|child| add_characters(pattern, child, set, budget))?,
    }
    Ok(())
}

/// At least the characters that match a member of `set` under `flags`.
fn folded(pattern: &Pattern, set: &CharSet, flags: Flags) -> CharSet {
    if !flags.has(Flags::IGNORE_CASE) {
        return set.clone();
    }
    let wide = CharSet::from_ranges([(0x80, 0x10_FFFF)]).intersection(&pattern.universe());
    let has_wide = !set.intersection(&wide).is_empty();
    // Only these three letters have a case outside ASCII.
    let is_seed = |&ascii: &u32| set.contains(ascii) || has_wide && b"iks".contains(&(ascii as u8));
    let cases = (0..0x80).filter(is_seed).map(|ascii| pattern.fold(ascii, flags));
    cases.fold(if has_wide { wide } else { CharSet::default() }, |all, case| all.union(&case))
}

impl<'a> Compiler<'a> {
    fn capture_of(&self, group: u32) -> Option<u32> {
        let found = self.program.captures.binary_search_by_key(&group, |capture| capture.group);
        found.ok().map(|index| index as u32)
    }

    pub(super) fn referent(
        &self,
        node: &Node,
        reference: &Reference,
        scope: Scope,
    ) -> Result<u32, Doubt> {
        let may_be_shared = reference.name.is_some() && node.flags.has(Flags::DUPLICATE_NAMES);
        let group = self.groups[reference.group as usize].ok_or(Doubt::Unmodelled)?.span;
        // Only JavaScript really reads a lookbehind backward, which shows in what is set first.
        let is_reordered = !self.pattern.engine().reads_lookbehind_backward
            && scope.lookbehind.range().contains(&group.start);
        // Inside a group, Python compares this round's start with the last round's end.
        let is_half_set = self.pattern.engine().overwrites_open_groups
            && group.range().contains(&node.span.start);
        self.capture_of(reference.group)
            .filter(|_| !may_be_shared && !is_reordered && !is_half_set)
            .ok_or(Doubt::Unmodelled)
    }

    pub(super) fn capture(
        &mut self,
        group: u32,
        body: &'a Node,
        scope: Scope,
        next: Pc,
    ) -> Result<Pc, Doubt> {
        let Some(capture) = self.capture_of(group) else {
            self.inlining.push(group);
            let body = self.node(body, scope, next);
            self.inlining.pop();
            return body;
        };
        self.program.captures[capture as usize].in_lookaround |= scope.reach != Reach::Whole;
        let close = self.push(Op::Close(capture, next));
        let body = self.node(body, scope, close)?;
        Ok(self.push(Op::Open(capture, body)))
    }

    pub(super) fn backreference(
        &mut self,
        node: &Node,
        reference: &Reference,
        scope: Scope,
        next: Pc,
    ) -> Result<Pc, Doubt> {
        let capture = self.referent(node, reference, scope)?;
        let Capture { characters, longest, .. } = &self.program.captures[capture as usize];
        let (set, longest) = (folded(self.pattern, characters, node.flags), *longest);
        self.budget.charge(if node.flags.has(Flags::IGNORE_CASE) { 4000 } else { 0 })?;
        let owner = self.add_loop(node.span, scope, longest.map(|longest| longest.max(1)), None);
        let read = Scope { owner, ..scope }.read(self.set(set)?);
        Ok(self.push(Op::Backreference { capture, flags: node.flags, read, next }))
    }

    /// The body of `(?=(body))\1`, which is how JavaScript spells an atomic group.
    pub(super) fn emulated_atomic(&self, look: &'a Node, reference: &Node) -> Option<&'a Node> {
        let Kind::Backreference(reference) = &reference.kind else { return None };
        let Kind::Group(GroupKind::Look { behind: false, negated: false }, group) = &look.kind
        else {
            return None;
        };
        matches!(group.kind, Kind::Group(GroupKind::Capture { index, .. }, _) if index == reference.group)
            .then_some(group)
    }

    /// The registers of the captures inside `body`. Their groups have consecutive numbers.
    pub(super) fn registers_inside(&self, body: &Node) -> Option<Range<u32>> {
        let mut inside: Option<Range<u32>> = None;
        if !self.program.captures.is_empty() {
            body.walk(&mut |node| {
                if let Kind::Group(GroupKind::Capture { index, .. }, _) = node.kind
                    && let Some(registers) = self.capture_of(index).map(capture_registers)
                {
                    inside.get_or_insert(registers.clone()).end = registers.end;
                }
            });
        }
        inside
    }
}
