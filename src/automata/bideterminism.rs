//! Whether a minimal automaton is also deterministic when read backwards.

use rustc_hash::FxHashMap;

use super::Dfa;

/// Why a minimal automaton is not bideterministic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// It has this many accepting states, not one.
    AcceptingStates(usize),
    /// Two states go to one state on one class.
    Merge { sources: [u32; 2], class: usize, target: u32 },
}

/// What keeps a minimal automaton from being bideterministic, if anything does.
pub(crate) fn bideterminism_obstacle(minimal: &Dfa) -> Option<Obstacle> {
    let accepting = minimal.accepting.iter().filter(|&&accepts| accepts).count();
    if accepting != 1 {
        return Some(Obstacle::AcceptingStates(accepting));
    }
    let mut sources = FxHashMap::default();
    minimal.transitions().find_map(|(source, class, target)| {
        let earlier = sources.insert((class, target), source)?;
        Some(Obstacle::Merge { sources: [earlier, source], class, target })
    })
}
