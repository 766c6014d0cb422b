//! The best multipliers near a given path, by linear programming. They make up for rounding K and
//! the breakpoints to whole numbers, which matters only on few machines.

use crate::check::certificate::claims::{PARTS, Step};
use crate::check::certificate::kickstart::Stall;
use crate::check::certificate::multipliers::{Round, UNIT};
use crate::check::certificate::theorem::Constants;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use std::collections::BTreeMap;

/// How many ranks the cuts and the breakpoints may be from those of the path.
const STRAY: usize = 2;
const AMOUNT: (f64, f64) = (0.0, f64::INFINITY);

/// The weights of the machines at one s: 0 below the rank `low`, and then these, of which the last
/// serves for all higher ranks.
struct Weights {
    low: usize,
    rising: Vec<Variable>,
}

impl Weights {
    fn of(&self, rank: usize) -> Option<Variable> {
        Some(self.rising[rank.checked_sub(self.low)?.min(self.rising.len() - 1)])
    }

    fn top(&self) -> Variable {
        self.rising[self.rising.len() - 1]
    }

    fn end(&self) -> usize {
        self.low + self.rising.len()
    }
}

/// `None` if the solver fails.
pub(super) fn around(path: &[Step], stall: &Stall<f64>, m: usize) -> Option<Vec<Round>> {
    let Constants { tall, beta, gamma, lambda, .. } = stall.constants;
    let (kappa, shortfall) = (stall.constants.feedback(m), stall.shortfall);
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let mut later = Weights { low: 0, rising: vec![problem.add_var(0.0, (1.0, 1.0))] };
    let mut rounds = Vec::new();
    let last = (path.len() + STRAY).min(stall.reach).min(m - 1);
    for (short, (p, cut)) in (1..=last).zip(ranks(path, m)) {
        let low = cut.saturating_sub(STRAY + 1).clamp(short, m - 1);
        let end = (cut + STRAY + 1).clamp(low + 1, m);
        let mut rising: Vec<_> = (low + 1..end).map(|_| problem.add_var(0.0, AMOUNT)).collect();
        let next_gain = kappa * (m as f64 * tall - shortfall * (short + 1) as f64) - shortfall;
        rising.push(problem.add_var(next_gain, if short < last { AMOUNT } else { (0.0, 0.0) }));
        for pair in rising.windows(2) {
            problem.add_constraint([(pair[0], 1.0), (pair[1], -1.0)], ComparisonOp::Le, 0.0);
        }
        let (weights, mut refusals) = (Weights { low, rising }, BTreeMap::new());
        let lowest = p.saturating_sub(STRAY).clamp(short, low);
        for j in (lowest..end.max(later.end() + 1).min(m)).rev() {
            let gain = gamma * tall - shortfall * beta * short as f64 / j as f64;
            let mut row = BTreeMap::from([(later.top(), -kappa)]);
            row.extend(refusals.iter().map(|(&i, &refusal)| (refusal, -beta / i as f64)));
            later.of(j - 1).into_iter().for_each(|weight| *row.entry(weight).or_default() -= 1.0);
            let refusal = *refusals.entry(j).or_insert(problem.add_var(gain, AMOUNT));
            row.extend(weights.of(j).into_iter().chain([refusal]).map(|used| (used, 1.0)));
            problem.add_constraint(row, ComparisonOp::Le, 0.0);
        }
        let (over, under) = (problem.add_var(-lambda, AMOUNT), problem.add_var(-1.0, AMOUNT));
        let slope = [(later.top(), -1.0 - kappa), (over, 1.0), (under, -1.0)];
        let refused = refusals.values().map(|&refusal| (refusal, 1.0));
        problem.add_constraint(refused.chain(slope), ComparisonOp::Eq, 0.0);
        rounds.push((short, weights.top(), refusals));
        later = weights;
    }
    let solution = problem.solve().ok()?.into_solution().ok()?;
    let units = |variable| (solution[variable] * f64::from(UNIT)).round() as u32;
    let round = |(short, top, refusals): (usize, Variable, BTreeMap<usize, Variable>)| Round {
        cap: units(top),
        refusals: (short..m).map(|j| refusals.get(&j).copied().map_or(0, units)).collect(),
    };
    Some(rounds.into_iter().map(round).collect())
}

/// The breakpoint and the cut as e_s arrives, from s = 1 on, and past the start of the path.
fn ranks(path: &[Step], m: usize) -> impl Iterator<Item = (usize, usize)> {
    let cuts = path.iter().scan(m as u64 * PARTS, |cut, &(p, claim)| {
        let before = std::mem::replace(cut, cut.saturating_sub(claim + PARTS));
        Some((p, ((before + PARTS / 2) / PARTS) as usize))
    });
    let first = path.first().map_or(m, |&(p, _)| p);
    cuts.collect::<Vec<_>>().into_iter().rev().chain(std::iter::repeat((first, m)))
}
