//! Keeps the extremes from taking for ever. A scheduler may fill a table as long as the total size,
//! or add up all earlier jobs for each new one. So they grow in steps, and the times of the last two
//! foretell that of the next.

use crate::budget::Budget;
use crate::subject::Accepts;
use std::time::Duration;

/// The extremes get this share of a search's time, or of the time that its evaluations would take.
const SHARE: f64 = 0.25;
/// In a search that counts evaluations they get at least this long, or the second time if the user
/// has named a limit, and so asked for them.
const LEAST_TIME: Duration = Duration::from_secs(2);
const LEAST_TIME_IF_ASKED: Duration = Duration::from_secs(20);
/// An answer that is this many times slower than expected may be the fault of the computer, unless it
/// takes longer than the second time. It gets this many tries.
const SURPRISE: f64 = 3.0;
const HICCUPS: (Duration, Duration) = (Duration::from_millis(2), Duration::from_millis(200));
pub(super) const TRIES: usize = 3;
/// An answer is too slow to ask for hundreds of times if it takes this long, and this many times as
/// long as the first.
const SLOW: Duration = Duration::from_millis(20);
const SLOWDOWN: u32 = 10;

/// How large each list of a series was, and how long its answer took.
type Times = [(u64, Duration)];

pub(super) struct Pace {
    /// For a search that has a time.
    share_of_time: Option<Duration>,
    evaluations: Option<u64>,
    least: Duration,
    quickest: Option<Duration>,
    spent: Duration,
}

impl Pace {
    pub fn new(budget: &Budget, accepts: Accepts) -> Self {
        let is_asked = accepts.max_size.min(accepts.max_jobs) < u64::MAX;
        Self {
            share_of_time: budget.time_left().map(|left| left.mul_f64(SHARE)),
            evaluations: budget.step_limit(),
            least: if is_asked { LEAST_TIME_IF_ASKED } else { LEAST_TIME },
            quickest: None,
            spent: Duration::ZERO,
        }
    }

    pub fn spend(&mut self, time: Duration) {
        self.spent += time;
        self.quickest = Some(self.quickest.map_or(time, |quickest| quickest.min(time)));
    }

    fn left(&self) -> Duration {
        let counted = self.evaluations.map(|evaluations| {
            let seconds = self.quickest.unwrap_or_default().as_secs_f64() * evaluations as f64;
            Duration::try_from_secs_f64(SHARE * seconds).unwrap_or(Duration::MAX).max(self.least)
        });
        let allowed = counted.into_iter().chain(self.share_of_time).min();
        allowed.unwrap_or(self.least).saturating_sub(self.spent)
    }

    /// For more of the lists that are known to be cheap. Only a search with a time runs out.
    pub fn has_time(&self) -> bool {
        self.share_of_time.is_none_or(|share| self.spent < share / 2)
    }

    pub fn deadline(&self) -> Budget {
        Budget::time(self.left())
    }

    /// Whether there is time for the next list of a series, whose times grow at least as this power.
    pub fn allows(&self, times: &Times, next: u64, least_power: f64) -> bool {
        let power = match times {
            [.., (small, before), (large, time)] => {
                (time.as_secs_f64() / before.as_secs_f64()).log(*large as f64 / *small as f64)
            }
            _ => least_power,
        };
        foretold(times, next, power.max(least_power)) <= self.left().as_secs_f64()
    }
}

/// In seconds.
fn foretold(times: &Times, next: u64, power: f64) -> f64 {
    times
        .last()
        .map_or(0.0, |(last, time)| time.as_secs_f64() * (next as f64 / *last as f64).powf(power))
}

pub(super) fn may_be_hiccup(
    times: &Times,
    (step, time): (u64, Duration),
    least_power: f64,
) -> bool {
    let is_surprise = time.as_secs_f64() > SURPRISE * foretold(times, step, least_power);
    !times.is_empty() && is_surprise && (HICCUPS.0..HICCUPS.1).contains(&time)
}

/// How many of the first steps are cheap enough to repeat hundreds of times.
pub(super) fn cheap_steps(times: &Times) -> usize {
    let limit = times.first().map_or(SLOW, |first| SLOW.max(SLOWDOWN * first.1));
    times.iter().rposition(|(_, time)| *time <= limit).map_or(0, |last| last + 1)
}

pub(super) fn note(reached: &str, flag: &str) -> String {
    format!(
        "note: the scheduler is too slow for the extremes past {reached}; the clock decided that, and \
         {flag} fixes it"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_two_times_foretell_the_next() {
        let pace = Pace::new(&Budget::steps(100), Accepts::default());
        let series = |millis: [u64; 2]| {
            [(1000, Duration::from_millis(millis[0])), (4000, Duration::from_millis(millis[1]))]
        };
        assert!(pace.allows(&series([25, 100]), 64_000, 1.0), "1.6 seconds, in proportion");
        assert!(!pace.allows(&series([1, 16]), 64_000, 1.0), "4 seconds, as the square");
        assert!(pace.allows(&series([900, 900]), 1 << 53, 0.0), "no slower at all");
    }
}
