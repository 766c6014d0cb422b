//! Each of these runs would take hours, so a test that ends shows that the stop was seen.

use ratiohunt::{Algorithm, Budget, Error, Estimate, Jobs, Packing, Replay, Run, Scheduler};
use ratiohunt::{Search, Witness, shrink};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const MILLION: u64 = 1_000_000;

fn ended() -> Budget {
    Budget::time(Duration::ZERO)
}

fn slow_witness(algorithm: &str) -> Witness {
    let text = format!(
        r#"{{"format": 1, "algorithm": "{algorithm}", "machines": 1000000, "alg_makespan": 1,
        "jobs": [[1, 1000000000]], "packing": [[[1, 1000000000]]], "packing_makespan": 1000000000}}"#
    );
    text.parse().unwrap()
}

#[derive(Clone)]
struct First;

impl Scheduler for First {
    fn name(&self) -> String {
        "first".into()
    }

    fn place(&mut self, _loads: &[u64], _size: u64) -> usize {
        0
    }
}

#[test]
fn every_kind_of_algorithm_stops() {
    let jobs = Jobs::from_sizes((1..=MILLION).rev()).unwrap();
    let specs =
        "kpt:1.945 kpt-after:1.945 kpt-mean:1.945 list bfkv albers mr lpt multifit ldm slack";
    let built_in = specs.split(' ').map(|spec| spec.parse().unwrap());
    for algorithm in built_in.chain([Algorithm::new(First)]) {
        let outcome = algorithm.clone().until(ended()).makespan(&jobs, 100_000);
        assert!(matches!(outcome, Err(Error::Interrupted)), "{algorithm}: {outcome:?}");
    }
}

#[test]
fn looking_at_the_clock_changes_no_schedule() {
    let jobs = Jobs::from_runs((1..40).map(|run| (run % 7 + 1, run * run * 3))).unwrap();
    for spec in ["kpt:1.945", "kpt-after:1.945", "albers"] {
        let algorithm: Algorithm = spec.parse().unwrap();
        let watched = algorithm.clone().until(Budget::unlimited());
        assert_eq!(
            watched.makespan(&jobs, 9000).unwrap(),
            algorithm.makespan(&jobs, 9000).unwrap()
        );
    }
}

#[test]
fn a_replay_shows_its_progress_and_stops_with_no_verdict() {
    for strict in [false, true] {
        let (placed, cancel) = (Arc::new(AtomicU64::new(0)), Arc::new(AtomicBool::new(false)));
        let stop = Budget::unlimited().with_cancel(cancel.clone()).with_progress(placed.clone());
        let replay = Replay::new().strict(strict).until(stop);
        let running = std::thread::spawn(move || replay.witness(slow_witness("kpt-after:1.945")));
        while placed.load(Relaxed) == 0 {
            std::thread::yield_now();
        }
        cancel.store(true, Relaxed);
        assert!(matches!(running.join().unwrap(), Err(Error::Interrupted)));
    }
}

#[test]
fn shrinking_returns_nothing_that_it_could_not_check() {
    let (algorithm, witness) = ("albers".parse().unwrap(), slow_witness("albers"));
    let outcome = shrink(&algorithm, &witness, witness.ratio(), &ended());
    assert!(matches!(outcome, Err(Error::Interrupted)));
}

#[test]
fn a_search_on_a_million_machines_ends_with_a_true_witness_or_none() {
    for spec in ["kpt-after:1.945", "albers", "multifit"] {
        let search = Search::new(spec.parse().unwrap(), 1_000_000).threads(1);
        match search.time(Duration::from_millis(100)).run() {
            Ok(finding) => finding.witness().check_packing().unwrap(),
            Err(error) => assert!(error.to_string().contains("before it had tried"), "{error}"),
        }
    }
}

#[test]
fn an_estimate_is_never_made_of_part_of_a_sample() {
    let (algorithm, jobs) = (Algorithm::new(First).until(ended()), Jobs::from_sizes([1]).unwrap());
    let packing = Packing::new(vec![vec![Run { size: 1, count: 1 }]]);
    let outcome = Estimate::measure(&algorithm, 2, jobs, packing, MILLION, 0);
    assert!(matches!(outcome, Err(Error::Interrupted)));
}

#[test]
fn grace_delays_a_deadline_and_a_cancel_flag() {
    let cancelled = Budget::unlimited().with_cancel(Arc::new(AtomicBool::new(true)));
    for budget in [ended(), cancelled] {
        assert!(budget.interrupted());
        assert!(!budget.clone().with_grace(Duration::from_secs(3600)).interrupted());
        assert!(Budget::unlimited().and(&budget).interrupted());
    }
}

#[cfg(unix)]
#[test]
fn a_program_that_was_cut_off_starts_again() {
    let script = "exec:while read word size; do \
        if [ $size = 7 ]; then sleep 1000; fi; if [ $word = job ]; then echo 0; fi; done";
    let program: Algorithm = script.parse().unwrap();
    let stuck = program.clone().until(ended()).makespan(&Jobs::from_sizes([7]).unwrap(), 2);
    assert!(matches!(stuck, Err(Error::Interrupted)), "{stuck:?}");
    assert_eq!(program.makespan(&Jobs::from_sizes([1, 2]).unwrap(), 2).unwrap(), 3);
}
