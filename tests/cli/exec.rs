//! Users' programs, written here in `sh` so that the tests need nothing installed.
#![cfg(unix)]

use crate::support::{Sandbox, signal, wait_until};

/// `on_job` runs for each job, with `n` counting from the last reset and `all` from the start.
pub fn program(on_job: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let script = format!(
        "all=0; while read word size; do if [ $word = reset ]; then m=$size; n=0; \
         else n=$((n + 1)); all=$((all + 1)); {on_job}; fi; done"
    );
    sandbox.write("mine.sh", script).write("jobs", "3\n1\n3\n1\n3\n");
    sandbox
}

const ROUND_ROBIN: &str = "echo $((n % m))";
pub const MINE: &str = "--alg 'exec:sh mine.sh'";

#[test]
fn every_command_works_on_a_program() {
    let sandbox = program(ROUND_ROBIN);
    assert_eq!(sandbox.json(&format!("eval jobs -m 2 {MINE}"))["alg_makespan"], 9);
    assert_eq!(sandbox.json(&format!("construct graham -m 3 {MINE}"))["exact_ratio"], "5/3");
    let search = format!("search -m 3 --claim 2.2 --seed 1 --evals 20000 --out w.json {MINE}");
    sandbox.run(&search).exits(1).prints("replay w.json --alg 'exec:sh mine.sh' --claim 2.2");
    sandbox.run(&format!("replay w.json --claim 2.2 {MINE}")).exits(1).prints("VIOLATED");
    sandbox.run(&format!("replay w.json --strict {MINE}")).exits(1).prints("by the scheduler");
    sandbox.run(&format!("report --corpus w.json --out r {MINE}")).exits(1).prints("1 witnesses");
    sandbox.run(&format!("report w.json {MINE}")).exits(1).prints("w.html");
    assert!(sandbox.read("w.html").contains("is the heaviest"));
    let small = sandbox.json(&format!("shrink w.json --keep 2.1 --evals 300 --out s.json {MINE}"));
    assert!(small["jobs"].as_u64().unwrap() <= 7, "{small}");
    assert!(sandbox.read("s.json").contains("shrink w.json --alg 'exec:sh mine.sh'"));
}

#[test]
fn each_fault_is_named_with_the_exchange_and_standard_error() {
    for (on_job, fault) in [
        ("[ $n = 3 ] && exit 7; echo 0", "exited without an answer (exit status: 7)"),
        ("[ $n = 3 ] && sleep 600; echo 0", "gave no answer"),
        ("printf 0", "does not flush"),
        ("true", "if it waits for more jobs, it is offline: use `batch:`"),
        ("echo first", "not a machine number"),
        ("echo 2", "picked machine 2, out of the range 0 to 1"),
        ("echo -1", "picked machine -1"),
        ("echo $((all % m))", "not deterministic"),
        ("echo $((all % m))", "test it with --random"),
        ("printf '0\\n0\\n0\\n0\\n0\\n0\\n'", "more lines"),
    ] {
        let sandbox = program(&format!("echo last words >&2; {on_job}"));
        let mut eval = sandbox.command(&format!("eval jobs -m 2 {MINE}"));
        let outcome = eval.env("RATIOHUNT_EXEC_TIMEOUT", "1").output().unwrap();
        let outcome = crate::support::Outcome::from(outcome).exits(2);
        outcome.complains(fault).complains("> job 3").complains("last words");
    }
    program("").run("eval jobs -m 2 --alg exec:./absent").exits(2).complains("./absent");
}

#[test]
fn a_crash_keeps_the_best_witness_so_far() {
    let sandbox = program(&format!("[ $all = 9000 ] && exit 1; {ROUND_ROBIN}"));
    sandbox
        .run(&format!("search -m 3 --threads 1 --evals 5000 --max-jobs 999 --out w.json {MINE}"))
        .exits(2);
    assert!(
        sandbox.json(&format!("replay w.json {MINE}"))["files"][0]["ratio"].as_f64() > Some(1.5)
    );
}

#[test]
fn no_child_outlives_a_killed_harness() {
    let sandbox = program("sleep 600 & echo $! > pid.tmp; mv pid.tmp pid; wait");
    let mut harness = sandbox.command(&format!("eval jobs -m 2 {MINE}")).spawn().unwrap();
    wait_until(|| sandbox.path("pid").exists());
    let grandchild: u32 = sandbox.read("pid").trim().parse().unwrap();
    assert!(signal("0", grandchild));
    harness.kill().and_then(|()| harness.wait()).unwrap();
    // In a container, nobody may collect an orphan that has died.
    let status =
        || std::fs::read_to_string(format!("/proc/{grandchild}/status")).unwrap_or_default();
    wait_until(|| !signal("0", grandchild) || status().contains("zombie"));
}

#[test]
fn the_cheapest_counterexample_comes_before_any_probing() {
    let sandbox = program(&format!("[ $all = 900 ] && exit 1; {ROUND_ROBIN}"));
    let found = sandbox
        .json(&format!("search -m 8 --threads 1 --evals 6 --max-jobs 40 --max-size 999 {MINE}"));
    assert!(found["ratio"].as_f64() > Some(2.9), "{found}");
}

/// List on three machines, which dies on any other m and on a size above 60.
const PICKY_LIST: &str = "[ $m = 3 ] && [ $size -le 60 ] || exit 1; [ $n = 1 ] && a=0 b=0 c=0; \
    if [ $a -le $b ] && [ $a -le $c ]; then a=$((a + size)); echo 0; \
    elif [ $b -le $c ]; then b=$((b + size)); echo 1; else c=$((c + size)); echo 2; fi";

#[test]
fn a_picky_program_is_kept_within_its_limits_and_its_stand_in_is_named() {
    let (sandbox, search) =
        (program(PICKY_LIST), format!("search -m 3 --seed 1 --evals 9000 {MINE}"));
    sandbox.run(&search).exits(2).complains("exited without an answer");
    let found = sandbox.json(&format!("{search} --max-size 60"));
    assert_eq!((&found["exact_ratio"], &found["stand_in"]), (&"5/3".into(), &"list".into()));
    sandbox.run(&format!("{search} --max-size 60")).exits(0).prints("it resembles list");
    let alone = sandbox.json(&format!("{search} --max-size 60 --no-stand-in"));
    assert!(alone["stand_in"].is_null());
}

/// Any machine, by a generator that `reset` does not restart.
const DICE: &str = "x=$(((${x:-$$} * 1103515245 + 12345) % 2147483648)); echo $((x / 65536 % m))";

#[test]
fn a_randomized_program_gets_an_estimate_that_is_no_witness() {
    let sandbox = program(DICE);
    let search = format!("search -m 4 --random --evals 600 --trials 1000 --out e.json {MINE}");
    // Four equal jobs have a mean of 2.125.
    let found = sandbox.run(&format!("{search} --claim 1.7 --json")).exits(1).json();
    assert_eq!((&found["verdict"], &found["trials"]), (&"violated".into(), &1000.into()));
    let figures = ["ratio_low", "ratio", "worst_ratio"].map(|name| found[name].as_f64().unwrap());
    assert!(1.7 < figures[0] && figures[0] < figures[1] && figures[1] < figures[2], "{found}");
    assert!(!sandbox.read("e.json").contains("\"format\""));

    sandbox.run("replay e.json").exits(2).complains("never starts a program");
    sandbox.run(&format!("replay e.json {MINE}")).exits(1).prints("VIOLATED").prints("statistical");
    sandbox.run(&format!("replay e.json --claim 4 {MINE}")).exits(0);
    sandbox.run("replay e.json --alg list").exits(1).complains("`ratio_low` is wrong");
    sandbox
        .run(&format!("search -m 4 --random --time 0 {MINE}"))
        .exits(2)
        .complains("shows nothing");

    let eval = format!("eval jobs -m 2 --random --trials 200 --claim 1.9 {MINE}");
    sandbox.run(&eval).exits(0).prints("200 fresh runs").prints("no violation found");
}

#[test]
fn an_estimate_is_saved_as_it_goes_and_a_better_one_stays() {
    let sandbox = program(DICE);
    let search = format!("search -m 4 --random --out e.json {MINE}");
    let mut running = sandbox.command(&format!("{search} --time 600")).spawn().unwrap();
    wait_until(|| sandbox.path("e.json").exists());
    running.kill().and_then(|()| running.wait()).unwrap();
    sandbox.run(&format!("replay e.json {MINE}")).exits(0).prints("statistical");

    sandbox.run(&format!("{search} --evals 200 --trials 1000")).exits(0);
    let better = sandbox.read("e.json");
    let lower = sandbox.run(&format!("{search} --evals 1 --trials 5 --json")).complains("was kept");
    assert_eq!((&lower.json()["is_in_out"], sandbox.read("e.json")), (&false.into(), better));
}

#[test]
fn an_estimate_is_shrunk_and_still_refutes_its_claim() {
    let sandbox = program(DICE);
    sandbox.write("jobs", "700 700 700 700 1 2 1");
    let eval = format!("eval jobs -m 4 --random --trials 1000 --claim 1.6 --out e.json {MINE}");
    sandbox.run(&eval).exits(1);
    sandbox.run("shrink e.json --out s.json").exits(2).complains("never starts a program");
    let shrink = format!("shrink e.json --evals 3000 --trials 1000 {MINE}");
    sandbox.run(&format!("{shrink} --out e.json")).exits(2).complains("it is the input");
    sandbox.run(&format!("{shrink} --out s.json --keep 3")).exits(2).complains("cannot keep");
    let small = sandbox.run(&format!("{shrink} --out s.json --json")).exits(1).json();
    assert!(small["statistical"] == true && small["jobs"].as_u64() <= Some(4), "{small}");
    sandbox.run(&format!("replay s.json {MINE}")).exits(1).prints("VIOLATED");
}

#[test]
fn estimates_go_through_a_campaign_and_stay_marked_in_the_report() {
    let sandbox = program(DICE);
    let plan = "[[search]]\nalgorithms = ['exec:sh mine.sh']\nmachines = [2, 4]\nevals = 200\n";
    sandbox.write("plan.toml", format!("{plan}trials = 500\n"));
    let campaign = format!("campaign plan.toml --out shard --claim 1.7 {MINE}");
    sandbox.run(&campaign).exits(2).complains("needs `random = true`");
    sandbox.write("plan.toml", format!("{plan}trials = 1000\nrandom = true\n"));
    sandbox.run(&campaign).exits(1).prints("an estimate").complains("VIOLATED");
    assert_eq!(sandbox.run(&format!("{campaign} --json")).exits(1).json()["resumed"], 2);

    sandbox.run("merge shard --corpus c").exits(2).complains("never starts a program");
    for improved in [2, 0] {
        let merged = sandbox.run(&format!("merge shard --corpus c --json {MINE}")).exits(1).json();
        assert_eq!((&merged["checked"], &merged["estimates"]), (&0.into(), &2.into()));
        assert_eq!(merged["improved_estimates"].as_array().unwrap().len(), improved);
    }
    sandbox.run("report --corpus c --out r").exits(0).complains("its estimate is not shown");
    assert!(sandbox.read("r/estimates.csv").contains(",,,,not run,"));
    sandbox.run(&format!("report --corpus c --out r {MINE}")).exits(1);
    assert!(sandbox.read("r/estimates.csv").contains("an estimate that VIOLATED the claim of 1.7"));
    assert!(sandbox.read("r/index.html").contains("These are statistical, and no proof"));
    assert_eq!(sandbox.read("r/records.csv").lines().count(), 1);
}
