//! How the time of a rewrite grows, beside that of its original.

use super::query::PatternQuery;
use crate::Growth;
use crate::backtracking::Call;
use crate::source::languages;
use crate::syntax::Pattern;

/// Under each call that the code makes.
#[derive(Clone, Copy, Debug)]
pub(super) struct RewriteSpeed {
    /// It is proved to grow no faster than the original, under the calls of other files too.
    pub(super) is_no_worse: bool,
    /// It is proved not to be exponential, or even to be linear.
    pub(super) is_subexponential: bool,
    pub(super) is_linear: bool,
}

impl RewriteSpeed {
    /// `None` if the rewrite is exponential where the original is not.
    pub(super) fn of(
        query: &PatternQuery,
        original: &Pattern,
        rewritten: &Pattern,
    ) -> Option<Self> {
        let mut speed = Self { is_no_worse: true, is_subexponential: true, is_linear: true };
        let seen: Vec<Call> = query.usage.calls().collect();
        // Other files may call a stored regex in any way that its library has.
        let library = query.dialect.and_then(languages::of_dialect);
        let possible = library.filter(|_| query.usage.is_stored).map_or(&*seen, |it| it.calls());
        for &call in possible.iter().filter(|_| query.backtracks()) {
            let is_seen = seen.contains(&call);
            let after = query.growth(rewritten, call);
            if after.growth == Growth::Linear {
                continue;
            }
            let before = query.growth(original, call);
            if after.growth == Growth::Exponential && before.growth != Growth::Exponential {
                return None;
            }
            speed.is_no_worse &= after.is_no_worse_than(&before);
            if is_seen {
                speed.is_linear = false;
                speed.is_subexponential &= after.growth == Growth::Polynomial
                    || (after.growth == Growth::Unknown
                        && query.exponential(rewritten, call).is_none());
            }
        }
        Some(speed)
    }
}
