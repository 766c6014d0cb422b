//! The exact solver against plain enumeration, at every kind of size and budget.
#![no_main]

use libfuzzer_sys::fuzz_target;
use ratiohunt::{Budget, Jobs, optimum};

const MAX_JOBS: usize = 9;

fn enumerate(sizes: &[u64], loads: &mut [u64]) -> u64 {
    let [size, rest @ ..] = sizes else { return loads.iter().copied().max().unwrap_or(0) };
    let used = loads.iter().filter(|&&load| load > 0).count();
    let mut best = u64::MAX;
    for machine in 0..loads.len().min(used + 1) {
        loads[machine] += size;
        best = best.min(enumerate(rest, loads));
        loads[machine] -= size;
    }
    best
}

fuzz_target!(|input: (u8, u8, u8, Vec<(u8, u8)>)| {
    let (machines, shift, steps, sizes) = input;
    let machines = usize::from(machines % 5) + 1;
    let size = |&(high, low): &(u8, u8)| (u64::from(high) << (shift % 56)) + u64::from(low) + 1;
    let sizes: Vec<u64> = sizes.iter().take(MAX_JOBS).map(size).collect();
    let Ok(jobs) = Jobs::from_sizes(sizes.iter().copied()) else { return };
    let truth = enumerate(&sizes, &mut vec![0; machines]);
    for (budget, must_prove) in [(Budget::steps(steps.into()), false), (Budget::unlimited(), true)]
    {
        let best = optimum(&jobs, machines, &budget).unwrap();
        assert_eq!(best.packing().check(&jobs, machines).unwrap(), best.upper());
        assert!(best.lower() <= truth && truth <= best.upper());
        assert!(best.is_optimal() || !must_prove);
    }
});
