use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ratiohunt::{Algorithm, BatchScheduler, Estimate, Fraction, Jobs, Packing, Run, Scheduler};
use ratiohunt::{Budget, Document, Error, Replay, Replayed, Search, evaluate_randomized, optimum};

type Pick = fn(&[u64], &mut ChaCha8Rng) -> usize;

#[derive(Clone)]
struct Drawing(Pick, ChaCha8Rng);

impl Scheduler for Drawing {
    fn name(&self) -> String {
        "drawing".into()
    }

    fn place(&mut self, loads: &[u64], _size: u64) -> usize {
        self.0(loads, &mut self.1)
    }
}

/// Largest first, and then as `Drawing`.
#[derive(Clone)]
struct Sorted(Drawing);

impl BatchScheduler for Sorted {
    type Error = std::convert::Infallible;

    fn name(&self) -> String {
        "sorted".into()
    }

    fn assign(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>, Self::Error> {
        let (mut loads, mut chosen) = (vec![0; machines], vec![0; sizes.len()]);
        let mut order = Vec::from_iter(0..sizes.len());
        order.sort_by_key(|&job| std::cmp::Reverse(sizes[job]));
        for job in order {
            chosen[job] = self.0.place(&loads, sizes[job]);
            loads[chosen[job]] += sizes[job];
        }
        Ok(chosen)
    }
}

const ANY: Pick = |loads, rng| rng.random_range(0..loads.len());
const ANY_SHORTEST: Pick = |loads, rng| {
    (0..loads.len()).filter(|&at| Some(&loads[at]) == loads.iter().min()).choose(rng).unwrap()
};

fn drawing(pick: Pick) -> Algorithm {
    Algorithm::randomized(move |seed| {
        Algorithm::new(Drawing(pick, ChaCha8Rng::seed_from_u64(seed)))
    })
}

fn on_equal_jobs(algorithm: &Algorithm, m: usize, trials: u64, seed: u64) -> Estimate {
    let packing = Packing::new(vec![vec![Run { size: 1, count: 1 }]; m]);
    Estimate::measure(algorithm, m, Jobs::from_sizes(vec![1; m]).unwrap(), packing, trials, seed)
        .unwrap()
}

#[test]
fn random_ties_reach_lists_ratio_and_are_never_accused_of_more() {
    for seed in 0..3 {
        let search = Search::new(drawing(ANY_SHORTEST), 8).seed(seed).claim(Fraction::new(15, 8));
        let estimate = search.evals(5000).trials(300).estimate().unwrap();
        assert!(estimate.ratio() == Fraction::new(15, 8) && !estimate.is_violation(), "{estimate}");
    }
}

#[test]
fn an_offline_scheduler_with_random_ties_is_searched_too() {
    let make =
        |seed| Algorithm::batch(Sorted(Drawing(ANY_SHORTEST, ChaCha8Rng::seed_from_u64(seed))));
    let search = Search::new(Algorithm::randomized(make), 3).stand_in(false).cold(true);
    assert!(search.claim("1.19".parse().unwrap()).estimate().unwrap().is_violation());
}

#[test]
fn a_random_machine_is_refuted_and_the_file_is_measured_again() {
    let folder = tempfile::tempdir().unwrap();
    let (path, algorithm) = (folder.path().join("e.json"), drawing(ANY));
    let search = Search::new(algorithm.clone(), 8).claim("2.4".parse().unwrap()).out(&path);
    let estimate = search.clone().threads(1).estimate().unwrap();
    assert!(estimate.is_violation());
    assert_eq!(search.clone().threads(3).estimate().unwrap().saved(), estimate.saved());
    assert!(
        matches!(Document::read(&path), Ok(Document::Estimate(saved)) if &saved == estimate.saved())
    );
    let again = Replay::new().allow(algorithm).file(&path);
    assert!(matches!(again, Ok(Replayed::Estimate(again)) if again.is_violation()));
    assert!(search.run().unwrap_err().to_string().contains("no witnesses"));
}

#[test]
fn the_lower_bound_errs_no_more_often_than_its_confidence_allows() {
    // Two jobs on two machines meet half of the time, which is the hardest case for the bound.
    let (algorithm, mean, samples) = (drawing(ANY), Fraction::new(3, 2), 4000);
    let estimates = Vec::from_iter((0..samples).map(|seed| on_equal_jobs(&algorithm, 2, 60, seed)));
    let above = |figure: fn(&Estimate) -> Fraction| {
        estimates.iter().filter(|&it| figure(it) > mean).count()
    };
    assert!(above(Estimate::ratio_low) as u64 <= samples / 1000);
    assert!(above(Estimate::ratio) as u64 > samples / 3);
    // And it is not loose: 10,000 runs leave a twentieth of the standard deviation.
    let long = on_equal_jobs(&algorithm, 2, 10_000, 0);
    assert!(long.ratio().to_f64() - long.ratio_low().to_f64() < 0.025, "{long}");
}

#[test]
fn true_and_tight_claims_are_seldom_accused_and_seldom_refused() {
    let one_machine_in = |odds: u64| {
        Algorithm::randomized(move |seed| {
            let pick: Pick = if seed % odds == 0 { |_, _| 0 } else { |loads, _| loads[0] as usize };
            Algorithm::new(Drawing(pick, ChaCha8Rng::seed_from_u64(0)))
        })
    };
    let (jobs, mut accused, mut refused) = (Jobs::from_sizes([1, 1]).unwrap(), 0, 0);
    for seed in 0..2000 {
        let (odds, trials) = ([2, 10, 100, 1000][seed % 4], [3, 30, 100, 300, 1000][seed % 5]);
        let (best, mean) =
            (optimum(&jobs, 2, &Budget::unlimited()).unwrap(), Fraction::new(odds + 1, odds));
        match evaluate_randomized(
            &one_machine_in(odds),
            jobs.clone(),
            best,
            Some(mean),
            trials,
            seed as u64,
        ) {
            Ok(estimate) => accused += u32::from(estimate.is_violation()),
            Err(Error::Undecided(_)) => refused += 1,
            Err(error) => panic!("{error}"),
        }
    }
    println!("of 2000 tight claims, {accused} were accused and {refused} refused");
    assert!(accused <= 2 && refused <= 20);
}

#[test]
fn luck_in_the_search_does_not_reach_the_result() {
    // Whatever the jobs, this puts all on one machine half of the time, and is otherwise List.
    let make = |seed| {
        let pick: Pick = if seed % 2 == 0 { |_, _| 0 } else { ANY_SHORTEST };
        Algorithm::new(Drawing(pick, ChaCha8Rng::seed_from_u64(seed)))
    };
    // So its mean is at most that of 2 and 3/2.
    let search = Search::new(Algorithm::randomized(make), 2).claim(Fraction::new(7, 4));
    let means = (0..60).map(|seed| {
        search
            .clone()
            .seed(seed)
            .threads(1)
            .stand_in(false)
            .evals(600)
            .trials(40)
            .estimate()
            .unwrap()
    });
    let means = Vec::from_iter(
        means.inspect(|it| assert!(!it.is_violation())).map(|it| it.ratio().to_f64()),
    );
    assert!(means.iter().sum::<f64>() / 60.0 < 1.77);
}

#[test]
fn a_violation_is_shrunk_and_kept_beside_the_record() {
    let folder = tempfile::tempdir().unwrap();
    let search = Search::new(drawing(ANY_SHORTEST), 4).claim("1.4".parse().unwrap());
    let found = search.corpus(folder.path()).trials(2000).estimate().unwrap();
    assert!(found.is_violation() && found.saved().jobs().total() <= 40, "{}", found.saved());
    for kind in ["estimates", "violations"] {
        let files = ratiohunt::files::json_files(&folder.path().join(kind)).unwrap();
        assert_eq!(Document::read(&files[0]).unwrap(), Document::Estimate(found.saved().clone()));
    }
}
