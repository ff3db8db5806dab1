//! The pumps of one automaton that are worth a run, and the growth that they leave possible.
//!
//! Ambiguity in a loop that a count bounds is only a constant factor, so it proves nothing about
//! growth. But the constant can be huge, so such pumps are run too. `^\d*\d*\d*$` has a chain of
//! two links between unbounded loops, and so the degree 3. `^\d{0,999}\d{0,999}\d{0,999}$` has the
//! degree 1, but its counts multiply to a billion, and so its pump is a candidate all the same.

use super::ambiguity::{ComponentId, Components, Link, Pump};
use super::witness::Claim;
use crate::bits::IdSet;
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::ids::{Id, IdVec};
use crate::matching::{Loop, LoopId};

/// Counted loops that can multiply the work on each character by this much are taken as unbounded.
const HEAVY_COUNTS: f64 = 50_000.0;
/// How many candidates for exponential growth are collected.
const MOST_EDA_CANDIDATES: usize = 32;

/// A pump, and the growth that it may show.
pub(super) struct Candidate {
    pub(super) pump: Pump,
    pub(super) claim: Claim,
}

/// Adds the pumps that show EDA, and says whether exponential growth is still possible. It is not
/// if counts bound every loop that has EDA. Stops `extra_steps` after the first pump.
pub(super) fn add_eda_candidates(
    components: &Components,
    has_counters: bool,
    extra_steps: u64,
    candidates: &mut Vec<Candidate>,
    budget: &Budget,
) -> Budgeted<bool> {
    let rounds = &components.rounds;
    let (mut is_possible, mut stop_at) = (false, None);
    for component in ComponentId::below(rounds.len()) {
        if candidates.len() >= MOST_EDA_CANDIDATES || stop_at >= Some(budget.left()) {
            return Ok(is_possible
                || rounds.iter().skip(component.index()).any(|rounds| rounds.is_infinite()));
        }
        if let Some(pump) = components.find_eda(component, budget)? {
            let others = if has_counters {
                pumps_for_counts(components, component, &pump, budget)?
            } else {
                Vec::new()
            };
            let pumps = [pump].into_iter().chain(others);
            candidates.extend(pumps.map(|pump| Candidate { pump, claim: Claim::Exponential }));
            is_possible |= rounds[component].is_infinite();
            stop_at.get_or_insert(budget.left().saturating_sub(extra_steps));
        }
    }
    Ok(is_possible)
}

/// Under a count it matters how many rounds a pump uses up. One without the separators of `eda`
/// can be far slower, and so can one with more, which fails by overrunning the count.
fn pumps_for_counts(
    components: &Components,
    component: ComponentId,
    eda: &Pump,
    budget: &Budget,
) -> Budgeted<Vec<Pump>> {
    let mut pumps = components.short_cycles(component, eda.state, budget)?;
    let after = |plain: &Pump| Pump {
        word: [&eda.word[..], &eda.word, &plain.word].concat(),
        ..eda.clone()
    };
    let joined: Vec<_> = pumps.iter().filter(|plain| plain.state == eda.state).map(after).collect();
    pumps.extend(joined);
    Ok(pumps)
}

/// Adds the pumps that show IDA, and returns a bound on the degree of the growth. Gives up on the
/// bound `extra_steps` after the first pump.
pub(super) fn add_ida_candidates(
    components: &Components,
    loops: &IdVec<LoopId, Loop>,
    extra_steps: u64,
    candidates: &mut Vec<Candidate>,
    budget: &Budget,
) -> Budgeted<u32> {
    let rounds = &components.rounds;
    let counts = loops.iter().map(|one| one.rounds).filter(|rounds| rounds.is_finite());
    let may_be_heavy = counts.product::<f64>() >= HEAVY_COUNTS;
    let is_unbounded = |component: ComponentId| rounds[component].is_infinite();
    let mut relevant: Vec<_> =
        ComponentId::below(rounds.len()).filter(|&one| may_be_heavy || is_unbounded(one)).collect();
    let relevant_set: IdSet<_> = relevant.iter().copied().collect();
    let mut add = |link: &Link, beyond| {
        candidates.push(Candidate { pump: link.pump.clone(), claim: Claim::Polynomial { beyond } })
    };

    let mut chains: IdVec<ComponentId, _> = (0..rounds.len()).map(|_| Chain::default()).collect();
    let mut stop_at = None;
    for &from in &relevant {
        if stop_at >= Some(budget.left()) {
            return Err(Exhausted);
        }
        let reachable = components.reachable(from, budget)?.intersection(&relevant_set);
        let links = components.find_ida(from, &reachable, budget)?;
        for link in links.iter().filter(|link| is_unbounded(from) && is_unbounded(link.to)) {
            let counts = link.pump.loops.iter().filter_map(|&one| loops[one].count);
            add(link, counts.max().unwrap_or(0) as usize);
            stop_at.get_or_insert(budget.left().saturating_sub(extra_steps));
        }
        chains[from] = Chain { reachable, links, ..Chain::default() };
    }

    // A component reaches more than any that it reaches, so this visits the last ones first.
    relevant.sort_by_cached_key(|&component| chains[component].reachable.len());
    for from in relevant {
        let own = if is_unbounded(from) { 1.0 } else { rounds[from] };
        let later = chains[from].reachable.iter().map(|to| chains[to].length);
        let (mut length, mut weight) = (later.max().unwrap_or(0), own);
        for link in &chains[from].links {
            let is_endless = is_unbounded(from) && is_unbounded(link.to);
            let through = own * chains[link.to].weight;
            length = length.max(chains[link.to].length + u32::from(is_endless));
            weight = weight.max(through);
            if through >= HEAVY_COUNTS && !is_endless {
                add(link, 0);
            }
        }
        (chains[from].length, chains[from].weight) = (length, weight);
    }
    Ok(1 + chains.iter().map(|chain| chain.length).max().unwrap_or(0))
}

/// The links that start at one component.
#[derive(Default)]
struct Chain {
    reachable: IdSet<ComponentId>,
    links: Vec<Link>,
    /// The most links between unbounded loops that one path can cross from here.
    length: u32,
    /// The largest product of the counts along a chain of links.
    weight: f64,
}
