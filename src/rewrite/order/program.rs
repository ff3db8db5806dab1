//! An expression as a backtracking engine runs it: choices in order, group marks, and the
//! dialect's rule for an iteration that consumes nothing.

use rustc_hash::FxHashMap;

use crate::bits::Bits;
use crate::budget::{Budget, Exhausted};
use crate::dialect::EmptyRound;
use crate::expr::{Count, Expr, OpaqueKind, Shape, Translator};
use crate::syntax::{Assertion, Dialect};

pub(super) const MATCH: u32 = 0;

pub(super) enum Instruction {
    Match,
    /// Reads one letter of the label with this number.
    Read(u32, u32),
    /// Tries each in turn.
    Choose(Vec<u32>),
    /// Sets these slots to the position.
    Mark(u64, u32),
    Clear(u64, u32),
    Test(u32, u32),
    /// Starts an iteration that may turn out empty.
    Enter(u32),
    Leave {
        consumed: u32,
        empty: Option<u32>,
    },
}

/// A test of the position. Where the next letter does not decide it, it may go either way.
pub(super) struct Test {
    /// The labels of the next letters on which it must hold, and on which it may.
    pub(super) sure: u32,
    pub(super) possible: u32,
    pub(super) at_end: Option<bool>,
    pub(super) negated: bool,
}

/// The expression has a part that is not modelled, or the budget ran out.
pub(super) struct NoProof;

impl From<Exhausted> for NoProof {
    fn from(_: Exhausted) -> Self {
        Self
    }
}

pub(super) struct Program<'a> {
    pub(super) instructions: Vec<Instruction>,
    pub(super) labels: Vec<Bits>,
    pub(super) tests: Vec<Test>,
    test_numbers: FxHashMap<u32, u32>,
    /// The groups that have slots: two each, in this order.
    groups: Vec<u32>,
    translator: &'a Translator,
    dialect: Dialect,
    budget: &'a Budget,
}

impl<'a> Program<'a> {
    pub(super) fn new(translator: &'a Translator, dialect: Dialect, budget: &'a Budget) -> Self {
        Self {
            instructions: vec![Instruction::Match],
            labels: vec![Bits::default(), translator.character_letters()],
            tests: Vec::new(),
            test_numbers: FxHashMap::default(),
            groups: Vec::new(),
            translator,
            dialect,
            budget,
        }
    }

    pub(super) fn has_groups(&self) -> bool {
        !self.groups.is_empty()
    }

    /// An end that succeeds at any positions whatever, as an unknown rest of the pattern might.
    pub(super) fn open_end(&mut self) -> Result<u32, NoProof> {
        self.tests.push(Test { sure: 0, possible: 1, at_end: None, negated: false });
        self.push(Instruction::Test(self.tests.len() as u32 - 1, MATCH))
    }

    /// Adds code that runs `expr` and goes on to `next`, and returns where it starts.
    pub(super) fn compile(&mut self, expr: &Expr, next: u32) -> Result<u32, NoProof> {
        match expr.shape() {
            Shape::Empty | Shape::Concat(_) => {
                expr.children().iter().rev().try_fold(next, |next, item| self.compile(item, next))
            }
            Shape::Nothing | Shape::Union(_) => {
                let starts = expr.children().iter().map(|branch| self.compile(branch, next));
                let starts = starts.collect::<Result<_, _>>()?;
                self.push(Instruction::Choose(starts))
            }
            Shape::Letters(letters) => {
                let label = self.label(letters.clone());
                self.push(Instruction::Read(label, next))
            }
            Shape::Opaque { letter, .. } => {
                let test = self.test(*letter)?;
                self.push(Instruction::Test(test, next))
            }
            Shape::Capture { index, body } => {
                let start = self.slot(*index)?;
                let close = self.push(Instruction::Mark(start << 1, next))?;
                let body = self.compile(body, close)?;
                self.push(Instruction::Mark(start, body))
            }
            Shape::Repeat { body, count } => self.repeat(body, *count, next),
        }
    }

    fn repeat(&mut self, body: &Expr, count: Count, exit: u32) -> Result<u32, NoProof> {
        self.budget.charge(body.length() as usize)?;
        let empty_round = self.dialect.engine().empty_round;
        let is_checked = can_be_empty(body)
            && match empty_round {
                EmptyRound::Fails | EmptyRound::EndsRepeat => true,
                EmptyRound::EndsUnboundedRepeat => count.max.is_none(),
                // Their engines settle an empty iteration by the shape of the compiled program.
                _ if count.max.is_none() => return Err(NoProof),
                _ => false,
            };
        let (mut next, mut required) = (exit, count.min);
        for _ in 0..count.max.map_or(1, |max| max - count.min) {
            let choice = self.push(Instruction::Choose(Vec::new()))?;
            let mut after = if count.max.is_none() { choice } else { next };
            if is_checked {
                let empty = (empty_round != EmptyRound::Fails).then_some(exit);
                after = self.push(Instruction::Leave { consumed: after, empty })?;
            }
            let mut start = self.iteration(body, after)?;
            if is_checked {
                start = self.push(Instruction::Enter(start))?;
            }
            let order = if count.lazy { [exit, start] } else { [start, exit] };
            self.instructions[choice as usize] = Instruction::Choose(order.to_vec());
            next = choice;
            // PCRE2 checks the last required iteration too. Where nothing is checked, that
            // iteration can share the loop's code.
            if count.max.is_none()
                && required > 0
                && (!is_checked || empty_round == EmptyRound::EndsUnboundedRepeat)
            {
                (next, required) = (start, required - 1);
            }
        }
        (0..required).try_fold(next, |next, _| self.iteration(body, next))
    }

    fn iteration(&mut self, body: &Expr, next: u32) -> Result<u32, NoProof> {
        let start = self.compile(body, next)?;
        if !self.dialect.engine().resets_groups_each_round || self.groups.is_empty() {
            return Ok(start);
        }
        let mut slots = 0;
        self.budget.charge(body.length() as usize)?;
        for index in body.groups() {
            slots |= self.slot(index)? * 0b11;
        }
        self.push(Instruction::Clear(slots, start))
    }

    fn push(&mut self, instruction: Instruction) -> Result<u32, NoProof> {
        self.budget.charge(12)?;
        self.instructions.push(instruction);
        Ok(self.instructions.len() as u32 - 1)
    }

    /// The bit of the slot where the group starts. The next bit is its end.
    fn slot(&mut self, group: u32) -> Result<u64, NoProof> {
        let place = self.groups.iter().position(|&known| known == group).unwrap_or_else(|| {
            self.groups.push(group);
            self.groups.len() - 1
        });
        1u64.checked_shl(2 * place as u32).ok_or(NoProof)
    }

    fn label(&mut self, letters: Bits) -> u32 {
        self.labels.iter().position(|known| *known == letters).unwrap_or_else(|| {
            self.labels.push(letters);
            self.labels.len() - 1
        }) as u32
    }

    fn test(&mut self, letter: u32) -> Result<u32, NoProof> {
        if let Some(&number) = self.test_numbers.get(&letter) {
            return Ok(number);
        }
        let (opaque, _) = self.translator.opaque(letter).ok_or(NoProof)?;
        let unknown = Test { sure: 0, possible: 1, at_end: None, negated: false };
        let test = match (&opaque.kind, opaque.bodies.first()) {
            (OpaqueKind::Assertion(Assertion::TextEnd, _), _) => {
                Test { possible: 0, at_end: Some(true), ..unknown }
            }
            (
                OpaqueKind::Assertion(Assertion::LineEnd | Assertion::TextEndOrFinalNewline, _),
                _,
            ) => {
                // Every character that any dialect lets end a line.
                let ends = [0, 0x0A, 0x0B, 0x0C, 0x0D, 0x85, 0x2028, 0x2029];
                let ends = if opaque.kind.has_plain_newline() && self.dialect != Dialect::Js {
                    &ends[1..2]
                } else {
                    &ends[..]
                };
                let possible = self.label(self.translator.alphabet.letters_holding(ends));
                Test { possible, at_end: Some(true), ..unknown }
            }
            (&OpaqueKind::Look { behind: false, negated }, Some(body)) => {
                let mut first = Bits::default();
                if collect_first(body, &mut first) == Some(false) {
                    let sure =
                        if body.children().is_empty() { self.label(first.clone()) } else { 0 };
                    Test { sure, possible: self.label(first), at_end: Some(false), negated }
                } else {
                    unknown
                }
            }
            (kind, _) if kind.is_zero_width() => unknown,
            _ => return Err(NoProof),
        };
        // A search holds its guesses as one bit for each test.
        if self.tests.len() == 64 {
            return Err(NoProof);
        }
        self.tests.push(test);
        self.test_numbers.insert(letter, self.tests.len() as u32 - 1);
        Ok(self.tests.len() as u32 - 1)
    }
}

/// Whether `expr` may match without consuming anything.
pub(crate) fn can_be_empty(expr: &Expr) -> bool {
    match expr.shape() {
        _ if expr.is_nullable() => true,
        Shape::Letters(_) | Shape::Nothing => false,
        Shape::Union(branches) => branches.iter().any(can_be_empty),
        _ => expr.children().iter().all(can_be_empty),
    }
}

/// Adds the letters that can start `expr` and returns whether it can be empty, unless an opaque
/// part can come first.
fn collect_first(expr: &Expr, first: &mut Bits) -> Option<bool> {
    match expr.shape() {
        Shape::Opaque { .. } => return None,
        Shape::Letters(letters) => first.union_with(letters),
        shape => {
            for child in expr.children() {
                if !collect_first(child, first)? && matches!(shape, Shape::Concat(_)) {
                    break;
                }
            }
        }
    }
    Some(expr.is_nullable())
}
