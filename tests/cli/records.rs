//! `--fields`: jobs as records, in JSON lines and in files of format 3.

use crate::support::Sandbox;
use serde_json::{Value, json};

const MINE: &str = "--alg 'exec:sh mine.sh' --fields zone=east/west";

/// An online program that runs `east` for a job of that zone, and puts the others on machine 1.
fn by_zone(east: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mine.sh",
        format!(
            "while read -r line; do case $line in *machines*) n=0;; \
             *east*) n=$((n + 1)); {east};; *) echo 1;; esac; done"
        ),
    );
    sandbox
}

fn saved(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_str(&sandbox.read(name)).unwrap()
}

#[test]
fn a_violation_is_shrunk_and_saved_with_its_fields() {
    let sandbox = by_zone("echo 0");
    sandbox.run(&format!("search {MINE} -m 2 --claim 1.5 --out a.json")).exits(1).prints("zone");
    let (file, job) = (saved(&sandbox, "a.json"), json!({"size": 1, "zone": "east"}));
    assert_eq!((&file["format"], &file["jobs"]), (&json!(3), &json!([job, job])));
    sandbox.run("replay a.json --alg 'exec:sh mine.sh'").exits(1).prints("ratio 2.000000");
    sandbox.run("report a.json --alg 'exec:sh mine.sh' --out a.html").exits(1);
    assert!(sandbox.read("a.html").contains("east"));
}

#[test]
fn a_crash_is_shrunk_and_can_be_repeated() {
    let sandbox = by_zone("[ $n = 3 ] && exit 3; echo 0");
    sandbox.run(&format!("search {MINE} -m 2 --evals 500 --out a.json")).exits(2);
    let job = json!({"size": 1, "zone": "east"});
    assert_eq!(saved(&sandbox, "a.json")["failing_jobs"], json!([job, job, job]));
    sandbox.run(&format!("eval a.json {MINE}")).exits(2).complains("exit status: 3");
}

#[test]
fn an_offline_program_gets_the_whole_list_on_one_line() {
    let sandbox = Sandbox::new();
    let owners = r#"echo "$line" | grep -o '"owner":[0-9]*' | cut -d: -f2 | tr '\n' ' '; echo"#;
    sandbox.write("mine.sh", format!("while read -r line; do {owners}; done"));
    let search = "search --alg 'batch:sh mine.sh' --fields owner=0..1 -m 2 --claim 1.9";
    sandbox.run(search).exits(1).prints("ratio      2.000000");
}

#[test]
fn bad_fields_are_named() {
    for (fields, cause) in [
        ("owner=3..1", "owner"),
        ("owner", "owner"),
        ("size=1..3", "size"),
        ("owner=0..1 --fields owner=0..2", "owner"),
    ] {
        let run =
            Sandbox::new().run(&format!("search --alg lpt -m 2 --evals 10 --fields {fields}"));
        run.exits(2).complains(cause);
    }
}

#[test]
fn a_damaged_file_of_format_3_fails_with_its_cause() {
    let sound = json!({"format": 3, "problem": "jobs", "algorithm": "list", "machines": 2,
        "model": {}, "jobs": [{"size": 1, "a": 0}, {"size": 1, "a": 1}, {"size": 2, "a": 0}],
        "schedule": [[0, 2], [1]], "reference": [[0, 1], [2]], "ratio": "3/2"});
    let sandbox = Sandbox::new();
    sandbox.write("a.json", sound.to_string()).run("replay a.json").exits(0);
    for (key, value, cause) in [
        ("ratio", json!("2"), "3/2"),
        ("problem", json!("tides"), "tides"),
        ("reference", json!([[0], [2]]), "reference"),
        ("reference", json!([[0, 1], [2, 2]]), "reference"),
        ("schedule", json!([[0, 3], [1]]), "schedule"),
        ("jobs", json!([{"size": 1, "a": 0}, {"a": 1}, {"size": 2, "a": 0}]), "size"),
    ] {
        let mut damaged = sound.clone();
        damaged[key] = value;
        let run = sandbox.write("a.json", damaged.to_string()).run("replay a.json");
        assert_ne!(run.status, 0, "{damaged}");
        run.complains("FAILED").complains(cause);
    }
}
