use super::*;
use crate::budget::Budget;
use crate::check::{Fraction, Rule};
use crate::hunt::driver::Planner;
use crate::subject::{Algorithm, Scheduler};

/// Runs some tasks one by one. Returns the machines of each, and the last witness's ratio.
fn run(planner: &mut StrategyPlanner, tasks: usize) -> (Vec<usize>, Fraction) {
    let (mut machines, mut record) = (Vec::new(), Fraction::ONE);
    for _ in 0..tasks {
        let done = (planner.propose(400, record).unwrap().work)(&Budget::unlimited()).unwrap();
        machines.push(done.machines);
        record = planner.learn(done).unwrap().found.map_or(record, |witness| witness.ratio());
    }
    (machines, record)
}

#[test]
fn a_cold_search_lifts_from_each_rung() {
    let options = Options { cold: true, ..Options::default() };
    let (mut machines, ratio) =
        run(&mut StrategyPlanner::new(&Algorithm::default(), 640, options), 30);
    assert!(ratio > Fraction::new(18, 10), "{machines:?}, {ratio}");
    machines.sort_unstable();
    machines.dedup();
    assert_eq!(machines, [10, 40, 160, 640]);
}

/// A built-in rule as a black box, which fails the test on a sequence of more than 40 jobs.
#[derive(Clone)]
struct Slow(Rule, u32);

impl Scheduler for Slow {
    fn name(&self) -> String {
        "slow".into()
    }

    fn place(&mut self, loads: &[u64], size: u64) -> usize {
        self.1 += 1;
        assert!(self.1 <= 40);
        self.0.place(loads, size)
    }
}

#[test]
fn a_timed_search_sends_a_black_box_short_sequences_first() {
    let options = Options { timed: true, stand_in: true, ..Options::default() };
    let slow = Algorithm::new(Slow(Rule::default(), 0));
    assert!(run(&mut StrategyPlanner::new(&slow, 8, options), 4).1 > Fraction::new(3, 2));
}

#[test]
fn the_fuzzers_planner_explores_on_middling_counts_and_refines_on_all() {
    let counts = [4, 16, 64, 256];
    let (machines, _) = run(&mut StrategyPlanner::on_each(&Algorithm::default(), &counts, 1), 40);
    assert!(machines[0] == 16 && counts[1..].iter().all(|m| machines.contains(m)), "{machines:?}");
}
