//! Every command treats a saved file's label, claim and kind in the same way.

use crate::support::{SEVEN_FOURTHS, Sandbox};

fn noted(fields: &str) -> String {
    SEVEN_FOURTHS.replace('{', &format!("{{{fields}, "))
}

#[test]
fn a_ratio_is_credited_only_to_the_algorithm_that_ran() {
    let sandbox = Sandbox::new();
    sandbox.run("construct graham --alg list -m 20 --out list.json").exits(0);
    let labelled =
        |name: &str| sandbox.write("w.json", sandbox.read("list.json").replace("list", name));
    labelled("albers").run("replay w.json --alg list").exits(1).complains("algorithm albers");
    sandbox.run("shrink w.json --alg list --out s.json").exits(1).complains("algorithm albers");
    labelled("mine")
        .run("replay w.json --alg list")
        .exits(0)
        .prints("list, m = 20")
        .complains("\"mine\"");
}

#[test]
fn a_resumed_campaign_refuses_the_result_of_another_search() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.toml", "[[search]]\nalgorithms = ['list']\nmachines = [4]\nevals = 10");
    let done = sandbox.json("campaign plan.toml --out s");
    sandbox.write(done["searches"][0]["file"].as_str().unwrap(), SEVEN_FOURTHS);
    sandbox.run("campaign plan.toml --out s").exits(2).complains("a witness for kpt:1.945");
}

#[test]
fn a_report_shows_no_ratio_that_it_did_not_check() {
    for (name, status) in [("lsit", 2), ("exec:touch started", 0)] {
        let sandbox = Sandbox::new();
        let forged = SEVEN_FOURTHS.replace("kpt:1.945", name).replace(": 7", ": 78");
        sandbox.write("corpus/w.json", forged).run("report --out r").exits(status).complains(name);
        assert!(sandbox.read("r/records.csv").contains(",4,9,,,,not simulated"));
        assert!(!sandbox.read("r/index.html").contains("19.500000"));
        assert!(!sandbox.path("started").exists());
    }
}

#[test]
fn every_check_tests_a_saved_claim_unless_another_is_given() {
    let sandbox = Sandbox::new();
    sandbox.write("in/w.json", noted(r#""claim": "1.7""#));
    sandbox.run("replay in").exits(1).prints("above the claim of 1.7");
    sandbox.run("merge in --corpus c").exits(1).complains("--claim 1.7");
    sandbox.run("report --corpus in --out r").exits(1).complains("above the claim of 1.7");
    assert!(
        sandbox.read("r/records.csv").contains("1.750000,1.750000,0.000000,VIOLATED the claim")
    );
    sandbox.run("replay in --claim 1.8").exits(0);
    sandbox.run("merge in --corpus d --claim 1.8").exits(0);
    sandbox.write("in/w.json", noted(r#""claim": 1.7"#)).run("replay in").exits(1);
    sandbox
        .write("in/w.json", noted(r#""claim": "1,7""#))
        .run("replay in")
        .exits(2)
        .complains("`claim`");
}

#[test]
fn a_witness_made_from_another_keeps_its_claim_and_unit() {
    let sandbox = Sandbox::new();
    sandbox.write("w.json", noted(r#""claim": "1.7", "decimal_places": 2"#));
    for (command, status) in [("shrink w.json --evals 50", 0), ("eval w.json", 1)] {
        sandbox.run(&format!("{command} --out new.json")).exits(status);
        assert!(sandbox.read("new.json").contains(r#""decimal_places": 2"#));
        sandbox.run("replay new.json").exits(1).prints("claim of 1.7");
    }
    sandbox.run("eval w.json --alg albers --out new.json").exits(0);
    assert!(!sandbox.read("new.json").contains("claim"));
}

#[test]
fn every_command_knows_a_certificate() {
    let sandbox = Sandbox::new();
    sandbox.run("bound -m 8 --certificate in/tight.json").exits(0);
    sandbox.run("bound -m 8 --paper --certificate in/loose.json").exits(0);
    sandbox.run("merge in --corpus c").exits(0).prints("2 certificates checked, 1 records");
    sandbox.run("merge in/loose.json --corpus c").exits(0).prints("0 records");
    assert_eq!(sandbox.read("c/certificates/kpt-1.945-m8.json"), sandbox.read("in/tight.json"));
    assert_eq!(sandbox.json("report --corpus c --out r")["certificates"], 1);
    assert!(
        sandbox.read("r/index.html").contains("m = 8: the ratio is proved to be at most 1.8536")
    );
    assert!(!sandbox.read("r/index.html").contains("proved for all m"));
    for alpha in ["2.5", "2"] {
        sandbox
            .run(&format!("bound --all-m --alg kpt:{alpha} --certificate c/{alpha}.json"))
            .exits(0);
    }
    sandbox.run("report --corpus c --out r").exits(0);
    assert!(sandbox.read("r/index.html").contains("proved for all m: 2.000000, for kpt:2."));

    sandbox.run("replay in/tight.json --claim 1.86").exits(0).prints("proves the claim");
    sandbox.run("replay in/tight.json --claim 1.85").exits(1).prints("UNPROVED");
    sandbox.run("merge in/tight.json --corpus c --claim 1.85").exits(1).complains("UNPROVED");
    sandbox.run("replay in/tight.json --alg list").exits(2).complains("not list");
    for command in ["eval in/tight.json", "shrink in/tight.json --out s.json"] {
        sandbox.run(command).exits(2).complains("it is a certificate");
    }
}

#[test]
fn eval_saves_its_claim() {
    let sandbox = Sandbox::new();
    sandbox
        .write("jobs", "3 3 2 2 2")
        .run("eval jobs -m 2 --alg lpt --claim 1.1 --out c.json")
        .exits(1);
    sandbox.run("eval c.json --must-decide").exits(1).prints("the claim of 1.1");
}

#[test]
fn a_result_for_another_model_moves_aside() {
    let sandbox = Sandbox::new();
    let search = "search -m 2 --alg lpt --evals 1 --seed 1 --out w.json";
    sandbox.run(&format!("{search} --speeds 2,1")).exits(0);
    let first = sandbox.read("w.json");
    sandbox.run(search).exits(0).complains("another scheduler or model, which is now in w.2.json");
    assert!(sandbox.read("w.2.json") == first && !sandbox.read("w.json").contains("speeds"));
}

/// A program that deals the jobs out. Once, on its second list, it runs `meanwhile`.
#[cfg(unix)]
fn dealer_that_runs(meanwhile: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let once =
        format!("[ $((n += 1)) = 2 ] && mkdir once && {{ {meanwhile}; }} </dev/null >log 2>&1");
    let deal = "k=0; for _ in $sizes; do printf '%s ' $((k % m)); k=$((k + 1)); done; echo";
    sandbox.write("mine.sh", format!("n=0; while read _ m sizes; do {once}; {deal}; done"));
    sandbox
}

#[test]
#[cfg(unix)]
fn of_two_runs_on_one_file_the_better_stays() {
    // The better run starts and ends within the other.
    let search = "ratiohunt search -m 4 --alg 'batch:sh mine.sh' --evals 50 --out w.json";
    let sandbox = dealer_that_runs(search);
    sandbox.run_shell(&format!("{search} --max-jobs 4")).exits(0).complains("holds a higher ratio");
    sandbox.run("replay w.json --alg 'batch:sh mine.sh' --claim 2").exits(1);
}

#[test]
#[cfg(unix)]
fn a_finding_is_printed_though_it_cannot_be_saved() {
    for command in ["search --evals 50", "search --evals 50 --random", "eval jobs"] {
        let sandbox = dealer_that_runs("mkdir w.json");
        let run = sandbox
            .write("jobs", "2 1 2")
            .run(&format!("{command} -m 2 --alg 'batch:sh mine.sh' --claim 1.2 --out w.json"));
        let run = run.exits(2).prints("VIOLATED").complains("error: w.json");
        assert!(!run.stdout.contains("replay"));
    }
}
