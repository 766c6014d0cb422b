//! Each scheduler is judged by its own rules.

use crate::support::Sandbox;

const FAST_AND_SLOW: &str = r#"{"format": 2, "algorithm": "list", "machines": 2,
  "model": {"speeds": [4, 1]},
  "jobs": [[1, 1], [4, 1]],
  "schedule": [0, 0],
  "reference": [1, 0],
  "ratio": "5/4"}"#;

fn ratio(sandbox: &Sandbox, arguments: &str) -> f64 {
    sandbox.json(arguments)["ratio"].as_f64().unwrap()
}

#[test]
fn the_search_meets_the_published_bounds_and_its_witnesses_replay() {
    let sandbox = Sandbox::new();
    for (case, key) in [
        ("list --speeds 4,1", 1.25),
        ("list -m 2 --speeds any", 1.618),
        ("lpt -m 2 --speeds any", 1.28078),
        ("lpt -m 3 --jobs-per-machine 3", 11.0 / 9.0),
        ("lpt -m 3 --measure least-load", 1.25),
        ("list -m 3 --measure least-load", 3.0),
        ("next-fit -m 3 --measure bins --capacity 60", 5.0 / 3.0),
        ("best-fit -m 3 --measure bins --capacity 60", 5.0 / 3.0),
        ("ffd -m 2 --measure bins --capacity 60", 1.5),
    ] {
        let found =
            sandbox.json(&format!("search --alg {case} --seed 1 --evals 150000 --corpus c"));
        let [ratio, bound] = ["ratio", "bound"].map(|name| found[name].as_f64().unwrap());
        assert!(ratio > key - 0.001 && (bound - key).abs() < 0.001, "{found}");
    }
    sandbox.run("replay c --strict").exits(0).prints("9 of 9");
    sandbox.run("report --corpus c --out r").exits(0);
    assert!(sandbox.read("r/records.csv").contains("lpt (speeds any),2"));
}

#[test]
fn a_bound_stays_with_its_own_model_and_a_plain_witness_with_format_1() {
    let sandbox = Sandbox::new();
    let found = sandbox.json("search --alg list -m 3 --equal-counts --evals 3000 --seed 1");
    assert!(found["bound"].is_null() && found["ratio"].as_f64() > Some(1.7), "{found}");
    sandbox.run("search --alg list -m 3 --measure makespan --evals 100 --out w.json").exits(0);
    assert!(sandbox.read("w.json").contains("\"format\": 1"));
}

#[test]
fn a_false_or_strange_witness_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("w.json", FAST_AND_SLOW)
        .run("replay w.json --strict")
        .exits(0)
        .prints("1.250000");
    for (old, new, status, cause) in [
        ("5/4", "4/3", 1, "`ratio` is wrong"),
        ("\"5/4\"", "\"inf\"", 1, "`ratio` is wrong"),
        ("\"list\"", "\"lpt\"", 1, "`schedule` is wrong"),
        ("[1, 0]", "[2, 0]", 1, "`reference` is wrong"),
        ("[4, 1]}", "[4, 1], \"contiguous\": true}", 1, "is not contiguous"),
        ("[0, 0]", "[0]", 2, "line 4"),
        ("\"speeds\"", "\"weights\"", 2, "line 2"),
        ("[4, 1]}", "[4, 1], \"measure\": \"mean\"}", 2, "unknown measure"),
        ("[4, 1]}", "[0, 0]}", 2, "positive"),
        ("[4, 1]}", "[4, 0]}", 2, "a machine of speed 0"),
        ("\"list\"", "\"kpt:1.945\"", 2, "no meaning"),
        ("\"format\": 2", "\"format\": 4", 2, "reads 1 to 3"),
    ] {
        sandbox.write("w.json", FAST_AND_SLOW.replace(old, new));
        sandbox.run("replay w.json").exits(status).complains(cause);
    }
}

#[test]
fn what_has_no_meaning_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs", "1 2 3");
    for (arguments, cause) in [
        ("search -m 3 --speeds 2,1 --alg list", "one speed for each machine"),
        ("search --speeds any --alg list", "-m"),
        ("search -m 3 --alg lpt --contiguous", "does not keep the order"),
        ("search -m 3 --alg first-fit", "needs --measure bins"),
        ("search -m 3 --alg ffd --measure bins", "needs a capacity"),
        ("search -m 3 --alg ffd --measure bins --capacity 9 --equal-counts", "no meaning"),
        ("opt jobs -m 2 --speeds any", "only a search"),
        ("opt jobs -m 2 --jobs-per-machine 1", "there is no schedule"),
        ("sweep -m 3 --alg lpt --from 1 --to 2 --step 1", "Use `search`"),
    ] {
        sandbox.run(arguments).exits(2).complains(cause);
    }
}

#[test]
fn given_jobs_are_judged_in_their_own_unit() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs", "0.4 0.4 0.6 0.6");
    let bins = "jobs --measure bins --capacity 1";
    sandbox.run(&format!("eval {bins} --alg first-fit --out w.json")).exits(0).prints("3 bins");
    assert_eq!(ratio(&sandbox, "eval w.json --alg ffd"), 1.0);
    assert_eq!(sandbox.json(&format!("opt {bins}"))["upper"], 2);
    let ordered = sandbox.json("opt jobs -m 2 --contiguous");
    assert_eq!(
        (ordered["upper"].as_f64(), ordered["assignment"].to_string()),
        (Some(1.2), "[0,0,1,1]".into())
    );
    assert_eq!(
        sandbox.json("opt jobs --speeds 3,1 --measure least-load")["lower"]
            .as_f64()
            .map(|it| (it * 3000.0).round()),
        Some(1400.0)
    );
}

#[test]
fn a_witness_is_shrunk_and_a_plan_is_run_under_a_model() {
    let sandbox = Sandbox::new();
    let plan = "[[search]]\nalgorithms = ['list']\nmachines = [3]\nspeeds = 'any'\nevals = 20000\n\
        [[search]]\nalgorithms = ['list']\nspeeds = [2, 1, 1]\nevals = 2000\n";
    sandbox.write("plan.toml", plan).run("campaign plan.toml --out shard").exits(0);
    sandbox.run("campaign plan.toml --out shard").exits(0).prints("from an earlier run");
    sandbox.run("merge shard --corpus c").exits(0).prints("2 records improved");
    let shrink = "shrink c/list-speeds-any-m3.json --keep 1.7 --evals 3000 --out small.json";
    let small = sandbox.json(shrink);
    assert!(small["jobs"].as_u64() <= Some(4) && small["opt_upper"] == 1, "{small}");
    sandbox.run("replay small.json --strict").exits(0);
    sandbox.run(&format!("{shrink} --contiguous")).exits(2).complains("the file's model");
}

#[cfg(unix)]
mod programs {
    use super::*;
    use crate::exec::{MINE, program};

    #[test]
    fn a_program_is_told_only_the_speeds_that_the_search_chose() {
        let sandbox = Sandbox::new();
        let script = "while read word rest; do echo $word >> log; [ $word = job ] && echo 0; done";
        sandbox.write("mine.sh", script);
        sandbox.run(&format!("search --speeds 2,1 --evals 20 --threads 1 {MINE}")).exits(0);
        assert!(!sandbox.read("log").contains("speeds"));
        sandbox.write("log", "");
        sandbox
            .run(&format!("search -m 2 --speeds any --evals 20 --threads 1 --out w.json {MINE}"))
            .exits(0);
        sandbox.run(&format!("replay w.json {MINE}")).exits(0);
        let log = sandbox.read("log");
        assert_eq!(log.matches("speeds\nreset").count(), log.matches("reset").count());
    }

    #[test]
    fn a_broken_rule_is_a_fault_and_an_empty_machine_an_infinite_ratio() {
        let sandbox = program("echo 0");
        let search = format!("search -m 2 --evals 20 {MINE}");
        sandbox.run(&format!("{search} --equal-counts")).exits(2).complains("unequal counts");
        let least = format!("{search} --measure least-load --claim 9 --out w.json --json");
        assert_eq!(sandbox.run(&least).exits(1).json()["exact_ratio"], "inf");
        sandbox.run(&format!("replay w.json {MINE}")).exits(1).prints("ratio inf");
    }

    #[test]
    fn an_unfair_comparison_names_the_option() {
        // It pairs the jobs in order, so it is the best there is at keeping both rules.
        let sandbox = program("echo $(((n > 2) * (m - 1)))");
        sandbox.write("jobs", "3 3 1 1");
        let eval = format!("eval jobs -m 2 --claim 1 {MINE}");
        sandbox.run(&eval).exits(1).complains("may be unfair").complains("--contiguous");
        sandbox.run(&format!("{eval} --contiguous --equal-counts --must-decide")).exits(0);
    }

    #[test]
    fn a_randomized_program_is_estimated_saved_and_shrunk_under_a_model() {
        let sandbox = program("r=$(((r * 75 + 74) % 65537)); echo $((r / 7 % m))");
        let search =
            "search --speeds 3,1 --random --claim 1.2 --evals 300 --trials 300 --out e.json";
        sandbox.run(&format!("{search} {MINE}")).exits(1).prints("speeds 3,1");
        assert!(sandbox.read("e.json").contains("\"statistical\": 2"));
        sandbox
            .run(&format!("shrink e.json --evals 200 --trials 300 --out s.json {MINE}"))
            .exits(1);
        assert!(sandbox.read("s.json").contains("speeds"));
        sandbox.run(&format!("report e.json {MINE}")).exits(1);
        assert!(sandbox.read("e.html").contains("statistical, and no proof"));
    }
}

#[test]
fn a_file_of_format_1_has_no_model() {
    let sandbox = Sandbox::new();
    let with_model = crate::support::SEVEN_FOURTHS
        .replace("\"jobs\"", "\"model\": {\"contiguous\": true}, \"jobs\"");
    for command in ["replay w.json", "eval w.json"] {
        sandbox
            .write("w.json", &with_model)
            .run(command)
            .exits(2)
            .complains("line 2")
            .complains("format 2");
    }
}

#[test]
fn a_drained_machine_counts_only_once_it_has_a_job() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs", "4 4 2").write("mine.sh", "while read line; do echo 0 1 2; done");
    for (measure, value) in [("makespan", 6), ("least-load", 4)] {
        let found =
            sandbox.json(&format!("eval jobs --speeds 1,0,1 --alg lpt --measure {measure}"));
        assert_eq!((&found["alg_makespan"], &found["exact_ratio"]), (&value.into(), &"1".into()));
    }
    assert_eq!(
        sandbox.json("search --speeds 4,0,1 --alg list --evals 3000")["exact_ratio"],
        "1.25"
    );
    let mine = "--alg 'batch:sh mine.sh'";
    if cfg!(unix) {
        sandbox
            .run(&format!("eval jobs --speeds 1,0,1 --claim 9 --out w.json {mine}"))
            .exits(1)
            .prints("inf");
        sandbox.run(&format!("report w.json {mine}")).exits(1).prints("w.html");
    }
}

#[test]
fn the_solver_does_not_give_up_on_long_lists() {
    let sandbox = Sandbox::new();
    sandbox.write("tight", "4 4 3 3 3 3\n".repeat(400));
    assert_eq!(
        sandbox.json("opt tight -m 800 --measure bins --capacity 10 --time 60")["upper"],
        800
    );
    sandbox.write(
        "long",
        String::from_iter((0..300_000u64).map(|job| format!("{}\n", 1 + job * job % 997))),
    );
    for rule in ["", "--equal-counts", "--measure least-load", "--jobs-per-machine 310"] {
        assert_eq!(
            sandbox.json(&format!("opt long -m 1000 --contiguous --time 60 {rule}"))["optimal"],
            true
        );
    }
}

#[test]
fn no_packing_is_told_from_none_found_in_the_files_unit() {
    let sandbox = Sandbox::new();
    let opt = |jobs: &str, flags: &str| {
        sandbox.write("jobs", jobs).run(&format!("opt jobs --measure bins {flags}"))
    };
    opt("0.5 1.75 2", "--capacity 1.5")
        .exits(2)
        .complains("job 2, of size 1.75, fits no bin of capacity 1.5, nor do 1");
    opt("0.4 0.4 0.4 0.4 0.4", "--capacity 1 -m 2")
        .exits(2)
        .complains("there is no schedule")
        .complains("capacity 1)");
    let tight = "4 4 3 3 3 3\n".repeat(40);
    opt(&tight, "--capacity 10 -m 80 --jobs-per-machine 4 --nodes 1")
        .exits(2)
        .complains("though one may exist");
    assert_eq!(opt("0.5 0.75", "--capacity 1.5 --json").json()["model"]["capacity"], 1.5);
}
