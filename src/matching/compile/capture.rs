//! Groups, and the parts that refer to them.

use super::assembler::{Compiled, FrontEnd, Scope};
use super::pattern::PatternCompiler;
use crate::ids::Id;
use crate::matching::error::{ModelError, Modelled};
use crate::matching::program::{Capture, CaptureId, Instruction, InstructionId, ReadKind};
use crate::syntax::{CharSet, Flags, GroupKind, Kind, Node, Pattern, Reference};

/// The steps that it costs to close a set under case folding.
const FOLDING_COST: usize = 4000;

impl<'a> PatternCompiler<'a> {
    fn capture_of(&self, group: u32) -> Option<CaptureId> {
        self.captures
            .binary_search_by_key(&group, |capture| capture.group)
            .ok()
            .map(CaptureId::from_index)
    }

    pub(super) fn captures_inside(&self, body: &Node) -> Vec<CaptureId> {
        let mut inside = Vec::new();
        if !self.captures.is_empty() {
            body.walk(&mut |node| {
                if let Kind::Group(GroupKind::Capture { index, .. }, _) = node.kind {
                    inside.extend(self.capture_of(index));
                }
            });
        }
        inside
    }

    pub(super) fn group(
        &mut self,
        group: u32,
        body: &'a Node,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        let Some(capture) = self.capture_of(group) else {
            self.open_groups.push(group);
            let body = self.compile(body, scope, next);
            self.open_groups.pop();
            return body;
        };
        self.captures[capture].in_lookaround |= scope.kind != ReadKind::Match;
        self.capture(capture, body, scope, next)
    }

    /// `\K`, which only moves the start of group 0.
    pub(super) fn reset_start(&mut self, scope: Scope, next: InstructionId) -> Compiled {
        match self.capture_of(0) {
            None => Ok(next),
            Some(whole) if scope.kind == ReadKind::Match => {
                Ok(self.code.push(Instruction::Open(whole, next)))
            }
            Some(_) => Err(ModelError::Unmodelled),
        }
    }

    /// The capture that `reference`, which `node` holds, reads.
    pub(super) fn referent(
        &self,
        node: &Node,
        reference: &Reference,
        scope: Scope,
    ) -> Modelled<CaptureId> {
        let engine = self.pattern.engine();
        let may_be_shared = reference.name.is_some() && node.flags.has(Flags::DUPLICATE_NAMES);
        let group = self.group_node(reference.group)?.span;
        // A program reads every lookbehind backward, which shows in what is set first.
        let is_reordered =
            !engine.reads_lookbehind_backward && scope.lookbehind.range().contains(&group.start);
        // Inside the group, such an engine compares this round's start with the last round's end.
        let is_half_set = engine.overwrites_open_groups && group.range().contains(&node.span.start);
        self.capture_of(reference.group)
            .filter(|_| !may_be_shared && !is_reordered && !is_half_set)
            .ok_or(ModelError::Unmodelled)
    }

    pub(super) fn backreference(
        &mut self,
        node: &Node,
        reference: &Reference,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        let capture = self.referent(node, reference, scope)?;
        let Capture { ref characters, longest, .. } = self.captures[capture];
        let set = if node.flags.has(Flags::IGNORE_CASE) {
            self.budget.charge(FOLDING_COST)?;
            folded(self.pattern, characters, node.flags)
        } else {
            characters.clone()
        };
        // Comparing the text is a loop over its characters.
        let inside = self.code.add_loop(node.span, scope, longest.map(|most| most.max(1)), None);
        let read = inside.read(self.set(set)?);
        Ok(self.code.push(Instruction::Backreference { capture, flags: node.flags, read, next }))
    }
}

/// At least the characters that match a member of `set` when `flags` ignore case.
fn folded(pattern: &Pattern, set: &CharSet, flags: Flags) -> CharSet {
    let wide = CharSet::from_ranges([(0x80, 0x10_FFFF)]).intersection(&pattern.universe());
    let has_wide = !set.intersection(&wide).is_empty();
    // Only these three letters have a case outside ASCII.
    let is_seed = |&ascii: &u32| set.contains(ascii) || has_wide && b"iks".contains(&(ascii as u8));
    let cases = (0..0x80).filter(is_seed).map(|ascii| pattern.fold(ascii, flags));
    cases.fold(if has_wide { wide } else { CharSet::default() }, |all, case| all.union(&case))
}
