//! Runs jobs on several threads, with a result that does not depend on how many.

use std::cell::OnceCell;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::budget::{Budget, Budgeted};

/// No algorithm has more jobs at a time.
const MOST_THREADS: usize = 64;

pub(super) struct Workers {
    threads: usize,
    /// Started on first use, as most graphs are done sooner than a thread starts.
    pool: OnceCell<Option<ThreadPool>>,
}

impl Workers {
    /// 0 threads means one for each core.
    pub(super) fn new(threads: usize) -> Self {
        Self { threads: threads.min(MOST_THREADS), pool: OnceCell::new() }
    }

    /// The results of `job(0)` to `job(count - 1)`, unless together they exhaust the budget.
    ///
    /// A job must fail only when its budget does. Then it is the sum of the steps that decides,
    /// and not the order in which the jobs ran.
    pub(super) fn map<T: Send>(
        &self,
        count: usize,
        budget: &Budget,
        job: &(dyn Fn(usize, &Budget) -> Budgeted<T> + Sync),
    ) -> Budgeted<Vec<T>> {
        let Some(pool) = self.pool(count) else {
            let results = (0..count).map(|index| job(index, budget)).collect();
            return budget.check_limits().and(results);
        };
        let (left, deadline) = (AtomicU64::new(budget.left()), budget.deadline());
        let run = |index| {
            let granted = left.load(Relaxed);
            let part = Budget::new(granted, deadline);
            let result = job(index, &part);
            let spent = granted - part.left();
            let _ = left.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(spent)));
            result
        };
        let results = pool.install(|| (0..count).into_par_iter().map(run).collect());
        budget.spend(budget.left() - left.into_inner()).and(results)
    }

    /// `None` means the calling thread, which also serves if no other can be started.
    fn pool(&self, jobs: usize) -> Option<&ThreadPool> {
        if self.threads == 1 || jobs < 2 {
            return None;
        }
        let start = || ThreadPoolBuilder::new().num_threads(self.threads).build().ok();
        self.pool.get_or_init(start).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Exhausted;

    #[test]
    fn the_sum_of_the_steps_decides() {
        let job = |index, budget: &Budget| budget.charge(10).map(|()| index);
        for threads in [1, 3] {
            let (enough, short) = (Budget::steps(51), Budget::steps(50));
            assert_eq!(Workers::new(threads).map(5, &enough, &job), Ok(vec![0, 1, 2, 3, 4]));
            assert_eq!(Workers::new(threads).map(5, &short, &job), Err(Exhausted));
            assert_eq!((enough.left(), short.left()), (1, 0));
        }
    }
}
