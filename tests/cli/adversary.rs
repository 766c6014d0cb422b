use crate::support::Sandbox;

/// On two machines: 1, 1 and then 2.
const THREE_HALVES: &str = r#"{"adversary": 1, "machines": 2, "ratio": "3/2",
  "jobs": [[1, 2], [2, 1]],
  "stops": [{"jobs": 2, "packing": [[[1, 1]], [[1, 1]]]},
            {"jobs": 3, "packing": [[[1, 2]], [[2, 1]]]}]}"#;

#[test]
fn the_command_in_a_file_makes_it_again() {
    let sandbox = Sandbox::new();
    let found = sandbox.json("adversary -m 4 --evals 1000 --out a.json");
    let replayed = &sandbox.json("replay a.json")["files"][0];
    for field in ["machines", "jobs", "ratio"] {
        assert_eq!(found[field], replayed[field]);
    }
    let file: serde_json::Value = serde_json::from_str(&sandbox.read("a.json")).unwrap();
    let command = file["command"].as_str().unwrap().trim_start_matches("ratiohunt ");
    sandbox
        .run(&format!("{command} --out b.json"))
        .exits(0)
        .prints(&format!("seed {}", found["seed"]));
    assert_eq!(sandbox.read("a.json"), sandbox.read("b.json"));
    sandbox.run("adversary -m 1").exits(2).complains("at least 2 machines");
}

#[test]
fn a_corpus_keeps_the_best_and_leaves_a_damaged_record_alone() {
    let sandbox = Sandbox::new();
    let search = "adversary -m 6 --seed 1 --evals 1 --corpus c";
    sandbox.run(search).exits(0).complains("saved a new record as c/adversaries/m6.json");
    let weak = sandbox.read("c/adversaries/m6.json");
    sandbox.run(&format!("{search} --warm")).exits(0).complains("saved a new record");
    let strong = sandbox.read("c/adversaries/m6.json");
    sandbox.write("weak.json", weak).run("merge weak.json --corpus c").exits(0).prints("0 records");
    assert_eq!(sandbox.read("c/adversaries/m6.json"), strong);

    sandbox.write("c/adversaries/m6.json", THREE_HALVES);
    sandbox.run(search).exits(0).complains("it is for m = 2").complains("m6.2.json");
    assert_eq!(sandbox.read("c/adversaries/m6.json"), THREE_HALVES);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_search_with_its_best() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("adversary -m 40 --time 600 --out a.json --json");
    let child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    crate::support::wait_until(|| sandbox.path("a.json").exists());
    assert!(crate::support::signal("INT", child.id()));
    let found = crate::support::Outcome::from(child.wait_with_output().unwrap()).exits(0).json();
    assert_eq!(found["stopped"], "interrupt");
    assert_eq!(sandbox.json("replay a.json")["files"][0]["ratio"], found["ratio"]);
}

#[test]
fn replay_tells_an_untrue_file_from_a_malformed_one() {
    let sandbox = Sandbox::new();
    let replay =
        |from, to| sandbox.write("a.json", THREE_HALVES.replace(from, to)).run("replay a.json");
    replay("3/2", "1.51").exits(1).complains("the jobs force only 3/2");
    replay("[[1, 2]], [[2", "[[1, 1]], [[2").exits(1).complains("at the stop after 3 jobs");
    replay("\"3/2\"", "1.5").exits(2).complains("a.json, line 1: not an adversary");
    replay("[[1, 2], [2, 1]]", "[[1, 2], [0, 1]]").exits(2).complains("a.json, line 2");
    replay("\"adversary\": 1", "\"adversary\": 3").exits(2).complains("this release reads 1 and 2");
    replay("\"adversary\": 1", "\"adversary\": 2").exits(2).complains("a.json, line 3");
    replay("]}]}", "").exits(2).complains("not an adversary: EOF");
    replay("3/2", "1.4").exits(0).prints("at least 1.500000");
    sandbox.run("replay a.json --claim 1.49").exits(1).prints("the claim is false");
    sandbox.run("replay a.json --claim 1.5").exits(0).prints("does not refute");
    sandbox.run("shrink a.json --out b.json").exits(2).complains("it is an adversary");
}

/// An adversary on a million machines, in format 2.
const GROUPED: &str = r#"{"adversary": 2, "machines": 1000000, "ratio": "3/2",
  "jobs": [[1, 1000000], [2, 1]],
  "stops": [{"jobs": 1000000, "packing": [[1000000, [[1, 1]]]]},
            {"jobs": 1000001, "packing": [[500000, [[1, 2]]], [1, [[2, 1]]]]}]}"#;

#[test]
fn format_2_is_checked_by_its_groups() {
    let sandbox = Sandbox::new();
    let replay = |from, to| sandbox.write("a.json", GROUPED.replace(from, to)).run("replay a.json");
    replay("3/2", "1.500001").exits(1).complains("the jobs force only 3/2");
    replay(r#"{"jobs": 1000000, "packing": [[1000000, [[1, 1]]]]},"#, "")
        .exits(1)
        .complains("only 1");
    replay("[1, [[2, 1]]]", "[1, [[2, 1]]], [500000, []]").exits(1).complains("uses 1000001 of");
    // Each of these is right modulo 2⁶⁴.
    replay("[500000, [[1, 2]]]", "[500000, [[1, 9223372036854775810]]]")
        .exits(1)
        .complains("holds");
    replay("[500000, [[1, 2]]]", "[9223372036855275808, [[1, 2]]]").exits(1).complains("uses");
    replay("[500000, [[1, 2]]]", "[0, [[1, 2]]]").exits(2).complains("a.json, line 4");
    replay("3/2", "1.5").exits(0).prints("m = 1000000: the ratio is at least 1.500000");
    assert_eq!(sandbox.json("eval a.json --alg list")["ratio"], 1.5);
}

#[test]
fn a_search_on_a_million_machines_makes_a_small_file() {
    let sandbox = Sandbox::new();
    let found = sandbox.json("adversary -m 1000000 --seed 1 --evals 1500 --out a.json");
    assert!(found["ratio"].as_f64() > Some(1.8), "{found}");
    assert!(sandbox.read("a.json").len() < 1 << 20);
    assert_eq!(sandbox.json("replay a.json")["files"][0]["ratio"], found["ratio"]);
}

#[test]
fn coq_gets_what_a_file_states_whether_that_is_true_or_not() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", THREE_HALVES.replace("3/2", "1.6"));
    sandbox.run("coq a.json").exits(0).prints("lower_bound (N.to_nat 2) (8 / 5)");
    sandbox.run("coq a.json --out a.json").exits(2).complains("it is the input");
    sandbox.run("construct graham --alg list -m 3 --out w.json").exits(0);
    sandbox.run("coq w.json").exits(2).complains("w.json: Coq has the definition of `kpt:ALPHA`");
    sandbox.run("eval w.json --alg kpt:1.5 --out k.json").exits(0);
    sandbox.run("coq k.json").exits(0).prints("makespan 3 (run (ALG (3 / 2) 3) jobs) = 5");
}

#[test]
fn eval_stops_each_algorithm_at_its_worst_prefix() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", THREE_HALVES);
    // With so large an alpha, the second job joins the first.
    let both = sandbox.json("eval a.json --alg list --alg kpt-mean:9 --out w.json");
    let shown =
        |at: usize| (both["results"][at]["jobs"].as_u64(), both["results"][at]["ratio"].as_f64());
    assert_eq!([shown(0), shown(1)], [(Some(3), Some(1.5)), (Some(2), Some(2.0))]);
    sandbox.run("replay w.json").exits(0).prints("ratio 2.000000");
    sandbox.run("eval a.json -m 3").exits(2).complains("2 machines only");
    sandbox.write("a.json", THREE_HALVES.replace("3/2", "2")).run("eval a.json").exits(1);
}

#[test]
fn a_campaign_carries_adversaries_to_the_report() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.toml", "[[adversary]]\nmachines = [2, 9]\nevals = 1\nwarm = true\n");
    assert_eq!(sandbox.json("campaign plan.toml --out s")["finished"], 2);
    assert_eq!(sandbox.json("campaign plan.toml --out s")["resumed"], 2);
    sandbox.run("merge s --corpus corpus").exits(0).prints("the adversary, m = 2: new -> 1.500000");
    sandbox.write("corpus/forged.json", THREE_HALVES.replace("3/2", "1.75"));
    sandbox.run("report --out r").exits(1).complains("forged.json");
    assert!(sandbox.read("r/adversaries.csv").contains("\n2,3/2,1.500000,"));
    assert!(sandbox.read("r/ratio-by-m.csv").contains("ours\",2,1.5,"));
    assert!(sandbox.read("r/index.html").contains("at second hand, at m = 9."));
    sandbox.write("plan.toml", "\n[[adversary]]\nmachines = [1]\nevals = 1\n");
    sandbox.run("campaign plan.toml --out s").exits(2).complains("plan.toml, line 2");
}
