//! Schedulers that resemble no built-in rule.
#![cfg(feature = "cli")]

#[allow(dead_code)]
#[path = "../../examples/zoo.rs"]
mod zoo;

use rand::{Rng, SeedableRng};
use ratiohunt::fuzz::{self, RatioFuzzer};
use ratiohunt::{Accepts, Algorithm, FallibleScheduler, Fraction, Scheduler, Search};
use zoo::{Kind, Zoo};

#[test]
fn each_kind_is_brought_within_half_a_percent_of_its_known_ratio() {
    for (kind, m, known) in [
        (Kind::RoundRobin, 6, 6.0),
        (Kind::HashedSize, 6, 6.0),
        (Kind::TwoChoices, 6, 6.0),
        // List gives k + (m − k)/m if k jobs can go to one machine unseen.
        (Kind::Stale, 6, 3.5),
        (Kind::Delayed, 8, 5.375),
        (Kind::Sticky, 6, 2.25),
        (Kind::BestFit, 12, 23.0 / 12.0),
    ] {
        let claim = Fraction::new((995.0 * known) as u64, 1000);
        let search = Search::new(Algorithm::new(Zoo::new(kind)), m).cold(true).stand_in(false);
        let finding = search.claim(claim).evals(500_000).run().unwrap();
        assert!(finding.is_violation(), "{finding}");
    }
}

/// Fails on anything outside its limits.
#[derive(Clone)]
struct Picky(Zoo, Accepts, u64);

impl FallibleScheduler for Picky {
    type Error = String;

    fn name(&self) -> String {
        "picky".into()
    }

    fn place(&mut self, loads: &[u64], size: u64) -> Result<usize, String> {
        let Self(zoo, accepts, jobs) = self;
        *jobs += 1;
        let fits = (accepts.min_size..=accepts.max_size).contains(&size)
            && *jobs <= accepts.max_jobs
            && accepts.machines.is_none_or(|only| only == loads.len());
        fits.then(|| zoo.place(loads, size)).ok_or_else(|| format!("job {jobs} of {accepts:?}"))
    }
}

#[test]
fn no_search_or_shrinking_leaves_the_limits() {
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for seed in 0..40 {
        let (mut accepts, m) = (Accepts::default(), rng.random_range(1..=20));
        let mut limit = |free, most: u32| match rng.random_bool(0.6) {
            true => 2f64.powf(rng.random_range(0.0..most.into())) as u64,
            false => free,
        };
        accepts.min_size = limit(1, 32);
        accepts.max_size = limit(u64::MAX, 14).saturating_mul(accepts.min_size);
        accepts.max_jobs = limit(u64::MAX, 10);
        accepts.machines = (seed % 3 > 0).then_some(m);
        let kind = [Kind::Kpt, Kind::Stale, Kind::BestFit][seed as usize % 3];
        let picky = Algorithm::fallible(Picky(Zoo::new(kind), accepts, 0));
        for algorithm in [picky.clone(), Algorithm::default()] {
            let search = Search::new(algorithm.accepting(accepts).unwrap(), m).seed(seed);
            let claim = Fraction::new(rng.random_range(15..25), 10);
            let found = search.claim(claim).evals(8000).run();
            let found = found.unwrap_or_else(|error| panic!("{accepts:?}, m = {m}: {error}"));
            picky.makespan(found.witness().jobs(), m).unwrap();
        }
    }
}

#[test]
fn the_fuzzer_piles_jobs_on_a_scheduler_that_ignores_the_loads() {
    let mut fuzzer = RatioFuzzer::new(Algorithm::new(Zoo::new(Kind::Hashed)));
    // Eight machines, no sand and no move.
    let start = [6, 0, 0, 0];
    for seed in 0..600 {
        fuzzer.run(&fuzz::mutate(&start, seed)).unwrap();
    }
    assert!(fuzzer.best().unwrap().ratio() > Fraction::new(799, 100));
}
