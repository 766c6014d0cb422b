use super::*;
use crate::check::Run;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SPECS: [&str; 9] = [
    "list",
    "bfkv",
    "kpt:1.945",
    "kpt:2",
    "kpt:1.1",
    "kpt:1.9,phi=0.2",
    "kpt-mean:1.8",
    "kpt-after:1.9",
    "albers",
];

/// Calls `check` after each run, with the simulation and the heights that the definition gives.
fn after_random_runs(mut check: impl FnMut(&mut Simulation, &[u64])) {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for case in 0..144 {
        let algorithm: Algorithm = SPECS[case % SPECS.len()].parse().unwrap();
        let machines = rng.random_range(2..if case % 4 == 0 { 14 } else { 150 });
        let scale = [1, 1000, 1 << 44][rng.random_range(0..3)];
        let mut simulation = Simulation::start(&algorithm, machines).unwrap();
        let mut heights = vec![0; machines];
        for _ in 0..8 {
            let size = rng.random_range(1..=scale << rng.clone().random_range(0..7));
            let count = rng.random_range(1..3 * machines as u64);
            for _ in 0..count {
                let profile = Profile::from_sorted(heights.iter().copied());
                let rank = algorithm.rule().unwrap().rank(&heights, size).unwrap();
                assert_eq!(profile.explain(simulation.policy().unwrap(), size, |_, _| {}), rank);
                heights[rank] += size;
                heights.sort();
            }
            simulation.feed_all(&[Run { size, count }]).unwrap();
            check(&mut simulation, &heights);
        }
    }
}

#[test]
fn the_comparisons_and_every_shortcut_agree_with_the_definition() {
    after_random_runs(|simulation, heights| {
        assert_eq!(simulation.profile().heights().collect::<Vec<_>>(), heights);
    });
}

#[test]
fn the_smallest_job_for_the_shortest_machine_is_on_the_boundary() {
    let mut boundaries = 0;
    after_random_runs(|simulation, _| {
        if let Some(size @ 2..) = simulation.smallest_for_shortest(1, 1 << 60, 1).unwrap() {
            assert!(simulation.goes_to_shortest(size).unwrap());
            assert!(!simulation.goes_to_shortest(size - 1).unwrap());
            boundaries += 1;
        }
    });
    assert!(boundaries > 300, "only {boundaries} cases tested anything");
}

#[test]
fn the_strict_check_refuses_what_a_faulty_fast_simulator_made() {
    use crate::check::{CheckedWitness, Error, Jobs, Packing, Simulator};
    let jobs = Jobs::from_sizes([10, 19, 1]).unwrap();
    let packing = Packing::new(vec![vec![(10, 1).into(), (1, 1).into()], vec![(19, 1).into()]]);
    // The rule accepts a tie, and this simulator refuses one.
    let faulty: Algorithm = "kpt:1.999999".parse().unwrap();
    let run = |jobs: &Jobs| Ok((faulty.makespan(jobs, 2)?, Simulator::Fast));
    let witness = CheckedWitness::measure("kpt:2", 2, (jobs, packing), run).unwrap();
    let refusal = crate::check::Witness::from(witness).verify_strictly();
    assert!(matches!(refusal, Err(Error::Mismatch { claim: "alg_makespan", .. })), "{refusal:?}");
}
