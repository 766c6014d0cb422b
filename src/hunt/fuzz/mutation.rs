//! Changes to inputs, each a function of its inputs and its seed alone.

use super::input::{
    CHEAP_MACHINES, Input, MACHINES, MOST_EDITS, MUTATOR, StrategyInput, USUAL_MACHINES,
};
use crate::hunt::draw::{any_magnitude, weighted};
use crate::hunt::lists::{IN_PACKING, PackedList, fresh};
use crate::hunt::moves::{Mutator, Strategy};
use crate::hunt::table::{Change, Mix, Move, Pick, View};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Where the scheduler is not known, this share of the mutations give the other kind of input.
const OTHER_KIND: f64 = 0.03;

#[derive(Clone, Copy)]
enum StrategyMutation {
    Fresh,
    AnyMachines,
    MoreMachines,
    AddEdit,
    DropEdit,
    ChangeMoves,
}

const STRATEGY_MUTATIONS: &[(StrategyMutation, u32)] = &[
    (StrategyMutation::Fresh, 1),
    (StrategyMutation::AnyMachines, 2),
    (StrategyMutation::MoreMachines, 1),
    (StrategyMutation::AddEdit, 3),
    (StrategyMutation::DropEdit, 1),
    (StrategyMutation::ChangeMoves, 12),
];

/// One mutation of a list in this many gives a fresh list, and one other machines.
const NEW_LIST_ONE_IN: u32 = 16;
const LIST_MOVES: Mix = &[
    (Move::Edit(Pick::One, Change::Redraw), 1),
    (Move::AppendLargest, 1),
    (Move::AnyOf(IN_PACKING), 5),
];

/// A structure-aware mutation of an input, for `fuzz_mutator!`. It uses the search's own moves.
/// [`RatioFuzzer::mutate`](super::RatioFuzzer::mutate) does better, for it knows the scheduler.
pub fn mutate(bytes: &[u8], seed: u32) -> Vec<u8> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
    let input = Input::decode(bytes);
    let wants_list = matches!(input, Input::List(_)) != rng.random_bool(OTHER_KIND);
    mutated(input, wants_list, rng).encode()
}

/// An input of the other kind is a fresh one.
pub(super) fn mutated(input: Input, wants_list: bool, rng: &mut impl Rng) -> Input {
    match (input, wants_list) {
        (Input::List(list), true) if !list.jobs.is_empty() => Input::List(mutated_list(list, rng)),
        (_, true) => Input::List(fresh_list(rng)),
        (Input::Strategy(input), false) => Input::Strategy(mutated_strategy(input, rng)),
        (Input::List(list), false) => {
            Input::Strategy(StrategyInput::on(list.machines, MUTATOR.random(rng), 0))
        }
    }
}

fn mutated_strategy(mut input: StrategyInput, rng: &mut impl Rng) -> StrategyInput {
    let classes_up_to = |most| MACHINES.partition_point(|&machines| machines <= most);
    let StrategyInput { size_class, strategy, edits } = &mut input;
    match weighted(STRATEGY_MUTATIONS, rng) {
        StrategyMutation::Fresh => *strategy = MUTATOR.random(rng),
        StrategyMutation::AnyMachines => {
            *size_class = rng.random_range(0..classes_up_to(USUAL_MACHINES))
        }
        StrategyMutation::MoreMachines => *size_class = (*size_class + 1).min(MACHINES.len() - 1),
        StrategyMutation::AddEdit if edits.len() < MOST_EDITS => edits.push(rng.random()),
        StrategyMutation::AddEdit | StrategyMutation::DropEdit if !edits.is_empty() => {
            edits.remove(rng.random_range(0..edits.len()));
        }
        _ => MUTATOR.mutate(strategy, rng),
    }
    // A blind change seldom helps, so an input keeps many machines less often the dearer they are.
    let machines = MACHINES[*size_class];
    if machines > CHEAP_MACHINES && !rng.random_bool(8.0 / machines as f64) {
        *size_class = rng.random_range(0..classes_up_to(CHEAP_MACHINES));
    }
    input
}

fn few_machines(rng: &mut impl Rng) -> usize {
    1 + any_magnitude(CHEAP_MACHINES - 1, rng)
}

fn fresh_list(rng: &mut impl Rng) -> PackedList {
    fresh(&Algorithm::default(), few_machines(rng), rng)
}

fn mutated_list(mut list: PackedList, rng: &mut impl Rng) -> PackedList {
    match rng.random_range(0..NEW_LIST_ONE_IN) {
        0 => return fresh_list(rng),
        1 => return list.on(few_machines(rng)),
        _ => {
            list.jobs =
                View::of_sizes(u32::MAX.into(), list.machines).moved(&list.jobs, LIST_MOVES, rng)
        }
    }
    list.jobs.retain(|job| job.size > 0);
    list
}

/// A mutation of at most `most` bytes. An input that is longer is simplified instead, which is
/// what `cargo fuzz tmin` asks for.
pub fn mutate_within(bytes: &[u8], seed: u32, most: usize) -> Vec<u8> {
    let mut changed = if bytes.len() > most { simplify(bytes, seed) } else { mutate(bytes, seed) };
    changed.truncate(most);
    changed
}

#[derive(Clone, Copy)]
enum Omission {
    Edit,
    Move,
    Ramp,
    Sand,
    UnusedBytes,
}

/// Leaves out a part.
fn simplify(bytes: &[u8], seed: u32) -> Vec<u8> {
    use Omission::*;
    let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
    let mut input = Input::decode(bytes);
    match &mut input {
        Input::List(PackedList { jobs, .. }) if jobs.is_empty() => {}
        Input::List(PackedList { jobs, .. }) => {
            let at = rng.random_range(0..jobs.len());
            jobs.drain(at..at + any_magnitude(jobs.len() - at, rng));
        }
        Input::Strategy(StrategyInput { strategy, edits, .. }) => {
            let at = rng.random_range(0..strategy.moves.len().max(1));
            match weighted(&[(Edit, 1), (Move, 1), (Ramp, 1), (Sand, 1), (UnusedBytes, 1)], rng) {
                Edit if !edits.is_empty() => drop(edits.remove(rng.random_range(0..edits.len()))),
                Move if !strategy.moves.is_empty() => drop(strategy.moves.remove(at)),
                Ramp if !strategy.moves.is_empty() => strategy.moves[at].ramp = None,
                Sand => strategy.set_sand(None),
                _ => {}
            }
        }
    }
    input.encode()
}

/// A child of two inputs, for `fuzz_crossover!`: the front of one, and the back of the other. If they
/// are strategies of one shape, it is a step along, or against, the difference of their numbers.
pub fn cross(first: &[u8], second: &[u8], seed: u32) -> Vec<u8> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
    let mut child = Input::decode(first);
    match (&mut child, Input::decode(second)) {
        (Input::Strategy(child), Input::Strategy(other)) => {
            cross_strategies(&mut child.strategy, &other.strategy, rng)
        }
        (Input::List(child), Input::List(other)) => splice(&mut child.jobs, &other.jobs, rng),
        (child, _) => {
            let is_list = matches!(child, Input::List(_));
            *child = mutated(child.clone(), is_list, rng);
        }
    }
    child.encode()
}

fn cross_strategies(child: &mut Strategy, other: &Strategy, rng: &mut impl Rng) {
    if child.same_shape(other) {
        let (weight, genes) =
            (rng.random_range(-1.0..1.0), child.genes().into_iter().zip(other.genes()));
        child.set_genes(&Vec::from_iter(genes.map(|(own, its)| own + weight * (own - its))));
    } else {
        splice(&mut child.moves, &other.moves, rng);
        child.moves.truncate(Mutator::MOST_MOVES);
    }
}

fn splice<T: Clone>(front: &mut Vec<T>, back: &[T], rng: &mut impl Rng) {
    front.truncate(rng.random_range(0..=front.len()));
    front.extend_from_slice(&back[rng.random_range(0..=back.len())..]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hunt::table::Job;

    #[test]
    fn a_list_is_mutated_as_a_list_and_mostly_keeps_its_jobs() {
        let jobs = (0..12).map(|job| Job::new(1000 + 10 * job as u64, job % 4)).collect();
        let list = PackedList { machines: 4, jobs };
        let is_kin =
            |&seed: &u32| match Input::decode(&mutate(&Input::List(list.clone()).encode(), seed)) {
                Input::List(child) => {
                    list.jobs.iter().filter(|job| child.sizes().contains(&job.size)).count() >= 8
                }
                Input::Strategy(_) => false,
            };
        assert!((0..200).filter(is_kin).count() > 160);
    }
}
