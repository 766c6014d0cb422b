//! The chain and the claims, against the linear programs whose duals they are.

use super::proved;
use crate::check::certificate::claims::Ledger;
use crate::check::certificate::kickstart::{self, Chain, Stall};
use crate::check::certificate::multipliers::{self, Round, UNIT};
use crate::check::certificate::theorem::Theorem;
use crate::check::{Fraction, Scope};
use crate::prove::climb::Climber;
use crate::prove::shape::Shape;
use crate::prove::{dual, path, propose};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, constraint, variable};
use rand::{Rng, SeedableRng};

/// Lemma 3.7 as the paper states it, with β = ε. `None` if it is infeasible.
fn literal_lp(m: usize, alpha: f64, epsilon: f64, later_jobs: &[f64]) -> Option<f64> {
    let (s, beta) = (later_jobs.len() + 1, epsilon);
    let a = 1.0 - beta - (1.0 - beta) / (2.0 * (1.0 - epsilon));
    let mut problem = ProblemVariables::new();
    let e = problem.add(variable().min(0));
    let h = problem.add_vector(variable().min(0), m);
    let mean = |j: usize| h[..j].iter().sum::<Expression>() / j as f64;
    let others = later_jobs.iter().sum::<f64>() + 1.0 - epsilon + beta;
    let mut model = problem.minimise(e).using(good_lp::microlp);
    model.add_constraint(constraint!(mean(m) * m as f64 + e + others <= m as f64));
    model.add_constraint(constraint!(mean(s) >= a));
    for (j, &height) in h.iter().enumerate().skip(s) {
        model.add_constraint(constraint!(height >= alpha * mean(j) - e));
        model.add_constraint(constraint!(height >= 1.0 - beta));
    }
    model.solve().ok().map(|solution| solution.value(e))
}

#[test]
fn the_fast_chain_solves_the_lps_of_lemma_3_7() {
    let (mut compared, mut outcomes) = (0, [0, 0]);
    for m in [6, 7, 10, 16, 25, 40] {
        for (alpha, ratio) in
            [(1820, 1820), (1870, 1870), (1900, 1900), (1930, 1930), (1945, 1905), (2000, 1930)]
        {
            let (alpha, ratio) = (Fraction::new(alpha, 1000), Fraction::new(ratio, 1000));
            if ratio >= Scope::One(m).ceiling()
                || ratio < propose::floor(Scope::One(m), alpha, Fraction::ZERO)
            {
                continue;
            }
            let (mut climber, mut fast) = (Climber::below(m), Vec::new());
            let chain =
                kickstart::chain(Theorem { alpha, phi: Fraction::ZERO, ratio }, m, |s, options| {
                    let p = climber.choose(s, options)?;
                    fast.push(options(p).map(|row| row.need / row.rate)?);
                    Some(p)
                });
            let proved = matches!(chain, Ok(Chain::Closed));
            let mut literal = Vec::new();
            let by_the_paper = loop {
                let Some(e) = literal_lp(m, alpha.to_f64(), 2.0 - ratio.to_f64(), &literal) else {
                    break true;
                };
                assert!(
                    (e - fast[literal.len()]).abs() < 1e-7,
                    "m = {m}, {alpha}: {e} in {fast:?}"
                );
                compared += 1;
                literal.push(e);
                if e <= 0.5 {
                    break false;
                }
            };
            assert_eq!(proved, by_the_paper, "m = {m}, alpha = {alpha}");
            outcomes[usize::from(proved)] += 1;
        }
    }
    assert!(compared > 50 && outcomes[0] > 3 && outcomes[1] > 3, "{compared} {outcomes:?}");
}

/// The least work in the end, over all sorted heights at each s from `first` down that obey the
/// refusals and let no sum of the tallest machines fall. If `frozen`, only elevating jobs arrive, so a
/// tall machine is no taller than the one a rank above it was before.
fn joint_lp(m: usize, alpha: f64, tall: f64, first: usize, frozen: bool) -> f64 {
    let mut problem = ProblemVariables::new();
    let e = problem.add_vector(variable().min(0), first + 1);
    let h: Vec<_> = (0..=first).map(|_| problem.add_vector(variable(), m)).collect();
    let sum = |s: usize, ranks: std::ops::Range<usize>| h[s][ranks].iter().sum::<Expression>();
    let (low, mut rows) = (tall - 0.5, Vec::new());
    for (s, heights) in h.iter().enumerate() {
        rows.extend((0..m).map(|j| constraint!(heights[j] >= if j < s { low } else { tall })));
        rows.extend(heights.windows(2).map(|pair| constraint!(pair[0] <= pair[1])));
    }
    for s in 1..=first {
        for j in s..=m {
            rows.push(constraint!(sum(s - 1, j - 1..m) >= sum(s, j..m) + low + e[s]));
            rows.push(constraint!(sum(s - 1, j..m) >= sum(s, j..m)));
        }
        rows.extend((s..m).filter(|_| frozen).map(|j| constraint!(h[s - 1][j - 1] <= h[s][j])));
        rows.extend(
            (s..m).map(|j| constraint!(h[s][j] + e[s] >= sum(s, 0..j) * (alpha / j as f64))),
        );
    }
    let model = problem.minimise(sum(0, 0..m)).using(good_lp::microlp).with_all(rows);
    model.solve().unwrap().eval(sum(0, 0..m))
}

/// The greatest surplus that the checker grants to a blind climb from the best multipliers. The
/// climb would exploit any slip in the checker.
fn climbed_surplus(stall: Stall<f64>, m: usize) -> f64 {
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let shape = Shape::best(&stall, stall.reach as f64 / m as f64, 1.0 / m as f64);
    let guide =
        path::follow(&shape, &Ledger::new(stall, m), (shape.start * m as f64).round() as usize);
    let start = dual::around(&guide, &stall, m).unwrap();
    let mut best = (multipliers::surplus(stall, m, &start).unwrap(), start);
    for _ in 0..10_000 {
        let mut rounds = best.1.clone();
        let Round { cap, refusals } = &mut rounds[rng.random_range(0..best.1.len())];
        let amount = UNIT >> rng.random_range(0..12);
        let [from, to] = [(); 2].map(|()| rng.random_range(0..=refusals.len()));
        let taken = refusals.get_mut(from).unwrap_or(cap);
        *taken = taken.saturating_sub(amount);
        let given = refusals.get_mut(to).unwrap_or(cap);
        *given = given.saturating_add(amount);
        let surplus = multipliers::surplus(stall, m, &rounds).unwrap();
        if surplus >= best.0 {
            best = (surplus, rounds);
        }
    }
    best.0
}

#[test]
fn the_claims_solve_the_joint_lp() {
    for (m, alpha) in [(10, 2040), (11, 1945), (13, 1880), (16, 1945), (19, 1900), (23, 1800)] {
        let bound = proved(&format!("kpt:{alpha}/1000"), Scope::One(m));
        let alpha = Fraction::new(alpha, 1000);
        let mut climber = Climber::below(m);
        let theorem = Theorem { alpha, phi: Fraction::ZERO, ratio: bound };
        let chain = kickstart::chain(theorem, m, |s, options| climber.choose(s, options));
        let Ok(Chain::Stalled(stall)) = chain else { panic!("m = {m} needs no claims") };
        let work = joint_lp(m, alpha.to_f64(), bound.to_f64() - 1.0, stall.reach, false);
        assert!((0.0..1e-5).contains(&(work - (m - 1) as f64)), "m = {m}: {work}");
        let unclaimed = work - (m - 1) as f64 - climbed_surplus(stall, m);
        assert!((-1e-7..1e-5).contains(&unclaimed), "m = {m}: {unclaimed}");
    }
}

#[test]
fn with_frozen_machines_the_joint_lp_meets_the_best_witnesses() {
    for (m, first, witness) in [(12, 4, 1.883353), (16, 5, 1.897755), (20, 6, 1.906216)] {
        let fits = |ratio: f64| joint_lp(m, 1.945, ratio - 1.0, first, true) <= (m - 1) as f64;
        assert!(fits(witness - 1e-6) && !fits(witness + 1e-6), "m = {m}");
    }
}
