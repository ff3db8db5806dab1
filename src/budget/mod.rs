//! The step counter that every costly loop charges.
//!
//! A step is a few nanoseconds of work, such as following one transition or one word of a bitset.
//! Counting steps and not seconds makes one input give one output on any machine.

pub(crate) mod cost;

use std::cell::Cell;
#[cfg(test)]
use std::time::Duration;
use std::time::Instant;

/// Reading the clock costs more than a step, so a deadline is only checked this often.
const STEPS_BETWEEN_CLOCK_READS: u64 = 1 << 14;
const NANOSECONDS_PER_STEP: u128 = 3;

/// The budget ran out, or a structure reached its size cap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

/// The result of work that may run out of budget.
pub(crate) type Budgeted<T> = Result<T, Exhausted>;

#[derive(Debug)]
pub(crate) struct Budget {
    left: Cell<u64>,
    deadline: Option<Instant>,
    /// The clock is next read when `left` falls below this; 0 without a deadline.
    clock_mark: Cell<u64>,
}

impl Budget {
    pub(crate) fn new(steps: u64, deadline: Option<Instant>) -> Self {
        let clock_mark = if deadline.is_some() { steps } else { 0 };
        Self { left: Cell::new(steps), deadline, clock_mark: Cell::new(clock_mark) }
    }

    pub(crate) fn steps(steps: u64) -> Self {
        Self::new(steps, None)
    }

    #[cfg(test)]
    pub(crate) fn timeout(limit: Duration) -> Self {
        Self::new(u64::MAX, Instant::now().checked_add(limit))
    }

    #[cfg(test)]
    pub(crate) fn unlimited() -> Self {
        Self::steps(u64::MAX)
    }

    pub(crate) fn left(&self) -> u64 {
        self.left.get()
    }

    /// The steps that are left, or about as many as there is time for. Shares of the budget are
    /// taken from this, as under a timeout the steps have no end.
    pub(crate) fn reach(&self) -> u64 {
        let time = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let steps =
            time.and_then(|time| u64::try_from(time.as_nanos() / NANOSECONDS_PER_STEP).ok());
        self.left().min(steps.unwrap_or(u64::MAX))
    }

    /// Takes `steps` from the budget. Once this fails, every later charge fails too.
    #[inline]
    pub(crate) fn charge(&self, steps: usize) -> Budgeted<()> {
        let left = self.left.get().saturating_sub(steps as u64);
        self.left.set(left);
        if left > self.clock_mark.get() { Ok(()) } else { self.check_limits() }
    }

    /// Fails if an earlier charge has, without taking a step.
    pub(crate) fn check(&self) -> Budgeted<()> {
        self.charge(0)
    }

    /// Takes steps that were counted by another budget, such as that of another thread.
    pub(crate) fn spend(&self, steps: u64) -> Budgeted<()> {
        self.left.set(self.left().saturating_sub(steps));
        self.check_limits()
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Like [`Self::check`], but always reads the clock. It suits the end of a long piece of work.
    #[cold]
    pub(crate) fn check_limits(&self) -> Budgeted<()> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.left.set(0);
        }
        self.clock_mark.set(self.left().saturating_sub(STEPS_BETWEEN_CLOCK_READS));
        if self.left() == 0 { Err(Exhausted) } else { Ok(()) }
    }

    /// Runs `work` on at most `cap` of the remaining steps, so that one attempt cannot starve the
    /// next.
    pub(crate) fn within<T>(&self, cap: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let granted = cap.min(self.left());
        let part = Budget::new(granted, self.deadline);
        let result = work(&part);
        self.left.set(self.left().saturating_sub(granted - part.left()));
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stays_exhausted() {
        let budget = Budget::steps(10);
        assert_eq!(budget.charge(9), Ok(()));
        assert_eq!(budget.charge(5), Err(Exhausted));
        assert_eq!(budget.charge(0), Err(Exhausted));
    }

    #[test]
    fn a_part_is_capped_and_charged_to_the_whole() {
        let budget = Budget::steps(100);
        assert_eq!(budget.within(30, |part| part.charge(1000)), Err(Exhausted));
        assert_eq!(budget.left(), 70);
        assert_eq!(budget.within(30, |part| part.charge(10)), Ok(()));
        assert_eq!(budget.left(), 60);
    }

    #[test]
    fn a_passed_deadline_stops_work() {
        assert_eq!(Budget::timeout(Duration::ZERO).charge(1), Err(Exhausted));
    }
}
