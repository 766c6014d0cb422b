//! The sets of jobs that one search has already failed to pack.

use crate::check::Run;

const MIN_SLOTS: usize = 1 << 6;
const MAX_SLOTS: usize = 1 << 20;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The counts as digits of one number. It is no hash: equal keys mean equal jobs.
    key: u128,
    machines: usize,
    search: u64,
}

/// A cache in which a new entry overwrites an old one.
#[derive(Default)]
pub(super) struct Seen {
    /// The place value of each run's count, last run first, for as many as fit a key.
    places: Vec<u128>,
    runs: usize,
    slots: Vec<Slot>,
    /// The slots in use grow with the search, so that a short one stays in the CPU's cache.
    used: usize,
    visits: usize,
    search: u64,
}

impl Seen {
    pub fn reset(&mut self, runs: &[Run]) {
        self.search += 1;
        (self.runs, self.used, self.visits) = (runs.len(), 0, 0);
        self.places.clear();
        self.places.extend(runs.iter().rev().scan(1u128, |next, run| {
            let place = *next;
            *next = place.checked_mul(u128::from(run.count) + 1)?;
            Some(place)
        }));
    }

    /// Records `(run, count)` pairs. Says whether they were met before with as many machines.
    pub fn visit(&mut self, counts: impl Iterator<Item = (usize, u64)>, machines: usize) -> bool {
        let mut key = 0;
        for (run, count) in counts {
            let Some(place) = self.places.get(self.runs - 1 - run) else { return false };
            key += place * u128::from(count);
        }
        if self.visits >= self.used && self.used < MAX_SLOTS {
            self.used = (4 * self.used).max(MIN_SLOTS);
            self.slots.resize(self.used.max(self.slots.len()), Slot::default());
        }
        self.visits += 1;
        let mix = |bits: u64| bits.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = mix(key as u64 ^ mix((key >> 64) as u64));
        let slot = &mut self.slots[(hash >> (64 - self.used.ilog2())) as usize];
        let met = slot.search == self.search && slot.key == key && slot.machines >= machines;
        if !met {
            *slot = Slot { key, machines, search: self.search };
        }
        met
    }
}
