use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ratiohunt::{Algorithm, Error, FallibleScheduler, Jobs, Rule, Scheduler, Search};

fn specs() -> impl Strategy<Value = String> {
    let alpha = || prop_oneof![1000..2600, Just(2000), Just(1500), Just(1945)];
    prop_oneof![
        alpha().prop_map(|alpha| format!("kpt:{alpha}/1000")),
        (alpha(), 0..=1000).prop_map(|(alpha, phi)| format!("kpt:{alpha}/1000,phi={phi}/1000")),
        alpha().prop_map(|alpha| format!("kpt-after:{alpha}/1000")),
        alpha().prop_map(|alpha| format!("kpt-mean:{alpha}/1000")),
        prop::sample::select(&["list", "bfkv", "albers", "mr"][..]).prop_map(String::from),
    ]
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Small sizes make exact ties common. The large scale needs more than a float's 53 bits.
    #[test]
    fn every_rule_agrees_with_its_definition_run_by_run(
        spec in specs(),
        machines in 2..20usize,
        runs in prop::collection::vec((1..12u64, 1..12u64), 1..12),
        scale in prop_oneof![Just(1), Just((1u64 << 52) + 1)],
    ) {
        prop_assume!(spec != "mr" || machines == 5 || machines > 6);
        let (mut rule, mut jobs): (Rule, _) = (spec.parse().unwrap(), Jobs::default());
        let mut loads = vec![0; machines];
        for (size, count) in runs {
            jobs.push(size * scale, count).unwrap();
            for _ in 0..count {
                let machine = rule.place(&loads, size * scale);
                loads[machine] += size * scale;
            }
            let defined = rule.makespan(&jobs, machines).unwrap();
            prop_assert_eq!(Algorithm::new(rule).makespan(&jobs, machines).unwrap(), defined);
            prop_assert_eq!(loads.iter().max(), Some(&defined));
        }
    }
}

#[test]
fn a_tie_is_accepted() {
    let mut rule: Rule = "kpt:15/7".parse().unwrap();
    assert_eq!(rule.place(&[7, 10], 5), 1);
    assert_eq!(rule.place(&[7, 10], 6), 0);
}

#[test]
fn specs_have_one_canonical_form() {
    for (spec, name) in
        [("kpt:389/200", "kpt:1.945"), ("kpt:2.0,phi=0", "kpt:2"), ("kpt:30/14", "kpt:15/7")]
    {
        assert_eq!(spec.parse::<Algorithm>().unwrap().name(), name);
    }
    for spec in
        ["", "kpt", "kpt:", "kpt:0.5", "kpt:-2", "kpt:1/0", "kpt:2,phi=2", "list:1", "exec:"]
    {
        assert!(matches!(spec.parse::<Algorithm>(), Err(Error::Invalid(_))), "{spec}");
    }
}

#[test]
fn mr_is_refused_where_it_is_undefined() {
    let (mr, jobs): (Algorithm, _) = ("mr".parse().unwrap(), Jobs::from_sizes([1]).unwrap());
    let undefined: Vec<usize> = (1..100).filter(|&m| mr.makespan(&jobs, m).is_err()).collect();
    assert_eq!(undefined, [1, 2, 3, 4, 6]);
    assert!(mr.rule().unwrap().makespan(&jobs, 6).is_err());
}

#[test]
fn overflow_is_an_error() {
    assert!(matches!(Jobs::from_sizes([u64::MAX, 1]), Err(Error::Limit(_))));
    let jobs = Jobs::from_sizes([u64::MAX / 2, u64::MAX / 2]).unwrap();
    let makespan = |spec: &str| spec.parse::<Algorithm>().unwrap().makespan(&jobs, 100);
    assert_eq!(makespan("kpt:1.945").unwrap(), u64::MAX / 2);
    assert!(matches!(makespan("kpt:1.94500000000000001"), Err(Error::Limit(_))));
    let long: Rule = "kpt:1.94500000000000001".parse().unwrap();
    assert!(matches!(long.makespan(&jobs, 100), Err(Error::Limit(_))));
}

#[derive(Clone)]
struct Always(usize, &'static str);

impl Scheduler for Always {
    fn name(&self) -> String {
        self.1.into()
    }

    fn place(&mut self, _: &[u64], _: u64) -> usize {
        self.0
    }
}

#[test]
fn a_scheduler_can_neither_leave_the_machines_nor_pose_as_a_built_in() {
    let jobs = Jobs::from_sizes([1]).unwrap();
    assert!(matches!(
        Algorithm::new(Always(2, "far")).makespan(&jobs, 2),
        Err(Error::Scheduler(_))
    ));
    assert_eq!(Algorithm::new(Always(0, "list")).name(), "custom:list");
}

#[derive(Clone)]
struct RefusesLargeJobs;

impl FallibleScheduler for RefusesLargeJobs {
    type Error = std::num::TryFromIntError;

    fn name(&self) -> String {
        "bytes-only".into()
    }

    fn place(&mut self, _: &[u64], size: u64) -> Result<usize, Self::Error> {
        u8::try_from(size).map(|_| 0)
    }
}

#[test]
fn a_schedulers_own_error_comes_back_whole() {
    let algorithm = Algorithm::fallible(RefusesLargeJobs);
    let outcome = algorithm.makespan(&Jobs::from_sizes([7, 300]).unwrap(), 2);
    let Err(Error::Failed { loads, size, source }) = outcome else { panic!("{outcome:?}") };
    assert_eq!((loads, size), (vec![7, 0], 300));
    assert!(source.is::<std::num::TryFromIntError>());
    assert!(matches!(Search::new(algorithm, 4).run(), Err(Error::Failed { .. })));
}
