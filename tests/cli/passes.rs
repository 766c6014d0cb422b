//! A pass must mean something.

use crate::exec::{MINE, program};
use crate::support::{SEVEN_FOURTHS, Sandbox};

/// Keeps the loads of two machines in `a` and `b`. `first` says whether a job goes to the first.
fn on_two_machines(first: &str) -> Sandbox {
    program(&format!(
        "[ $n = 1 ] && a=0 b=0; if {first}; then a=$((a + size)); echo 0; \
         else b=$((b + size)); echo 1; fi"
    ))
}

#[test]
fn a_token_search_sends_the_obvious_sequences() {
    let sandbox = Sandbox::new();
    for algorithm in ["kpt:1.95 --claim 1.9", "list --claim 1.7", "lpt --claim 1.3"] {
        sandbox.run(&format!("search -m 20000 --cold --evals 1 --alg {algorithm}")).exits(1);
    }
    sandbox.run("search -m 50 --alg list --evals 1 --claim 1.99").exits(0).complains("a weak test");
}

#[test]
fn a_search_that_cannot_send_them_all_is_no_pass() {
    // It answers the first sequence at once, and then grows slow.
    let sandbox = program("[ $size -gt 1 ] && sleep 0.5; echo $((n % m))");
    let search = format!("search -m 8 --time 0.5 --threads 1 {MINE}");
    sandbox.run(&format!("{search} --claim 9")).exits(2).complains("no test of the claim");
    sandbox.run(&search).exits(0).complains("may be far higher");
}

#[test]
fn a_threshold_in_seconds_sees_seconds() {
    let sandbox = on_two_machines("[ $((a + size)) -le 60 ] || [ $a -le $b ]");
    sandbox.write("jobs", "10.1\n10.1\n10.1\n10.1\n").write("whole", "10\n10.0\n10\n10\n");
    let eval = format!("eval jobs -m 2 --claim 1.5 {MINE}");
    sandbox.run(&eval).exits(2).complains("scaled by 10").complains("--unit");
    sandbox.run(&format!("{eval} --random --trials 50")).exits(2).complains("depend on the scale");
    sandbox.run(&format!("{eval} --unit 0.1")).exits(0).complains("whole numbers of 0.1");
    sandbox.run(&format!("{eval} --unit 1")).exits(2).complains("line 1: 10.1 is no multiple");
    sandbox.run(&format!("{eval} --unit 10.1")).exits(1).prints("40.4");
    sandbox.run(&format!("eval whole -m 2 --claim 1.5 --unit 1 {MINE}")).exits(1);
}

#[test]
fn a_scheduler_that_ignores_the_scale_passes_with_a_note() {
    let sandbox = on_two_machines("[ $a -le $b ]");
    sandbox.write("jobs", "0.5\n0.25\n0.25\n");
    sandbox.run(&format!("eval jobs -m 2 --claim 1.5 {MINE}")).exits(0).complains("scaled by 100");
}

#[test]
fn a_saved_failure_fails_again_on_the_same_sizes_and_claim() {
    let sandbox = on_two_machines("[ $size -ge 3 ] || [ $a -le $b ]");
    sandbox.write("jobs", "0.5\n0.5\n");
    sandbox.run(&format!("eval jobs -m 2 --claim 1.5 --out w.json {MINE}")).exits(1);
    sandbox.run(&format!("eval w.json --claim 1.5 {MINE}")).exits(1);
    sandbox.run("search -m 4 --claim 1.7 --evals 1000 --out found.json").exits(1);
    sandbox.run("eval found.json").exits(1).prints("above the claim of 1.7");
    sandbox.run("eval found.json --claim 1.8").exits(0);
}

#[test]
fn a_slow_random_scheduler_does_not_pass_for_want_of_trials() {
    let sandbox = program("sleep 0.02; echo 0");
    let search = sandbox.run(&format!("search -m 8 --random --claim 1.1 --time 2 {MINE}"));
    assert_ne!(search.status, 0, "{search:#?}");
    let eval = format!("eval jobs -m 2 --random --trials 3 --claim 1.1 --json {MINE}");
    assert!(program("echo 0").run(&eval).exits(1).json()["trials"].as_u64() > Some(3));
}

#[test]
fn a_rare_disaster_counts() {
    // One run in 67 puts all on one machine, so the mean ratio is 1.104.
    let sandbox = program("[ $((((all - n) / 8) % 67)) = 0 ] && echo 0 || echo $((n % m))");
    sandbox.write("jobs", "1\n".repeat(8));
    sandbox.run(&format!("eval jobs -m 8 --random --claim 1.02 {MINE}")).exits(1);
}

#[test]
fn one_run_repeated_is_no_sample() {
    let eval = format!("eval jobs -m 2 --random --trials 50 {MINE}");
    program("echo $((n % m))").run(&eval).exits(0).complains("had the same result");
}

#[test]
fn a_forged_estimate_cannot_choose_its_trials() {
    let sandbox = program("echo $((n % m))");
    let forged = r#"{"statistical": 1, "algorithm": "exec:sh mine.sh", "machines": 2, "trials": 1,
        "ratio_low": "2", "jobs": [[1, 2]], "packing": [[[1, 1]], [[1, 1]]]}"#;
    sandbox.write("e.json", forged).run(&format!("replay e.json {MINE}")).exits(1);
    sandbox.write("e.json", forged.replace("\"2\"", "\"1.000001\""));
    sandbox.run(&format!("replay e.json {MINE}")).exits(2).complains("a mean of only 1.0");
    sandbox.write("e.json", forged.replace("\"2\"", "\"1\""));
    sandbox.run(&format!("replay e.json {MINE}")).exits(0).prints("in 100 runs");
}

#[test]
fn replay_runs_the_scheduler_that_it_is_given_or_refuses() {
    let sandbox = program("echo 0");
    sandbox.write("folder/w.json", SEVEN_FOURTHS);
    sandbox.run("replay folder --alg exec:false").exits(2).complains("never run");
    sandbox.run("replay folder --alg kpt:1.945").exits(0);
    sandbox.run("adversary -m 4 --evals 100 --out a.json").exits(0);
    sandbox.run("replay a.json --alg exec:false").exits(2);
    sandbox.run(&format!("replay a.json --claim 3 {MINE}")).exits(1).prints("ratio 4.0");
    sandbox.run("replay a.json --claim 3 --must-decide").exits(2).complains("undecided");
}

#[test]
fn an_undecided_claim_is_called_so() {
    let sandbox = Sandbox::new();
    let sizes = (1..=41u64).map(|job| format!("{}\n", job.pow(9) % 1_000_000_007));
    sandbox.write("jobs", String::from_iter(sizes));
    let eval = "eval jobs -m 7 --alg lpt --time 0";
    let open = sandbox.json(&format!("{eval} --out w.json"));
    let claim = format!("--claim {}", open["exact_ratio"].as_str().unwrap());
    let said = sandbox.run(&format!("{eval} {claim}")).exits(0).prints("is undecided");
    assert!(!said.stdout.contains("the claim\n") && !said.stdout.contains("exactly at"));
    sandbox.run(&format!("{eval} {claim} --must-decide")).exits(2);
    sandbox.run(&format!("replay w.json {claim}")).exits(0).prints("is undecided");
    sandbox.run(&format!("replay w.json {claim} --must-decide")).exits(2);
    sandbox.run(&format!("{eval} --claim 1.4 --must-decide")).exits(0);
    program("echo 0").run(&format!("eval jobs -m 2 --must-decide {MINE}")).exits(2);
}

#[test]
fn a_stand_in_is_not_counted_as_the_scheduler() {
    let sandbox = on_two_machines("[ $a -le $b ]");
    let logged = "--alg 'exec:tee -a log | sh mine.sh'";
    let search = format!("search -m 2 --fixed-machines --evals 8000 --seed 1 --threads 1 {logged}");
    let found = sandbox.json(&search);
    let (runs, sent) =
        (found["scheduler_runs"].as_u64().unwrap(), sandbox.read("log").matches("reset").count());
    assert!(found["stand_in"].is_string() && runs > 0 && runs <= sent as u64, "{found}, {sent}");
}

#[test]
fn a_higher_claim_carries_a_search_past_the_proved_bound() {
    let sandbox = Sandbox::new();
    let search = "search -m 4 --alg list --evals 5000";
    assert_eq!(sandbox.json(search)["stopped"], "bound");
    assert_eq!(sandbox.json(&format!("{search} --claim 2"))["stopped"], "budget");
}

#[test]
fn a_violation_is_confirmed_by_the_definition_or_says_that_it_is_not() {
    let caveats = |machines: usize| {
        let search = format!("search -m {machines} --cold --evals 1 --claim 1.5 --json");
        Sandbox::new().run(&search).exits(1).json()["caveats"].to_string()
    };
    assert_eq!(caveats(50), "[]");
    assert!(caveats(20_000).contains("would take too long"));
}

#[test]
fn an_endless_loop_ends_with_its_jobs() {
    let sandbox = program("while [ $n = 2 ]; do sleep 1; done; echo 0");
    sandbox.run(&format!("search -m 4 --time 1 {MINE}")).exits(2).complains("job 1");
}
