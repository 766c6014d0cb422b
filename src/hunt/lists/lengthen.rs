//! Finds how long a list a user's scheduler can be sent. An exact solver may need a moment for 20
//! jobs and years for 100, so lists grow in small steps, while the clock watches.

use super::fresh::largest;
use super::starts::pile;
use super::tuned::{GROWTH, SLOWDOWN};
use super::{ListClimb, PackedList, ScoredList};
use crate::check::Result;
use crate::hunt::anneal::Scored;
use rand::Rng;
use std::time::{Duration, Instant};

/// One answer this slow may be the fault of the computer, so it gets a second try.
const LONGEST_HICCUP: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The longest list that may be sent now, and the longest that is wanted.
    pub longest: usize,
    pub goal: usize,
    /// An answer that takes less than this is never too slow.
    pub patience: Duration,
    /// Whether the next length took too long.
    pub is_too_slow: bool,
}

impl Reach {
    pub fn can_grow(self) -> bool {
        self.longest < self.goal && !self.is_too_slow
    }

    /// Sends ever longer lists, and returns the worst of them.
    pub fn extend(
        &mut self,
        climb: &mut ListClimb,
        machines: usize,
        rng: &mut impl Rng,
    ) -> Result<ScoredList> {
        let accepts = climb.problem.algorithm.accepts();
        let mut timed = |climb: &mut ListClimb, count: usize| {
            // Sizes from a wide range give an exact solver the most work.
            let sizes = (0..count).map(|_| rng.random_range(accepts.min_size..=largest(accepts)));
            let list = climb.problem.references.packed(PackedList::dealt(sizes, machines));
            let (start, count) = (Instant::now(), list.jobs.len().max(1) as u32);
            climb.score(list).map(|scored| (scored, start.elapsed(), start.elapsed() / count))
        };
        // The first answer may include the start of a program.
        timed(climb, machines + 1)?;
        let (mut worst, _, usual_a_job) = timed(climb, machines + 1)?;
        while self.can_grow() && !climb.is_spent() {
            let count = (self.longest + self.longest / GROWTH + 1).min(self.goal);
            let mut slow_time = || -> Result<Option<Duration>> {
                let (scored, time, a_job) = timed(climb, count)?;
                worst = worst.clone().or_better(scored);
                Ok((time > self.patience && a_job > SLOWDOWN * usual_a_job).then_some(time))
            };
            self.is_too_slow = match slow_time()? {
                Some(time) => time > LONGEST_HICCUP || slow_time()?.is_some(),
                None => false,
            };
            if !self.is_too_slow {
                self.longest = count;
                let can_pile = climb.problem.algorithm.model().capacity().is_none();
                let piled = can_pile.then(|| pile(climb, machines, count)).transpose()?;
                worst = piled.into_iter().fold(worst, Scored::or_better);
            }
        }
        Ok(worst)
    }
}
