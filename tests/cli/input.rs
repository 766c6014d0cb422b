use crate::support::{SEVEN_FOURTHS, Sandbox};

#[test]
fn flags_settle_an_ambiguous_file_and_results_keep_its_unit() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "a;b\nkg;s\n1;1,250\n2;\n3;2,500\n");
    sandbox.run("eval jobs.csv -m 1").exits(2).complains("--column");
    sandbox.run("eval jobs.csv -m 1 --column B").exits(2).complains("jobs.csv, line 2");
    let command = "eval jobs.csv -m 1 --column B --skip-lines 2 --skip-missing";
    sandbox.run(command).exits(2).complains("--comma");
    assert_eq!(sandbox.json(&format!("{command} --comma thousands"))["opt_upper"], 3750);
    let outcome = sandbox.run(&format!("{command} --comma decimal --json")).exits(0);
    assert_eq!(outcome.complains("skipped 1 jobs").json()["opt_upper"], 3.75);
}

#[test]
fn standard_input_is_named_in_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs", "1\n-2\n");
    let jobs = std::fs::File::open(sandbox.path("jobs")).unwrap();
    let outcome = sandbox.command("eval - -m 2").stdin(jobs).output().unwrap();
    crate::support::Outcome::from(outcome).exits(2).complains("standard input, line 2");
}

#[test]
fn a_witness_saved_by_notepad_replays() {
    let sandbox = Sandbox::new();
    let text = format!("\u{feff}{}", SEVEN_FOURTHS.replace('\n', "\r\n"));
    sandbox.write("w.json", Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
    assert_eq!(sandbox.json("replay w.json")["files"][0]["ratio"], 1.75);
}

#[test]
fn flags_pick_a_start_and_an_end_an_array_and_a_clock() {
    let sandbox = Sandbox::new();
    sandbox.write("runs.csv", "job,began,ended\na,10,50\nb,20,0\n");
    let command = "opt runs.csv -m 1 --start-column began --end-column ended";
    sandbox.run(command).exits(2).complains("runs.csv, line 3").complains("--skip-missing");
    assert_eq!(sandbox.json(&format!("{command} --skip-missing"))["upper"], 40);
    sandbox.write("two.json", r#"{"old": [{"took": "1:00"}], "new": [{"took": "2:00"}]}"#);
    assert_eq!(sandbox.json("opt two.json -m 1 --array new")["upper"], 120);
    assert_eq!(sandbox.json("opt two.json -m 1 --array new --clock hh:mm")["upper"], 7200);
}
