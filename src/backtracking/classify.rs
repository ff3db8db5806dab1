//! From automata to a verdict.
//!
//! Every automaton has at least the paths that the engine tries, so one without ambiguity is a
//! proof, and one with ambiguity offers texts to try. The cheapest comes first, as it clears most
//! patterns; then the exact one; then, if that is too large, those in between.
//!
//! For example, the coarsest automaton of `^[a-z]+(?::[a-z]+)*$` is unambiguous, which settles it.
//! That of `^(?:\w+\b\s?)+$` has EDA, as it does not know where `\b` holds. The exact one does, and
//! has none. Both automata of `^(?:\w+\s?)+$` have EDA, and a run confirms the exact one's witness.

use std::cell::LazyCell;

use super::ambiguity::{Components, Pump};
use super::candidates::{Candidate, add_eda_candidates, add_ida_candidates};
use super::confirm::Confirmer;
use super::overlap::Overlap;
use super::product::ProductAutomaton;
use super::screen::counts_a_choice;
use super::verdict::{Backtracking, Growth, UnknownReason};
use super::witness::{Claim, Spelling, Witness};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::matching::{Call, ChoiceGraph, Contexts, Direction, Program, ReadKind, SetId, compile};
use crate::syntax::Pattern;

/// How many copies of a body counts may make: first few, so that long counts read as loops, and
/// then many, which is exact.
const FEW_COPIES: u32 = 8;
const MANY_COPIES: u32 = 1024;
/// The coarsest automaton comes first. Its pumps are not worth a run.
const FIRST_STAGE: Stage =
    Stage { precision: ReadKind::TextStart, tenths: 3, runs_witnesses: false };
/// These are tried until one fits in its steps.
const STAGES: [Stage; 4] = [
    Stage { precision: ReadKind::Match, tenths: 2, runs_witnesses: true },
    Stage { precision: ReadKind::LongLook, tenths: 2, runs_witnesses: true },
    Stage { precision: ReadKind::ShortLook, tenths: 4, runs_witnesses: true },
    Stage { precision: ReadKind::TextStart, tenths: 5, runs_witnesses: true },
];
/// If that settles nothing, the exact automaton gets all the rest.
const LAST_STAGE: Stage = Stage { precision: ReadKind::Match, tenths: 10, runs_witnesses: true };
/// How many texts of one automaton are tried for each claim.
const ATTEMPTS: usize = 16;
/// How many of them may share a pump.
const ATTEMPTS_PER_PUMP: usize = 2;
/// The steps spent on more pumps, and on the degree, once a pump is found.
const EXTRA_STEPS: u64 = 1_000_000;

/// One automaton to try.
#[derive(Clone, Copy)]
struct Stage {
    /// Its contexts follow the reads up to this kind.
    precision: ReadKind,
    /// Its share of the steps that are left.
    tenths: u64,
    runs_witnesses: bool,
}

/// How much is asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    Growth,
    IsExponential,
}

/// `None` if the question is [`Question::IsExponential`] and the answer is no.
pub(super) fn classify(
    pattern: &Pattern,
    call: Call,
    question: Question,
    budget: &Budget,
) -> Option<Backtracking> {
    // Only the texts for polynomial growth show how heavy a count is.
    let asked = if counts_a_choice(&pattern.root) { Question::Growth } else { question };
    let mut classifier = Classifier { pattern, question: asked, evidence: Evidence::default() };
    let reason = classifier.run(call, budget).err().unwrap_or(UnknownReason::Unconfirmed);
    let Evidence { slow, not_exponential, most_degree, is_degree_exact, saw_heavy_run } =
        classifier.evidence;
    Some(match slow {
        Some(verdict) if verdict.growth == Growth::Exponential => verdict,
        None if saw_heavy_run => Backtracking::unknown(if reason == UnknownReason::Unconfirmed {
            UnknownReason::Heavy
        } else {
            reason
        }),
        _ if not_exponential && question == Question::IsExponential => {
            return saw_heavy_run.then(|| Backtracking::unknown(UnknownReason::Heavy));
        }
        Some(verdict) => {
            let degree = most_degree.filter(|&most| most == 2 || most > 2 && is_degree_exact);
            Backtracking { degree, ..verdict }
        }
        None if most_degree == Some(1) => Backtracking::of(Growth::Linear),
        None => Backtracking::unknown(reason),
    })
}

/// What the automata and the runs have shown so far.
#[derive(Default)]
struct Evidence {
    /// A confirmed verdict. A polynomial one is only sought once `not_exponential` is set.
    slow: Option<Backtracking>,
    not_exponential: bool,
    /// A proved bound: 1 is linear.
    most_degree: Option<u32>,
    is_degree_exact: bool,
    saw_heavy_run: bool,
}

struct Classifier<'a> {
    pattern: &'a Pattern,
    question: Question,
    evidence: Evidence,
}

/// One automaton. The main one reads forward from the start; each lookaround that turns and then
/// loops has its own.
struct Scan<'a> {
    graph: &'a ChoiceGraph,
    contexts: &'a Contexts,
    product: ProductAutomaton,
    direction: Direction,
}

impl Classifier<'_> {
    fn is_settled(&self) -> bool {
        let Evidence { slow, not_exponential, most_degree, .. } = &self.evidence;
        slow.is_some()
            || *most_degree == Some(1)
            || *not_exponential && self.question == Question::IsExponential
    }

    fn run(&mut self, call: Call, budget: &Budget) -> Result<(), UnknownReason> {
        let program = compile(self.pattern, call, FEW_COPIES, budget)?;
        if !program.has_counters() {
            return self.try_stages(&program, budget);
        }
        let first = budget.within(budget.left() / 2, |budget| self.try_stages(&program, budget));
        if self.is_settled() {
            return first;
        }
        self.try_stages(&compile(self.pattern, call, MANY_COPIES, budget)?, budget)
    }

    fn try_stages(&mut self, program: &Program, budget: &Budget) -> Result<(), UnknownReason> {
        let graph = ChoiceGraph::new(self.pattern, program, budget)?;
        let Readable { letters, characters } = by_readability(&graph, budget)?;
        let mut confirmer =
            Confirmer { pattern: self.pattern, program, characters, saw_heavy_run: false };
        let mut try_stage = |classifier: &mut Self, Stage { precision, tenths, runs_witnesses }| {
            let result = budget.within(budget.left() / 10 * tenths, |budget| {
                // Each step of a stage costs more than the last, so a dear one ends the stage
                // early.
                let contexts = budget.within(budget.left() / 3, |part| {
                    Contexts::new(&graph, precision, &letters, part)
                })?;
                classifier.find_ambiguity(
                    program,
                    &graph,
                    &contexts,
                    runs_witnesses.then_some(&mut confirmer),
                    budget,
                )
            });
            classifier.evidence.saw_heavy_run |= confirmer.saw_heavy_run;
            result
        };
        _ = try_stage(self, FIRST_STAGE);
        let mut result = Ok(());
        for stage in STAGES {
            if self.is_settled() || try_stage(self, stage).is_ok() {
                break;
            }
            result = Err(Exhausted);
        }
        if result.is_err() && !self.is_settled() {
            result = try_stage(self, LAST_STAGE);
        }
        Ok(result?)
    }

    /// Learns what these contexts can show. Without a confirmer, only an automaton with no
    /// candidates counts.
    fn find_ambiguity(
        &mut self,
        program: &Program,
        graph: &ChoiceGraph,
        contexts: &Contexts,
        mut confirmer: Option<&mut Confirmer>,
        budget: &Budget,
    ) -> Budgeted<()> {
        let product = budget.within(budget.left() / 2, |part| {
            ProductAutomaton::from_start(graph, contexts, part)
        })?;
        let mut scans = vec![Scan { graph, contexts, product, direction: Direction::Forward }];
        let unknown = LazyCell::new(|| Contexts::unknown(graph));
        for (body, direction) in graph.turns() {
            let product = ProductAutomaton::from_everywhere(graph, &unknown, body, budget)?;
            scans.push(Scan { graph, contexts: &unknown, product, direction });
        }
        let components =
            scans.iter().map(|scan| Components::new(&scan.product, &program.loops, budget));
        let components = components.collect::<Budgeted<Vec<_>>>()?;
        let extra_steps = if confirmer.is_some() { EXTRA_STEPS } else { 0 };
        // The search for candidates keeps some steps back for running them.
        let share = |budget: &Budget| budget.left() / 5 * 4;

        if !self.evidence.not_exponential {
            let mut is_possible = false;
            for (scan, components) in scans.iter().zip(&components) {
                let mut candidates = Vec::new();
                let found = budget.within(share(budget), |part| {
                    add_eda_candidates(
                        components,
                        program.has_counters(),
                        extra_steps,
                        &mut candidates,
                        part,
                    )
                });
                if self.confirm_candidates(scan, candidates, confirmer.as_deref_mut(), budget)? {
                    return Ok(());
                }
                is_possible |= found?;
            }
            self.evidence.not_exponential = !is_possible;
        }
        if !self.evidence.not_exponential || self.question == Question::IsExponential {
            return Ok(());
        }
        let mut most = 1;
        for (scan, components) in scans.iter().zip(&components) {
            let mut candidates = Vec::new();
            let degree = budget.within(share(budget), |part| {
                add_ida_candidates(components, &program.loops, extra_steps, &mut candidates, part)
            });
            self.confirm_candidates(scan, candidates, confirmer.as_deref_mut(), budget)?;
            // A lookaround's own degree counts the loop over positions, which the main scan has
            // too.
            most += degree? - 1;
        }
        self.evidence.most_degree = Some(most);
        self.evidence.is_degree_exact = scans.len() == 1 && scans[0].product.is_exact;
        Ok(())
    }

    /// Runs the shortest few texts, and says whether one has been confirmed. Fails if there is no
    /// confirmer or no budget to run them.
    fn confirm_candidates(
        &mut self,
        scan: &Scan,
        mut candidates: Vec<Candidate>,
        confirmer: Option<&mut Confirmer>,
        budget: &Budget,
    ) -> Budgeted<bool> {
        if candidates.is_empty() || self.evidence.slow.is_some() {
            return Ok(self.evidence.slow.is_some());
        }
        let confirmer = confirmer.ok_or(Exhausted)?;
        candidates.sort_by_key(|candidate| candidate.pump.word.len());
        let (mut tried, mut result) = (Vec::new(), Ok(false));
        // A backreference that is not modelled may match by chance if all letters are alike.
        let spellings: &[_] = if scan.product.is_exact || confirmer.program.captures.is_empty() {
            &[Spelling::Plain]
        } else {
            &[Spelling::Plain, Spelling::Varied]
        };
        for (Candidate { pump, claim }, &spelling) in
            candidates.iter().flat_map(|candidate| std::iter::repeat(candidate).zip(spellings))
        {
            let (witness, claim) = (scan.witness(pump, spelling), *claim);
            let alike = tried.iter().filter(|other: &&Witness| other.pump == witness.pump).count();
            budget.charge(cost::SETUP + cost::LOOKUP * witness.text(1).len())?;
            if tried.len() == ATTEMPTS {
                break;
            } else if alike == ATTEMPTS_PER_PUMP || tried.contains(&witness) {
                continue;
            }
            // The automaton lets a count fail at any point, so its suffix may not make the text
            // fail.
            let is_exact = scan.product.is_exact && !confirmer.program.has_counters();
            let confirm = |part: &Budget| confirmer.confirm(&witness, claim, is_exact, part);
            match budget.within(budget.left() / 2, confirm) {
                Ok(Some(mut verdict)) => {
                    confirmer.name_loops(&mut verdict, &pump.loops, claim == Claim::Exponential);
                    verdict.overlap = Overlap::of(&self.pattern.root, pump.rivals);
                    self.evidence.slow = Some(verdict);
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
        let context = self.product.states[pump.state].context;
        let suffix: Vec<_> = self.contexts.suffix(context).map(Bits::single).collect();
        let parts = [&self.product.prefix(pump.state)[..], &pump.word, &suffix];
        let witness = Witness::spell(&self.graph.alphabet, parts, spelling);
        if self.direction == Direction::Backward { witness.mirrored() } else { witness }
    }
}

/// The letters and a character of each, the most readable first.
struct Readable {
    letters: Vec<u32>,
    characters: Vec<u32>,
}

fn by_readability(graph: &ChoiceGraph, budget: &Budget) -> Budgeted<Readable> {
    let all = &graph.letters[SetId::ANY];
    budget.charge(all.len() * (cost::ALLOCATION + all.cost()))?;
    let sample = |letter| graph.alphabet.sample(&Bits::single(letter));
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
    let (characters, letters) = samples.into_iter().unzip();
    Ok(Readable { letters, characters })
}
