//! Large counts, which searches take as letters so as not to unroll them.

use crate::expr::{Count, Expr};

const LARGE: u32 = 8;

/// Whether `expr` has no star but would unroll to many states.
pub(crate) fn is_large_count(expr: &Expr) -> bool {
    expr.height() == 0 && expr.as_repeat().1.max > Some(LARGE)
}

/// A way to write `x{n,}` with a count that has an end.
#[derive(Clone, Copy)]
pub(super) enum OpenCount {
    /// `x{n}x*`, which is unambiguous.
    Prefix,
    /// `(x{n,2n-1})+`, whose star an outer one can absorb.
    Blocks,
}

impl OpenCount {
    /// Changes each open count of `expr` that becomes a large one.
    pub(super) fn apply(self, expr: &Expr) -> Expr {
        let (body, Count { min, max, .. }) = expr.as_repeat();
        let most = match self {
            Self::Prefix => Some(min),
            Self::Blocks => min.checked_add(min.saturating_sub(1)),
        };
        if max.is_some() || body.height() > 0 || most <= Some(LARGE) {
            return expr.map_children(|child| self.apply(child));
        }
        let block = body.clone().repeat(Count::greedy(min, most));
        match self {
            Self::Prefix => Expr::concat([block, body.clone().repeat(Count::STAR)]),
            Self::Blocks => block.repeat(Count::PLUS),
        }
    }
}
