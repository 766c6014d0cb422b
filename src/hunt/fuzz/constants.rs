//! Learns the numbers that a Rust scheduler compares its jobs with, from libFuzzer's comparison tracing.
//!
//! libFuzzer keeps the operands of the last few comparisons in a small table, and now and then a
//! mutation writes one into the data. This crate is traced too, and would soon overwrite the
//! scheduler's. So the table is read as soon as the scheduler has answered.

use super::input::SIZE_LIMIT;
use crate::hunt::lists::{Job, PackedList};
use crate::subject::Algorithm;
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};
use std::collections::{HashMap, VecDeque};
use std::hint::black_box;

/// `libfuzzer_sys::fuzzer_mutate`: from the data, its length and its room, to its new length.
pub(super) type FuzzerMutate = fn(&mut [u8], usize, usize) -> usize;

/// The entries of libFuzzer's table.
const TABLE: u64 = 32;
/// About one mutation in 6,000 writes a given operand, or a neighbour of it.
const DRAWS: usize = 2048;
/// Other mutations soon try every size up to this.
const SMALL: u64 = 2 * TABLE;
const MOST_CONSTANTS: usize = 48;
const MOST_WRITTEN: usize = 100_000;

#[derive(Default)]
pub(super) struct Constants {
    /// The latest last.
    learnt: VecDeque<u64>,
    /// Each number that libFuzzer has written, and whether it was then only a size or a load. That
    /// is remembered, for libFuzzer may write it again later.
    written: HashMap<u64, bool>,
}

impl Constants {
    /// Watches the scheduler on a list that it has been sent before, or on the front of one.
    pub fn learn(
        &mut self,
        algorithm: &Algorithm,
        list: &PackedList,
        mutate: FuzzerMutate,
        rng: &mut impl Rng,
    ) {
        let end =
            if algorithm.is_offline() { list.jobs.len() } else { self.place_in(list, rng) + 1 };
        let sizes = &list.sizes()[..end.min(list.jobs.len())];
        let blank = rng.random_range(1..=u8::MAX);
        let mut draws = vec![[blank; 8]; DRAWS];
        let clear_table =
            || (0..TABLE).for_each(|entry| _ = black_box(black_box(entry) == black_box(0)));
        let read_table = || draws.iter_mut().for_each(|draw| _ = mutate(draw, 8, 8));
        let Some(loads) =
            algorithm.around_last_answer(sizes, list.machines, clear_table, read_table)
        else {
            return;
        };
        let written = draws.into_iter().filter(|draw| draw[0] != blank).map(u64::from_le_bytes);
        for operand in written.filter(|operand| (SMALL..SIZE_LIMIT).contains(operand)) {
            let is_own = sizes.iter().chain(&loads).any(|own| own.abs_diff(operand) <= 1);
            self.note(operand, is_own);
        }
    }

    /// libFuzzer writes an operand or either of its neighbours, but it also writes stray bytes of
    /// other inputs. So a number counts once all three have come.
    fn note(&mut self, operand: u64, is_own: bool) {
        if self.written.len() >= MOST_WRITTEN {
            self.written.clear();
        }
        self.written.entry(operand).or_insert(is_own);
        for middle in operand - 1..=operand + 1 {
            let is_constant =
                (middle - 1..=middle + 1).all(|it| self.written.get(&it) == Some(&false));
            if is_constant && !self.learnt.contains(&middle) {
                self.learnt.push_back(middle);
            }
        }
        self.learnt.drain(..self.learnt.len().saturating_sub(MOST_CONSTANTS));
    }

    /// Puts one or two of the constants into the list. `None` if there are none.
    pub fn inserted(&mut self, mut list: PackedList, rng: &mut impl Rng) -> Option<PackedList> {
        let at = self.place_in(&list, rng);
        for _ in 0..rng.random_range(1..=2) {
            let size = *self.learnt.make_contiguous().choose(rng)?;
            list.jobs.insert(at, Job::new(size, rng.random_range(0..list.machines)));
        }
        Some(list)
    }

    /// One constant may lead to a test for another, so half of the places are right after one.
    fn place_in(&self, list: &PackedList, rng: &mut impl Rng) -> usize {
        let constants =
            (0..list.jobs.len()).filter(|&at| self.learnt.contains(&list.jobs[at].size));
        let after = constants.choose(rng).filter(|_| rng.random_bool(0.5)).map(|at| at + 1);
        after.unwrap_or_else(|| rng.random_range(0..=list.jobs.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_that_comes_with_both_neighbours_and_is_no_load_is_a_constant() {
        let mut constants = Constants::default();
        [299, 300, 301].into_iter().for_each(|load| constants.note(load, true));
        [901, 500, 899, 299, 501, 300, 900, 301]
            .into_iter()
            .for_each(|it| constants.note(it, false));
        assert_eq!(constants.learnt, [900]);
    }
}
