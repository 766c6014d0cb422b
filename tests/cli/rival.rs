//! `--against`: one scheduler is measured by another.

use crate::support::Sandbox;
use serde_json::{Value, json};

fn ratio(found: &Value) -> f64 {
    found["ratio"].as_f64().unwrap()
}

#[test]
fn lpt_is_as_bad_against_multifit_as_against_opt() {
    for machines in [2, 3, 5] {
        let found = Sandbox::new()
            .json(&format!("search --alg lpt --against multifit -m {machines} --evals 30000"));
        assert!((ratio(&found) - (4.0 - 1.0 / f64::from(machines)) / 3.0).abs() < 0.001, "{found}");
        assert!(ratio(&found["reverse"]) > 1.0, "{found}");
    }
}

#[test]
fn both_directions_are_saved_and_replay_under_each_model() {
    for (flags, least) in [
        ("--alg kpt:1.945 --against list -m 4", 1.4),
        ("--alg first-fit --against ffd --measure bins --capacity 100 -m 4", 1.4),
        ("--alg list --against lpt --speeds any -m 3", 1.5),
        ("--alg list --against lpt --speeds 1,2,3", 1.5),
        ("--alg list --against lpt --measure least-load -m 3", 2.0),
        ("--alg list --against lpt --jobs-per-machine 3 -m 3", 2.0),
    ] {
        let sandbox = Sandbox::new();
        let found = sandbox.json(&format!("search {flags} --evals 10000 --out worst.json"));
        assert!(ratio(&found) > least && ratio(&found["reverse"]) > 1.0, "{flags}: {found}");
        sandbox.run("replay worst.json worst.reverse.json").exits(0).prints("2 of 2 files check");
    }
}

#[test]
fn eval_draws_both_schedules_and_may_give_a_ratio_below_one() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.txt", "3\n3\n2\n2\n2\n");
    assert_eq!(
        sandbox.json("eval jobs.txt --alg multifit --against lpt -m 2")["exact_ratio"],
        "6/7"
    );
    let run =
        sandbox.run("eval jobs.txt --alg lpt --against multifit -m 2 --claim 1.1 --out a.json");
    run.exits(1).prints("3+2+2 = 7").prints("2+2+2 = 6").prints("where multifit has 6");
    sandbox.run("report a.json --out a.html").exits(1);
    assert!(sandbox.read("a.html").contains("multifit"));
}

#[test]
fn a_reference_that_is_not_the_rivals_schedule_is_refused() {
    let sandbox = Sandbox::new();
    let file = |against: &str| {
        let jobs = [3, 3, 2, 2, 2].map(|size| json!({"size": size}));
        json!({"format": 3, "problem": "jobs", "algorithm": "lpt", "against": against, "machines": 2,
               "model": {}, "jobs": jobs, "schedule": [[0, 2, 4], [1, 3]],
               "reference": [[0, 1], [2, 3, 4]], "ratio": "7/6"})
    };
    sandbox.write("true.json", file("multifit").to_string()).run("replay true.json").exits(0);
    let run = sandbox.write("false.json", file("list").to_string()).run("replay false.json");
    assert_ne!(run.status, 0);
    run.complains("`reference` is wrong: the algorithm list");
}

#[test]
fn shrinking_keeps_the_rival() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.txt", "700\n700\n1400\n3\n");
    sandbox.run("eval jobs.txt --alg list --against lpt -m 2 --out long.json").exits(0);
    let short = sandbox.json("shrink long.json --out short.json");
    assert_eq!((&short["against"], &short["jobs"]), (&json!("lpt"), &json!(3)), "{short}");
}

#[test]
fn a_plan_keeps_the_records_of_a_rival_apart_from_those_against_opt() {
    let sandbox = Sandbox::new();
    let group =
        "[[search]]\nalgorithms = ['multifit']\nmachines = [2]\nseeds = [1]\nevals = 8000\n";
    sandbox.write("plan.toml", format!("{group}{group}against = 'lpt'\n"));
    assert_eq!(sandbox.json("campaign plan.toml --out shard")["finished"], 2);
    sandbox.run("merge shard --corpus corpus").exits(0);
    let (plain, rival) = ("corpus/multifit-m2.json", "corpus/multifit-against-lpt-m2.json");
    sandbox.run(&format!("replay {plain} {rival}")).exits(0).prints("multifit against lpt");
}

#[cfg(unix)]
#[test]
fn a_fault_of_the_rival_is_not_laid_on_the_scheduler() {
    let sandbox = Sandbox::new();
    sandbox.write("old.sh", "while read word size; do [ $word = reset ] || echo 0; done");
    let search =
        "search --alg list --against 'exec:sh old.sh' -m 2 --jobs-per-machine 2 --evals 500";
    sandbox
        .run(search)
        .exits(2)
        .complains("the rival exec:sh old.sh is at fault")
        .complains("[1, 1, 1]");
    for meaningless in ["lpt --contiguous", "ffd"] {
        let run = sandbox.run(&format!("search --alg list -m 2 --against {meaningless}"));
        run.exits(2).complains("the rival: `");
    }
}
