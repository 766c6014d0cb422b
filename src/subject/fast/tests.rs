//! Each bulk placer against the definition, at each width of vector that this processor has.

use super::bulk::BulkPlacer;
use super::relay::Shifting;
use super::*;
use crate::check::{Jobs, Rule};
use fearless_simd::{Level, dispatch};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const THRESHOLDS: [&str; 5] = ["kpt:1.945", "kpt:2", "kpt:1.1", "kpt:1.9,phi=0.2", "kpt-mean:1.8"];

/// Stretches of tied, tiny, similar and ever larger jobs, which split and empty a tree's nodes.
fn stretches(machines: usize, is_one_run: bool, rng: &mut impl Rng) -> Vec<Vec<Run>> {
    let stretch = |round: u32| {
        let (count, most) =
            (rng.random_range(1..2 * machines as u64), 1 << rng.random_range(0..6 + 2 * round));
        let least = if rng.random_bool(0.5) { 1 } else { most - most / 8 };
        let mut run = |count| Run { size: rng.random_range(least..=most), count };
        if is_one_run || round == 2 {
            vec![run(count)]
        } else {
            (0..count).map(|_| run(1)).collect()
        }
    };
    (0..5).map(stretch).collect()
}

fn agrees<E: BulkPlacer>(
    specs: &[&str],
    machines: &[usize],
    is_one_run: bool,
    new: impl Fn(&Profile, &Policy, u64) -> E,
) {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (rule, &m) in specs.iter().flat_map(|spec| machines.iter().map(move |m| (spec, m))) {
        let rule: Rule = rule.parse().unwrap();
        let (policy, stretches) = (Policy::new(rule, m).unwrap(), stretches(m, is_one_run, rng));
        let jobs = Jobs::from_runs(stretches.concat()).unwrap();
        let expected = rule.heights(&jobs, m, &mut |_| Ok(())).unwrap();
        let parts = if is_one_run {
            stretches
        } else {
            vec![stretches[0].clone(), stretches[1..].concat()]
        };
        for level in [Level::new(), Level::baseline()] {
            let mut profile = Profile::empty(m);
            for part in &parts {
                let mut placer = new(&profile, &policy, part[0].size);
                dispatch!(level, simd => placer.place_all(simd, part));
                profile = placer.profile();
            }
            assert!(profile.heights().eq(expected.iter().copied()), "{rule}, m = {m}");
        }
    }
}

#[test]
fn the_vector_scans_agree_with_the_definition() {
    let full =
        |profile: &_, policy: &Policy, _| FullScan::new(profile, policy.threshold().unwrap());
    agrees(&THRESHOLDS, &[1, 2, 3, 5, 8, 9, 16, 41, 100, 280], false, full);
    agrees(&THRESHOLDS, &[5, 64, 65, 200, 511, 1100], false, |profile, policy, size| {
        BlockScan::new(profile, policy.threshold().unwrap(), size)
    });
}

#[test]
fn the_trees_agree_with_the_definition() {
    let machines = [2, 57, 200, 1300, 2200];
    agrees(&THRESHOLDS, &machines, false, |profile, policy, _| {
        TreeSearch::<i64>::new(profile, policy.threshold().unwrap())
    });
    agrees(&THRESHOLDS[..3], &machines, true, |profile, policy, size| {
        Relay::<SlackTree<i128>, i128>::new(profile, policy.threshold().unwrap(), size)
    });
    agrees(
        &["kpt-after:1.945", "kpt-after:1", "kpt-after:2"],
        &machines,
        false,
        |profile, policy, _| TreeAfter::new(profile, policy.threshold_after().unwrap()),
    );
}

#[test]
fn the_heaps_agree_with_the_definition() {
    let tiers = |profile: &_, policy: &_, _| Tiers::new(profile, policy);
    agrees(&["list", "bfkv", "albers"], &[1, 2, 3, 4, 9, 70, 200], false, tiers);
    agrees(&["mr"], &[5, 7, 8, 30, 200], false, tiers);
}

#[test]
fn no_size_overflows_an_placer() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let specs = [
        "kpt:1.945",
        "kpt:1.123456789012,phi=0.5",
        "kpt:1.9000000000000001",
        "kpt-after:1.9",
        "list",
    ];
    for (spec, m) in specs.into_iter().flat_map(|spec| [4, 50, 300].map(|m| (spec, m))) {
        let algorithm: crate::subject::Algorithm = spec.parse().unwrap();
        for bits in (8..=54).step_by(2) {
            let first = [(rng.random_range(1..1u64 << (bits + 6)), 1), (1 << bits, m as u64)];
            let rest = (0..m + 50).map(|_| (rng.random_range(1..1u64 << bits), 1));
            let jobs = Jobs::from_runs(first.into_iter().chain(rest)).unwrap();
            if let Ok(expected) = algorithm.rule().unwrap().makespan(&jobs, m) {
                assert_eq!(algorithm.makespan(&jobs, m).unwrap(), expected, "{spec}, m = {m}");
            }
        }
    }
}
