use crate::support::{Outcome, SEVEN_FOURTHS, Sandbox};
use std::process::Stdio;

fn ratio(sandbox: &Sandbox, arguments: &str) -> f64 {
    sandbox.json(arguments)["ratio"].as_f64().unwrap()
}

#[test]
fn it_passes_the_papers_figure_and_the_witness_replays() {
    let sandbox = Sandbox::new();
    assert!(ratio(&sandbox, "search -m 300 --seed 1 --evals 12000 --out w.json") > 1.9378);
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
    assert!(ratio(&sandbox, "search -m 4 --cold --seed 1 --evals 1 --corpus c") < 1.75);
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
