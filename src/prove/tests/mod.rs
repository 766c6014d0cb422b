mod forgeries;
mod heights;
mod linear_programs;

use super::*;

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
    for (m, spec, ratio) in [
        (4, "kpt:2.2", 1.74359),
        (5, "kpt:2.1", 1.780738),
        (32, "kpt:1.945", 1.918811),
        (64, "kpt:1.945", 1.929006),
        (100, "kpt:1.945", 1.932621),
        (400, "kpt:1.9", 1.945818),
        (400, "kpt:1.94", 1.938336),
        (6400, "kpt:1.9397", 1.939881),
        (32_000, "kpt:1.9398", 1.939941),
        (64, "kpt:1.94,phi=0.1", 1.927843),
    ] {
        assert_near(proved(spec, Scope::One(m)), ratio);
    }
    assert_near(block_alpha(115, BlockLp::Printed).unwrap().unwrap(), 1.952889);
    assert_near(block_alpha(115, BlockLp::Full).unwrap().unwrap(), 1.947829);
}

#[test]
fn the_bound_for_all_m_is_just_above_the_bound_for_a_huge_m() {
    for spec in ["kpt:1.6", "kpt:1.9", "kpt:1.93,phi=0.06", "kpt:1.93,phi=0.2"] {
        let bound = |scope: Scope| proved(spec, scope).to_f64();
        let gap = bound(Scope::All) - bound(Scope::One(50_000));
        assert!((0.0..2e-4).contains(&gap), "{spec}: {gap}");
    }
}
