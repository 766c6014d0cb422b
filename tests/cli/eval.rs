use crate::support::{SEVEN_FOURTHS, Sandbox};

const JOBS: &str = "1,1,1,1,2,2,2,2,4\n";

#[test]
fn lemma_5_1_gives_7_against_a_proved_4() {
    let sandbox = Sandbox::new();
    let found = sandbox.write("jobs", JOBS).json("eval jobs -m 4 --out w.json");
    assert_eq!([&found["alg_makespan"], &found["opt_lower"], &found["opt_upper"]], [7, 4, 4]);
    assert_eq!(found["verdict"], "holds");
    sandbox.run("replay w.json").exits(0);
    sandbox.run("eval jobs -m 4 --claim 1.7").exits(1).prints("VIOLATED");
    assert_eq!(sandbox.json("eval jobs -m 4 --alg bfkv")["verdict"], "no-bound");
}

#[test]
fn an_unproved_optimum_leaves_a_close_claim_undecided() {
    let sandbox = Sandbox::new();
    let sizes =
        (1..=31u64).map(|i| format!("{}\n", 1_000_000_000_000 + i.pow(7) * 7919 % 999_999_999_989));
    sandbox.write("jobs", sizes.collect::<String>());
    let found = sandbox.json("eval jobs -m 7 --alg list --time 0");
    assert_ne!(found["opt_lower"], found["opt_upper"]);
    let claim = found["exact_ratio"].as_str().unwrap();
    assert_eq!(
        sandbox.json(&format!("eval jobs -m 7 --alg list --time 0 --claim {claim}"))["verdict"],
        "undecided"
    );
}

#[test]
fn makespans_are_in_the_files_unit() {
    let sandbox = Sandbox::new();
    let found = sandbox.write("jobs", "0.25\n0.25\n0.5\n").json("eval jobs -m 2 --alg list");
    assert_eq!([&found["alg_makespan"], &found["opt_upper"]], [0.75, 0.5]);
}

#[test]
fn a_witness_brings_its_own_algorithm_but_no_program() {
    let sandbox = Sandbox::new();
    sandbox.write("w.json", SEVEN_FOURTHS.replace("kpt:1.945", "list"));
    assert_eq!(sandbox.json("eval w.json")["algorithm"], "list");
    sandbox.write("w.json", SEVEN_FOURTHS.replace("kpt:1.945", "exec:touch started"));
    sandbox.run("eval w.json").exits(0).complains("not built in");
    sandbox.run("shrink w.json --out s.json").exits(2).complains("--alg");
    assert!(!sandbox.path("started").exists());
}

#[test]
fn several_algorithms_share_one_table() {
    let sandbox = Sandbox::new();
    sandbox
        .write("jobs", JOBS)
        .run("eval jobs -m 4 --alg list --alg kpt:3")
        .exits(0)
        .prints("\nkpt:3 ");
    let results = &sandbox.json("eval jobs -m 4 --alg list --alg kpt:3")["results"];
    assert_eq!([&results[0]["algorithm"], &results[1]["algorithm"]], ["list", "kpt:3"]);
}

#[test]
fn a_trace_shows_the_deciding_test() {
    let sandbox = Sandbox::new();
    sandbox
        .write("jobs", "10\n12\n5\n")
        .run("eval jobs -m 2 --trace")
        .exits(0)
        .prints("job 2, size 12: machine 1 (rank 0), 0 -> 12; the shortest")
        .prints("12 -> 17; the tallest where h_k + J ≤ α·A_k holds at k = 1 (17 ≤ 19.45)");
    assert_eq!(sandbox.json("eval jobs -m 2 --trace")["trace"][2]["machine"], 1);
}

#[test]
fn a_trace_of_two_algorithms_marks_the_first_job_on_which_they_part() {
    let sandbox = Sandbox::new();
    // ALG_2 puts the third job on the taller machine.
    sandbox.write("jobs", "4\n5\n1\n9\n");
    let eval = "eval jobs -m 2 --trace --alg list --alg";
    let text = sandbox.run(&format!("{eval} kpt:2")).exits(0).prints("first part on job 3").stdout;
    let marked: Vec<_> = text.lines().filter(|line| line.ends_with("part here")).collect();
    assert!(marked.len() == 2 && marked.iter().all(|line| line.starts_with("job 3,")), "{text}");
    let steps = &sandbox.json(&format!("{eval} kpt:2"))["results"][1]["trace"];
    assert!(steps[2]["first_difference"] == true && steps[3]["first_difference"].is_null());
    sandbox.run(&format!("{eval} kpt:1.1")).exits(0).prints("never part");
}
