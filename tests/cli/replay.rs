use crate::support::{SEVEN_FOURTHS, Sandbox};

#[test]
fn the_whole_corpus_replays() {
    let sandbox = Sandbox::new();
    let corpus = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus");
    let output = sandbox.command("replay").arg(corpus).output().unwrap();
    crate::support::Outcome::from(output).exits(0).prints("files check");
}

#[test]
fn an_altered_claim_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("w.json", SEVEN_FOURTHS).run("replay w.json").exits(0).prints("1.750000");
    for (from, to, named) in [
        (r#""alg_makespan": 7"#, r#""alg_makespan": 8"#, "`alg_makespan`"),
        (r#""alg_makespan": 7"#, r#""alg_makespan": 6"#, "`alg_makespan`"),
        (r#""packing_makespan": 4"#, r#""packing_makespan": 3"#, "`packing_makespan`"),
        (r#""packing_makespan": 4"#, r#""packing_makespan": 5"#, "`packing_makespan`"),
        (r#""machines": 4"#, r#""machines": 3"#, "`machines`"),
        (r#""machines": 4"#, r#""machines": 5"#, "on 5 machines"),
        ("kpt:1.945", "kpt:3", "algorithm kpt:3"),
        ("[[1, 4], [2", "[[1, 5], [2", "`jobs` has 5"),
        ("[[1, 4]]]", "[[1, 3]]]", "`packing`"),
        ("[[1, 4]]]", "[[18446744073709551615, 4]]]", "`packing`"),
    ] {
        sandbox.write("w.json", SEVEN_FOURTHS.replace(from, to));
        sandbox.run("replay w.json").exits(1).complains(named);
        sandbox.run("replay w.json --strict").exits(1).complains(named);
    }
}

#[test]
fn a_claim_replaces_the_bound() {
    let sandbox = Sandbox::new();
    sandbox.write("w.json", SEVEN_FOURTHS);
    sandbox.run("replay w.json --claim 1.7").exits(1).prints("VIOLATED");
    assert_eq!(sandbox.json("replay w.json --claim 7/4")["files"][0]["verdict"], "holds");
}

#[test]
fn a_damaged_file_is_named_and_the_rest_are_checked() {
    let sandbox = Sandbox::new();
    sandbox.write("corpus/a.json", &SEVEN_FOURTHS[..80]).write("corpus/b.json", SEVEN_FOURTHS);
    sandbox.run("replay").exits(2).complains("a.json, line 3").prints("1 of 2");
    sandbox.run("replay missing.json").exits(2).complains("missing.json");
}

#[test]
fn unknown_fields_are_ignored_and_later_formats_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("w.json", SEVEN_FOURTHS.replace('{', r#"{"seed": ["any"], "#));
    sandbox.run("replay w.json").exits(0);
    sandbox.write("w.json", SEVEN_FOURTHS.replace(r#""format": 1"#, r#""format": 4"#));
    sandbox.run("replay w.json").exits(2).complains("`format`: it is 4");
}

#[test]
fn a_witness_never_starts_a_program() {
    let sandbox = Sandbox::new();
    sandbox.write("w.json", SEVEN_FOURTHS.replace("kpt:1.945", "exec:touch started"));
    sandbox.run("replay w.json").exits(2).complains("--alg");
    sandbox.run("replay w.json --alg list").exits(0);
    assert!(!sandbox.path("started").exists());
}

#[test]
fn it_says_which_simulator_ran() {
    let sandbox = Sandbox::new();
    sandbox.run("construct graham --alg list -m 1000 --out large.json").exits(0);
    sandbox.write("small.json", SEVEN_FOURTHS).run("replay small.json").prints("by the definition");
    sandbox.run("replay large.json").exits(0).prints("by the fast simulator");
    assert_eq!(sandbox.json("replay large.json --strict")["files"][0]["simulator"], "definition");
}
