use rand::{Rng, SeedableRng};
use ratiohunt::fuzz::{self, FEEDBACK_COUNTERS, RatioFuzzer};
use ratiohunt::{Algorithm, Fraction, Rule, Scheduler, Search, Witness};

/// A built-in rule that the search can see only as a black box.
#[derive(Clone)]
struct Hidden(Rule);

impl Scheduler for Hidden {
    fn name(&self) -> String {
        "hidden".into()
    }

    fn place(&mut self, loads: &[u64], size: u64) -> usize {
        self.0.place(loads, size)
    }
}

#[test]
fn no_search_exceeds_a_proved_bound() {
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for seed in 0..40 {
        let (alpha, machines) = (rng.random_range(1500..2500), rng.random_range(2..=14));
        let phi = if seed % 3 == 0 { rng.random_range(0..=100) } else { 0 };
        let algorithm = format!("kpt:{alpha}/1000,phi={phi}/100").parse().unwrap();
        let finding = Search::new(algorithm, machines).seed(seed).evals(25_000).run().unwrap();
        finding.assert_no_violation();
    }
}

#[test]
fn a_mistyped_alpha_is_caught_in_a_black_box() {
    let algorithm = Algorithm::new(Hidden("kpt:1.85".parse().unwrap()));
    let finding = Search::new(algorithm.clone(), 48).claim("1.93".parse().unwrap()).run().unwrap();
    assert!(finding.is_violation());
    finding.witness().check(&algorithm).unwrap();
}

fn fuzz_with_feedback(fuzzer: &mut RatioFuzzer, runs: u32) {
    let (mut seen, mut inputs) = (vec![false; FEEDBACK_COUNTERS], vec![Vec::new()]);
    for seed in 0..runs {
        let recent = |back: usize| &inputs[inputs.len() - 1 - back % inputs.len().min(50)];
        let input = match seed % 4 {
            0 => fuzz::cross(recent(seed as usize), recent(seed as usize / 7), seed),
            1 => fuzzer.climb(seed).unwrap_or_default(),
            _ => fuzz::mutate(recent(seed as usize), seed),
        };
        if fuzzer.run(&input).unwrap().is_some_and(|at| !std::mem::replace(&mut seen[at], true)) {
            inputs.push(input);
        }
    }
}

#[test]
fn the_fuzzer_climbs_and_records() {
    let folder = tempfile::tempdir().unwrap();
    let mut fuzzer = RatioFuzzer::new("kpt:1.945".parse().unwrap()).corpus(folder.path());
    fuzz_with_feedback(&mut fuzzer, 6000);
    let best = fuzzer.best().unwrap();
    assert!(best.ratio() > Fraction::new(19, 10));
    let saved = Witness::read(folder.path().join(format!("kpt-1.945-m{}.json", best.machines())));
    assert_eq!(&saved.unwrap(), best);
}

#[test]
fn the_fuzzer_carries_a_shape_up_to_the_machines_that_break_a_claim() {
    let folder = tempfile::tempdir().unwrap();
    let mut fuzzer = RatioFuzzer::new("kpt:1.93".parse().unwrap())
        .claim("1.935".parse().unwrap())
        .corpus(folder.path());
    let climb = std::panic::AssertUnwindSafe(|| {
        for seed in 0..200_000 {
            let input = fuzzer.climb(seed).unwrap_or_default();
            fuzzer.run(&input).unwrap();
        }
    });
    assert!(std::panic::catch_unwind(climb).is_err());
    let file = folder.path().join("violations").read_dir().unwrap().next().unwrap().unwrap();
    assert!(Witness::read(file.path()).unwrap().machines() > 64);
}

#[test]
fn the_fuzzer_keeps_to_the_machines_that_it_is_given() {
    for (spec, range, played) in
        [("kpt:1.945", 9..=9, &[9][..]), ("mr", 3..=9, &[5, 7, 8, 9]), ("lpt", 14..=15, &[14, 15])]
    {
        let (folder, algorithm) = (tempfile::tempdir().unwrap(), spec.parse().unwrap());
        let mut fuzzer = RatioFuzzer::new(algorithm).machines(range).unwrap().corpus(folder.path());
        fuzz_with_feedback(&mut fuzzer, 1500);
        let files = ratiohunt::files::json_files(folder.path()).unwrap();
        let mut machines =
            Vec::from_iter(files.iter().map(|file| Witness::read(file).unwrap().machines()));
        machines.sort_unstable();
        assert_eq!(machines, played, "{spec}");
    }
    for (spec, range) in [("mr", 6..=6), ("list", 1..=4), ("list", 2..=1_000_000), ("lpt", 2..=99)]
    {
        assert!(RatioFuzzer::new(spec.parse().unwrap()).machines(range).is_err(), "{spec}");
    }
}

#[test]
fn a_mutation_that_must_be_shorter_keeps_most_of_its_input() {
    let grow = |input: Vec<u8>, seed| {
        Some(fuzz::mutate(&input, seed)).filter(|it| it.len() >= input.len()).unwrap_or(input)
    };
    let input = (0..300).fold(Vec::new(), grow);
    let shorter = |seed| fuzz::mutate_within(&input, seed, input.len() - 1);
    assert!(
        (0..100).all(|seed| shorter(seed).len() < input.len() && shorter(seed) == shorter(seed))
    );
    let is_whole_part =
        |it: &Vec<u8>| it.len() < input.len() - 2 && it.ends_with(&input[input.len() - 2..]);
    assert!((0..100).map(shorter).filter(is_whole_part).count() > 20);
}

#[test]
fn a_fuzzer_crash_leaves_a_witness() {
    let (folder, claim) = (tempfile::tempdir().unwrap(), Fraction::new(3, 2));
    let algorithm: Algorithm = "list".parse().unwrap();
    let mut fuzzer = RatioFuzzer::new(algorithm.clone()).claim(claim).corpus(folder.path());
    let crash = std::panic::AssertUnwindSafe(|| fuzz_with_feedback(&mut fuzzer, 2000));
    assert!(std::panic::catch_unwind(crash).is_err());
    let file = folder.path().join("violations").read_dir().unwrap().next().unwrap().unwrap();
    let witness = Witness::read(file.path()).unwrap();
    witness.check(&algorithm).unwrap();
    assert!(witness.ratio() > claim);
    // `merge` tests a witness against the claim that it carries.
    let text = std::fs::read_to_string(file.path()).unwrap();
    assert!(text.contains(&format!(r#""claim": "{claim}""#)));
}

#[test]
fn a_short_cold_search_lifts_what_it_found_on_fewer_machines() {
    let search = Search::new("kpt:1.945".parse().unwrap(), 2000).cold(true).evals(39_000);
    assert!(search.run().unwrap().witness().ratio() > Fraction::new(18, 10));
}

#[test]
fn one_evaluation_on_very_many_machines_comes_near_alpha() {
    let search = Search::new("kpt:1.95".parse().unwrap(), 100_000).evals(1);
    assert!(search.run().unwrap().witness().ratio() > Fraction::new(19_499, 10_000));
}

#[test]
fn a_rule_of_an_unfamiliar_shape_is_driven_to_its_bound() {
    let search = Search::new("kpt:1.94,phi=0.5".parse().unwrap(), 24).evals(2_000_000);
    assert_eq!(search.run_watched(|_| {}).unwrap().stopped, ratiohunt::Stopped::Bound);
}

#[test]
fn no_evaluations_are_an_error() {
    let error = Search::new(Algorithm::default(), 8).evals(0).run().unwrap_err();
    assert!(error.to_string().contains("shows nothing"), "{error}");
}
