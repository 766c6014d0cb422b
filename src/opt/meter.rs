//! Counts work against a budget.

use crate::budget::Budget;

/// Ticks in one step of a [`Budget`]. A tick is a few machine instructions in an inner loop.
pub(super) const STEP: u64 = 256;
/// Ticks between two looks at the clock.
const POLL: u64 = 1 << 16;

/// The work was cut short, so it proves nothing.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Spent;

/// The ticks that one stage may still use.
pub(super) struct Meter<'a> {
    granted: u64,
    left: u64,
    next_poll: u64,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> Meter<'a> {
    pub fn new(ticks: u64, stop: &'a dyn Fn() -> bool) -> Self {
        Self { granted: ticks, left: ticks, next_poll: ticks, stop }
    }

    pub fn ticks_of(budget: &Budget) -> u64 {
        budget.step_limit().map_or(u64::MAX, |steps| steps.saturating_mul(STEP))
    }

    pub fn granted(&self) -> u64 {
        self.granted
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    /// Runs `stage` on at most `ticks` of what is left.
    pub fn part<T>(&mut self, ticks: u64, stage: impl FnOnce(&mut Meter) -> T) -> T {
        let ticks = ticks.min(self.left);
        let mut part = Meter::new(ticks, self.stop);
        let outcome = stage(&mut part);
        self.left -= ticks - part.left;
        outcome
    }

    #[inline]
    pub fn spend(&mut self, ticks: usize) -> Result<(), Spent> {
        self.left = self.left.saturating_sub(ticks as u64);
        if self.left <= self.next_poll {
            if self.left == 0 || (self.stop)() {
                self.left = 0;
                return Err(Spent);
            }
            self.next_poll = self.left.saturating_sub(POLL);
        }
        Ok(())
    }
}
