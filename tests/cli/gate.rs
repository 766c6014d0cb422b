//! Every answer of a program is judged, and the extremes reach it.

use crate::support::Sandbox;
use serde_json::{Value, json};

const EXEC: &str = "--alg 'exec:sh mine.sh' --seed 1 --threads 1";
const BATCH: &str = "--alg 'batch:sh mine.sh' --seed 1 --threads 1";

/// Sets `k` to the lighter of two machines, as far as `seen` shows the load `x`.
fn lighter(seen: &str) -> String {
    format!("x=$a; p=$(({seen})); x=$b; q=$(({seen})); [ $p -le $q ] && k=0 || k=1")
}

const ADD: &str = "[ $k = 0 ] && a=$((a + size)) || b=$((b + size))";

fn script(text: String) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mine.sh", text);
    sandbox
}

/// On two machines. `choose` sets `k` for job `n`, and may use the speeds `s` and `t`.
fn online(choose: &str) -> Sandbox {
    script(format!(
        "s=2 t=1 all=0; while read word size more; do case $word in speeds) s=$size t=$more;; \
         reset) a=0 b=0 n=0;; *) n=$((n + 1)) all=$((all + 1)); {choose}; {ADD}; echo $k;; esac; done"
    ))
}

/// On two machines, for list number `all`. `answer` may change `line` before it is sent.
fn offline(choose: &str, answer: &str) -> Sandbox {
    script(format!(
        "all=0; while read _ m sizes; do a=0 b=0 n=0 all=$((all + 1)) line=; for size in $sizes; \
         do n=$((n + 1)); {choose}; {ADD}; line=\"$line $k\"; done; {answer}; echo $line; done"
    ))
}

fn range(found: &Value, of: &str) -> [u64; 2] {
    serde_json::from_value(found["tried"][of].clone()).unwrap()
}

#[test]
fn a_bad_answer_counts_though_it_does_not_repeat() {
    for period in [50, 500, 997] {
        let flaky = format!("{}; [ $((all % {period})) = 0 ] && k=0", lighter("x"));
        let run =
            offline(&flaky, ":").run(&format!("search -m 2 --claim 1.5 --evals 8000 {BATCH}"));
        run.exits(2)
            .complains("not deterministic")
            .complains("one answer: [0, 0")
            .complains("the other:");
    }
    // One answer in the whole run is bad, and it falls in the search for a stand-in.
    let once = format!("{}; [ $all -gt 1400 ] && [ $all -lt 1412 ] && k=0", lighter("x"));
    let run =
        online(&once).run(&format!("search -m 2 --claim 1.5 --max-jobs 40 --evals 2000 {EXEC}"));
    run.exits(2).complains("not deterministic").complains("the jobs, on 2 machines");
}

#[test]
fn a_result_that_depends_on_earlier_lists_is_named_so() {
    let cache = r#"key=c${n}_$((a + b)); eval "line=\${$key:=\$line}""#;
    let run =
        offline(&lighter("x"), cache).run(&format!("search -m 2 --claim 1.5 --evals 8000 {BATCH}"));
    run.exits(2).complains("not deterministic").complains("the other:");
}

#[test]
fn an_excess_on_fewer_machines_is_told_but_is_no_violation() {
    let sandbox = script(
        "while read _ m sizes; do set -- $sizes; k=0; [ $# -gt 4 ] && echo skip && continue; for size; do \
         printf '%s ' $((m == 4 ? k : 0)); k=$((k + 1)); done; echo; done".into(),
    );
    let search = format!("search -m 4 --claim 1.5 --max-jobs 4 --evals 2000 {BATCH}");
    sandbox.run(&search).exits(0).complains("not refuted on 4 machines, but on 3 machines");
    assert_eq!(sandbox.json(&format!("{search} --fixed-machines"))["caveats"], json!([]));
}

#[test]
fn large_sizes_reach_every_kind_and_the_flag_is_named() {
    let wrapped = lighter("x % 4294967296");
    let by_speed =
        "[ $(((a + size) % 4294967296 * t)) -le $(((b + size) % 4294967296 * s)) ] && k=0 || k=1";
    for (sandbox, flags) in [
        (offline(&wrapped, ":"), format!("-m 2 {BATCH}")),
        (offline(&wrapped, ":"), format!("-m 2 --random {BATCH}")),
        (online(by_speed), format!("--speeds 2,1 {EXEC}")),
    ] {
        let search = format!("search --claim 1.5 --evals 2000 {flags}");
        sandbox.run(&search).exits(1).complains("--max-size or max_size rules it out");
        sandbox.run(&format!("{search} --max-size 1000 --max-jobs 100")).exits(0);
    }
}

#[test]
fn large_speeds_are_tried() {
    let choose = "if [ $((s | t)) -ge 2147483648 ]; then k=0; \
        elif [ $(((a + size) * t)) -le $(((b + size) * s)) ]; then k=0; else k=1; fi";
    let search = format!("search -m 2 --speeds any --claim 1.6181 --evals 300 {EXEC}");
    online(choose).run(&search).exits(1).complains("the speeds grow with them");
}

#[test]
fn a_counter_of_16_bits_wraps() {
    let sandbox = online(&format!("{}; [ $n -lt 65536 ] || k=-1", lighter("x")));
    let run = sandbox
        .run(&format!("search -m 2 --fixed-machines --max-jobs 70000 --evals 9 --json {EXEC}"));
    let found = run.exits(2).complains("--max-jobs or max_jobs rules it out").json();
    assert_eq!(found["failing_jobs"].as_array().unwrap().len(), 65536);
}

#[test]
fn the_limits_raise_the_range_and_a_pass_says_what_was_tried() {
    let sandbox = offline(&format!("{}; [ $n -le 2048 ] || k=0", lighter("x")), ":");
    let search = format!("search -m 2 --claim 1.5 --evals 60 {BATCH}");
    sandbox.run(&search).exits(0).prints("tried      2 machines, 1 to ");
    sandbox.run(&format!("{search} --max-jobs 2500")).exits(1).complains("--max-jobs");
    assert!(range(&sandbox.json(&search), "size")[1] > 1 << 53);
    for largest in [77, 1 << 61] {
        let found = sandbox.json(&format!("{search} --max-size {largest} --max-jobs 300"));
        assert_eq!((range(&found, "size"), range(&found, "jobs")), ([1, largest], [1, 300]));
    }
}

#[test]
fn tried_is_what_the_program_saw() {
    let sandbox = online(&lighter("x"));
    let search = "search -m 2 --evals 500 --max-jobs 700 --min-size 3 --seed 1 --threads 1";
    let found = sandbox.json(&format!("{search} --alg 'exec:tee -a log | sh mine.sh'"));
    let log = sandbox.read("log");
    let sizes = || log.lines().filter_map(|line| line.strip_prefix("job ")?.parse::<u64>().ok());
    assert_eq!(range(&found, "size"), [sizes().min().unwrap(), sizes().max().unwrap()]);
    let longest = log.split("reset").map(|it| it.matches("job").count() as u64).max().unwrap();
    assert_eq!((range(&found, "jobs"), &found["longest_list"]), ([1, longest], &json!(700)));
}

#[test]
fn an_exit_is_a_crash_on_the_fewest_machines() {
    let sandbox = offline("k=0", "[ $n -ge 3 ] && [ $m -gt 20 ] && exit 0");
    let found = sandbox.run(&format!("search -m 30 --evals 100 --json {BATCH}")).exits(2).json();
    assert_eq!((&found["failing_jobs"], &found["machines"]), (&json!([1, 1, 1]), &json!(21)));
}

#[test]
fn shrinking_keeps_to_the_line_of_the_first_fault() {
    let fail =
        |line| format!("{{ printf '  File \"a.py\", line {line}\\nIndexError\\n' >&2; exit 1; }}");
    let answer = format!(
        "[ $n -ge 12 ] && touch once && {}; [ -e once ] && [ $n -gt 2 ] && {}",
        fail(7),
        fail(9)
    );
    let run = offline("k=0", &answer).run(&format!("search -m 4 --evals 2000 --json {BATCH}"));
    assert_eq!(run.exits(2).json()["failing_jobs"], json!(vec![1; 12]));
}

#[test]
fn a_job_larger_than_a_bin_is_sent_only_if_the_limits_admit_it() {
    let next_fit = "if [ $n -gt 1 ] && [ $((x + size)) -le 10 ]; then x=$((x + size)); \
        else k=$((n == 1 ? 0 : k + 1)) x=$size; fi";
    let flags = format!("-m 3 --measure bins --capacity 10 --claim 2 {BATCH}");
    let search = format!("search --evals 300 {flags}");
    let found = offline(next_fit, ":").json(&format!("{search} --max-size 25"));
    assert_eq!(range(&found, "size"), [1, 25]);
    let fragile = offline(&format!("[ $size -gt 10 ] && exit 1; {next_fit}"), ":");
    fragile.run(&search).exits(0);
    let run = fragile.run(&format!("{search} --max-size 25 --out f.json"));
    run.exits(2).complains("fails on   [11]").complains("larger than a bin");
    fragile
        .run("eval f.json --alg 'batch:sh mine.sh' --max-size 25")
        .exits(2)
        .complains("exit status: 1");
}

#[test]
fn a_programs_output_cannot_drive_the_terminal() {
    let sandbox = online(r"printf '\033[2Jgone\n' >&2; exit 1");
    let run =
        sandbox.run(&format!("search -m 2 --evals 10 {EXEC}")).exits(2).complains(r"\u{1b}[2Jgone");
    assert!(!run.stderr.contains('\x1b'));
}

#[test]
fn eval_warns_of_an_unfair_comparison_without_a_claim() {
    let sandbox = offline("k=$((n > 2))", ":");
    sandbox.write("jobs", "2 2 1 1");
    sandbox.run("eval jobs -m 2 --alg 'batch:sh mine.sh'").exits(0).complains("may be unfair");
}
