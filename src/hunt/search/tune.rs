//! Improving one strategy: its shape by annealing, and its numbers by differential evolution.

use crate::check::Result;
use crate::hunt::moves::{Count, HOT, Mutator, Player, SHARE, Strategy, acceptance_floor};
use rand::Rng;
use rand::seq::IteratorRandom;
use rand_distr::StandardNormal;

#[derive(Clone, Debug)]
pub(super) struct Rated {
    pub ratio: f64,
    pub strategy: Strategy,
}

impl Rated {
    pub fn play(player: &mut Player, strategy: Strategy) -> Result<Self> {
        Ok(Self { ratio: player.estimate(&strategy, 0.0)?, strategy })
    }
}

/// Anneals a random strategy for half of the budget, and tunes it for the rest.
pub(super) fn explore(player: &mut Player, mutator: Mutator, rng: &mut impl Rng) -> Result<Rated> {
    let start = Rated::play(player, mutator.random(rng))?;
    let shaped = anneal(player, start, mutator, rng)?;
    let shaped = prune(player, shaped)?;
    evolve(player, shaped, Spread { shares: 0.03, others: 0.03 }, rng)
}

/// Tunes a strategy, after this many changes of shape.
pub(super) fn refine(
    player: &mut Player,
    (strategy, mutator): (&Strategy, Mutator),
    changes: u32,
    rng: &mut impl Rng,
) -> Result<Rated> {
    let mut strategy = with_suited_sand(strategy, mutator);
    if player.is_black_box() && rng.random_bool(0.5) {
        // What was found while answers were scarce has coarse sand.
        strategy.set_sand(strategy.depth().map(|depth| (mutator.sand(u32::MAX), depth)));
    }
    (0..changes).for_each(|_| mutator.reshape(&mut strategy, rng));
    // On many machines plays are dear, and a lifted strategy is already close.
    let widest = (20.0 / player.machines() as f64).clamp(0.004, 0.1);
    let width = widest * 10f64.powf(rng.random_range(-1.5..0.0));
    let mut spread = Spread { shares: width, others: width };
    // A count is a whole number, and tuning settles on one too early: try the next.
    if changes == 0 && rng.random_bool(0.4) {
        nudge_a_count(&mut strategy, player.machines(), rng);
        spread.shares = 0.0;
    }
    let start = Rated::play(player, strategy)?;
    let tuned = evolve(player, start, spread, rng)?;
    prune(player, tuned)
}

pub(super) fn with_suited_sand(strategy: &Strategy, mutator: Mutator) -> Strategy {
    let mut strategy = strategy.clone();
    let sand = strategy.sand.map(|sand| mutator.sand(sand.grains));
    strategy.set_sand(sand.zip(strategy.depth()));
    strategy
}

fn nudge_a_count(strategy: &mut Strategy, machines: usize, rng: &mut impl Rng) {
    let counts = strategy.moves.iter_mut().map(|step| &mut step.count);
    let partial = counts.filter(|count| matches!(count, Count::Share(share) if *share < 0.95));
    if let Some(Count::Share(share)) = partial.choose(rng) {
        let most = 1 + machines as i32 / 200;
        *share = (*share + f64::from(rng.random_range(-most..=most)) / machines as f64).max(0.0);
    }
}

/// Keeps `finish` as it is: pouring sand for ever is easy, and would drown every other idea.
fn anneal(
    player: &mut Player,
    start: Rated,
    mutator: Mutator,
    rng: &mut impl Rng,
) -> Result<Rated> {
    let (mut current, mut best) = (start.clone(), start);
    while player.progress() < 0.5 && !player.exhausted() {
        let mut strategy = current.strategy.clone();
        mutator.mutate(&mut strategy, rng);
        strategy.finish = current.strategy.finish;
        let progress = 2.0 * player.progress();
        let floor =
            acceptance_floor((&current.strategy, current.ratio), &strategy, HOT, progress, rng);
        let ratio = player.estimate(&strategy, floor)?;
        if ratio >= floor {
            current = Rated { ratio, strategy };
            if ratio > best.ratio {
                best = current.clone();
            }
        }
    }
    Ok(best)
}

/// How widely a population is scattered at first. Numbers that are not scattered stay fixed.
#[derive(Clone, Copy)]
struct Spread {
    shares: f64,
    others: f64,
}

/// The ratio is a minimum over several limits, so good strategies lie on thin ridges. Steps along
/// the differences within a population follow a ridge, where independent steps fall off it.
fn evolve(player: &mut Player, start: Rated, spread: Spread, rng: &mut impl Rng) -> Result<Rated> {
    let (centre, origin) = (start.strategy.clone(), start.strategy.genes());
    let size = (3 * origin.len() + 4).min(40);
    // The ratio ignores scale, so one level is pinned: drifting along the scale gains nothing.
    let pinned = centre.moves.iter().map(|step| step.level).fold(0.0, f64::max);
    let pinned = origin.iter().rposition(|&gene| gene == pinned);
    let rate = |player: &mut Player, genes: Vec<f64>, floor: f64| -> Result<_> {
        let mut strategy = centre.clone();
        strategy.set_genes(&genes);
        let genes = strategy.genes();
        Ok((Rated { ratio: player.estimate(&strategy, floor)?, strategy }, genes))
    };
    let mut members = vec![(start, origin.clone())];
    while members.len() < size && !origin.is_empty() && !player.exhausted() {
        let mut genes = Vec::new();
        centre.clone().map_genes(|gene, range| {
            let width = if range == SHARE { spread.shares } else { spread.others };
            let width = if pinned == Some(genes.len()) { 0.0 } else { width };
            genes.push(gene + width * rng.sample::<f64, _>(StandardNormal));
            gene
        });
        members.push(rate(player, genes, 0.0)?);
    }
    loop {
        members.sort_by(|a, b| b.0.ratio.total_cmp(&a.0.ratio));
        if player.exhausted() || members[0].0.ratio - members[members.len() - 1].0.ratio < 1e-7 {
            return Ok(members.swap_remove(0).0);
        }
        for target in 0..size {
            let [leader, plus, minus] =
                [size / 4, size, size].map(|among| &members[rng.random_range(0..among)].1);
            let (floor, own) = (members[target].0.ratio, &members[target].1);
            let weight = rng.random_range(0.4..1.0);
            let step = |i: usize| own[i] + weight * (leader[i] - own[i] + plus[i] - minus[i]);
            let trial = rate(player, (0..own.len()).map(step).collect(), floor)?;
            if trial.0.ratio >= floor {
                members[target] = trial;
            }
            if player.exhausted() {
                break;
            }
        }
    }
}

/// Drops each move and ramp that gains nothing.
fn prune(player: &mut Player, mut best: Rated) -> Result<Rated> {
    for at in (0..best.strategy.moves.len()).rev() {
        let (mut dropped, mut flat) = (best.strategy.clone(), best.strategy.clone());
        dropped.moves.remove(at);
        let had_ramp = flat.moves[at].ramp.take().is_some();
        for strategy in [Some(dropped), had_ramp.then_some(flat)].into_iter().flatten() {
            let floor = (best.ratio - 1e-7).max(1.0);
            let ratio = if player.interrupted() || player.answers() / 2 > player.most_answers {
                0.0
            } else {
                player.estimate(&strategy, floor)?
            };
            if ratio >= floor {
                best = Rated { ratio, strategy };
                break;
            }
        }
    }
    Ok(best)
}
