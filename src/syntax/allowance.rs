//! A limit on the work that the nested classes of one pattern can cause.
//!
//! The members of a class are worked out wherever they are needed, and most of those places have no
//! budget. That is cheap for a flat class, which merges each name once. A nested one builds a set at
//! each level, so a megabyte of `[[\p{L}][\p{L}]…]` would take seconds each time. Past the
//! allowance such a class is an opaque part.

use std::cell::Cell;

use super::class::Item;
use crate::dialect::{Flags, Mode};

/// In ranges of characters: some milliseconds, and over a thousand of the largest properties.
const ALLOWANCE: usize = 1 << 20;
/// About how many characters have another case.
const CASED: u32 = 3000;

#[derive(Default)]
pub(super) struct ClassAllowance {
    spent: Cell<usize>,
}

impl ClassAllowance {
    /// Whether the members of `class` may be worked out.
    pub(super) fn admits(&self, mode: Mode, class: &Item) -> bool {
        let mut work = 0;
        if matches!(class, Item::Operation(..))
            || class.parts().iter().any(|it| !it.parts().is_empty())
        {
            size(mode, class, &mut work);
        }
        let spent = self.spent.get().saturating_add(work);
        self.spent.set(if spent <= ALLOWANCE { spent } else { self.spent.get() });
        spent <= ALLOWANCE
    }
}

/// The most ranges that `item` has. Adds those of each set on the way to `work`.
fn size(mode: Mode, item: &Item, work: &mut usize) -> usize {
    match item {
        Item::Named { name, negated, .. } => mode.named(*name, *negated).ranges().len(),
        Item::Range(first, last) if mode.flags.has(Flags::IGNORE_CASE) => {
            1 + last.saturating_sub(*first).min(CASED) as usize
        }
        Item::Bracket { items, .. } | Item::Operation(_, items) => {
            let mut total = 1;
            for item in items {
                if *work > ALLOWANCE {
                    break;
                }
                let own = size(mode, item, work);
                (total, *work) = (total + own, *work + own);
            }
            total
        }
        _ => 1,
    }
}
