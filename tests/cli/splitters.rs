//! Programs that crash, answer wrongly, skip lists, or take only some.

use crate::support::Sandbox;
use serde_json::json;

const BATCH: &str = "--alg 'batch:sh mine.sh'";
const EXEC: &str = "--alg 'exec:sh mine.sh'";

/// It deals the jobs out in turn, after `guard` has seen `m`, the count `n`, and the sizes.
fn dealer(guard: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let deal = r#"k=0; for size; do printf '%s ' $((k % m)); k=$((k + 1)); done; echo"#;
    sandbox.write(
        "mine.sh",
        format!("while read _ m sizes; do set -- $sizes; n=$#; {guard}; {deal}; done"),
    );
    sandbox
}

#[test]
fn a_crash_is_shrunk_saved_and_can_be_sent_again() {
    let sandbox = dealer(r#"[ $n -ge 3 ] && [ "$3" -gt "$1" ] && exit 3"#);
    sandbox.write("out.json", "earlier");
    let run =
        sandbox.run(&format!("search -m 4 --evals 500 --seed 1 --out out.json --json {BATCH}"));
    let found = run.exits(2).complains("fails on   [1, 1, 2]").complains("eval out.json").json();
    assert_eq!((&found["failing_jobs"], &found["machines"]), (&json!([1, 1, 2]), &json!(1)));
    assert!(sandbox.read("out.2.json").len() > 5);
    sandbox.run(&format!("eval out.json {BATCH}")).exits(2).complains("exit status: 3");
    sandbox.run("eval out.json --alg lpt").exits(0).prints("lpt on 1 machine");
    sandbox.run("replay out.json").exits(2).complains("`eval` sends them again");
}

#[test]
fn an_online_wrong_answer_is_shrunk() {
    let sandbox = Sandbox::new();
    let answer = "t=$((t + x)); [ $t -gt 100 ] && echo 9 || echo 0";
    sandbox.write(
        "mine.sh",
        format!("while read w x; do if [ $w = reset ]; then t=0; else {answer}; fi; done"),
    );
    let run = sandbox.run(&format!("search -m 3 --max-size 60 --evals 500 --seed 1 --json {EXEC}"));
    let found = run.exits(2).complains("picked machine 9").json();
    let jobs =
        Vec::from_iter(found["failing_jobs"].as_array().unwrap().iter().flat_map(|it| it.as_u64()));
    assert!(jobs.len() == 2 && jobs.iter().sum::<u64>() <= 102, "{jobs:?}");
}

#[test]
fn a_crash_on_the_first_list_names_the_options_that_avoid_it() {
    let sandbox = dealer("[ $n -ge 6 ] && [ $((n % 3)) = 0 ] || exit 1");
    let search = format!("search -m 3 --evals 500 --seed 1 --claim 2.5 {BATCH}");
    sandbox.run(&search).exits(2).complains("--jobs-multiple-of").complains("`skip`");
    sandbox
        .run(&format!("{search} --min-jobs 6 --jobs-multiple-of 3"))
        .exits(1)
        .prints("jobs       9");
    sandbox.run("search -m 3 --alg list --min-jobs 6").exits(2).complains("only an offline one");
    sandbox.run("search -m 3 --alg lpt --min-jobs 6 --max-jobs 7 --jobs-multiple-of 4").exits(2);
}

#[test]
fn skipped_lists_are_counted_and_too_many_are_no_pass() {
    let search = format!("search -m 2 --evals 300 --seed 1 --claim 2 --json {BATCH}");
    let sandbox = dealer("[ $n = 3 ] && echo skip && continue");
    assert!(sandbox.run(&search).exits(0).json()["skipped"].as_u64() > Some(0));
    sandbox.write("jobs", "1 2 3");
    sandbox.run(&format!("eval jobs -m 2 {BATCH}")).exits(2).complains("skipped these jobs");
    dealer("[ $n -gt 1 ] && echo skip && continue").run(&search).exits(2).complains("no test");
    dealer("echo skip; continue").run(&search).exits(2).complains("nothing was tested");
}

#[test]
fn an_online_program_can_skip() {
    let sandbox = Sandbox::new();
    let answer = "k=$((1 - k)); [ $x -gt 20 ] && echo skip || echo $k";
    sandbox.write(
        "mine.sh",
        format!("while read w x; do if [ $w = reset ]; then k=0; else {answer}; fi; done"),
    );
    let search = format!("search -m 2 --evals 3000 --seed 1 --claim 1.85 {EXEC}");
    sandbox.run(&search).exits(1).prints("VIOLATED");
}

#[test]
fn sizes_of_zero_are_sent_and_read_only_on_request() {
    let sandbox = dealer(r#"case " $sizes " in *" 0 "*) m=1;; esac"#);
    let search = format!("search -m 3 --evals 300 --seed 1 --claim 2.5 --max-jobs 4 {BATCH}");
    sandbox.run(&search).exits(0);
    sandbox.run(&format!("{search} --min-size 0 --out w.json")).exits(1);
    assert!(sandbox.read("w.json").contains(r#""format": 2"#));
    sandbox.run(&format!("replay w.json {BATCH}")).exits(1).prints("3.000000");
    sandbox.run("eval w.json --alg kpt:1.945 --alg multifit --trace").exits(0).prints("size 0");
    sandbox.run("opt w.json").exits(0);
    sandbox.write("jobs", "0 0 0");
    sandbox.run("eval jobs -m 2").exits(2).complains("--min-size 0");
    sandbox.run("eval jobs -m 2 --min-size 0").exits(0).prints("ratio      1.000000");
}

#[test]
fn an_empty_machine_can_be_forbidden_in_a_plan_too() {
    let sandbox = dealer("[ $n = 5 ] && m=2");
    let search = format!("search -m 4 --evals 500 --seed 1 --no-empty-machine --json {BATCH}");
    let found = sandbox.run(&search).exits(2).complains("leaves machine 2 empty").json();
    assert_eq!(found["failing_jobs"], json!([1, 1, 1, 1, 1]));
    assert!(found["command"].as_str().unwrap().ends_with("--no-empty-machine"));
    let keys = "no_empty_machine = true\nmin_jobs = 5\njobs_multiple_of = 5";
    let plan =
        format!("[[search]]\nalgorithms = ['batch:sh mine.sh']\nmachines = [4]\nevals = 9\n{keys}");
    sandbox.write("plan.toml", plan);
    sandbox
        .run(&format!("campaign plan.toml --out shard {BATCH}"))
        .exits(2)
        .complains("[1, 1, 1, 1, 1]");
}
