//! Changes to inputs, each a function of its inputs and its seed alone.

use super::CHEAP_MACHINES;
use super::genome::{Genome, MACHINES, MOST_EDITS, MUTATOR, USUAL_MACHINES};
use crate::hunt::moves::Mutator;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A structure-aware mutation of an input, for `fuzz_mutator!`. It uses the search's own moves.
pub fn mutate(bytes: &[u8], seed: u32) -> Vec<u8> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
    let classes_up_to = |most| MACHINES.partition_point(|&machines| machines <= most);
    let (mut genome, usual) = (Genome::decode(bytes), classes_up_to(USUAL_MACHINES));
    match rng.random_range(0..20) {
        0 => genome.strategy = MUTATOR.random(rng),
        1..=2 => genome.size_class = rng.random_range(0..usual),
        3 => genome.size_class = (genome.size_class + 1).min(MACHINES.len() - 1),
        4..=6 if genome.edits.len() < MOST_EDITS => genome.edits.push(rng.random()),
        4..=7 if !genome.edits.is_empty() => {
            genome.edits.remove(rng.random_range(0..genome.edits.len()));
        }
        _ => MUTATOR.mutate(&mut genome.strategy, rng),
    }
    // A blind change seldom helps, so an input keeps many machines less often the dearer they are.
    let machines = MACHINES[genome.size_class];
    if machines > CHEAP_MACHINES && !rng.random_bool(8.0 / machines as f64) {
        genome.size_class = rng.random_range(0..classes_up_to(CHEAP_MACHINES));
    }
    genome.encode()
}

/// As [`mutate`], in at most `most` bytes. An input that is longer is simplified instead, which is
/// what `cargo fuzz tmin` asks for.
pub fn mutate_within(bytes: &[u8], seed: u32, most: usize) -> Vec<u8> {
    let mut changed = if bytes.len() > most { simplify(bytes, seed) } else { mutate(bytes, seed) };
    changed.truncate(most);
    changed
}

/// Leaves out a part: of the strategy, or else of the bytes, which suits an offline scheduler's.
fn simplify(bytes: &[u8], seed: u32) -> Vec<u8> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
    let mut genome = Genome::decode(bytes);
    let (moves, edits) = (&mut genome.strategy.moves, &mut genome.edits);
    let at = rng.random_range(0..moves.len().max(1));
    match rng.random_range(0..6) {
        0 if !edits.is_empty() => drop(edits.remove(rng.random_range(0..edits.len()))),
        1 if !moves.is_empty() => drop(moves.remove(at)),
        2 if !moves.is_empty() => moves[at].ramp = None,
        3 => genome.strategy.set_sand(None),
        4 => {}
        _ => {
            let cut = (1 + 2 * rng.random_range(0..=bytes.len() / 2)).min(bytes.len());
            return [&bytes[..cut], bytes.get(cut + 2..).unwrap_or_default()].concat();
        }
    }
    genome.encode()
}

/// Steps from one input along, or against, its difference from another, for `fuzz_crossover!`.
/// Inputs of different shapes are joined instead: the front of one, and the back of the other.
pub fn cross(first: &[u8], second: &[u8], seed: u32) -> Vec<u8> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
    let (mut child, other) = (Genome::decode(first), Genome::decode(second).strategy);
    if child.strategy.same_shape(&other) {
        let weight = rng.random_range(-1.0..1.0);
        let genes = child.strategy.genes().into_iter().zip(other.genes());
        child
            .strategy
            .set_genes(&genes.map(|(own, its)| own + weight * (own - its)).collect::<Vec<_>>());
    } else {
        let moves = &mut child.strategy.moves;
        moves.truncate(rng.random_range(0..=moves.len()));
        moves.extend(&other.moves[rng.random_range(0..=other.moves.len())..]);
        moves.truncate(Mutator::MOST_MOVES);
    }
    child.encode()
}
