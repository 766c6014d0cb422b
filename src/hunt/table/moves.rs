//! The ways to change a table.
//!
//! A move looks at two columns. It changes the *amounts*, such as sizes. Rows with an equal *key*,
//! such as the machine, are a *group*, and are each other's *neighbours*.

use super::{Column, Job};
use crate::hunt::draw::{any_magnitude, any_number, power_of_ten, weighted};
use rand::Rng;
use rand::seq::IteratorRandom;
use rand_distr::StandardNormal;
use std::ops::Range;

/// On a longer table, the moves that take quadratic time are left out.
const SHORT: usize = 5000;
/// On a tiny table, it may be that no move applies.
const MOST_TRIES: usize = 100;

/// Moves, each with its weight.
pub(crate) type Mix = &'static [(Move, u32)];

#[derive(Clone, Copy)]
pub(crate) enum Move {
    AnyOf(Mix),
    /// Changes the amounts of some rows alike.
    Edit(Pick, Change),
    /// Two rows trade amounts.
    Trade,

    // These keep the sum of each group.
    /// Some of an amount goes to a neighbour.
    Shift,
    /// The shift that makes an amount equal to some other, for worst cases repeat their numbers.
    ShiftToMatch,
    /// Each row with one amount shifts as much, to a neighbour with another.
    ShiftAllEqual,
    /// One shift between two amounts, made in every group that has both.
    ShiftInLikeGroups,
    Merge,
    Split,

    // These change the sums.
    /// Raises a group's sum to the highest, or lowers it if it is there.
    FillGap,
    /// Every group's sum rises, or falls, by up to this many.
    NudgeAllGroups(u64),
    /// One group gets the rows of another, in place of its own.
    CopyGroup,
    Regroup,
    TradeGroups,

    // These change the number of rows.
    /// A copy of a row, in any group.
    Copy,
    /// A row with the least amount.
    InsertLeast,
    /// Rows with the largest amount, at the end and in different groups.
    AppendLargest,
    RepeatBlock,
    /// Repeats a block over all the rows after it.
    Tile,
    Drop,
    DropBlock,

    // These change only the order.
    Swap,
    Reinsert,
    SortBlock,
}

/// Which rows to edit. The *deciding* group is the one that the score hangs on.
#[derive(Clone, Copy)]
pub(crate) enum Pick {
    AnyOf(&'static [(Pick, u32)]),
    One,
    AllEqual,
    OneDeciding,
    OneElsewhere,
    AllDeciding,
    AllElsewhere,
    Group,
    Block,
    EveryNth,
    All,
}

/// What to do with their amounts.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    AnyOf(&'static [(Change, u32)]),
    /// These three take a step of any order of magnitude below that of the amount.
    Nudge,
    Grow,
    Shrink,
    Scale,
    /// A step in proportion to the largest amount.
    Offset,
    ToLeast,
    ToLargest,
    ToAnother,
    /// Anything up to the largest amount in the table.
    ToRandom,
    /// Anything that the column allows.
    Redraw,
}

/// For a column of which nothing is known: it may hold amounts, or mere labels.
pub(crate) const FIELD_MOVES: Mix =
    &[(Move::Edit(FIELD_PICKS, FIELD_CHANGES), 15), (Move::Trade, 1)];
const FIELD_PICKS: Pick = Pick::AnyOf(&[
    (Pick::One, 10),
    (Pick::AllEqual, 3),
    (Pick::Group, 1),
    (Pick::Block, 2),
    (Pick::EveryNth, 1),
    (Pick::All, 1),
]);
const FIELD_CHANGES: Change = Change::AnyOf(&[
    (Change::Nudge, 5),
    (Change::Redraw, 5),
    (Change::ToAnother, 2),
    (Change::Scale, 1),
    (Change::Offset, 1),
    (Change::ToLeast, 1),
    (Change::ToLargest, 1),
]);

/// How the moves see a table.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub amounts: Column<'a>,
    /// It must have few enough values to count them in a list.
    pub key: Column<'a>,
    /// The key of the deciding group.
    pub deciding: u64,
    /// A natural number of rows for a block, such as one for each machine.
    pub stride: usize,
    /// Whether a change of order alone can change the score.
    pub minds_order: bool,
}

impl View<'_> {
    /// Sizes of up to `most`, grouped by their machines.
    pub fn of_sizes(most: u64, machines: usize) -> Self {
        let (amounts, key) = (Column::Size { most }, Column::Machine(machines));
        Self { amounts, key, deciding: 0, stride: machines, minds_order: true }
    }

    /// The rows after one move of the mix. There must be a row, and one is always left.
    pub fn moved(&self, jobs: &[Job], mix: Mix, rng: &mut impl Rng) -> Vec<Job> {
        let mut table = Table { view: self, jobs: Vec::with_capacity(jobs.len() + 1) };
        table.jobs.extend_from_slice(jobs);
        (0..MOST_TRIES).find_map(|_| table.apply(Move::AnyOf(mix), rng));
        table.jobs
    }
}

struct Table<'a> {
    view: &'a View<'a>,
    jobs: Vec<Job>,
}

impl Table<'_> {
    /// `None` if the move does not apply. The table is then as it was.
    fn apply(&mut self, step: Move, rng: &mut impl Rng) -> Option<()> {
        if let Move::AnyOf(mix) = step {
            return self.apply(weighted(mix, rng), rng);
        }
        let (View { amounts, key, minds_order, .. }, count) = (*self.view, self.jobs.len());
        let [one, other] = [(); 2].map(|()| rng.random_range(0..count));
        let amount = self.amount(one);
        match step {
            Move::Edit(pick, change) => {
                self.edit(&self.picked(pick, one, rng), change, other, rng)?
            }
            Move::Trade => self.trade(amounts, one, other)?,
            Move::Shift => self.shift((one, self.neighbour(one, rng)?), self.small_part(rng)),
            Move::ShiftToMatch => {
                let (beside, wanted) = (self.neighbour(one, rng)?, self.amount(other));
                let pair = if wanted < amount { (one, beside) } else { (beside, one) };
                self.shift(pair, Some(wanted.abs_diff(amount)).filter(|&gap| gap > 0)?);
            }
            Move::ShiftAllEqual if count <= SHORT => self.shift_all_equal(amount, rng)?,
            Move::ShiftInLikeGroups => {
                let taker = self.amount(self.neighbour(one, rng)?);
                self.shift_in_like_groups((amount, taker), any_number(amount / 2, rng));
            }
            Move::Merge => {
                self.shift((one, self.neighbour(one, rng)?), amount);
                self.jobs.remove(one);
            }
            Move::Split if amount > 1 => {
                let matched =
                    Some(self.amount(other)).filter(|&it| it < amount && rng.random_bool(0.3));
                let part = matched.unwrap_or_else(|| rng.random_range(1..=amount / 2));
                let mut new = self.jobs[one].clone();
                amounts.set(&mut new, part);
                self.set(one, amount - part);
                let near = one + rng.random_range(0..=1);
                self.jobs.insert(
                    if rng.random_bool(0.5) { near } else { rng.random_range(0..=count) },
                    new,
                );
            }
            Move::FillGap => {
                let sums = self.sums();
                match sums.iter().max()? - sums[self.key(one) as usize] {
                    0 => self.set(one, amount.saturating_sub(self.small_part(rng))),
                    room => self.set(one, amount.saturating_add(room)),
                }
            }
            Move::NudgeAllGroups(most) if count <= SHORT => self.nudge_all_groups(most, rng),
            Move::CopyGroup => self.copy_group(self.key(one), self.key(other), rng)?,
            Move::Regroup if key.most() > 0 => {
                key.set(&mut self.jobs[one], rng.random_range(0..=key.most()))
            }
            Move::TradeGroups => self.trade(key, one, other)?,
            Move::Copy | Move::InsertLeast => {
                let mut new = self.jobs[one].clone();
                key.set(&mut new, rng.random_range(0..=key.most()));
                amounts.set(&mut new, if matches!(step, Move::Copy) { amount } else { 0 });
                self.jobs.insert(rng.random_range(0..=count), new);
            }
            Move::AppendLargest => {
                let mut new = self.jobs.iter().max_by_key(|job| amounts.get(job))?.clone();
                for group in 0..any_number(key.most() + 1, rng) {
                    key.set(&mut new, group);
                    self.jobs.push(new.clone());
                }
            }
            Move::RepeatBlock => {
                drop(self.jobs.splice(one..one, self.jobs[self.block(one, rng)].to_vec()))
            }
            Move::Tile => {
                let block = Some(self.block(one, rng)).filter(|block| block.end < count)?;
                (block.end..count)
                    .for_each(|at| self.jobs[at] = self.jobs[at - block.len()].clone());
            }
            Move::Drop if count > 1 => drop(self.jobs.remove(one)),
            Move::DropBlock => {
                drop(self.jobs.drain(Some(self.block(one, rng)).filter(|it| it.len() < count)?))
            }
            Move::Swap if minds_order && one != other => self.jobs.swap(one, other),
            Move::Reinsert if minds_order && one != other => {
                let job = self.jobs.remove(one);
                self.jobs.insert(other, job);
            }
            Move::SortBlock if minds_order => {
                let block = if rng.random_bool(0.5) {
                    self.block(one, rng)
                } else {
                    one.min(other)..one.max(other) + 1
                };
                Some(&mut self.jobs[block])
                    .filter(|it| it.len() > 1)?
                    .sort_by_key(|job| amounts.get(job));
            }
            _ => return None,
        }
        Some(())
    }

    fn amount(&self, row: usize) -> u64 {
        self.view.amounts.get(&self.jobs[row])
    }

    fn set(&mut self, row: usize, amount: u64) {
        self.view.amounts.set(&mut self.jobs[row], amount);
    }

    fn key(&self, row: usize) -> u64 {
        self.view.key.get(&self.jobs[row])
    }

    fn rows(&self) -> Range<usize> {
        0..self.jobs.len()
    }

    fn block(&self, first: usize, rng: &mut impl Rng) -> Range<usize> {
        let stride = self.view.stride;
        let length = if rng.random_bool(0.2) { stride } else { any_magnitude(stride, rng) };
        first..self.jobs.len().min(first + length)
    }

    fn neighbour(&self, of: usize, rng: &mut impl Rng) -> Option<usize> {
        let key = self.key(of);
        choose(self.rows().filter(|&row| row != of && self.key(row) == key), rng)
    }

    /// The sum of each group.
    fn sums(&self) -> Vec<u64> {
        let mut sums = vec![0u64; self.view.key.most() as usize + 1];
        for row in self.rows() {
            let sum = &mut sums[self.key(row) as usize];
            *sum = sum.saturating_add(self.amount(row));
        }
        sums
    }

    /// An amount of any order of magnitude, up to a fifth of the highest sum.
    fn small_part(&self, rng: &mut impl Rng) -> u64 {
        any_number((self.sums().into_iter().max().unwrap_or(0) / 5).max(2), rng)
    }

    /// Moves up to `most` from one row to another.
    fn shift(&mut self, (from, to): (usize, usize), most: u64) {
        let room = self.view.amounts.most().saturating_sub(self.amount(to));
        let part = most.min(self.amount(from)).min(room);
        self.set(from, self.amount(from) - part);
        self.set(to, self.amount(to) + part);
    }

    fn shift_all_equal(&mut self, amount: u64, rng: &mut impl Rng) -> Option<()> {
        let (grows, part) = (rng.random_bool(0.5), self.small_part(rng));
        let (equal, others): (Vec<_>, Vec<_>) =
            self.rows().partition(|&row| self.amount(row) == amount);
        let mut shifted = None;
        for row in equal {
            let neighbours = others.iter().copied().filter(|&it| self.key(it) == self.key(row));
            if let Some(beside) = choose(neighbours, rng) {
                self.shift(if grows { (beside, row) } else { (row, beside) }, part);
                shifted = Some(());
            }
        }
        shifted
    }

    fn shift_in_like_groups(&mut self, (giver, taker): (u64, u64), part: u64) {
        let mut pairs = vec![[None; 2]; self.view.key.most() as usize + 1];
        for row in self.rows() {
            match &mut pairs[self.key(row) as usize] {
                [from @ None, _] if self.amount(row) == giver => *from = Some(row),
                [_, to] if self.amount(row) == taker => *to = Some(row),
                _ => {}
            }
        }
        pairs
            .into_iter()
            .filter_map(|[from, to]| from.zip(to))
            .for_each(|pair| self.shift(pair, part));
    }

    fn nudge_all_groups(&mut self, most: u64, rng: &mut impl Rng) {
        let grows = rng.random_bool(0.5);
        for _ in 0..rng.random_range(1..=most) {
            for group in 0..=self.view.key.most() {
                let rows = self
                    .rows()
                    .filter(|&row| self.key(row) == group && (grows || self.amount(row) > 0));
                if let Some(row) = choose(rows, rng) {
                    let amount = self.amount(row);
                    self.set(row, if grows { amount.saturating_add(1) } else { amount - 1 });
                }
            }
        }
    }

    /// The copies go to the end, or each right after its original.
    fn copy_group(&mut self, source: u64, target: u64, rng: &mut impl Rng) -> Option<()> {
        let (key, is_beside) =
            (Some(self.view.key).filter(|_| source != target)?, rng.random_bool(0.5));
        let (mut jobs, mut last) = (Vec::with_capacity(self.jobs.len()), Vec::new());
        for job in self.jobs.drain(..).filter(|job| key.get(job) != target) {
            let mut copy = (key.get(&job) == source).then(|| job.clone());
            copy.iter_mut().for_each(|copy| key.set(copy, target));
            jobs.push(job);
            (if is_beside { &mut jobs } else { &mut last }).extend(copy);
        }
        jobs.append(&mut last);
        self.jobs = jobs;
        Some(())
    }

    fn trade(&mut self, column: Column, one: usize, other: usize) -> Option<()> {
        let [ours, theirs] = [one, other].map(|row| column.get(&self.jobs[row]));
        column.set(&mut self.jobs[one], theirs);
        column.set(&mut self.jobs[other], ours);
        (ours != theirs).then_some(())
    }

    /// `one` is any row.
    fn picked(&self, pick: Pick, one: usize, rng: &mut impl Rng) -> Vec<usize> {
        let View { deciding, stride, .. } = *self.view;
        let in_group =
            |group, is_in| self.rows().filter(move |&row| (self.key(row) == group) == is_in);
        match pick {
            Pick::AnyOf(picks) => self.picked(weighted(picks, rng), one, rng),
            Pick::One => vec![one],
            Pick::AllEqual => {
                self.rows().filter(|&row| self.amount(row) == self.amount(one)).collect()
            }
            Pick::OneDeciding => Vec::from_iter(choose(in_group(deciding, true), rng)),
            Pick::OneElsewhere => Vec::from_iter(choose(in_group(deciding, false), rng)),
            Pick::AllDeciding => in_group(deciding, true).collect(),
            Pick::AllElsewhere => in_group(deciding, false).collect(),
            Pick::Group => in_group(self.key(one), true).collect(),
            Pick::Block => (one..self.jobs.len()).take(any_magnitude(2 * stride, rng)).collect(),
            Pick::EveryNth => {
                let period =
                    if rng.random_bool(0.5) { stride } else { rng.random_range(1..=stride + 1) };
                (one % period..self.jobs.len()).step_by(period).collect()
            }
            Pick::All => self.rows().collect(),
        }
    }

    /// `other` is any row.
    fn edit(
        &mut self,
        rows: &[usize],
        change: Change,
        other: usize,
        rng: &mut impl Rng,
    ) -> Option<()> {
        let (first, most) = (self.amount(*rows.first()?), self.view.amounts.most());
        let largest = || self.rows().map(|row| self.amount(row)).max().unwrap_or(0);
        let mut fine_step = || power_of_ten(-3.5..0.0, rng) * rng.sample::<f64, _>(StandardNormal);
        // Each amount x becomes x · factor + term.
        let (factor, term): (f64, i128) = match change {
            Change::AnyOf(changes) => return self.edit(rows, weighted(changes, rng), other, rng),
            Change::Scale => (fine_step().exp(), 0),
            Change::Offset => {
                let step = fine_step();
                (1.0, (step.abs() * largest() as f64).ceil().copysign(step) as i128)
            }
            Change::Nudge => {
                let step = i128::from(any_number((first / 2).max(2), rng));
                (1.0, if rng.random_bool(0.5) { step } else { -step })
            }
            Change::Grow => (1.0, any_number(first.saturating_mul(2), rng).into()),
            Change::Shrink => {
                (1.0, -i128::from(any_number(first, rng).min(first.saturating_sub(1))))
            }
            Change::ToLeast => (0.0, 0),
            Change::ToLargest => (0.0, largest().into()),
            Change::ToAnother => (0.0, self.amount(other).into()),
            Change::ToRandom => (0.0, rng.random_range(0..=largest()).into()),
            Change::Redraw => match rng.random_range(0..8) {
                0 => (0.0, most.into()),
                1..4 => (0.0, (any_number(most.saturating_add(1), rng) - 1).into()),
                _ => (0.0, rng.random_range(0..=most).into()),
            },
        };
        let mut has_changed = false;
        for &row in rows {
            let old = self.amount(row);
            let scaled =
                if factor == 1.0 { old.into() } else { (old as f64 * factor).round() as i128 };
            self.set(row, (scaled + term).clamp(0, u64::MAX.into()) as u64);
            has_changed |= self.amount(row) != old;
        }
        has_changed.then_some(())
    }
}

/// One of the rows, with a single random number.
fn choose(mut rows: impl Iterator<Item = usize> + Clone, rng: &mut impl Rng) -> Option<usize> {
    let nth = (0..rows.clone().count()).choose(rng)?;
    rows.nth(nth)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hunt::draw::seeded;

    #[test]
    fn the_moves_inside_a_group_keep_its_sum() {
        use Move::*;
        const KEEPING: Mix = &[
            (Shift, 1),
            (ShiftToMatch, 1),
            (ShiftAllEqual, 1),
            (ShiftInLikeGroups, 1),
            (Merge, 1),
            (Split, 1),
            (SortBlock, 1),
        ];
        let (view, rng) = (View::of_sizes(u64::MAX, 3), &mut seeded(1));
        let mut jobs = Vec::from_iter((0..9).map(|job| Job::new(10 + job as u64, job % 3)));
        let mut lengths = std::collections::BTreeSet::new();
        for _ in 0..3000 {
            jobs = view.moved(&jobs, KEEPING, rng);
            assert_eq!(Table { view: &view, jobs: jobs.clone() }.sums(), [39, 42, 45]);
            lengths.insert(jobs.len());
        }
        assert!(lengths.len() > 3);
    }
}
