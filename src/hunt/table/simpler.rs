//! Simpler versions of a table, boldest first.

use super::{Column, Job};
use std::collections::BTreeSet;

/// Without a block of rows: first long ones, and last single rows.
pub(super) fn shortened<T: Clone>(rows: &[T]) -> impl Iterator<Item = Vec<T>> {
    let lengths = (0..rows.len().next_power_of_two().ilog2()).rev().map(|power| 1 << power);
    lengths.flat_map(move |length| {
        let without = move |at: usize| [&rows[..at], &rows[rows.len().min(at + length)..]].concat();
        (0..rows.len()).step_by(length).map(without)
    })
}

/// With lower values in these columns: in all at once, then in each, then in equal rows, and last
/// in single rows.
pub(crate) fn lowered(jobs: Vec<Job>, columns: Vec<Column<'_>>) -> impl Iterator<Item = Vec<Job>> {
    let mut steps = Vec::new();
    let largest = |column: &Column| jobs.iter().map(|job| column.get(job)).max().unwrap_or(0);
    let sets = (columns.len() > 1).then_some(0..columns.len()).into_iter();
    for set in sets.chain((0..columns.len()).map(|at| at..at + 1)) {
        let old = columns[set.clone()].iter().map(largest).max().unwrap_or(0);
        steps.extend(
            lower_values(old).into_iter().map(|new| (set.clone(), Step::Scale { old, new })),
        );
    }
    for (at, column) in columns.iter().enumerate() {
        for old in BTreeSet::from_iter(jobs.iter().map(|job| column.get(job))).into_iter().rev() {
            steps.extend(
                lower_values(old).into_iter().map(|new| (at..at + 1, Step::AllEqual { old, new })),
            );
        }
    }
    for (at, column) in columns.iter().enumerate() {
        for (row, job) in jobs.iter().enumerate() {
            steps.extend(
                lower_values(column.get(job))
                    .into_iter()
                    .map(|new| (at..at + 1, Step::One { row, new })),
            );
        }
    }
    steps.into_iter().map(move |(set, step)| {
        let mut jobs = jobs.clone();
        for column in &columns[set] {
            for (row, job) in jobs.iter_mut().enumerate() {
                column.set(job, step.applied(row, column.get(job)));
            }
        }
        jobs
    })
}

#[derive(Clone, Copy)]
enum Step {
    /// All values in proportion, so that `old` becomes `new`.
    Scale {
        old: u64,
        new: u64,
    },
    AllEqual {
        old: u64,
        new: u64,
    },
    One {
        row: usize,
        new: u64,
    },
}

impl Step {
    fn applied(self, at: usize, value: u64) -> u64 {
        match self {
            Self::Scale { old, new } => {
                (u128::from(value) * u128::from(new) / u128::from(old)) as u64
            }
            Self::AllEqual { old, new } if value == old => new,
            Self::One { row, new } if row == at => new,
            _ => value,
        }
    }
}

/// The smallest values, round ones, and some ever nearer to `value`.
fn lower_values(value: u64) -> BTreeSet<u64> {
    let nearer = [1, 2, 4, 7].map(|halvings| value - (value >> halvings).max(1).min(value));
    let candidates =
        [0, 1, 2, 9, 99, 999].into_iter().chain(nearer).chain([value.saturating_sub(1)]);
    candidates.filter(|&lower| lower < value).collect()
}
