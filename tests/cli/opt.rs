use crate::support::Sandbox;
use serde_json::json;

#[test]
fn proves_the_optimum_in_the_files_own_unit() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.txt", "0.3\n0.3\n0.2\n0.2\n0.2\n");
    let mut result = sandbox.json("opt jobs.txt -m 2");
    result["packing"].as_array_mut().unwrap().sort_by_key(ToString::to_string);
    let expected = json!({"machines": 2, "jobs": 5, "lower": 0.6, "upper": 0.6, "optimal": true,
        "packing": [[[0.2, 3]], [[0.3, 2]]]});
    assert_eq!(result, expected);
    sandbox.run("opt jobs.txt -m 2 --packing").exits(0).prints("OPT = 0.6").prints("0.6: 0.2x3");
}

#[test]
fn a_spent_budget_gives_both_bounds_and_names_the_flag() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.txt", "98\n89\n65\n56\n51\n20\n15\n");
    sandbox.run("opt jobs.txt -m 2 --nodes 0").exits(0).prints("between 197").complains("--nodes");
    sandbox.run("opt jobs.txt -m 2 --time 0").exits(0).prints("between 197").complains("--time");
    assert_eq!(sandbox.json("opt jobs.txt -m 2 --threads 2")["lower"], 198);
    sandbox.run("opt jobs.txt").exits(2).complains("pass -m");
}

#[test]
fn a_packing_names_its_jobs() {
    let sandbox = Sandbox::new();
    sandbox.write("times.json", r#"{"a": 1, "slow\u001b\n": 2, "b": 1}"#);
    let result = sandbox.json("opt times.json -m 2");
    assert_eq!(result["packing"], json!([[[2, 1]], [[1, 2]]]));
    assert_eq!(result["names"], json!([["slow\u{1b}\n"], ["a", "b"]]));
    let shown = sandbox.run("opt times.json -m 2 --packing").exits(0);
    shown.prints("  2\tslow\\u{1b}\\n\nmachine 1, load 2: 1x2\n  1\ta\n  1\tb\n");
}
