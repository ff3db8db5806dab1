//! Counts, which searches take as letters so as not to unroll them.
//!
//! An open count such as `a{12,}` has a star, so it cannot be a letter itself. It is first written
//! with blocks that have none. Each way covers exactly the lengths from the least on:
//! `(a{12,23})+`, say, covers 12 to 23 in one round, 24 to 46 in two, and leaves no gap after that.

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::forms::cases::check;

    #[test]
    fn a_prefix_takes_the_required_rounds() {
        let cases = [("a{12,}", "a{12}a*"), ("a{3,}", "a{3,}"), ("(a+b){4,}", "(a+b){3}(a+b)+")];
        check(&cases, |expr, _| Some(OpenCount::Prefix.apply(expr, &mut Vec::new())));
    }

    #[test]
    fn a_remainder_comes_before_whole_blocks() {
        let cases = [("a{3,}", "(a{3}|a{4,5})(a{3})*"), ("ba+", "ba+")];
        check(&cases, |expr, _| Some(OpenCount::Remainder.apply(expr, &mut Vec::new())));
    }

    #[test]
    fn blocks_leave_no_gap() {
        let cases = [("a{12,}", "(a{12,23})+"), ("(a{5,}b)*", "((a{5,9})+b)*"), ("a{4,}", "a{4,}")];
        check(&cases, |expr, _| Some(OpenCount::Blocks.apply(expr, &mut Vec::new())));
    }
}
