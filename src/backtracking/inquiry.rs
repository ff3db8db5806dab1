//! From automata to a verdict.
//!
//! Every automaton has at least the paths that the engine tries, so one without ambiguity is a
//! proof, and one with ambiguity offers texts to try. The cheapest comes first, as it clears most
//! patterns; then the exact one; then, if that is too large, those in between.

use super::ambiguity::{Cycles, Link, Pump};
use super::choices::Choices;
use super::compile::compile;
use super::contexts::Contexts;
use super::paths::Paths;
use super::program::{Direction, Program, Reach};
use super::witness::{Claim, Judge, Witness};
use super::{Backtracking, Call, Doubt, Growth};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};
use crate::syntax::Pattern;

/// How many copies of a body counts may make: first few, so that long counts read as loops, and
/// then many, which is exact.
const COPIES: [u32; 2] = [8, 1024];
/// Counted loops that can multiply the work on each character by this much are taken as unbounded.
const HEAVY_COUNTS: f64 = 50_000.0;
/// How many texts of one automaton are tried for each claim.
const ATTEMPTS: usize = 8;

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
    let mut inquiry = Inquiry { pattern, question, known: Known::default() };
    let mut doubt = Doubt::Unconfirmed;
    for (round, most_copies) in COPIES.into_iter().enumerate() {
        let result = compile(pattern, call, most_copies, budget).and_then(|program| {
            let is_last = round > 0 || !program.has_counters();
            let share = if is_last { budget.left() } else { budget.left() / 2 };
            let examined = budget.within(share, |budget| inquiry.examine(&program, budget));
            doubt = examined.err().unwrap_or(Doubt::Unconfirmed);
            if is_last || inquiry.is_settled() { Err(doubt) } else { Ok(()) }
        });
        if let Err(last) = result {
            doubt = last;
            break;
        }
    }
    let Known { exponential, polynomial, degree, not_exponential, saw_heavy_run } = inquiry.known;
    Some(match (exponential, polynomial) {
        (Some(verdict), _) => verdict,
        _ if not_exponential && question == Question::IsExponential => return None,
        (_, Some(verdict)) if not_exponential => {
            let known =
                degree.filter(|degree| degree.is_exact && degree.most > 1 || degree.most == 2);
            Backtracking { degree: known.map(|degree| degree.most), ..verdict }
        }
        _ if degree.is_some_and(|degree| degree.most == 1) && !saw_heavy_run => {
            Backtracking::of(Growth::Linear)
        }
        _ => Backtracking::unknown(doubt),
    })
}

#[derive(Clone, Copy)]
struct Degree {
    /// A proved bound: 1 is linear.
    most: u32,
    is_exact: bool,
}

#[derive(Default)]
struct Known {
    exponential: Option<Backtracking>,
    polynomial: Option<Backtracking>,
    not_exponential: bool,
    degree: Option<Degree>,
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

impl Scan<'_> {
    fn witness(&self, pump: &Pump) -> Witness {
        let context = self.paths.states[pump.state as usize].context;
        let suffix: Vec<_> = self.contexts.suffix(context).map(Bits::single).collect();
        let parts = [&self.paths.prefix(pump.state)[..], &pump.word, &suffix];
        let witness = Witness::spell(&self.choices.alphabet, parts);
        if self.direction == Direction::Backward { witness.mirrored() } else { witness }
    }
}

/// The pumps of one automaton that are worth a run, and what they leave possible.
struct Leads {
    pumps: Vec<(Pump, Claim)>,
    /// `None` if the search was not finished, or the growth may be exponential.
    degree: Option<u32>,
}

impl Inquiry<'_> {
    fn is_settled(&self) -> bool {
        let known = &self.known;
        known.exponential.is_some()
            || known.not_exponential
                && (self.question == Question::IsExponential
                    || known.polynomial.is_some()
                    || known.degree.is_some_and(|degree| degree.most == 1))
    }

    fn examine(&mut self, program: &Program, budget: &Budget) -> Result<(), Doubt> {
        let choices = Choices::new(self.pattern, program, budget)?;
        let (letters, characters) = by_readability(&choices, budget)?;
        let mut judge = Judge { pattern: self.pattern, program, characters, saw_heavy_run: false };
        let mut attempt = |inquiry: &mut Self, reach, runs: bool, (part, of): (u64, u64)| {
            let result = budget.within(budget.left() / of * part, |budget| {
                let contexts = Contexts::new(&choices, reach, &letters, budget)?;
                inquiry.study(program, &choices, &contexts, runs.then_some(&mut judge), budget)
            });
            inquiry.known.saw_heavy_run |= judge.saw_heavy_run;
            result
        };
        _ = attempt(self, Reach::Start, false, (1, 4));
        let mut result = Ok(());
        for (reach, share) in [
            (Reach::Whole, (1, 2)),
            (Reach::Far, (1, 2)),
            (Reach::Near, (2, 3)),
            (Reach::Start, (1, 1)),
        ] {
            if self.is_settled() {
                break;
            }
            let studied = attempt(self, reach, true, share);
            result = result.and(studied);
            if studied.is_ok() {
                break;
            }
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
        let paths = Paths::from_start(choices, contexts, budget)?;
        let mut scans = vec![Scan { choices, contexts, paths, direction: Direction::Forward }];
        let blind = std::cell::LazyCell::new(|| Contexts::blind(choices));
        for (body, direction) in choices.turns() {
            let paths = Paths::from_everywhere(choices, &blind, body, budget)?;
            scans.push(Scan { choices, contexts: &blind, paths, direction });
        }
        let cycles = scans.iter().map(|scan| Cycles::new(&scan.paths, &program.loops, budget));
        let cycles = cycles.collect::<Budgeted<Vec<_>>>()?;

        if !self.known.not_exponential {
            let mut is_possible = false;
            for (scan, cycles) in scans.iter().zip(&cycles) {
                let leads = doublings(cycles, if judge.is_some() { 4 * ATTEMPTS } else { 1 })?;
                is_possible |= leads.degree.is_none() || judge.is_none() && !leads.pumps.is_empty();
                self.known.exponential = follow(scan, &leads, judge.as_deref_mut(), budget);
                if self.known.exponential.is_some() {
                    return Ok(());
                }
                budget.charge(0)?;
            }
            self.known.not_exponential = !is_possible;
        }
        if !self.known.not_exponential || self.question == Question::IsExponential {
            return Ok(());
        }

        // A lookaround's own degree counts the loop over positions, which the main scan has too.
        let mut most = Some(1);
        for (scan, cycles) in scans.iter().zip(&cycles) {
            let leads = budget
                .within(budget.left() / 4 * 3, |_| leaks(cycles, program, judge.is_none()))?;
            most = most.zip(leads.degree).map(|(most, degree)| most + degree - 1);
            if judge.is_none() && !leads.pumps.is_empty() {
                return Ok(());
            }
            if self.known.polynomial.is_none() {
                self.known.polynomial = follow(scan, &leads, judge.as_deref_mut(), budget);
            }
        }
        let is_exact = scans.len() == 1 && scans[0].paths.is_exact;
        self.known.degree = most.map(|most| Degree { most, is_exact });
        budget.charge(0)
    }
}

/// The letters and a character of each, the most readable first.
fn by_readability(choices: &Choices, budget: &Budget) -> Budgeted<(Vec<u32>, Vec<u32>)> {
    let all = &choices.letters[0];
    budget.charge(all.len() * (30 + all.cost()))?;
    let mut samples: Vec<_> =
        all.iter().filter_map(|letter| choices.alphabet.sample(&Bits::single(letter))).collect();
    samples.sort_by_key(|&(character, _)| {
        let character = char::from_u32(character);
        let is = |test: fn(&char) -> bool| character.as_ref().is_some_and(test);
        (
            character.is_none(),
            !is(char::is_ascii_alphanumeric),
            !is(char::is_ascii_graphic),
            character,
        )
    });
    Ok(samples.into_iter().map(|(character, letter)| (letter, character)).unzip())
}

/// Up to `most` pumps that double the paths. The degree is only there to say that none is endless.
fn doublings(cycles: &Cycles, most: usize) -> Budgeted<Leads> {
    let mut leads = Leads { pumps: Vec::new(), degree: Some(1) };
    for (component, rounds) in cycles.rounds.iter().enumerate() {
        if let Some(pump) = cycles.doubling(component)? {
            leads.pumps.push((pump, Claim::Exponential));
            leads.degree = leads.degree.filter(|_| rounds.is_finite() && leads.pumps.len() < most);
            if leads.pumps.len() == most {
                break;
            }
        }
    }
    Ok(leads)
}

/// The pumps that leak paths from loop to loop. If `first_only`, one is enough.
fn leaks(cycles: &Cycles, program: &Program, first_only: bool) -> Budgeted<Leads> {
    let rounds = &cycles.rounds;
    let counts = program.loops.iter().map(|one| one.rounds).filter(|rounds| rounds.is_finite());
    let may_be_heavy = counts.product::<f64>() >= HEAVY_COUNTS;
    let relevant: Bits = (0..)
        .zip(rounds)
        .filter(|(_, rounds)| may_be_heavy || rounds.is_infinite())
        .map(|(c, _)| c)
        .collect();
    let (mut links, mut later) = (Vec::new(), vec![Bits::default(); rounds.len()]);
    let mut is_complete = true;
    for from in relevant.iter().map(|from| from as usize) {
        later[from] = cycles.later(from)?.intersection(&relevant);
        cycles.links(from, &later[from], &mut links)?;
        if first_only && !may_be_heavy && !links.is_empty() {
            is_complete = false;
            break;
        }
    }
    let is_endless = |link: &Link| rounds[link.from].is_infinite() && rounds[link.to].is_infinite();
    let own_count =
        |component: usize| if rounds[component].is_finite() { rounds[component] } else { 1.0 };
    // A component reaches more than any that it reaches, so this visits the last ones first.
    let mut order: Vec<_> = relevant.iter().map(|component| component as usize).collect();
    order.sort_by_key(|&component| later[component].len());
    let mut degrees = vec![1; rounds.len()];
    let mut weights: Vec<_> = (0..rounds.len()).map(own_count).collect();
    for from in order {
        degrees[from] = later[from].iter().map(|to| degrees[to as usize]).max().unwrap_or(1);
        for link in links[links.partition_point(|link| link.from < from)..]
            .iter()
            .take_while(|link| link.from == from)
        {
            degrees[from] = degrees[from].max(degrees[link.to] + u32::from(is_endless(link)));
            weights[from] = weights[from].max(own_count(from) * weights[link.to]);
        }
    }
    let pumps = links.iter().filter_map(|link| {
        let counts =
            link.pump.owners.iter().filter_map(|&owner| program.loops[owner as usize].count);
        let is_heavy = own_count(link.from) * weights[link.to] >= HEAVY_COUNTS;
        let beyond = if is_heavy { 0 } else { counts.max().unwrap_or(0) as usize };
        (is_heavy || is_endless(link)).then(|| (link.pump.clone(), Claim::Polynomial { beyond }))
    });
    Ok(Leads {
        pumps: pumps.collect(),
        degree: degrees.iter().copied().max().or(Some(1)).filter(|_| is_complete),
    })
}

/// Runs the shortest few texts, and gives the first verdict that they confirm.
fn follow(
    scan: &Scan,
    leads: &Leads,
    judge: Option<&mut Judge>,
    budget: &Budget,
) -> Option<Backtracking> {
    let judge = judge?;
    let mut pumps: Vec<_> = leads.pumps.iter().collect();
    pumps.sort_by_key(|(pump, _)| pump.word.len());
    let mut tried = Vec::new();
    for (pump, claim) in pumps {
        let witness = scan.witness(pump);
        budget.charge(100 + 20 * witness.text(1).len()).ok()?;
        if tried.contains(&witness) {
            continue;
        }
        let confirm =
            |budget: &Budget| judge.confirm(&witness, *claim, scan.paths.is_exact, budget);
        if let Ok(Some(mut verdict)) = budget.within(budget.left() / 2, confirm) {
            judge.blame(&mut verdict, &pump.owners, *claim == Claim::Exponential);
            return Some(verdict);
        }
        tried.push(witness);
        if tried.len() == ATTEMPTS {
            break;
        }
    }
    None
}
