//! Problems of a user's own.

use ratiohunt::{Error, Field, Hunt, Problem, Random, Record, Records, Score};

type Scored = Result<Score, Box<dyn std::error::Error + Send + Sync>>;

/// A case is a number below 1,000.
#[derive(Clone)]
struct Number(fn(u64) -> Scored);

impl Problem for Number {
    type Case = u64;

    fn name(&self) -> String {
        "number".into()
    }

    fn fresh(&mut self, random: &mut Random) -> u64 {
        random.below(1000)
    }

    fn mutate(&mut self, number: &u64, random: &mut Random) -> u64 {
        (number + random.below(21)).saturating_sub(10).min(999)
    }

    fn simpler(&self, number: &u64) -> impl Iterator<Item = u64> {
        [number / 2, number.saturating_sub(1)].into_iter().filter(move |it| it < number)
    }

    fn score(&mut self, number: &mut u64) -> Scored {
        self.0(*number)
    }
}

fn rising(number: u64) -> Scored {
    Ok(Score::new(number, 100))
}

#[test]
fn a_violation_is_shrunk_and_its_file_is_checked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.json");
    let found = Hunt::new(Number(rising)).claim("4".parse().unwrap()).out(&path).run().unwrap();
    assert!(found.is_violation() && found.worst.case > 400, "{found:?}");
    let checked = Hunt::new(Number(rising)).check(&path).unwrap();
    assert!(checked.is_violation() && checked.worst.case == found.worst.case);
    let mended = Hunt::new(Number(|_| Ok(Score::new(1, 1)))).check(&path);
    assert!(matches!(mended, Err(Error::Mismatch { .. })), "{mended:?}");
}

#[test]
fn a_panic_comes_back_with_the_least_case_that_causes_it() {
    let panics = |number| if number < 500 { rising(number) } else { panic!("too large") };
    match Hunt::new(Number(panics)).evals(1000).run() {
        Err(Error::FailedOnCase { case, .. }) => assert_eq!(case, "500"),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_hunt_that_scored_nothing_is_no_pass() {
    let hunt = Hunt::new(Number(|_| Ok(Score::SKIP))).claim("2".parse().unwrap()).evals(300);
    assert!(matches!(hunt.run(), Err(Error::Undecided(_))));
}

#[test]
fn the_seed_fixes_the_result_on_any_number_of_threads() {
    let falls = |jobs: &[Record]| {
        let falls = jobs.windows(2).filter(|pair| pair[0].size() > pair[1].size()).count();
        Ok(Score::new(falls as u64, 1))
    };
    let problem = Records::new("falls", [Field::range("size", 1..=99).unwrap()], 1..=40, falls);
    let hunt = Hunt::new(problem.unwrap()).evals(3000).seed(5);
    let [one, three] = [1, 3].map(|threads| hunt.clone().threads(threads).run().unwrap().worst);
    assert_eq!(one.case, three.case);
    assert!(one.score.ratio() > "30".parse().unwrap(), "{one:?}");
}
