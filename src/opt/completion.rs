//! Branch and bound by bin completion: fill one machine after another, up to a capacity.
//!
//! A machine starts with the largest job left, and takes further jobs from large to small. The
//! three dominance rules each drop a filling that an exchange with another machine would make
//! lexicographically larger. So the largest filling that leads to a packing survives them all.

use super::assignment::Assignment;
use super::bounds::{Totals, without_sand};
use super::meter::{Meter, Spent};
use super::seen::Seen;
use crate::check::Run;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU64, Ordering};

/// Caps on the recursion and on the lists that it keeps. Past them the search gives up.
const MAX_DEPTH: usize = 1500;
const MAX_ITEMS: usize = 1 << 21;
/// Threads share out the subtrees at this depth, or higher up if there are few sizes.
const SPLIT_DEPTH: usize = 12;

bitflags::bitflags! {
    /// The ways to prune. Tests switch them on one at a time.
    #[derive(Clone, Copy, Debug)]
    pub(super) struct Rules: u8 {
        /// The gaps together cannot exceed the room to spare.
        const WASTE = 1;
        /// No job left out fits the gap.
        const MAXIMAL = 1 << 1;
        /// No job left out can replace a smaller one.
        const SWAP = 1 << 2;
        /// No job left out can replace all the smaller ones.
        const TAIL = 1 << 3;
        /// The smaller jobs must be able to close the gap as far as the other rules demand.
        const REACH = 1 << 4;
        /// The counting bound holds for the jobs and machines left.
        const COUNTING = 1 << 5;
        /// The same jobs are not tried twice.
        const SEEN = 1 << 6;
        /// Jobs that always find room are placed last, without branching.
        const SAND = 1 << 7;
    }
}

impl Default for Rules {
    fn default() -> Self {
        Self::all()
    }
}

#[derive(Clone, Copy)]
struct Item {
    size: u64,
    count: u64,
    /// The work of this and all smaller items when the machine was opened.
    work: u64,
    run: usize,
}

/// The machine being filled, and where its list of items lies.
struct Machine {
    /// Counts down to 0, so it is also the number of machines still empty.
    index: usize,
    start: usize,
    end: usize,
    smallest: u64,
}

/// How far a machine is filled.
#[derive(Clone, Copy)]
struct Filling {
    /// The first item not yet decided.
    next: usize,
    gap: u64,
    /// The final gap must be less than this.
    limit: u64,
    /// The smallest size before `next` of which a job is left out.
    left_out: Option<u64>,
}

/// Scratch space, and the packing last found.
#[derive(Default)]
pub(super) struct Completion {
    pub rules: Rules,
    pub assignment: Assignment,
    /// A stack of lists: the jobs that were left when each machine was opened.
    items: Vec<Item>,
    left: Vec<Run>,
    totals: Totals,
    seen: Seen,
    gaps: Vec<(u64, usize)>,
}

impl Completion {
    /// The makespan of a packing within `capacity`, or `None` if there is none.
    pub fn fit(
        &mut self,
        runs: &[Run],
        machines: usize,
        capacity: u64,
        meter: &mut Meter,
    ) -> Result<Option<u64>, Spent> {
        self.fit_share(runs, machines, capacity, None, meter)
    }

    /// Like `fit`, on the subtrees whose numbers this thread draws from `tickets`. There is no
    /// packing if every thread that draws from them says so.
    pub fn fit_share(
        &mut self,
        runs: &[Run],
        machines: usize,
        capacity: u64,
        tickets: Option<&AtomicU64>,
        meter: &mut Meter,
    ) -> Result<Option<u64>, Spent> {
        meter.spend(32 + 16 * runs.len() + machines)?;
        if runs.first().is_some_and(|run| run.size > capacity) {
            return Ok(None);
        }
        let large = if self.rules.contains(Rules::SAND) {
            without_sand(runs, machines, capacity)
        } else {
            runs
        };
        if large.len() > MAX_ITEMS {
            return Err(Spent);
        }
        self.assignment.shares.clear();
        self.items.clear();
        let item = |(run, &Run { size, count })| Item { size, count, work: 0, run };
        self.items.extend(large.iter().enumerate().map(item));
        self.seen.reset(large);
        let split = tickets.map(|tickets| Split {
            tickets,
            depth: (large.len() / 4).clamp(1, SPLIT_DEPTH),
            passed: 0,
            drawn: tickets.fetch_add(1, Ordering::Relaxed),
        });
        let mut search = Search { state: self, capacity, split, meter };
        let found = search.open(0, machines)?;
        Ok(found.then(|| self.add_sand(&runs[large.len()..], machines, capacity)))
    }

    /// Completes `assignment` with the jobs that `without_sand` dropped, and returns its makespan.
    pub fn add_sand(&mut self, sand: &[Run], machines: usize, capacity: u64) -> u64 {
        self.gaps.clear();
        self.gaps.extend((0..machines).map(|machine| (capacity, machine)));
        for &(machine, run) in &self.assignment.shares {
            self.gaps[machine].0 -= run.size * run.count;
        }
        let mut gaps = BinaryHeap::from(std::mem::take(&mut self.gaps));
        for &Run { size, mut count } in sand {
            while count > 0 {
                let mut widest = gaps.peek_mut().expect("there is a machine");
                let taken = count.min(widest.0 / size);
                assert!(taken > 0, "sand always finds room");
                widest.0 -= taken * size;
                count -= taken;
                self.assignment.put(widest.1, size, taken);
            }
        }
        self.gaps = gaps.into_vec();
        self.gaps.iter().map(|gap| capacity - gap.0).max().unwrap_or(0)
    }
}

/// All threads walk the same top of the tree, and number the nodes at `depth` as they pass.
struct Split<'a> {
    tickets: &'a AtomicU64,
    depth: usize,
    passed: u64,
    drawn: u64,
}

impl Split<'_> {
    fn owns_next(&mut self) -> bool {
        if self.drawn < self.passed {
            self.drawn = self.tickets.fetch_add(1, Ordering::Relaxed);
        }
        self.passed += 1;
        self.drawn + 1 == self.passed
    }
}

struct Search<'a, 'm> {
    state: &'a mut Completion,
    capacity: u64,
    split: Option<Split<'a>>,
    meter: &'a mut Meter<'m>,
}

impl Search<'_, '_> {
    /// Packs what is left of the top list, which begins at `parent`, on `machines`.
    fn open(&mut self, parent: usize, machines: usize) -> Result<bool, Spent> {
        let items = &mut self.state.items;
        let start = items.len();
        self.meter.spend(16 + 12 * (start - parent))?;
        if start > MAX_ITEMS {
            return Err(Spent);
        }
        for index in parent..start {
            if items[index].count > 0 {
                items.push(items[index]);
            }
        }
        let found = items.len() == start || (machines > 0 && self.start(start, machines)?);
        self.state.items.truncate(start);
        Ok(found)
    }

    fn start(&mut self, start: usize, machines: usize) -> Result<bool, Spent> {
        let Completion { rules, assignment, items, left, totals, seen, .. } = &mut *self.state;
        let (end, list) = (items.len(), &mut items[start..]);
        let mut work = 0;
        for item in list.iter_mut().rev() {
            work += item.size * item.count;
            item.work = work;
        }
        if work <= self.capacity {
            list.iter().for_each(|item| assignment.put(machines - 1, item.size, item.count));
            return Ok(true);
        }
        let mut limit = u64::MAX;
        if rules.contains(Rules::WASTE) {
            let room = machines as u128 * u128::from(self.capacity);
            let Some(spare) = room.checked_sub(work.into()) else { return Ok(false) };
            limit = u64::try_from(spare + 1).unwrap_or(u64::MAX);
        }
        // Above the split, what one thread has seen must not change how it numbers the nodes.
        let alone = self.split.as_ref().is_none_or(|split| assignment.shares.len() >= split.depth);
        let counts = list.iter().map(|item| (item.run, item.count));
        if rules.contains(Rules::SEEN) && alone && seen.visit(counts, machines) {
            return Ok(false);
        }
        if rules.contains(Rules::COUNTING) {
            self.meter.spend(16 * list.len())?;
            left.clear();
            left.extend(list.iter().map(|item| Run { size: item.size, count: item.count }));
            if totals.refutes(left, machines, self.capacity) {
                return Ok(false);
            }
        }
        let machine =
            Machine { index: machines - 1, start, end, smallest: list[list.len() - 1].size };
        let next = start + usize::from(list[0].count == 1);
        let filling = Filling { next, gap: self.capacity - list[0].size, limit, left_out: None };
        self.take(&machine, start, 1, filling)
    }

    /// Puts `count` of an item on the machine, which leads to `filling`, and searches on.
    fn take(
        &mut self,
        machine: &Machine,
        item: usize,
        count: u64,
        filling: Filling,
    ) -> Result<bool, Spent> {
        let depth = self.state.assignment.shares.len() + 1;
        if depth > MAX_DEPTH {
            return Err(Spent);
        }
        if self.split.as_mut().is_some_and(|split| split.depth == depth && !split.owns_next()) {
            return Ok(false);
        }
        self.state.items[item].count -= count;
        self.state.assignment.put(machine.index, self.state.items[item].size, count);
        if self.fill(machine, filling)? {
            return Ok(true);
        }
        self.state.assignment.shares.pop();
        self.state.items[item].count += count;
        Ok(false)
    }

    fn fill(&mut self, machine: &Machine, filling: Filling) -> Result<bool, Spent> {
        let Filling { next, gap, mut limit, left_out } = filling;
        let rules = self.state.rules;
        self.meter.spend(24)?;
        let too_large = self.state.items[next..machine.end].partition_point(|item| item.size > gap);
        let most_jobs = gap / machine.smallest;
        for index in next + too_large..machine.end {
            let Item { size, count, work, .. } = self.state.items[index];
            let reach = work.min(most_jobs.saturating_mul(size));
            if rules.contains(Rules::REACH) && gap.saturating_sub(reach) >= limit {
                return Ok(false);
            }
            let larger =
                if index > next { Some(self.state.items[index - 1].size) } else { left_out };
            let swap_limit = match larger {
                Some(larger) if rules.contains(Rules::SWAP) => limit.min(larger - size),
                _ => limit,
            };
            let most = if count == 1 { 1 } else { count.min(gap / size) };
            for taken in (1..=most).rev() {
                self.meter.spend(6)?;
                let gap = gap - taken * size;
                let (limit, left_out) = match taken < count {
                    true => (leave_out(rules, size, gap, swap_limit), Some(size)),
                    false => (swap_limit, larger),
                };
                let stuck = limit == 0 || (gap >= limit && gap < machine.smallest);
                if !stuck
                    && self.take(
                        machine,
                        index,
                        taken,
                        Filling { next: index + 1, gap, limit, left_out },
                    )?
                {
                    return Ok(true);
                }
            }
            limit = leave_out(rules, size, gap, limit);
        }
        Ok(gap < limit && self.open(machine.start, machine.index)?)
    }
}

/// The limit on the final gap once a job of `size` is passed over while the gap is `gap`.
fn leave_out(rules: Rules, size: u64, gap: u64, mut limit: u64) -> u64 {
    if rules.contains(Rules::MAXIMAL) {
        limit = limit.min(size);
    }
    if rules.contains(Rules::TAIL) && size <= gap {
        limit = limit.min(gap - size);
    }
    limit
}
