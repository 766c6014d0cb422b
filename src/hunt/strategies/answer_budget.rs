//! Spares a black box's answers, whose price is not known in advance.
//!
//! Each task may use a fixed share of the answers given so far. So short sequences come first, a
//! slow program is never sent a long one, and a quick program soon is.

use super::task::{Allowance, Outcome};
use super::tuned::{MOST_ANSWERS, MOST_EVALUATIONS, SEQUENCE_SHARE, TASK_SHARE};
use rand::Rng;

#[derive(Default)]
pub(super) struct AnswerBudget {
    answers: u64,
    /// The tasks in which the shortcut past the sand did not work, and those in which it did.
    shortcuts: [u32; 2],
}

impl AnswerBudget {
    /// The most jobs that a sequence should have now.
    pub fn longest(&self, machines: usize) -> u64 {
        (self.answers / SEQUENCE_SHARE).max(4 * machines as u64)
    }

    pub fn allowance(&self, machines: usize, rng: &mut impl Rng) -> Allowance {
        let m = machines as u64;
        let answers = (self.answers / TASK_SHARE).min(MOST_ANSWERS).max(12 * m);
        let [failed, worked] = self.shortcuts.map(f64::from);
        Allowance {
            evaluations: (answers / m).min(MOST_EVALUATIONS),
            answers,
            longest: self.longest(machines).min(answers / 3),
            shortcut: rng.random_bool((1.0 + worked) / (1.0 + worked + failed)),
        }
    }

    pub fn count(&mut self, outcome: &Outcome) {
        self.answers += outcome.answers;
        outcome
            .shortcut_worked
            .into_iter()
            .for_each(|worked| self.shortcuts[usize::from(worked)] += 1);
    }
}
