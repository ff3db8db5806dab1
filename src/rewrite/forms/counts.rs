//! Counts, which searches take as letters so as not to unroll them.

use crate::expr::{Count, Expr};

const LARGE: u32 = 8;

/// Whether `expr` has no star but would unroll to many states.
pub(crate) fn is_large_count(expr: &Expr) -> bool {
    expr.height() == 0 && expr.as_repeat().1.max > Some(LARGE)
}

/// A way to write `x{n,}` with blocks of `x` that have an upper count.
#[derive(Clone, Copy)]
pub(super) enum OpenCount {
    /// `x{n}x*`.
    Prefix,
    /// `(x{n}|x{n+1,2n-1})(x{n})*`, which is unambiguous too, and has no loop of single `x`.
    Remainder,
    /// `(x{n,2n-1})+`, whose star an outer one can absorb.
    Blocks,
}

impl OpenCount {
    pub(super) const ALL: [Self; 3] = [Self::Prefix, Self::Remainder, Self::Blocks];

    /// Changes the open counts of `expr`, and adds the blocks that it makes to `blocks`.
    pub(super) fn apply(self, expr: &Expr, blocks: &mut Vec<Expr>) -> Expr {
        let (body, Count { min, max, .. }) = expr.as_repeat();
        let mut block = |min, max| {
            let block = body.clone().repeat(Count::greedy(min, Some(max)));
            blocks.push(block.clone());
            block
        };
        let longest = min.checked_add(min.saturating_sub(1)).filter(|_| max.is_none());
        match (self, longest) {
            // Only the last rounds are under a star, so only they have to come down.
            (_, Some(_)) if body.height() > 0 && min > 2 => {
                Expr::concat([block(min - 1, min - 1), body.clone().repeat(Count::PLUS)])
            }
            (Self::Prefix, Some(_)) if min > LARGE => {
                Expr::concat([block(min, min), body.clone().repeat(Count::STAR)])
            }
            (Self::Remainder, Some(longest)) if body.height() == 0 && min > 1 => {
                let whole = block(min, min);
                let first = Expr::union([whole.clone(), block(min + 1, longest)]);
                Expr::concat([first, whole.repeat(Count::STAR)])
            }
            (Self::Blocks, Some(longest)) if longest > LARGE => {
                block(min, longest).repeat(Count::PLUS)
            }
            _ => expr.map_children(|child| self.apply(child, blocks)),
        }
    }
}
