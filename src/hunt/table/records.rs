//! The problem of any function of a list of records.

use super::simpler::{lowered, shortened};
use super::{Column, FIELD_MOVES, Job, Mix, Move, View, complete};
use crate::check::{Error, MAX_LISTED_JOBS, OwnError, Record, Result};
use crate::hunt::draw::{any_magnitude, power_of_ten};
use crate::hunt::problem::{Problem, Random, Score};
use crate::subject::Field;
use rand::Rng;
use rand::seq::{IndexedMutRandom, IndexedRandom, IteratorRandom};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// A field with at most this many values may say which jobs belong together.
const MOST_GROUPS: u64 = 64;
/// A block has up to this many rows, or a quarter of them if that is more.
const LEAST_STRIDE: usize = 8;
/// The share of the changes that make two moves, for some gains need both.
const TWO_MOVES: f64 = 0.25;
/// The share of the changes that scale a whole row. The logarithm of the factor, or of its inverse,
/// is a power of ten in the range.
const WHOLE_ROW: f64 = 0.25;
const ROW_EXPONENTS: Range<f64> = -1.5..0.3;

// These weights were set by trial, on the three examples in examples/problems/.
const MOVES: Mix = &[
    (Move::AnyOf(FIELD_MOVES), 24),
    (Move::Shift, 2),
    (Move::Merge, 1),
    (Move::Split, 1),
    (Move::CopyGroup, 1),
    (Move::Copy, 3),
    (Move::RepeatBlock, 2),
    (Move::Tile, 1),
    (Move::Drop, 4),
    (Move::DropBlock, 2),
    (Move::Swap, 2),
    (Move::Reinsert, 1),
    (Move::SortBlock, 1),
];

/// A [`Problem`] whose case is a list of [`Record`]s. You give only the fields and the score.
///
/// ```
/// use ratiohunt::{Field, Hunt, Record, Records, Score};
///
/// // How much of a knapsack of 100 is left empty if items are taken as they come?
/// let score = |items: &[Record]| {
///     let sizes = || items.iter().map(Record::size);
///     let taken = sizes().fold(0, |sum, size| if sum + size <= 100 { sum + size } else { sum });
///     Ok(Score::new(sizes().max().unwrap_or(0), taken))
/// };
/// let problem = Records::new("first come", [Field::range("size", 1..=100)?], 1..=8, score)?;
/// let found = Hunt::new(problem).evals(5000).run()?;
/// assert_eq!(found.worst.score.ratio(), "100".parse()?);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone)]
pub struct Records<F> {
    name: String,
    fields: Arc<[Field]>,
    lengths: RangeInclusive<usize>,
    score: F,
}

impl<F: FnMut(&[Record]) -> Result<Score, OwnError> + Clone> Records<F> {
    /// Each list has a number of jobs within `lengths`, and at least one. Each job has just `fields`.
    pub fn new(
        name: &str,
        fields: impl IntoIterator<Item = Field>,
        lengths: RangeInclusive<usize>,
        score: F,
    ) -> Result<Self> {
        let (fields, (fewest, most)) = (Arc::from_iter(fields), lengths.into_inner());
        Field::check_distinct(&fields)?;
        Err(match fewest.max(1) {
            _ if fields.is_empty() => Error::Invalid("a job needs at least one field".into()),
            fewest if fewest > most => {
                Error::Invalid(format!("no list has at least {fewest} jobs and at most {most}"))
            }
            _ if most as u64 > MAX_LISTED_JOBS => {
                Error::Limit(format!("a list has at most {MAX_LISTED_JOBS} jobs"))
            }
            fewest => return Ok(Self { name: name.into(), fields, lengths: fewest..=most, score }),
        })
    }

    fn columns(&self) -> impl Iterator<Item = Column<'_>> {
        self.fields.iter().map(Column::Field)
    }

    /// Multiplies the wide fields of one row alike, which keeps a rate such as value for weight.
    /// `None` if there are not two of them.
    fn with_row_scaled(&self, jobs: &[Record], random: &mut Random) -> Option<Vec<Job>> {
        let wide = || self.columns().filter(|column| column.most() >= MOST_GROUPS);
        wide().nth(1)?;
        let mut jobs = rows(jobs);
        let exponent = power_of_ten(ROW_EXPONENTS, random);
        let factor = if random.chance(0.5) { exponent } else { -exponent }.exp();
        let row = jobs.choose_mut(random)?;
        wide().for_each(|column| column.set(row, (column.get(row) as f64 * factor).round() as u64));
        Some(jobs)
    }

    fn moved(&self, jobs: &[Job], random: &mut Random) -> Vec<Job> {
        let changed = self.fields.choose(random).expect("there is a field");
        let labels =
            self.fields.iter().filter(|&it| it != changed && it.last_index() < MOST_GROUPS);
        let key = labels
            .choose(random)
            .filter(|_| random.chance(0.5))
            .map_or(Column::Constant, Column::Field);
        let stride = LEAST_STRIDE.max(jobs.len() / 4);
        let view =
            View { amounts: Column::Field(changed), key, deciding: 0, stride, minds_order: true };
        let mut next = view.moved(jobs, MOVES, random);
        // A list at one of its limits gains or loses rows at its end, to stay there.
        next.truncate(*self.lengths.end());
        while next.len() < *self.lengths.start() {
            next.push(next.choose(random).expect("a row is always left").clone());
        }
        next
    }
}

fn rows(records: &[Record]) -> Vec<Job> {
    records.iter().map(|record| Job { fields: record.clone(), ..Job::default() }).collect()
}

fn records(rows: Vec<Job>) -> Vec<Record> {
    rows.into_iter().map(|job| job.fields).collect()
}

impl<F: FnMut(&[Record]) -> Result<Score, OwnError> + Clone> Problem for Records<F> {
    type Case = Vec<Record>;

    fn name(&self) -> String {
        self.name.clone()
    }

    fn fresh(&mut self, random: &mut Random) -> Vec<Record> {
        let (fewest, most) = self.lengths.clone().into_inner();
        let count = match random.random_range(0..4) {
            0 => most,
            1 => random.random_range(fewest..=most),
            _ => fewest - 1 + any_magnitude(most - fewest + 1, random),
        };
        let mut jobs = vec![Job::default(); count];
        complete(&mut jobs, &self.fields, LEAST_STRIDE / 2, random);
        records(jobs)
    }

    fn mutate(&mut self, case: &Vec<Record>, random: &mut Random) -> Vec<Record> {
        let scaled = random.chance(WHOLE_ROW).then(|| self.with_row_scaled(case, random));
        let mut jobs = scaled.flatten().unwrap_or_else(|| self.moved(&rows(case), random));
        while random.chance(TWO_MOVES) {
            jobs = self.moved(&jobs, random);
        }
        records(jobs)
    }

    fn simpler(&self, case: &Vec<Record>) -> impl Iterator<Item = Vec<Record>> {
        let shorter = shortened(case).filter(|shorter| self.lengths.contains(&shorter.len()));
        let lower = std::iter::once_with(|| lowered(rows(case), self.columns().collect()));
        shorter.chain(lower.flatten().map(records))
    }

    fn score(&mut self, case: &mut Vec<Record>) -> Result<Score, OwnError> {
        (self.score)(case)
    }

    fn complexity(&self, case: &Vec<Record>) -> (u64, u64) {
        let values =
            self.fields.iter().flat_map(|field| case.iter().filter_map(|job| field.index_in(job)));
        (case.len() as u64, values.fold(0, u64::saturating_add))
    }

    fn admit(&self, case: &Vec<Record>) -> Result<(), String> {
        let admit = |(number, job)| {
            Field::admit(&self.fields, job)
                .map(drop)
                .map_err(|cause| format!("job {number} {cause}"))
        };
        match self.lengths.contains(&case.len()) {
            true => (1..).zip(case).try_for_each(admit),
            false => {
                Err(format!("it has {} jobs, which is outside {:?}", case.len(), self.lengths))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_case_keeps_to_the_fields_and_the_lengths() {
        let fields = [
            Field::range("wide", i64::MIN..=i64::MAX),
            Field::stepped("odd", -5..=6, 2),
            Field::among("zone", ["east", "west"]),
            Field::range("fixed", 7..=7),
        ];
        let mut problem =
            Records::new("", fields.map(Result::unwrap), 3..=9, |_| Ok(Score::SKIP)).unwrap();
        let random = &mut Random::new(1);
        for _ in 0..30 {
            let mut case = problem.fresh(random);
            for _ in 0..100 {
                case = problem.mutate(&case, random);
                assert_eq!(problem.admit(&case), Ok(()));
            }
            for simpler in problem.simpler(&case) {
                assert_eq!(problem.admit(&simpler), Ok(()));
                assert_ne!(simpler, case);
            }
        }
    }
}
