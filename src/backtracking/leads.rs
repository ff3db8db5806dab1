//! The pumps of one automaton that are worth a run, and the growth that they leave possible.

use super::ambiguity::{Cycles, Link, Pump};
use super::program::Loop;
use super::witness::Claim;
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};

/// Counted loops that can multiply the work on each character by this much are taken as unbounded.
const HEAVY_COUNTS: f64 = 50_000.0;
/// How many doubling pumps are collected.
const MOST_DOUBLINGS: usize = 32;

pub(super) type Lead = (Pump, Claim);

/// Adds pumps that double the paths, and says whether exponential growth is still possible. It is
/// not if counts bound every loop that doubles. With `patience`, stops that many steps after the
/// first pump.
pub(super) fn doublings(
    cycles: &Cycles,
    has_counters: bool,
    patience: u64,
    leads: &mut Vec<Lead>,
    budget: &Budget,
) -> Budgeted<bool> {
    let (mut is_possible, mut stop_at) = (false, None);
    for (component, rounds) in cycles.rounds.iter().enumerate() {
        if leads.len() >= MOST_DOUBLINGS || stop_at >= Some(budget.left()) {
            return Ok(is_possible || cycles.rounds[component..].contains(&f64::INFINITY));
        }
        if let Some(pump) = cycles.doubling(component, budget)? {
            let others = if has_counters {
                for_counts(cycles, component, &pump, budget)?
            } else {
                Vec::new()
            };
            leads.extend([pump].into_iter().chain(others).map(|pump| (pump, Claim::Exponential)));
            is_possible |= rounds.is_infinite();
            stop_at.get_or_insert(budget.left().saturating_sub(patience));
        }
    }
    Ok(is_possible)
}

/// Under a count it matters how many rounds a pump uses up. One without the separators of `doubling`
/// can be far slower, and so can one with more, which fails by overrunning the count.
fn for_counts(
    cycles: &Cycles,
    component: usize,
    doubling: &Pump,
    budget: &Budget,
) -> Budgeted<Vec<Pump>> {
    let mut pumps = cycles.shortest(component, doubling.state, budget)?;
    let after = |plain: &Pump| Pump {
        word: [&doubling.word[..], &doubling.word, &plain.word].concat(),
        ..doubling.clone()
    };
    let joined: Vec<_> =
        pumps.iter().filter(|plain| plain.state == doubling.state).map(after).collect();
    pumps.extend(joined);
    Ok(pumps)
}

/// Adds pumps that leak paths from loop to loop, and returns a bound on the degree of the growth.
/// Gives up on the bound `patience` steps after the first pump.
pub(super) fn leaks(
    cycles: &Cycles,
    loops: &[Loop],
    patience: u64,
    leads: &mut Vec<Lead>,
    budget: &Budget,
) -> Budgeted<u32> {
    let rounds = &cycles.rounds;
    let counts = loops.iter().map(|one| one.rounds).filter(|rounds| rounds.is_finite());
    let may_be_heavy = counts.product::<f64>() >= HEAVY_COUNTS;
    let is_relevant = |&component: &u32| may_be_heavy || rounds[component as usize].is_infinite();
    let relevant: Bits = (0..rounds.len() as u32).filter(is_relevant).collect();
    let count = |component: usize| Some(rounds[component]).filter(|rounds| rounds.is_finite());

    let mut chains: Vec<_> = (0..rounds.len()).map(|_| Chain::default()).collect();
    let mut stop_at = None;
    for from in relevant.iter().map(|from| from as usize) {
        if stop_at >= Some(budget.left()) {
            return Err(Exhausted);
        }
        let later = cycles.later(from, budget)?.intersection(&relevant);
        let links = cycles.links(from, &later, budget)?;
        for link in links.iter().filter(|link| count(from).or(count(link.to)).is_none()) {
            let counts = link.pump.owners.iter().filter_map(|&owner| loops[owner as usize].count);
            let beyond = counts.max().unwrap_or(0) as usize;
            leads.push((link.pump.clone(), Claim::Polynomial { beyond }));
            stop_at.get_or_insert(budget.left().saturating_sub(patience));
        }
        chains[from] = Chain { later, links, ..Chain::default() };
    }

    // A component reaches more than any that it reaches, so this visits the last ones first.
    let mut order: Vec<_> = relevant.iter().map(|component| component as usize).collect();
    order.sort_by_cached_key(|&component| chains[component].later.len());
    for from in order {
        let own = count(from).unwrap_or(1.0);
        let later = chains[from].later.iter().map(|to| chains[to as usize].length);
        let (mut length, mut weight) = (later.max().unwrap_or(0), own);
        for link in &chains[from].links {
            let is_endless = count(from).or(count(link.to)).is_none();
            let through = own * chains[link.to].weight;
            length = length.max(chains[link.to].length + u32::from(is_endless));
            weight = weight.max(through);
            if through >= HEAVY_COUNTS && !is_endless {
                leads.push((link.pump.clone(), Claim::Polynomial { beyond: 0 }));
            }
        }
        (chains[from].length, chains[from].weight) = (length, weight);
    }
    Ok(1 + chains.iter().map(|chain| chain.length).max().unwrap_or(0))
}

/// The links that start at one component.
#[derive(Default)]
struct Chain {
    later: Bits,
    links: Vec<Link>,
    /// The most links between unbounded loops that one path can cross from here.
    length: u32,
    /// The largest product of the counts along a chain of links.
    weight: f64,
}
