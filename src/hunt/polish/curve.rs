//! The LP of a long sequence, in few variables.
//!
//! Its sizes lie along a few smooth curves. So only some jobs, the *knots*, get a variable, which is
//! the change in their size, and the jobs between two knots change in proportion.

use super::cutting::{Conditions, Problem};
use super::held::Held;
use crate::hunt::lp::Row;
use crate::hunt::moves::Player;

const EVEN_KNOTS: usize = 56;
/// The jobs on both sides of this many of the largest jumps in size are knots too.
const JUMPS: usize = 12;
/// Neighbouring jobs break nearly the same row, so a scan yields one for each of this many stretches.
const STRETCHES: usize = 64;

struct Curve<'a, C> {
    conditions: &'a C,
    held: &'a Held,
    knots: Vec<usize>,
}

enum Cut<T> {
    Rule(T),
    Machine(usize),
}

/// As [`super::cutting::solve`], for the points that the knots can reach.
pub(super) fn solve(
    player: &mut Player,
    conditions: &impl Conditions,
    held: &Held,
    bounds: &[(f64, f64)],
    tolerance: f64,
) -> Option<Vec<f64>> {
    let curve = Curve { conditions, held, knots: knots(&held.start) };
    let change = |&at: &usize| (bounds[at].0 - held.start[at], bounds[at].1 - held.start[at]);
    let problem = Problem {
        start: &vec![0.0; curve.knots.len()],
        bounds: &Vec::from_iter(curve.knots.iter().map(change)),
        rows: vec![curve.projected(&held.volume_row())],
        cuts_a_scan: 2 * STRETCHES,
    };
    problem.solve(player, &curve, tolerance).map(|changes| curve.point(&changes))
}

/// The last variable, the sand's, is a knot with no job between it and the one before.
fn knots(start: &[f64]) -> Vec<usize> {
    let jobs = start.len() - 1;
    let mut jumps = Vec::from_iter(1..jobs);
    let jump = |&job: &usize| (start[job] - start[job - 1]).abs();
    jumps.sort_by(|a, b| jump(b).total_cmp(&jump(a)));
    let sides = jumps.iter().take(JUMPS).flat_map(|&job| [job - 1, job]);
    let even = (0..=EVEN_KNOTS).map(|knot| knot * (jobs - 1) / EVEN_KNOTS);
    let mut knots = Vec::from_iter(sides.chain(even).chain([jobs]));
    knots.sort_unstable();
    knots.dedup();
    knots
}

impl<C> Curve<'_, C> {
    /// For each variable of the whole LP: a knot, and the share of that knot's change that it takes.
    fn shares(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let between = self.knots.windows(2).enumerate().flat_map(|(knot, ends)| {
            (ends[0] + 1..=ends[1]).flat_map(move |at| {
                let along = (at - ends[0]) as f64 / (ends[1] - ends[0]) as f64;
                [(at, knot, 1.0 - along), (at, knot + 1, along)]
            })
        });
        between.chain([(0, 0, 1.0)])
    }

    fn point(&self, changes: &[f64]) -> Vec<f64> {
        let mut point = self.held.start.clone();
        self.shares().for_each(|(at, knot, share)| point[at] += share * changes[knot]);
        point
    }

    fn projected(&self, row: &Row) -> Row {
        let mut coefficients = vec![0.0; self.knots.len()];
        self.shares()
            .for_each(|(at, knot, share)| coefficients[knot] += share * row.coefficients[at]);
        Row { coefficients, limit: -row.excess(&self.held.start) }
    }
}

fn worst_of_each_stretch<T>(cuts: Vec<(f64, T)>) -> impl Iterator<Item = (f64, T)> {
    let (length, mut cuts) = (cuts.len().div_ceil(STRETCHES), cuts.into_iter());
    std::iter::from_fn(move || cuts.by_ref().take(length).max_by(|a, b| a.0.total_cmp(&b.0)))
}

impl<C: Conditions> Conditions for Curve<'_, C> {
    type Cut = Cut<C::Cut>;

    fn objective(&self) -> Vec<f64> {
        self.projected(&Row { coefficients: self.conditions.objective(), limit: 0.0 }).coefficients
    }

    fn cuts(&self, changes: &[f64], least: f64) -> Vec<(f64, Self::Cut)> {
        let point = self.point(changes);
        let excess = self.held.loads(&point).into_iter().map(|load| load - 1.0);
        let overfull = excess.zip(0..).filter(|(excess, _)| *excess > least).collect();
        let of_rule = worst_of_each_stretch(self.conditions.cuts(&point, least));
        let of_packing = worst_of_each_stretch(overfull).map(|(by, it)| (by, Cut::Machine(it)));
        of_rule.map(|(by, cut)| (by, Cut::Rule(cut))).chain(of_packing).collect()
    }

    fn row(&self, cut: &Self::Cut) -> Row {
        self.projected(&match cut {
            Cut::Rule(cut) => self.conditions.row(cut),
            Cut::Machine(machine) => self.held.machine_row(*machine),
        })
    }
}
