//! A quick look at whether a guess is worth a proof: a run of the text on which the pattern is slow.
//!
//! The text is run with n pumps and with 2n. The *excess* is what the second run takes beyond twice
//! the first, which is nothing if the growth is linear.

use crate::backtracking::Witness;
use crate::budget::Budget;
use crate::matching::{Call, compile, run};
use crate::syntax::Pattern;

const MOST_COPIES: u32 = 8;
/// The first of these that shows the growth clearly is taken. A count may cap it on a long text, and
/// a large constant may hide it on a short one.
const PUMPS: [usize; 6] = [12, 24, 6, 64, 3, 256];
/// Doubling the text multiplies the steps by more than this only under exponential growth.
const STEEPEST_POLYNOMIAL: f64 = 70.0;
/// An edit counts as a step on the way if it leaves this share of the excess.
const EASED_SHARE: f64 = 0.8;

pub(super) struct Probe {
    call: Call,
    texts: [Vec<u32>; 2],
    before: Steps,
}

pub(super) enum Effect {
    /// The growth on this text is of a lower kind.
    Cures,
    /// It leaves this excess. Another loop may be slow on the same text.
    Eases(f64),
    None,
}

#[derive(Clone, Copy)]
struct Steps([f64; 2]);

impl Steps {
    fn of(pattern: &Pattern, call: Call, texts: &[Vec<u32>; 2], budget: &Budget) -> Option<Self> {
        let program = compile(pattern, call, MOST_COPIES, budget).ok()?;
        let steps =
            |text: &[u32]| run(pattern, &program, text, 0, budget).ok().map(|run| run.steps);
        Some(Self([steps(&texts[0])?, steps(&texts[1])?]))
    }

    fn excess(self) -> f64 {
        self.0[1] - 2.0 * self.0[0]
    }

    fn factor(self) -> f64 {
        self.0[1] / self.0[0]
    }
}

impl Probe {
    pub(super) fn new(
        pattern: &Pattern,
        call: Call,
        witness: &Witness,
        budget: &Budget,
    ) -> Option<Self> {
        PUMPS.into_iter().find_map(|pumps| {
            let texts = [pumps, 2 * pumps].map(|pumps| witness.text(pumps));
            let before = Steps::of(pattern, call, &texts, budget)?;
            (before.factor() > 2.5).then_some(Self { call, texts, before })
        })
    }

    pub(super) fn effect_on(&self, guess: &Pattern, budget: &Budget) -> Effect {
        let Some(after) = Steps::of(guess, self.call, &self.texts, budget) else {
            return Effect::None;
        };
        let cured_factor = match self.before.factor() {
            factor if factor > STEEPEST_POLYNOMIAL => STEEPEST_POLYNOMIAL.min(factor / 4.0),
            factor => (factor * 0.65).max(2.2),
        };
        match after.excess() {
            excess if excess > EASED_SHARE * self.before.excess() => Effect::None,
            _ if after.factor() <= cured_factor => Effect::Cures,
            excess => Effect::Eases(excess),
        }
    }
}
