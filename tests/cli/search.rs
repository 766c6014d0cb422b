use crate::support::{Outcome, SEVEN_FOURTHS, Sandbox};
use std::process::Stdio;

fn ratio(sandbox: &Sandbox, arguments: &str) -> f64 {
    sandbox.json(arguments)["ratio"].as_f64().unwrap()
}

#[test]
fn the_readmes_search_discovers_a_ratio_above_alpha_and_the_witness_replays() {
    let (sandbox, search) =
        (Sandbox::new(), "search -m 400 --alg kpt:1.9378 --seed 1 --out w.json");
    // Nothing that it starts from gets there untuned.
    assert!(ratio(&sandbox, &format!("{search} --evals 9")) < 1.9378);
    assert!(ratio(&sandbox, &format!("{search} --evals 40000")) > 1.9385);
    sandbox.run("replay w.json").exits(0);
    assert!(!sandbox.path("corpus").exists());
}

#[test]
fn a_cold_search_meets_the_proved_bound_and_stops() {
    let found = Sandbox::new().json("search -m 5 --alg kpt:2.1 --cold --seed 1 --evals 2000000");
    assert_eq!(found["stopped"], "bound");
    assert!(found["ratio"].as_f64().unwrap() > 1.7807);
}

#[test]
fn a_false_claim_gives_a_small_witness_and_status_1() {
    let sandbox = Sandbox::new();
    let found =
        sandbox.run("search -m 4 --claim 1.7 --corpus c --out w.json --json").exits(1).json();
    assert_eq!(found["verdict"], "violated");
    assert!(found["jobs"].as_u64().unwrap() <= 13);
    sandbox.run("replay w.json --claim 1.7").exits(1);
    sandbox.run("replay c/violations --claim 1.7").exits(1).prints("VIOLATED");
}

#[test]
fn the_rejected_variants_break_1_945() {
    for variant in ["kpt-mean", "kpt-after"] {
        let arguments =
            format!("search -m 40 --alg {variant}:1.945 --claim 1.945 --seed 1 --evals 300000");
        Sandbox::new().run(&arguments).exits(1).prints("VIOLATED");
    }
}

#[test]
fn threads_do_not_change_the_result_and_the_file_names_its_command() {
    let sandbox = Sandbox::new();
    sandbox
        .run("search -m 12 --seed 7 --evals 50000 --threads 1 --out one.json")
        .exits(0)
        .prints("seed 7");
    let witness: serde_json::Value = serde_json::from_str(&sandbox.read("one.json")).unwrap();
    let command = witness["command"].as_str().unwrap().strip_prefix("ratiohunt").unwrap();
    sandbox.run(&format!("{command} --threads 3 --out three.json")).exits(0);
    assert_eq!(sandbox.read("one.json"), sandbox.read("three.json"));
}

#[test]
fn a_worse_witness_never_replaces_a_better_one() {
    let sandbox = Sandbox::new();
    sandbox.write("c/kpt-1.945-m4.json", SEVEN_FOURTHS);
    assert!(
        ratio(&sandbox, "search -m 4 --cold --seed 1 --evals 1 --max-jobs 8 --corpus c") < 1.75
    );
    assert_eq!(ratio(&sandbox, "search -m 4 --evals 1 --corpus c"), 1.75);
    assert_eq!(sandbox.read("c/kpt-1.945-m4.json"), SEVEN_FOURTHS);
}

#[test]
fn a_damaged_record_is_reported_and_left_alone() {
    for damaged in [&SEVEN_FOURTHS[..90], &SEVEN_FOURTHS.replace(": 7", ": 9")] {
        let sandbox = Sandbox::new();
        sandbox.write("c/kpt-1.945-m4.json", damaged);
        sandbox.run("search -m 4 --corpus c").exits(0).complains("damaged");
        assert_eq!(sandbox.read("c/kpt-1.945-m4.json"), damaged);
        sandbox.run("replay c/kpt-1.945-m4.2.json").exits(0).prints("1.750000");
    }
}

#[test]
fn writers_at_once_leave_the_best() {
    let sandbox = Sandbox::new();
    let start = |seed| {
        let arguments = format!("search -m 9 --cold --seed {seed} --evals 300 --corpus c --json");
        sandbox.command(&arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
    };
    let writers: Vec<_> = (0..6).map(start).collect();
    let results =
        writers.into_iter().map(|writer| Outcome::from(writer.wait_with_output().unwrap()));
    let best = results.map(|result| result.json()["ratio"].as_f64().unwrap()).fold(0.0, f64::max);
    assert_eq!(sandbox.json("replay c")["files"][0]["ratio"], best);
}

#[cfg(unix)]
#[test]
fn ctrl_c_saves_the_best() {
    let sandbox = Sandbox::new();
    let mut search = sandbox.command("search -m 40 --time 600 --out w.json --json");
    let search = search.stdout(Stdio::piped()).spawn().unwrap();
    crate::support::wait_until(|| sandbox.path("w.json").exists());
    crate::support::signal("INT", search.id());
    let found = Outcome::from(search.wait_with_output().unwrap()).exits(0).json();
    assert_eq!(found["stopped"], "interrupt");
    assert_eq!(sandbox.json("replay w.json")["files"][0]["ratio"], found["ratio"]);
}

#[test]
fn bad_requests_are_refused_before_any_work() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    sandbox.run("search -m 40 --time 600 --out file/w.json").exits(2).complains("file/w.json");
    sandbox.run("search -m 6 --alg mr").exits(2).complains("undefined for 6 machines");
    sandbox.run("search -m 0").exits(2).complains("at least 1 machine");
    sandbox.run("search -m 4 --time nan").exits(2).complains("not a number of seconds");
}

#[test]
fn a_sweep_gives_a_row_for_each_alpha() {
    let sandbox = Sandbox::new();
    let swept = sandbox.json("sweep -m 4 --from 1.7 --to 2 --step 0.15 --evals 100 --csv s.csv");
    assert_eq!(swept["rows"][2]["algorithm"], "kpt:2");
    let csv = sandbox.read("s.csv");
    assert_eq!(csv.lines().count(), 4);
    assert!(csv.contains("\n1.7,1.750000,1.750000,0.000000,yes,holds\n"), "{csv}");
    sandbox.run("sweep -m 4 --from 1.7 --to 2 --step 0").exits(2).complains("positive step");
}

#[test]
fn shrinking_keeps_the_ratio_asked() {
    let sandbox = Sandbox::new();
    let record = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/kpt-1.945-m10.json");
    sandbox.write("w.json", std::fs::read(record).unwrap());
    let small = sandbox.json("shrink w.json --keep 1.86 --evals 1500 --out small.json");
    assert!(
        small["ratio"].as_f64().unwrap() >= 1.86 && small["jobs"].as_u64().unwrap() <= 50,
        "{small}"
    );
    sandbox.run("replay small.json").exits(0);
    sandbox.run("shrink w.json --keep 1.9 --out small.json").exits(2).complains("cannot keep 1.9");
}

#[test]
fn a_search_that_tried_nothing_is_an_error_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let plan = "[[search]]\nalgorithms = ['list']\nmachines = [8]\ntime = 0";
    sandbox.write("best.json", SEVEN_FOURTHS).write("plan.toml", plan);
    for arguments in [
        "search -m 8 --time 0 --claim 1.5 --out best.json",
        "sweep -m 8 --from 1.9 --to 2 --step 0.1 --time 0",
        "campaign plan.toml --out shard",
        "campaign plan.toml --evals 0 --out shard",
    ] {
        let outcome = sandbox.run(arguments).exits(2).complains("before it had tried any sequence");
        assert!(!outcome.stdout.contains("holds"), "{outcome:#?}");
    }
    assert_eq!(sandbox.read("best.json"), SEVEN_FOURTHS);
}

#[test]
fn the_text_says_what_was_tried_and_never_that_a_claim_holds() {
    let (sandbox, search) = (Sandbox::new(), "search -m 32 --claim 1.95 --seed 1");
    let short = sandbox.run(&format!("{search} --evals 1")).exits(0).prints("no violation found");
    assert!(!short.prints("2 evaluations").prints("was still rising").stdout.contains("holds"));
    let long = sandbox.json(&format!("{search} --evals 300000"));
    assert_eq!((&long["verdict"], &long["still_rising"]), (&"holds".into(), &false.into()));
    assert!(long["stand_in"].is_null() && long.get("stand_in").is_some());
}

#[test]
fn limits_reach_the_witness_from_flags_and_from_plans() {
    let sandbox = Sandbox::new();
    let keys =
        "min_size = 2\nmax_size = 9\nmax_jobs = 13\nfixed_machines = true\nno_stand_in = true";
    sandbox.write(
        "plan.toml",
        format!("[[search]]\nalgorithms = ['list']\nmachines = [4]\nevals = 30000\n{keys}"),
    );
    let planned = sandbox.json("campaign plan.toml --out shard");
    let file = planned["searches"][0]["file"].as_str().unwrap();
    let witness = ratiohunt::Witness::read(sandbox.path(file)).unwrap();
    assert_eq!(witness.ratio().to_string(), "1.75");
    assert!(
        witness.jobs().count() <= 13 && witness.jobs().sizes().all(|size| (2..=9).contains(&size))
    );
    let flags = "--no-stand-in --min-size 2 --max-size 9 --max-jobs 13 --fixed-machines";
    assert!(sandbox.read(file).contains(flags));
    sandbox
        .run(&format!("search --alg list -m 4 --seed 0 --evals 30000 {flags} --out w.json"))
        .exits(0);
    assert_eq!(sandbox.read("w.json"), sandbox.read(file));
    sandbox.run("search -m 4 --min-size 9 --max-size 2").exits(2).complains("above the largest");
    sandbox.run("search -m 4 --max-jobs 0").exits(2).complains("at least 1 job");
    sandbox
        .run("shrink w.json --max-size 2 --out s.json")
        .exits(2)
        .complains("outside the scheduler's limits");
}
