//! The driver on a toy planner, whose results are plain numbers.

use super::planner::Best;
use super::*;
use crate::budget::Budget;
use crate::check::{Error, Fraction, Result};
use crate::store::{Corpus, Offer};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

#[derive(Clone)]
struct Number<const IS_PROVED: bool>(u64);

impl<const IS_PROVED: bool> Best for Number<IS_PROVED> {
    const IS_PROVED: bool = IS_PROVED;

    fn ratio(&self) -> Fraction {
        Fraction::new(self.0, 1)
    }

    fn save(&self, path: &Path) -> Result<()> {
        crate::files::write_atomically(path, self.0.to_string().as_bytes())
    }
}

fn number_in(path: &Path) -> Option<u64> {
    std::fs::read_to_string(path).ok()?.parse().ok()
}

struct Numbers<const IS_PROVED: bool>;

impl<const IS_PROVED: bool> Goal for Numbers<IS_PROVED> {
    type Best = Number<IS_PROVED>;

    fn with_provenance(&self, best: Self::Best) -> Self::Best {
        best
    }

    fn earlier_in(&self, path: &Path) -> Option<Earlier> {
        Some(Earlier {
            ratio: Fraction::new(number_in(path)?, 1),
            fits: true,
            has_same_claim: false,
        })
    }

    fn offer(&self, _: &Corpus, _: &Self::Best) -> Result<Option<Offer>> {
        Err(Error::Invalid("numbers have no corpus".into())).map(Some)
    }
}

/// Each task takes a time of its own, and yields a hash of all that was learnt before it.
#[derive(Default)]
struct Hashing {
    proposed: u64,
    learnt: Vec<u64>,
}

impl Planner for Hashing {
    type Best = Number<true>;
    type Outcome = (u64, u64);

    fn propose(&mut self, allowed: u64, _: Fraction) -> Option<Task<(u64, u64)>> {
        self.proposed += 1;
        let hash = self.learnt.iter().fold(self.proposed, |hash, it| (31 * hash + it) % 997);
        let evaluations = allowed.min(7);
        Some(Task::new(evaluations, move |_| {
            std::thread::sleep(Duration::from_micros(hash));
            Ok((evaluations, hash))
        }))
    }

    fn learn(&mut self, (evaluations, hash): (u64, u64)) -> Result<Report<Number<true>>> {
        self.learnt.push(hash);
        Ok(Report::new(evaluations, Some(Number(hash))))
    }
}

fn driver(settings: &Settings) -> Driver<Numbers<true>> {
    Driver::new(settings, Saver::new(settings, Numbers).unwrap(), Number(0))
}

fn run(settings: &Settings) -> (Progress<Number<true>>, Vec<u64>) {
    let (mut driver, mut planner) = (driver(settings), Hashing::default());
    driver.run(&mut planner, &settings.budget(), |_| ControlFlow::Continue(())).unwrap();
    (driver.progress, planner.learnt)
}

#[test]
fn a_count_of_evaluations_fixes_the_result_on_any_number_of_threads() {
    let on = |threads| run(&Settings { threads, ..Settings::new(2, 500) });
    let (progress, learnt) = on(0);
    assert_eq!((progress.evaluations, Some(&progress.best.0)), (500, learnt.iter().max()));
    assert!([1, 5].into_iter().all(|threads| on(threads).1 == learnt));
}

#[test]
fn the_first_limit_to_be_reached_ends_it() {
    let within = |evals, time| {
        run(&Settings { evals: Some(evals), time: Some(time), ..Settings::new(2, 0) }).0.evaluations
    };
    assert_eq!(within(20, Duration::MAX), 20);
    assert_eq!(within(u64::MAX, Duration::ZERO), 0);
}

#[test]
fn the_best_so_far_is_saved_while_it_runs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("best");
    let settings = Settings { out: Some(path.clone()), ..Settings::new(2, u64::MAX) };
    let watch =
        |_: &_| number_in(&path).map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()));
    let patience = Budget::time(Duration::from_secs(60));
    driver(&settings).run(&mut Hashing::default(), &patience, watch).unwrap();
    assert!(number_in(&path) > Some(0));
}

#[test]
fn a_higher_ratio_in_the_file_is_never_lost() {
    for (result, is_violation, in_file, aside) in
        [(6, false, 6, None), (4, false, 5, None), (4, true, 4, Some(5))]
    {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("best.json");
        std::fs::write(&path, "5").unwrap();
        let settings = Settings { out: Some(path.clone()), ..Settings::new(2, 0) };
        let mut saver = Saver::new(&settings, Numbers::<false>).unwrap();
        // An estimate that was lucky for a while.
        saver.save_for_now(&Number(9));
        saver.finish(&Number(result), is_violation);
        assert_eq!((number_in(&path), saver.is_in_out()), (Some(in_file), in_file == result));
        assert_eq!(number_in(&path.with_extension("2.json")), aside);
    }
}

impl Known for f64 {
    fn best(&self) -> f64 {
        *self
    }
}

#[test]
fn a_lift_passes_over_close_rungs_and_stays_on_its_own_ladder() {
    let mut ladder = Ladder::default();
    ladder.add(&machine_counts(8, |m| (m > 2).then_some(m / 2)), 1, || 0.0);
    assert_eq!(ladder.add(&[4, 6, 8, 12], 2, || 0.0), 3..7);
    let links = |at: usize| (ladder[at].below, ladder[at].above, ladder[at].top);
    assert_eq!([links(0), links(2)], [(None, Some(1), 2), (Some(1), None, 2)]);
    assert_eq!([links(3), links(5)], [(None, Some(5), 6), (Some(3), Some(6), 6)]);
}

#[test]
fn only_a_new_best_is_lifted_unless_the_higher_rung_lags() {
    let mut ladder = Ladder::default();
    ladder.add(&[2, 4], 1, || 1.8);
    ladder[1].known = 1.79;
    assert!(ladder.is_worth_lifting(1.81, 0, 1) && !ladder.is_worth_lifting(1.795, 0, 1));
    ladder[1].known = 1.5;
    assert!(ladder.is_worth_lifting(1.6, 0, 1));
}

#[test]
fn a_pool_keeps_the_better_of_two_that_are_alike() {
    let mut pool = Pool::default();
    for (ratio, name) in [(1.5, "a1"), (1.7, "b1"), (1.6, "b2"), (1.8, "a2")] {
        pool.offer(ratio, name, |a, b| a[..1] == b[..1]);
    }
    let rng = &mut crate::hunt::draw::seeded(1);
    let picked = std::collections::BTreeSet::from_iter((0..99).map(|_| *pool.pick(rng).unwrap()));
    assert_eq!((pool.first(), Vec::from_iter(picked)), (Some(&"a2"), vec!["a2", "b1"]));
}
