//! Signals, closed pipes, and the ends of time and memory.

use crate::support::{Outcome, Sandbox, signal, wait_until};
use std::process::{Child, Stdio};

const ENDLESS: &str = "ratiohunt search -m 40 --threads 1 --time 100000 --json";

/// Returns once the script has made the file `ready`.
fn start(sandbox: &Sandbox, script: &str, ready: &str) -> Child {
    let mut command = sandbox.shell(script);
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| sandbox.path(ready).exists());
    child
}

fn end(child: Child) -> Outcome {
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_signal_and_its_echo_are_one_request() {
    let sandbox = Sandbox::new();
    let child = start(&sandbox, &format!("exec {ENDLESS} --out w.json"), "w.json");
    sandbox.run_shell(&format!("kill -s TERM {0}; kill -s INT {0}; kill -s TERM {0}", child.id()));
    let found = end(child).exits(0).json();
    assert_eq!(found["stopped"], "interrupt");
    assert_eq!(sandbox.json("replay w.json")["files"][0]["ratio"], found["ratio"]);
}

#[test]
fn a_hang_up_stops_a_run_unless_it_was_ignored() {
    for (prelude, stopped) in [("", "interrupt"), ("trap '' HUP;", "violation")] {
        let sandbox = Sandbox::new();
        // Its first answer waits for the file `go`.
        sandbox.write(
            "s.sh",
            "touch ready; while [ ! -e go ]; do sleep 0.01; done
            while read word size; do if [ $word = job ]; then echo 0; fi; done",
        );
        let search = "search -m 2 --alg 'exec:sh s.sh' --claim 1.5 --evals 99 --json";
        let child = start(&sandbox, &format!("{prelude} exec ratiohunt {search}"), "ready");
        assert!(signal("HUP", child.id()));
        if stopped == "interrupt" {
            end(child).exits(2);
        } else {
            sandbox.write("go", "");
            assert_eq!(end(child).exits(1).json()["stopped"], stopped);
        }
    }
}

#[test]
fn an_interrupted_sweep_says_so_and_keeps_the_earlier_table() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "earlier");
    let sweep = "sweep -m 40 --from 1.9 --to 2 --step 0.05 --time 100000 --threads 1";
    let script = format!("exec ratiohunt {sweep} --corpus c --csv t.csv --json");
    let child = start(&sandbox, &script, "c/kpt-1.9-m40.json");
    signal("INT", child.id());
    let json = end(child).exits(2).json();
    assert_eq!((&json["interrupted"], &json["planned"]), (&true.into(), &3.into()));
    assert_eq!((&json["finished"], &json["rows"][0]["interrupted"]), (&0.into(), &true.into()));
    assert_eq!(sandbox.read("t.csv"), "earlier");
    assert!(sandbox.read("t.partial.csv").contains("interrupted"));
}

#[test]
fn a_trace_ends_with_its_reader() {
    let sandbox = Sandbox::new();
    sandbox.write("many.json", "[[1, 1000000000]]").write("few.json", "[[1, 20000]]");
    let endless = "ratiohunt eval many.json -m 1000 --alg kpt-after:1.9 --trace | head -n 2";
    sandbox.run_shell(endless).exits(0).prints("job 1,");
    sandbox.run_shell("ratiohunt eval few.json -m 3 --trace --out w.json | head -n 1").exits(0);
    assert_eq!(sandbox.json("replay w.json")["files"][0]["jobs"], 20000);
}

#[test]
fn a_run_that_does_not_fit_its_time_has_no_result() {
    let sandbox = Sandbox::new();
    sandbox.write("many.json", "[[1, 1000000000]]");
    let eval = "eval many.json -m 1000000 --alg kpt-after:1.9 --time 0 --out w.json";
    sandbox.run(eval).exits(2).complains("raise --time");
    assert!(!sandbox.path("w.json").exists());
}

#[test]
fn a_program_that_hangs_is_reported_though_the_time_ends_first() {
    let outcome = Sandbox::new().run("search -m 3 --alg 'exec:sleep 1000' --time 2");
    outcome.exits(2).complains("does not flush");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_runs_out_is_a_refusal() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.json", "[[1, 10000000]]");
    let script = "ulimit -v 150000; ratiohunt eval jobs.json -m 2 --alg ldm";
    sandbox.run_shell(script).exits(2).complains("out of memory");
}
