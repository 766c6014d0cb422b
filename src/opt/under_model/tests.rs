use super::*;
use crate::check::Cost;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn by_enumeration(model: &Model, sizes: &JobList, m: usize) -> Option<Fraction> {
    let schedule =
        |number: usize| Vec::from_iter((0..sizes.len()).map(|job| number / m.pow(job as u32) % m));
    let all = (0..m.pow(sizes.len() as u32))
        .filter_map(|it| model.value(sizes, &schedule(it), m).unwrap().ok())
        .filter(|&value| value < Fraction::INFINITY);
    all.reduce(|best, value| if model.prefers(value, best) { value } else { best })
}

#[test]
fn every_combination_agrees_with_enumeration() {
    let (rng, mut solved) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..1500 {
        let m = rng.random_range(1..=4);
        let sizes = Vec::from_iter(
            (0..rng.random_range(1..=6)).map(|_| rng.random_range(0..=22u64).saturating_sub(2)),
        );
        let model = Model {
            speeds: rng.random_bool(0.4).then(|| (0..m).map(|_| rng.random_range(0..=4)).collect()),
            equal_counts: rng.random_bool(0.3),
            jobs_per_machine: rng.random_bool(0.3).then(|| rng.random_range(1..=3)),
            contiguous: rng.random_bool(0.4),
            measure: [Measure::Makespan, Measure::LeastLoad, Measure::Bins { capacity: 24 }]
                [rng.random_range(0..3)],
            ..Model::default()
        };
        if model.check(Some(m)).is_err() || sizes.iter().all(|&size| size == 0) {
            continue;
        }
        let sizes = JobList::from(sizes);
        let (jobs, truth) = (Jobs::of(&sizes).unwrap(), by_enumeration(&model, &sizes, m));
        let best = model.optimum(&jobs, m, &Budget::unlimited());
        let best = best
            .inspect_err(|error| assert!(error.to_string().starts_with("there is no"), "{error}"))
            .ok();
        assert_eq!(best.as_ref().map(Optimum::value), truth, "{model:?} {sizes:?} on {m}");
        let Some(best) = best else { continue };
        assert!(best.is_optimal(), "{model:?} {sizes:?} on {m}");
        assert_eq!(model.value(&sizes, &best.assignment(&jobs).unwrap(), m).unwrap().ok(), truth);
        // The exact searches must get there without the local one, too.
        let (budget, bound) = (&Budget::unlimited(), None);
        let mut solver = Solver {
            model: &model,
            sizes,
            machines: m,
            budget,
            steps: 0,
            best: None,
            bound,
            has_none: false,
        };
        let mut answer = |target| {
            let limits = solver.limits(target);
            if model.contiguous { solver.cut(&limits) } else { solver.branch(&limits) }
        };
        assert!(matches!((answer(None), answer(truth)), (Answer::Yes(_), Answer::No)));
        solved += 1;
    }
    assert!(solved > 700, "{solved}");
}

struct Squares;

impl Cost for Squares {
    fn name(&self) -> String {
        "squares".into()
    }

    fn of(
        &self,
        groups: &[Vec<u64>],
    ) -> Result<Fraction, Box<dyn std::error::Error + Send + Sync>> {
        Ok(Fraction::new(groups.iter().map(|sizes| sizes.iter().sum::<u64>().pow(2)).sum(), 1))
    }
}

#[test]
fn a_measure_of_ones_own_is_called_optimal_only_after_enumeration() {
    let solve = |sizes: &[u64]| {
        let jobs = Jobs::from_sizes(sizes.iter().copied()).unwrap();
        let best =
            Model::default().with_cost(Squares).optimum(&jobs, 2, &Budget::steps(5000)).unwrap();
        (best.value(), best.is_optimal())
    };
    assert_eq!(solve(&[3, 3, 2, 2, 2]), (Fraction::new(72, 1), true));
    assert_eq!(solve(&[[3; 18], [2; 18]].concat()), (Fraction::new(2 * 45 * 45, 1), false));
}
