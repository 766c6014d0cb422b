//! Fuzzer bytes as a strategy and a machine count. Any bytes decode, to a bounded amount of work.

use crate::hunt::moves::{Action, Count, Move, Mutator, Ramp, Strategy};

/// Dense where each m behaves differently. Each is brought within the machines that are played.
pub(super) const MACHINES: [usize; 27] = [
    2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 32, 48, 64, 100, 128, 200, 300, 400, 640, 1000, 2000,
    5000, 10_000, 30_000, 100_000,
];
/// The most that a built-in rule is played on, unless more are asked for.
pub(super) const USUAL_MACHINES: usize = 1000;
pub(super) const MUTATOR: Mutator = Mutator { most_grains: 1 << 8, ..Mutator::FINEST };
pub(super) const MOST_EDITS: usize = 6;
const GENE_STEPS: f64 = u16::MAX as f64;

/// In bytes: m, sand, finish, the number of moves, three for each move, two for each number, and
/// then four for each edit.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Genome {
    /// An index into [`MACHINES`].
    pub size_class: usize,
    pub strategy: Strategy,
    /// The seeds of raw edits, which are made to the jobs that the strategy sent.
    pub edits: Vec<u32>,
}

impl Genome {
    /// The input that plays on these machines, if they are a class or an end of those played.
    pub fn on(machines: usize, strategy: Strategy, fewest: usize) -> Self {
        let nearest = |above| if machines == fewest { 0 } else { above };
        let size_class = MACHINES.binary_search(&machines).unwrap_or_else(nearest);
        Self { size_class, strategy, edits: Vec::new() }
    }

    pub fn decode(bytes: &[u8]) -> Self {
        let mut input = bytes.iter().copied();
        let mut next = || input.next().unwrap_or(0);
        let mut below = |limit: usize| usize::from(next()) % limit;
        let size_class = below(MACHINES.len());
        let sand = below(MUTATOR.most_grains.ilog2() as usize + 2).checked_sub(1);
        let finish = below(2) == 1;
        let moves = (0..below(Mutator::MOST_MOVES + 1)).map(|_| Move {
            action: Action::ALL[below(Action::ALL.len())],
            count: match below(5) {
                0 => Count::Share(0.0),
                1 => Count::Rest,
                more => Count::Exactly(more as u64 - 1),
            },
            level: 0.0,
            ramp: (below(2) == 1).then_some(Ramp { knee: 0.0, rise: 0.0, bend: 0.0 }),
        });
        let sand = sand.map(|power| (MUTATOR.sand(1 << power), 1.0));
        let mut strategy = Strategy::new(sand, moves.collect(), finish);
        strategy.map_genes(|_, (low, high)| {
            low + (high - low) * f64::from(u16::from_le_bytes([next(), next()])) / GENE_STEPS
        });
        let rest: Vec<u8> = input.take(4 * MOST_EDITS).collect();
        let edits = rest.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        Self { size_class, strategy, edits }
    }

    pub fn encode(&self) -> Vec<u8> {
        let Strategy { sand, moves, finish, .. } = &self.strategy;
        let sand = sand.map_or(0, |sand| sand.grains.ilog2() as u8 + 1);
        let mut bytes = vec![self.size_class as u8, sand, u8::from(*finish), moves.len() as u8];
        for step in moves {
            let count = match step.count {
                Count::Share(_) => 0,
                Count::Rest => 1,
                Count::Exactly(count) => count as u8 + 1,
            };
            bytes.extend([step.action as u8, count, u8::from(step.ramp.is_some())]);
        }
        self.strategy.clone().map_genes(|gene, (low, high)| {
            bytes.extend((((gene - low) / (high - low) * GENE_STEPS).round() as u16).to_le_bytes());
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
    fn any_bytes_decode_to_a_genome_that_survives_encoding() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for length in 0..300 {
            let bytes: Vec<u8> = (0..length).map(|_| rng.random()).collect();
            let genome = Genome::decode(&bytes);
            assert_eq!(Genome::decode(&genome.encode()), genome);
        }
    }
}
