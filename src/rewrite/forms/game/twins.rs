//! A strategy has a state for each suffix set that it tells apart. Most of those can be joined.
//!
//! *Twins* are states with the same closed set. Joining them gives a part of the universal
//! automaton with at least the same runs, so the language stays. But it can close new cycles, so
//! each join is kept only if the cycle rank still fits. All are tried at once, then each family,
//! then each pair.

use crate::automata::{ClosedSetId, Nfa};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, cost};
use crate::graph::cycle_rank;
use crate::height::Weights;

/// Joins states with the same closed set, as far as the rank allows. The language cannot change.
pub(super) fn merge_twins(
    nfa: &Nfa,
    labels: &[ClosedSetId],
    height: u32,
    weights: &Weights,
    budget: &Budget,
) -> Budgeted<Nfa> {
    let merged = |images: &[u32]| -> Budgeted<Option<Nfa>> {
        budget.charge(cost::INSERTION * nfa.cost())?;
        let merged = nfa.mapped(nfa.state_count(), |state| Some(images[state as usize]));
        let graph = merged.digraph();
        let components = graph.cyclic_components();
        let is_too_heavy = |(source, letters, target): (u32, Option<&Bits>, u32)| {
            letters.is_some_and(|letters| weights.heaviest(letters) >= height)
                && components.iter().any(|part| part.contains(&source) && part.contains(&target))
        };
        let rank = budget.within(budget.left() / 8, |budget| cycle_rank(&graph, budget));
        let fits = rank.upper <= height && !merged.all_arcs().any(is_too_heavy);
        Ok(fits.then_some(merged))
    };
    let mut firsts = rustc_hash::FxHashMap::default();
    let twins: Vec<u32> =
        (0..).zip(labels).map(|(state, label)| *firsts.entry(label).or_insert(state)).collect();
    if let Some(all) = merged(&twins)? {
        return Ok(all.trimmed().1);
    }
    let mut images: Vec<u32> = (0..nfa.state_count() as u32).collect();
    let mut best = nfa.clone();
    let mut attempt = |images: &mut Vec<u32>, states: &[u32], image: u32| -> Budgeted<bool> {
        let mut changed = images.clone();
        states.iter().for_each(|&state| changed[state as usize] = image);
        Ok(merged(&changed)?.map(|merged| (best, *images) = (merged, changed)).is_some())
    };
    let mut merge_all = || -> Budgeted<()> {
        for first in (0..twins.len() as u32).filter(|&state| twins[state as usize] == state) {
            budget.charge(twins.len())?;
            let family: Vec<u32> = (first..twins.len() as u32)
                .filter(|&state| twins[state as usize] == first)
                .collect();
            if family.len() == 1 || attempt(&mut images, &family, first)? || family.len() == 2 {
                continue;
            }
            let mut kept = vec![first];
            for &state in &family[1..] {
                let mut is_merged = false;
                for &image in &kept {
                    is_merged = is_merged || attempt(&mut images, &[state], image)?;
                }
                kept.extend((!is_merged).then_some(state));
            }
        }
        Ok(())
    };
    merge_all()?;
    Ok(best.trimmed().1)
}
