//! A fuzzer's bytes as a strategy or as a list. Any bytes decode, to a bounded amount of work.

use crate::hunt::lists::{Job, PackedList};
use crate::hunt::moves::{Action, Count, Move, Mutator, Ramp, Sand, Strategy};
use crate::hunt::strategies::FUZZ_GRAINS;

/// Dense where each m behaves differently. Each is brought within the machines that are played.
pub(super) const MACHINES: [usize; 27] = [
    2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 32, 48, 64, 100, 128, 200, 300, 400, 640, 1000, 2000,
    5000, 10_000, 30_000, 100_000,
];
/// The most that a built-in rule is played on, unless more are asked for.
pub(super) const USUAL_MACHINES: usize = 1000;
/// Plays on up to this many machines are cheap, and what works there lifts to more.
pub(super) const CHEAP_MACHINES: usize = 32;
pub(super) const MUTATOR: Mutator = Mutator { most_grains: FUZZ_GRAINS, ..Mutator::FINEST };
pub(super) const MOST_EDITS: usize = 6;
pub(super) const MOST_JOBS: usize = 200;
/// A list's sizes are below this.
pub(super) const SIZE_LIMIT: u64 = 1 << 40;
/// A first byte from this up marks a list.
const LIST_MARK: u8 = 128;
const GENE_STEPS: f64 = u32::MAX as f64;

/// The first byte tells which it is, so a mutator needs to know nothing of the scheduler.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Input {
    Strategy(StrategyInput),
    /// In bytes: m, and then for each job eight of its size and one of its machine in the packing.
    /// The sizes stand as the scheduler compares them, so that libFuzzer can match them.
    List(PackedList),
}

/// In bytes: m, whether there is sand, finish, the number of moves, two for the sand, three for
/// each move, four for each number, and then four for each edit.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct StrategyInput {
    /// An index into [`MACHINES`].
    pub size_class: usize,
    pub strategy: Strategy,
    /// The seeds of raw edits, which are made to the jobs that the strategy sent.
    pub edits: Vec<u32>,
}

impl Input {
    pub fn decode(bytes: &[u8]) -> Self {
        let Some((&first @ LIST_MARK.., rest)) = bytes.split_first() else {
            return Self::Strategy(StrategyInput::decode(bytes));
        };
        let machines = 2 + usize::from(first - LIST_MARK) % (CHEAP_MACHINES - 1);
        let job = |&[size @ .., bin]: &[u8; 9]| {
            Job::new(u64::from_le_bytes(size) % SIZE_LIMIT, usize::from(bin) % machines)
        };
        let jobs = rest.as_chunks().0.iter().take(MOST_JOBS).map(job);
        Self::List(PackedList { machines, jobs: jobs.filter(|job| job.size > 0).collect() })
    }

    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Strategy(input) => input.encode(),
            Self::List(PackedList { machines, jobs }) => {
                let mut bytes = vec![LIST_MARK + (machines.clamp(&2, &CHEAP_MACHINES) - 2) as u8];
                for Job { size, bin, .. } in jobs.iter().take(MOST_JOBS) {
                    bytes.extend(size.min(&(SIZE_LIMIT - 1)).to_le_bytes());
                    bytes.push(*bin as u8);
                }
                bytes
            }
        }
    }
}

impl StrategyInput {
    /// The input that plays on these machines, if they are a class or an end of those played.
    pub fn on(machines: usize, strategy: Strategy, fewest: usize) -> Self {
        let nearest = |above| if machines == fewest { 0 } else { above };
        let size_class = MACHINES.binary_search(&machines).unwrap_or_else(nearest);
        Self { size_class, strategy, edits: Vec::new() }
    }

    fn decode(bytes: &[u8]) -> Self {
        let mut input = bytes.iter().copied();
        let mut next = || input.next().unwrap_or(0);
        let mut below = |limit: usize| usize::from(next()) % limit;
        let size_class = below(MACHINES.len());
        let (has_sand, finish, count) =
            (below(2) == 1, below(2) == 1, below(Mutator::MOST_MOVES + 1));
        let sand = has_sand.then(|| {
            let fine = Sand::fine(1 + below(FUZZ_GRAINS as usize) as u32);
            (Sand { halvings: below(fine.halvings as usize + 1) as u32, ..fine }, 1.0)
        });
        let moves = (0..count).map(|_| Move {
            action: Action::ALL[below(Action::ALL.len())],
            count: match below(5) {
                0 => Count::Share(0.0),
                1 => Count::Rest,
                more => Count::Exactly(more as u64 - 1),
            },
            level: 0.0,
            ramp: (below(2) == 1).then_some(Ramp { knee: 0.0, rise: 0.0, bend: 0.0 }),
        });
        let mut strategy = Strategy::new(sand, moves.collect(), finish);
        strategy.map_genes(|_, (low, high)| {
            low + (high - low) * f64::from(u32::from_le_bytes([(); 4].map(|()| next())))
                / GENE_STEPS
        });
        let rest: Vec<u8> = input.take(4 * MOST_EDITS).collect();
        let edits = rest.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        Self { size_class, strategy, edits }
    }

    fn encode(&self) -> Vec<u8> {
        let Strategy { sand, moves, finish, .. } = &self.strategy;
        let mut bytes = vec![
            self.size_class as u8,
            u8::from(sand.is_some()),
            u8::from(*finish),
            moves.len() as u8,
        ];
        bytes.extend(sand.iter().flat_map(|sand| [(sand.grains - 1) as u8, sand.halvings as u8]));
        for step in moves {
            let count = match step.count {
                Count::Share(_) => 0,
                Count::Rest => 1,
                Count::Exactly(count) => count as u8 + 1,
            };
            bytes.extend([step.action as u8, count, u8::from(step.ramp.is_some())]);
        }
        self.strategy.clone().map_genes(|gene, (low, high)| {
            bytes.extend((((gene - low) / (high - low) * GENE_STEPS).round() as u32).to_le_bytes());
            gene
        });
        bytes.extend(self.edits.iter().flat_map(|seed| seed.to_le_bytes()));
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn any_bytes_decode_to_an_input_that_survives_encoding() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for length in 0..300 {
            let bytes: Vec<u8> = (0..length).map(|_| rng.random()).collect();
            let input = Input::decode(&bytes);
            assert_eq!(Input::decode(&input.encode()), input);
        }
    }
}
