use super::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SPECS: [&str; 7] =
    ["kpt:1.945", "kpt:2", "kpt:1.1", "kpt:1.9,phi=0.2", "kpt-mean:1.8", "kpt-after:1.9", "albers"];

/// Calls `check` after each run, with the simulation and the heights that a plain scan gives.
fn after_random_runs(mut check: impl FnMut(&mut Simulation, &[u64])) {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for case in 0..120 {
        let algorithm = SPECS[case % SPECS.len()].parse().unwrap();
        let machines = rng.random_range(2..if case % 3 == 0 { 14 } else { 150 });
        let scale = [1, 1000, 1 << 44][rng.random_range(0..3)];
        let mut simulation = Simulation::start(&algorithm, machines).unwrap();
        let mut heights = vec![0; machines];
        for _ in 0..8 {
            let size = rng.random_range(1..=scale << rng.clone().random_range(0..7));
            let count = rng.random_range(1..3 * machines as u64);
            for _ in 0..count {
                let profile = Profile::from_sorted(heights.iter().copied());
                heights[profile.explain(simulation.policy().unwrap(), size, |_, _| {})] += size;
                heights.sort();
            }
            simulation.feed_all(&[Run { size, count }]).unwrap();
            check(&mut simulation, &heights);
        }
    }
}

#[test]
fn the_tree_and_the_skipping_scan_agree_with_a_plain_scan() {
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
