//! An example of a target for your own scheduler. This one has a planted fault, so it must crash.
#![no_main]
#![forbid(unstable_features)]

use ratiohunt::fuzz::RatioFuzzer;
use ratiohunt::{Algorithm, Scheduler};

/// List, until a job of 48,611 is followed by one of 7,919. From then on it uses one machine.
#[derive(Clone, Default)]
struct RareBranch {
    previous: u64,
    is_stuck: bool,
}

impl Scheduler for RareBranch {
    fn name(&self) -> String {
        "rare-branch".into()
    }

    fn place(&mut self, loads: &[u64], size: u64) -> usize {
        if self.previous == 48_611 && size == 7_919 {
            self.is_stuck = true;
        }
        self.previous = size;
        let shortest = (0..loads.len()).min_by_key(|&machine| loads[machine]);
        if self.is_stuck { 0 } else { shortest.unwrap_or(0) }
    }
}

ratiohunt::ratio_fuzz_target!(Ok(
    RatioFuzzer::new(Algorithm::new(RareBranch::default())).claim("2".parse()?)
));
