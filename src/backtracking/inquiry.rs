//! From automata to a verdict.
//!
//! Every automaton has at least the paths that the engine tries, so one without ambiguity is a
//! proof, and one with ambiguity offers texts to try. The cheapest comes first, as it clears most
//! patterns; then the exact one; then, if that is too large, those in between.

use std::cell::LazyCell;

use super::ambiguity::{Cycles, Pump};
use super::choices::Choices;
use super::compile::compile;
use super::contexts::Contexts;
use super::leads::{Lead, doublings, leaks};
use super::paths::Paths;
use super::program::{Direction, Program, Reach};
use super::shape::counts_a_choice;
use super::witness::{Claim, Judge, Spelling, Witness};
use super::{Backtracking, Call, Doubt, Growth};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::syntax::Pattern;

/// How many copies of a body counts may make: first few, so that long counts read as loops, and
/// then many, which is exact.
const FEW_COPIES: u32 = 8;
const MANY_COPIES: u32 = 1024;
/// The automata that are tried until one fits, each with its tenths of the steps then left. If that
/// settles nothing, the exact one gets all the rest.
const STAGES: [(Reach, u64); 4] =
    [(Reach::Whole, 2), (Reach::Far, 2), (Reach::Near, 4), (Reach::Start, 5)];
/// How many texts of one automaton are tried for each claim.
const ATTEMPTS: usize = 16;
/// How many of them may share a pump.
const ATTEMPTS_PER_PUMP: usize = 2;
/// The steps spent on more pumps, and on the degree, once a pump is found.
const PATIENCE: u64 = 1_000_000;

/// How much is asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    Growth,
    IsExponential,
}

/// `None` if the question is [`Question::IsExponential`] and the answer is no.
pub(super) fn inquire(
    pattern: &Pattern,
    call: Call,
    question: Question,
    budget: &Budget,
) -> Option<Backtracking> {
    // Only the texts for polynomial growth show how heavy a count is.
    let pursued = if counts_a_choice(&pattern.root) { Question::Growth } else { question };
    let mut inquiry = Inquiry { pattern, question: pursued, known: Known::default() };
    let doubt = inquiry.pursue(call, budget).err().unwrap_or(Doubt::Unconfirmed);
    let Known { slow, not_exponential, most_degree, is_degree_exact, saw_heavy_run } =
        inquiry.known;
    Some(match slow {
        Some(verdict) if verdict.growth == Growth::Exponential => verdict,
        None if saw_heavy_run => {
            Backtracking::unknown(if doubt == Doubt::Unconfirmed { Doubt::Heavy } else { doubt })
        }
        _ if not_exponential && question == Question::IsExponential => {
            return saw_heavy_run.then(|| Backtracking::unknown(Doubt::Heavy));
        }
        Some(verdict) => {
            let degree = most_degree.filter(|&most| most == 2 || most > 2 && is_degree_exact);
            Backtracking { degree, ..verdict }
        }
        None if most_degree == Some(1) => Backtracking::of(Growth::Linear),
        None => Backtracking::unknown(doubt),
    })
}

#[derive(Default)]
struct Known {
    /// A confirmed verdict. A polynomial one is only sought once `not_exponential` is set.
    slow: Option<Backtracking>,
    not_exponential: bool,
    /// A proved bound: 1 is linear.
    most_degree: Option<u32>,
    is_degree_exact: bool,
    saw_heavy_run: bool,
}

struct Inquiry<'a> {
    pattern: &'a Pattern,
    question: Question,
    known: Known,
}

/// One automaton. The main one reads forward from the start; each lookaround that turns and then
/// loops has its own.
struct Scan<'a> {
    choices: &'a Choices,
    contexts: &'a Contexts,
    paths: Paths,
    direction: Direction,
}

impl Inquiry<'_> {
    fn is_settled(&self) -> bool {
        let Known { slow, not_exponential, most_degree, .. } = &self.known;
        slow.is_some()
            || *most_degree == Some(1)
            || *not_exponential && self.question == Question::IsExponential
    }

    fn pursue(&mut self, call: Call, budget: &Budget) -> Result<(), Doubt> {
        let program = compile(self.pattern, call, FEW_COPIES, budget)?;
        if !program.has_counters() {
            return self.examine(&program, budget);
        }
        let first = budget.within(budget.left() / 2, |budget| self.examine(&program, budget));
        if self.is_settled() {
            return first;
        }
        self.examine(&compile(self.pattern, call, MANY_COPIES, budget)?, budget)
    }

    fn examine(&mut self, program: &Program, budget: &Budget) -> Result<(), Doubt> {
        let choices = Choices::new(self.pattern, program, budget)?;
        let (letters, characters) = by_readability(&choices, budget)?;
        let mut judge = Judge { pattern: self.pattern, program, characters, saw_heavy_run: false };
        let mut study = |inquiry: &mut Self, (reach, tenths): (Reach, u64), runs: bool| {
            let result = budget.within(budget.left() / 10 * tenths, |budget| {
                // Each step of a stage costs more than the last, so a dear one ends the stage early.
                let contexts = budget.within(budget.left() / 3, |part| {
                    Contexts::new(&choices, reach, &letters, part)
                })?;
                inquiry.study(program, &choices, &contexts, runs.then_some(&mut judge), budget)
            });
            inquiry.known.saw_heavy_run |= judge.saw_heavy_run;
            result
        };
        _ = study(self, (Reach::Start, 3), false);
        let mut result = Ok(());
        for stage in STAGES {
            if self.is_settled() || study(self, stage, true).is_ok() {
                break;
            }
            result = Err(Exhausted);
        }
        if result.is_err() && !self.is_settled() {
            result = study(self, (Reach::Whole, 10), true);
        }
        Ok(result?)
    }

    /// Learns what these contexts can show. Without a judge, only an automaton with no leads counts.
    fn study(
        &mut self,
        program: &Program,
        choices: &Choices,
        contexts: &Contexts,
        mut judge: Option<&mut Judge>,
        budget: &Budget,
    ) -> Budgeted<()> {
        let paths =
            budget.within(budget.left() / 2, |part| Paths::from_start(choices, contexts, part))?;
        let mut scans = vec![Scan { choices, contexts, paths, direction: Direction::Forward }];
        let blind = LazyCell::new(|| Contexts::blind(choices));
        for (body, direction) in choices.turns() {
            let paths = Paths::from_everywhere(choices, &blind, body, budget)?;
            scans.push(Scan { choices, contexts: &blind, paths, direction });
        }
        let cycles = scans.iter().map(|scan| Cycles::new(&scan.paths, &program.loops, budget));
        let cycles = cycles.collect::<Budgeted<Vec<_>>>()?;
        let patience = if judge.is_some() { PATIENCE } else { 0 };
        // The search for leads keeps some steps back for running them.
        let share = |budget: &Budget| budget.left() / 5 * 4;

        if !self.known.not_exponential {
            let mut is_possible = false;
            for (scan, cycles) in scans.iter().zip(&cycles) {
                let mut leads = Vec::new();
                let found = budget.within(share(budget), |part| {
                    doublings(cycles, program.has_counters(), patience, &mut leads, part)
                });
                if self.follow(scan, leads, judge.as_deref_mut(), budget)? {
                    return Ok(());
                }
                is_possible |= found?;
            }
            self.known.not_exponential = !is_possible;
        }
        if !self.known.not_exponential || self.question == Question::IsExponential {
            return Ok(());
        }
        let mut most = 1;
        for (scan, cycles) in scans.iter().zip(&cycles) {
            let mut leads = Vec::new();
            let degree = budget.within(share(budget), |part| {
                leaks(cycles, &program.loops, patience, &mut leads, part)
            });
            self.follow(scan, leads, judge.as_deref_mut(), budget)?;
            // A lookaround's own degree counts the loop over positions, which the main scan has too.
            most += degree? - 1;
        }
        self.known.most_degree = Some(most);
        self.known.is_degree_exact = scans.len() == 1 && scans[0].paths.is_exact;
        Ok(())
    }

    /// Runs the shortest few texts, and says whether one has been confirmed. Fails if there is no
    /// judge or no budget to run them.
    fn follow(
        &mut self,
        scan: &Scan,
        mut leads: Vec<Lead>,
        judge: Option<&mut Judge>,
        budget: &Budget,
    ) -> Budgeted<bool> {
        if leads.is_empty() || self.known.slow.is_some() {
            return Ok(self.known.slow.is_some());
        }
        let judge = judge.ok_or(Exhausted)?;
        leads.sort_by_key(|(pump, _)| pump.word.len());
        let (mut tried, mut result) = (Vec::new(), Ok(false));
        // A backreference that is not modelled may match by chance if all letters are alike.
        let spellings: &[_] = if scan.paths.is_exact || judge.program.captures.is_empty() {
            &[Spelling::Plain]
        } else {
            &[Spelling::Plain, Spelling::Varied]
        };
        for ((pump, claim), &spelling) in
            leads.iter().flat_map(|lead| std::iter::repeat(lead).zip(spellings))
        {
            let (witness, claim) = (scan.witness(pump, spelling), *claim);
            let alike = tried.iter().filter(|other: &&Witness| other.pump == witness.pump).count();
            budget.charge(100 + 20 * witness.text(1).len())?;
            if tried.len() == ATTEMPTS {
                break;
            } else if alike == ATTEMPTS_PER_PUMP || tried.contains(&witness) {
                continue;
            }
            // The automaton lets a count fail at any point, so its suffix may not make the text fail.
            let is_exact = scan.paths.is_exact && !judge.program.has_counters();
            let confirm = |part: &Budget| judge.confirm(&witness, claim, is_exact, part);
            match budget.within(budget.left() / 2, confirm) {
                Ok(Some(mut verdict)) => {
                    judge.blame(&mut verdict, &pump.owners, claim == Claim::Exponential);
                    self.known.slow = Some(verdict);
                    return Ok(true);
                }
                Ok(None) => {}
                Err(exhausted) => result = Err(exhausted),
            }
            tried.push(witness);
        }
        result
    }
}

impl Scan<'_> {
    fn witness(&self, pump: &Pump, spelling: Spelling) -> Witness {
        let context = self.paths.states[pump.state as usize].context;
        let suffix: Vec<_> = self.contexts.suffix(context).map(Bits::single).collect();
        let parts = [&self.paths.prefix(pump.state)[..], &pump.word, &suffix];
        let witness = Witness::spell(&self.choices.alphabet, parts, spelling);
        if self.direction == Direction::Backward { witness.mirrored() } else { witness }
    }
}

/// The letters and a character of each, the most readable first.
fn by_readability(choices: &Choices, budget: &Budget) -> Budgeted<(Vec<u32>, Vec<u32>)> {
    let all = &choices.letters[0];
    budget.charge(all.len() * (30 + all.cost()))?;
    let sample = |letter| choices.alphabet.sample(&Bits::single(letter));
    let mut samples: Vec<_> = all.iter().filter_map(sample).collect();
    samples.sort_by_key(|&(character, _)| {
        let rank = match char::from_u32(character) {
            Some('a'..='z' | '0'..='9' | 'A'..='Z') => 0,
            Some(' '..='~') => 1,
            Some(_) => 2,
            None => 3,
        };
        (rank, character)
    });
    Ok(samples.into_iter().map(|(character, letter)| (letter, character)).unzip())
}
