use rand::{Rng, SeedableRng};
use ratiohunt::fuzz::{self, RatioFuzzer};
use ratiohunt::{Accepts, Algorithm, BatchScheduler, Budget, Error, Fraction, Heuristic, Jobs};
use ratiohunt::{Replay, Search, Stopped, Witness, optimum};

fn makespan(spec: &str, sizes: &[u64], machines: usize) -> u64 {
    let jobs = Jobs::from_sizes(sizes.iter().copied()).unwrap();
    spec.parse::<Algorithm>().unwrap().makespan(&jobs, machines).unwrap()
}

#[test]
fn each_heuristic_does_what_is_worked_out_by_hand() {
    // 8+5+4 | 7+6
    assert_eq!(makespan("lpt", &[4, 5, 6, 7, 8], 2), 17);
    // 8−7 and 6−5 leave 4, 1 and 1, so the difference is 2.
    assert_eq!(makespan("ldm", &[4, 5, 6, 7, 8], 2), 16);
    // 8+7 | 6+5+4
    assert_eq!(makespan("multifit", &[4, 5, 6, 7, 8], 2), 15);
    // The lone 4 has the most slack, and goes first: 4+7+5 | 8+6
    assert_eq!(makespan("slack", &[4, 5, 6, 7, 8], 2), 16);
    // At 7, 3+3 wastes a unit, and the last 2 has no room.
    assert_eq!(makespan("multifit", &[3, 3, 2, 2, 2, 2], 2), 8);
}

/// LDM on whole vectors of loads, with no record of which job is where.
fn plain_differencing(sizes: &[u64], m: usize) -> u64 {
    let mut sorted = sizes.to_vec();
    sorted.sort_by(|a, b| b.cmp(a));
    let mut all: Vec<Vec<u64>> =
        sorted.iter().map(|&size| [vec![size], vec![0; m - 1]].concat()).collect();
    while all.len() > 1 {
        let [first, second] = [(); 2].map(|()| {
            let widest = (0..all.len()).rev().max_by_key(|&at| all[at][0] - all[at][m - 1]);
            all.remove(widest.unwrap())
        });
        let mut joined: Vec<u64> =
            first.iter().zip(second.iter().rev()).map(|(a, b)| a + b).collect();
        joined.sort_by(|a, b| b.cmp(a));
        all.push(joined);
    }
    all[0][0]
}

#[test]
fn random_lists_keep_the_published_bounds_in_any_order() {
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..1500 {
        let m = rng.random_range(1..=5);
        let mut sizes: Vec<u64> =
            (0..rng.random_range(1..=13)).map(|_| rng.random_range(1..=12)).collect();
        let best = optimum(&Jobs::from_sizes(sizes.clone()).unwrap(), m, &Budget::unlimited())
            .unwrap()
            .upper();
        assert_eq!(makespan("ldm", &sizes, m), plain_differencing(&sizes, m), "{sizes:?}");
        for spec in ["lpt", "multifit", "ldm", "slack"] {
            let (found, bound) =
                (makespan(spec, &sizes, m), ratiohunt::proved_bound(&spec.parse().unwrap(), m));
            assert!(
                best <= found && Fraction::new(found, best) <= bound.unwrap().ratio(),
                "{spec} {sizes:?}"
            );
            sizes.reverse();
            assert_eq!(makespan(spec, &sizes, m), found);
        }
    }
}

#[test]
fn a_cold_search_meets_the_tight_bounds() {
    for (spec, m) in [("lpt", 2), ("lpt", 5), ("multifit", 3), ("multifit", 4), ("ldm", 2)] {
        let search = Search::new(spec.parse().unwrap(), m).cold(true).evals(3_000_000);
        let searched = search.run_watched(|_| {}).unwrap();
        assert_eq!(searched.stopped, Stopped::Bound, "{}", searched.finding);
        assert!(Replay::new().strict(true).witness(searched.finding.witness().clone()).is_ok());
    }
}

#[test]
fn a_padded_witness_of_lpt_shrinks_to_seven_small_jobs() {
    let lpt = Algorithm::from(Heuristic::Lpt);
    let tight = [5000, 5000, 4000, 4000, 3000, 3000, 2990];
    let jobs = Jobs::from_sizes(tight.into_iter().chain([1; 10])).unwrap();
    let packing = optimum(&jobs, 3, &Budget::unlimited()).unwrap().into_packing();
    let witness = Witness::certify(&lpt, 3, jobs, packing).unwrap();
    let small = ratiohunt::shrink(&lpt, &witness, witness.ratio(), &Budget::steps(4000)).unwrap();
    assert_eq!((small.jobs().count(), small.packing_makespan()), (7, 9));
}

/// Answers with a function of the sizes and m.
#[derive(Clone)]
struct Custom(fn(&[u64], usize) -> Result<Vec<usize>, &'static str>);

impl BatchScheduler for Custom {
    type Error = &'static str;

    fn name(&self) -> String {
        "custom".into()
    }

    fn assign(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>, Self::Error> {
        self.0(sizes, machines)
    }
}

fn by(heuristic: Heuristic, sizes: &[u64], m: usize) -> Result<Vec<usize>, &'static str> {
    Ok(heuristic.assign(&Jobs::from_sizes(sizes.iter().copied()).unwrap(), m).unwrap())
}

#[test]
fn a_scheduler_that_minds_the_order_is_given_its_worst() {
    let in_order = Custom(|sizes, m| {
        let mut loads = vec![0; m];
        let place = |size: &u64| {
            let shortest = (0..m).min_by_key(|&machine| loads[machine]).unwrap();
            loads[shortest] += size;
            shortest
        };
        Ok(sizes.iter().map(place).collect())
    });
    let searched =
        Search::new(Algorithm::batch(in_order), 4).evals(100_000).run_watched(|_| {}).unwrap();
    assert_eq!(searched.finding.witness().ratio(), Fraction::new(7, 4));
    assert!(searched.stand_in.is_none());
}

#[test]
fn a_hidden_heuristic_is_recognised_and_kept_within_its_limits() {
    let picky = Custom(|sizes, m| {
        match m == 3 && sizes.len() <= 12 && sizes.iter().all(|size| (2..=60).contains(size)) {
            true => by(Heuristic::Multifit, sizes, m),
            false => Err("outside the limits"),
        }
    });
    let mut accepts = Accepts::default();
    (accepts.min_size, accepts.max_size, accepts.max_jobs, accepts.machines) = (2, 60, 12, Some(3));
    let search = Search::new(Algorithm::batch(picky).accepting(accepts).unwrap(), 3);
    let searched = search.evals(20_000).run_watched(|_| {}).unwrap();
    assert_eq!(searched.finding.witness().ratio(), Fraction::new(15, 13));
    assert_eq!(searched.stand_in.unwrap().name(), "multifit");
}

#[test]
fn wrong_answers_and_failures_are_errors() {
    let run = |answer| {
        Algorithm::batch(Custom(answer))
            .makespan(&Jobs::from_sizes([1, 2]).unwrap(), 2)
            .unwrap_err()
    };
    assert!(run(|_, _| Ok(vec![0])).to_string().contains("named 1 machines for 2 jobs"));
    assert!(run(|_, _| Ok(vec![0, 2])).to_string().contains("machine 2 for job 2"));
    assert!(matches!(run(|_, _| Err("no")), Error::FailedOnList { sizes, .. } if sizes == [1, 2]));
}

#[test]
fn the_fuzzer_climbs_on_a_heuristic() {
    let mut fuzzer = RatioFuzzer::new(Heuristic::Lpt.into());
    for seed in 0..2000 {
        let input = fuzzer.climb(seed).unwrap_or_else(|| fuzz::mutate(&seed.to_le_bytes(), seed));
        fuzzer.run(&input).unwrap();
    }
    assert!(fuzzer.best().unwrap().ratio() > Fraction::new(12, 10));
}

#[test]
fn mutations_alone_climb_on_a_heuristic() {
    let mut fuzzer = RatioFuzzer::new(Heuristic::Lpt.into());
    let mut input = Vec::new();
    for seed in 0..3000 {
        let mutated = fuzz::mutate(&input, seed);
        if fuzzer.run(&mutated).unwrap().is_some() {
            input = mutated;
        }
    }
    assert!(fuzzer.best().unwrap().ratio() > Fraction::new(116, 100));
}

#[test]
fn few_patterns_in_many_copies_reach_the_worst_case_of_multifit() {
    let found = Search::new("multifit".parse().unwrap(), 13).evals(5_000_000).run().unwrap();
    assert_eq!(found.witness().ratio(), Fraction::new(13, 11));
}

/// It panics on four jobs of which two are equal, and skips lists of three.
#[derive(Clone)]
struct Fragile;

impl BatchScheduler for Fragile {
    type Error = Error;

    fn name(&self) -> String {
        "fragile".into()
    }

    fn assign(&mut self, sizes: &[u64], _machines: usize) -> Result<Vec<usize>, Error> {
        assert!(sizes.len() < 4 || sizes[0] != sizes[3], "a tie");
        if sizes.len() == 3 { Err(Error::Skipped) } else { Ok(vec![0; sizes.len()]) }
    }
}

#[test]
fn a_panic_is_shrunk_and_then_goes_on_or_is_reported() {
    let search = Search::new(Algorithm::batch(Fragile), 5).evals(2000);
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| search.run()));
    let message = panic.unwrap_err().downcast::<String>().unwrap();
    assert!(message.contains("a tie") && message.ends_with("[1, 1, 1, 1]"), "{message}");
    let Err(Error::Failure(failure)) = search.report_failures().run() else { panic!("it passed") };
    assert_eq!((failure.jobs.total(), failure.machines), (4, 1));
}
