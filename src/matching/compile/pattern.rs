//! The front end for syntax trees. `assertion` and `capture` add its methods for those parts.

use rustc_hash::FxHashMap;

use super::assembler::{Assembler, Compiled, FrontEnd, Scope};
use super::repeat::Repetition;
use super::survey::{KeptGroups, Survey};
use crate::budget::{Budget, cost};
use crate::ids::{Id, IdVec};
use crate::matching::Numbering;
use crate::matching::call::Call;
use crate::matching::error::{ModelError, Modelled};
use crate::matching::extent::{Extent, count_choices};
use crate::matching::program::{
    Capture, CaptureId, Instruction, InstructionId, Program, ReadKind, SetId,
};
use crate::syntax::{
    CharSet, Condition, Conditional, Flags, GroupKind, Kind, Node, Pattern, Repeat, Span, Special,
};

/// The steps that compiling one node costs.
const NODE_COST: usize = 12;
const MOST_INSTRUCTIONS: usize = 50_000;
/// Calls are written out in place only this deep in the tree, to spare the stack.
const MOST_INLINE_DEPTH: usize = 100;
/// A lookaround up to this long is a [`ReadKind::ShortLook`].
const SHORT_LOOK: u32 = 4;
/// A count with at most this many paths is written out up to `SHORT_COUNT` copies at any setting.
const FEW_PATHS: f64 = 256.0;
const SHORT_COUNT: u32 = 32;
/// Short counts that give this many ways in all are as slow as loops, and are read as such.
const MANY_CHOICES: f64 = 1e7;

/// Compiles one call of `pattern`. A count is written out if that makes at most `most_copies`
/// copies of its body, and otherwise keeps a counter.
pub(crate) fn compile(
    pattern: &Pattern,
    call: Call,
    most_copies: u32,
    budget: &Budget,
) -> Result<Program, ModelError> {
    compile_keeping(KeptGroups::Referenced, pattern, call, most_copies, budget)
}

pub(crate) fn compile_keeping(
    kept: KeptGroups,
    pattern: &Pattern,
    call: Call,
    most_copies: u32,
    budget: &Budget,
) -> Modelled<Program> {
    if pattern.has_quirk {
        return Err(ModelError::Unmodelled);
    }
    let Survey { captures, groups } = Survey::of(pattern, kept, budget)?;
    let choices = count_choices(&pattern.root, &(most_copies + 1..=SHORT_COUNT));
    let mut compiler = PatternCompiler {
        pattern,
        budget,
        most_copies,
        short_count: if choices < MANY_CHOICES { SHORT_COUNT } else { 0 },
        code: Assembler::new(pattern.engine(), captures.len()),
        sets: Numbering::default(),
        captures,
        groups,
        open_groups: vec![0],
        pending_calls: Vec::new(),
    };
    compiler.set(pattern.universe())?;
    let start = compiler.whole(call)?;
    compiler.add_called_groups()?;
    let PatternCompiler { code, sets, captures, .. } = compiler;
    let Assembler { instructions, loops, register_count, .. } = code;
    let sets = sets.into_iter().collect();
    Ok(Program { instructions, start, sets, loops, captures, register_count })
}

pub(super) struct PatternCompiler<'a> {
    pub(super) pattern: &'a Pattern,
    pub(super) budget: &'a Budget,
    most_copies: u32,
    short_count: u32,
    pub(super) code: Assembler<'a>,
    sets: Numbering<CharSet>,
    pub(super) captures: IdVec<CaptureId, Capture>,
    /// The first group of each number.
    groups: Vec<Option<&'a Node>>,
    /// The groups around the part being compiled. A call of one of them cannot be written out.
    pub(super) open_groups: Vec<u32>,
    /// Calls that have no body yet.
    pending_calls: Vec<InstructionId>,
}

impl<'a> FrontEnd<'a> for PatternCompiler<'a> {
    type Tree = Node;

    fn code(&mut self) -> &mut Assembler<'a> {
        &mut self.code
    }

    fn compile(&mut self, node: &'a Node, scope: Scope, next: InstructionId) -> Compiled {
        self.budget.charge(NODE_COST)?;
        if self.code.instructions.len() > MOST_INSTRUCTIONS {
            return Err(ModelError::Exhausted);
        }
        let offset = if node.span.is_empty() { scope.offset } else { Some(node.span.start as u32) };
        let scope = Scope { depth: scope.depth + 1, offset, ..scope };
        match &node.kind {
            Kind::Empty | Kind::SetFlags(_) => Ok(next),
            Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => {
                let set = self.set(self.pattern.characters(node))?;
                Ok(self.code.push(Instruction::Read(scope.read(set), next)))
            }
            Kind::Concat(nodes) => self.sequence(nodes, scope, next),
            Kind::Alternation(branches) => self.alternation(branches, scope, next),
            Kind::Repeat(repeat) => self.repeat(node.span, repeat, scope, next),
            Kind::Group(GroupKind::Plain | GroupKind::BranchReset, body) => {
                self.compile(body, scope, next)
            }
            Kind::Group(GroupKind::Capture { index, .. }, body) => {
                self.group(*index, body, scope, next)
            }
            Kind::Group(GroupKind::Atomic, body) => self.atomic(body, scope, next),
            Kind::Group(GroupKind::Look { .. }, _) => {
                self.look(node, scope, next, InstructionId::FAIL)
            }
            Kind::Assertion(assertion) => self.assertion(*assertion, node.flags, scope, next),
            Kind::Backreference(reference) => self.backreference(node, reference, scope, next),
            Kind::Recursion(reference) => self.call(reference.group, scope, next),
            Kind::Conditional(conditional) => self.conditional(node, conditional, scope, next),
            Kind::Special(Special::ResetStart) => self.reset_start(scope, next),
            Kind::Special(Special::LineBreak) => self.line_break(node.flags, scope, next),
            Kind::Special(_) if matches!(self.pattern.source(node.span), "(*F)" | "(*FAIL)") => {
                Ok(InstructionId::FAIL)
            }
            Kind::Special(Special::Sequence | Special::Control) => Err(ModelError::Unmodelled),
        }
    }
}

impl<'a> PatternCompiler<'a> {
    fn whole(&mut self, call: Call) -> Compiled {
        let end = match call {
            Call::FullMatch => self.text_end(Scope::TOP, InstructionId::MATCHED),
            Call::Search | Call::Match => InstructionId::MATCHED,
            Call::SearchAll | Call::EveryStart => return self.many_attempts(call),
        };
        let attempt = self.group(0, &self.pattern.root, Scope::TOP, end)?;
        if call != Call::Search || self.pattern.flags.has(Flags::STICKY) {
            return Ok(attempt);
        }
        // A search is a lazy loop over any character, and then the pattern.
        let inside = self.code.add_loop(Span::default(), Scope::TOP, None, None);
        let head = self.code.reserve();
        let skip = self.code.push(Instruction::Read(inside.read(SetId::ANY), head));
        self.code.instructions[head] = Instruction::Split(attempt, skip);
        Ok(head)
    }

    /// A loop over atomic attempts, which succeeds at the end of the text.
    fn many_attempts(&mut self, call: Call) -> Compiled {
        let inside = self.code.add_loop(Span::default(), Scope::TOP, None, None);
        let code = &mut self.code;
        let head = code.reserve();
        let step = code.push(Instruction::Read(inside.read(SetId::ANY), head));
        let skip = code.push(Instruction::Split(step, InstructionId::MATCHED));
        let (consumed, empty) = match call {
            Call::SearchAll => (head, skip),
            _ => (InstructionId::FAIL, InstructionId::FAIL),
        };
        let end = if code.engine.retries_empty_matches {
            let consumed = code.push(Instruction::Commit(consumed));
            code.push(Instruction::EndRound { consumed, empty: InstructionId::FAIL })
        } else {
            let round_end = code.push(Instruction::EndRound { consumed, empty });
            code.push(Instruction::Commit(round_end))
        };
        let body = self.group(0, &self.pattern.root, Scope::TOP, end)?;
        let code = &mut self.code;
        let captures = CaptureId(0)..CaptureId::from_index(self.captures.len());
        let afresh = code.push(Instruction::Unset(captures, body));
        let atomic = code.push(Instruction::Atomic(afresh));
        let attempt = code.push(Instruction::BeginRound(atomic));
        let is_stopped = call == Call::SearchAll
            && self.pattern.flags.has(Flags::STICKY)
            && !code.engine.retries_empty_matches;
        let otherwise = if is_stopped { InstructionId::MATCHED } else { skip };
        code.instructions[head] = Instruction::Split(attempt, otherwise);
        Ok(head)
    }

    /// Compiles each group that is called once, as a subroutine.
    fn add_called_groups(&mut self) -> Modelled<()> {
        let mut bodies = FxHashMap::default();
        while let Some(call) = self.pending_calls.pop() {
            let Instruction::Call { group, next, .. } = self.code.instructions[call] else {
                continue;
            };
            let body = match bodies.get(&group) {
                Some(&body) => body,
                None => {
                    let node = self.group_node(group)?;
                    let inside = self.code.add_loop(node.span, Scope::TOP, None, None);
                    let end = self.code.push(Instruction::Return { group });
                    self.open_groups = vec![0, group];
                    // The caller may be a lookaround, whose success does not end the match.
                    self.compile(node, Scope { kind: ReadKind::LongLook, ..inside }, end)?
                }
            };
            bodies.insert(group, body);
            self.code.instructions[call] = Instruction::Call { group, body, next };
        }
        Ok(())
    }

    pub(super) fn group_node(&self, group: u32) -> Modelled<&'a Node> {
        self.groups.get(group as usize).copied().flatten().ok_or(ModelError::Unmodelled)
    }

    pub(super) fn set(&mut self, set: CharSet) -> Modelled<SetId> {
        self.budget.charge(cost::LOOKUP + cost::VISIT * set.ranges().len())?;
        Ok(SetId::from_index(self.sets.insert_full(set).0))
    }

    fn extent(&self, node: &Node) -> Modelled<Extent> {
        let extent = Extent::of(node);
        self.budget.charge(cost::VISIT * extent.size)?;
        Ok(extent)
    }

    fn sequence(
        &mut self,
        mut nodes: &'a [Node],
        scope: Scope,
        mut next: InstructionId,
    ) -> Compiled {
        if scope.backward {
            return nodes.iter().try_fold(next, |next, node| self.compile(node, scope, next));
        }
        while let [rest @ .., last] = nodes {
            if let [rest @ .., look] = rest
                && let Some(body) = emulated_atomic(look, last)
            {
                (next, nodes) = (self.atomic(body, scope, next)?, rest);
            } else {
                (next, nodes) = (self.compile(last, scope, next)?, rest);
            }
        }
        Ok(next)
    }

    fn repeat(
        &mut self,
        span: Span,
        repeat: &'a Repeat,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        let Repeat { ref body, min, max, greed } = *repeat;
        let extent = self.extent(body)?;
        let count = max.unwrap_or(min).max(1);
        let copies = scope.copies.saturating_mul(count);
        let is_short =
            copies <= self.short_count && extent.repeated(min, Some(count)).paths <= FEW_PATHS;
        let is_written_out = count == 1 || copies <= self.most_copies || is_short;
        let scope = if is_written_out { Scope { copies, ..scope } } else { scope };
        let (can_be_empty, captures) = (extent.shortest == 0, self.captures_inside(body));
        Repetition { body, min, max, greed, span, can_be_empty, captures, is_written_out }
            .compile(self, scope, next)
    }

    fn look(
        &mut self,
        look: &'a Node,
        scope: Scope,
        holds: InstructionId,
        fails: InstructionId,
    ) -> Compiled {
        let Kind::Group(GroupKind::Look { behind, negated }, body) = &look.kind else {
            return Err(ModelError::Unmodelled);
        };
        let is_short = self.extent(body)?.longest.is_some_and(|longest| longest <= SHORT_LOOK);
        let kind = if is_short { ReadKind::ShortLook } else { ReadKind::LongLook };
        let (inside, turn) = scope.looking(*behind, kind);
        let is_outermost = *behind && scope.lookbehind.is_empty();
        let inside = if is_outermost { Scope { lookbehind: look.span, ..inside } } else { inside };
        let body = self.compile(body, inside, InstructionId::LOOK_END)?;
        let (yes, no) = if *negated { (fails, holds) } else { (holds, fails) };
        Ok(self.code.push(Instruction::Look { body, yes, no, turn }))
    }

    fn conditional(
        &mut self,
        node: &Node,
        conditional: &'a Conditional,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        if matches!(&conditional.condition, Condition::Other(test) if &**test == "DEFINE") {
            return Ok(next);
        }
        let yes = self.compile(&conditional.yes, scope, next)?;
        let no = conditional.no.as_ref().map_or(Ok(next), |no| self.compile(no, scope, next))?;
        match &conditional.condition {
            Condition::GroupSet(reference) => {
                let capture = self.referent(node, reference, scope)?;
                Ok(self.code.push(Instruction::IfSet { capture, yes, no }))
            }
            Condition::Look(look) => self.look(look, scope, yes, no),
            Condition::Other(_) => Err(ModelError::Unmodelled),
        }
    }

    fn call(&mut self, group: u32, scope: Scope, next: InstructionId) -> Compiled {
        // A call restores the captures when it returns, which a copy in place would not.
        let can_inline = self.captures.is_empty()
            && scope.depth < MOST_INLINE_DEPTH
            && !self.open_groups.contains(&group);
        match self.group_node(group) {
            Ok(body) if can_inline => self.compile(body, scope, next),
            _ if scope.backward => Err(ModelError::Unmodelled),
            _ => {
                let body = InstructionId::FAIL;
                let call = self.code.push(Instruction::Call { group, body, next });
                self.pending_calls.push(call);
                Ok(call)
            }
        }
    }
}

/// The group in `(?=(body))\1`, which is how a dialect without atomic groups spells one.
fn emulated_atomic<'a>(look: &'a Node, reference: &Node) -> Option<&'a Node> {
    let Kind::Backreference(reference) = &reference.kind else { return None };
    let Kind::Group(GroupKind::Look { behind: false, negated: false }, group) = &look.kind else {
        return None;
    };
    let Kind::Group(GroupKind::Capture { index, .. }, _) = group.kind else { return None };
    (index == reference.group).then_some(group)
}
