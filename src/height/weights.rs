//! The heights that opaque letters bring with them.

use crate::bits::Bits;
use crate::expr::{Expr, Shape};

/// Each letter whose weight is not 0, with its weight.
#[derive(Clone, Debug, Default)]
pub(crate) struct Weights(Vec<(u32, u32)>);

impl Weights {
    pub(crate) fn of(expr: &Expr) -> Self {
        let mut weights = Vec::new();
        expr.for_each(&mut |node| {
            if let &Shape::Opaque { letter, height: height @ 1.. } = node.shape() {
                weights.push((letter, height));
            }
        });
        weights.sort_unstable();
        weights.dedup();
        Self(weights)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn heaviest(&self, letters: &Bits) -> u32 {
        self.0
            .iter()
            .filter(|entry| letters.contains(entry.0))
            .map(|entry| entry.1)
            .max()
            .unwrap_or(0)
    }
}
