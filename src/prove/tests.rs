use super::climb::Climber;
use super::*;
use crate::check::certificate::kickstart::{self, Theorem};
use crate::check::certificate::number;
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, constraint, variable};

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
            let proved =
                kickstart::prove(Theorem { alpha, phi: Fraction::ZERO, ratio }, m, |s, options| {
                    let p = climber.choose(s, options)?;
                    fast.push(options(p).map(|row| row.need / row.rate)?);
                    Some(p)
                })
                .is_ok();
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

fn proved(spec: &str, scope: Scope) -> Fraction {
    bound(spec.parse().unwrap(), scope).unwrap().unwrap().ratio()
}

#[track_caller]
fn assert_near(found: Fraction, expected: f64) {
    assert!((found.to_f64() - expected).abs() < 1e-5, "{found}, not {expected}");
}

#[test]
fn the_bounds_match_figures_computed_elsewhere() {
    for (m, alpha) in [(6, 1.831865), (10, 1.879886), (100, 1.937433), (13_000, 1.942914)] {
        assert_near(smallest_alpha(m, None).unwrap().bound().ratio(), alpha);
    }
    for (m, spec, ratio) in
        [(4, "kpt:2.2", 1.74359), (5, "kpt:2.1", 1.780738), (64, "kpt:1.945", 1.93236)]
    {
        assert_near(proved(spec, Scope::One(m)), ratio);
    }
    assert_near(block_alpha(115, BlockLp::Printed).unwrap().unwrap(), 1.952889);
    assert_near(block_alpha(115, BlockLp::Full).unwrap().unwrap(), 1.947829);
}

#[test]
fn the_bound_for_all_m_is_just_above_the_bound_for_a_huge_m() {
    for spec in ["kpt:1.9", "kpt:1.94", "kpt:1.93,phi=0.06"] {
        let bound = |scope: Scope| proved(spec, scope).to_f64();
        let gap = bound(Scope::All) - bound(Scope::One(50_000));
        assert!((0.0..1e-4).contains(&gap), "{spec}: {gap}");
    }
}

#[test]
fn no_breakpoints_prove_a_false_bound() {
    // A search reaches 1.870903 here.
    let (alpha, ratio) = (Fraction::new(1945, 1000), Fraction::new(18709, 10000));
    let theorem = Theorem { alpha, phi: Fraction::ZERO, ratio };
    for code in 0..12usize.pow(4) {
        let digit = |s: usize, _: kickstart::Options<number::Interval>| {
            Some(code / 12usize.pow(s as u32 - 1) % 12)
        };
        assert!(kickstart::prove(theorem, 10, digit).is_err());
    }
}
