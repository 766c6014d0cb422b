//! Chooses what the next task of an activity starts from.

use super::effort::Activity;
use super::found::Found;
use super::task::Work;
use super::tuned::*;
use crate::hunt::driver::{Known, Ladder, Pool, Rung};
use crate::hunt::moves::Strategy;
use rand::Rng;

/// `None` if there is nothing yet to work on.
pub(super) fn next_work(
    activity: Activity,
    ladder: &Ladder<Found>,
    rung: usize,
    rng: &mut impl Rng,
) -> Option<Work> {
    let (here, below) = (&ladder[rung].known, ladder[rung].below.map(|at| &ladder[at].known));
    match activity {
        Activity::Explore => Some(Work::Explore),
        Activity::Refine if ladder[rung].machines > RESHAPED_MACHINES => {
            refine_best(ladder, rung, rng)
        }
        Activity::Refine => refine(here, below, rng),
        Activity::Polish => polish(here, below, rng),
        Activity::Raw => Some(raw(&ladder[rung], rng)),
    }
}

fn refine(here: &Found, below: Option<&Found>, rng: &mut impl Rng) -> Option<Work> {
    match (below.and_then(|below| below.pick_strategy(rng)), here.pick_strategy(rng)) {
        (Some(lifted), own) if own.is_none() || rng.random_bool(REFINE_FROM_BELOW) => {
            Some(Work::Refine(lifted, 0))
        }
        (_, own) => own.map(|own| Work::Refine(own, rng.random_range(0..=2))),
    }
}

/// The best strategy of this rung or below.
fn refine_best(ladder: &Ladder<Found>, rung: usize, rng: &mut impl Rng) -> Option<Work> {
    let pool: fn(&Rung<Found>) -> &Pool<Strategy> = match rng.random_bool(FINISHING_ON_MANY) {
        true => |rung| &rung.known.finishing,
        false => |rung| &rung.known.plain,
    };
    let best = ladder.downward(rung).map(pool).max_by(|a, b| a.best().total_cmp(&b.best()))?;
    let below = ladder[rung].below.filter(|_| rng.random_bool(FROM_BELOW_ON_MANY));
    let strategy = below.and_then(|below| pool(&ladder[below]).first()).or(best.first());
    strategy.map(|strategy| Work::Refine(strategy.clone(), 0))
}

fn polish(here: &Found, below: Option<&Found>, rng: &mut impl Rng) -> Option<Work> {
    let below = below.filter(|_| here.is_black_box() && rng.random_bool(POLISH_FROM_BELOW));
    below.unwrap_or(here).pick_strategy(rng).map(Work::Polish)
}

fn raw(Rung { machines, known: here, .. }: &Rung<Found>, rng: &mut impl Rng) -> Work {
    let can_pile_higher = (PILED_RATIO..0.99 * *machines as f64).contains(&here.best());
    if here.is_black_box() && can_pile_higher && rng.random_bool(LONGEST_PILE) {
        return Work::Pile;
    }
    let is_polished = !here.raw_lags() && rng.random_bool(RAW_FROM_POLISHED);
    let pool = if is_polished { &here.polished } else { &here.raw };
    Work::Raw(pool.pick(rng).filter(|_| rng.random_bool(RAW_FROM_POOL)).cloned())
}
