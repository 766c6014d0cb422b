use crate::support::Sandbox;

#[test]
fn every_command_works_on_a_built_in_heuristic() {
    let sandbox = Sandbox::new();
    let found = sandbox.json("search -m 3 --alg lpt --seed 1 --evals 500000 --corpus c");
    assert_eq!((&found["exact_ratio"], &found["stopped"]), (&"11/9".into(), &"bound".into()));
    sandbox.run("replay --strict c").exits(0).prints("4/3 - 1/(3m)").prints("by the definition");
    assert_eq!(sandbox.json("shrink c/lpt-m3.json --evals 4000 --out s.json")["jobs"], 7);
    assert_eq!(sandbox.json("eval s.json")["algorithm"], "lpt");
    let compared = sandbox.run("eval s.json --alg lpt --alg multifit --alg list --trace");
    compared.exits(0).prints("part here").prints("multifit");
    sandbox.run("replay s.json --alg multifit").exits(1).complains("gives a makespan of 9");
    sandbox.write("forged.json", sandbox.read("s.json").replace("lpt", "multifit"));
    sandbox.run("replay forged.json --alg lpt").exits(1).complains("the algorithm multifit");
    assert_eq!(sandbox.json("bound --alg multifit -m 3")["exact_ratio"], "15/13");
    sandbox.write(
        "plan.toml",
        "[[search]]\nalgorithms = ['ldm', 'slack']\nmachines = [2]\nevals = 9000",
    );
    sandbox.run("campaign plan.toml --out shard").exits(0);
    sandbox.run("merge shard --corpus c").exits(0);
    sandbox.run("report --corpus c --out r").exits(0);
    assert!(sandbox.read("r/records.csv").contains("ldm,2,5,1.166666,1.166667"));
    sandbox.run("construct equal -m 3 --alg lpt").exits(2).complains("lpt is offline");
}

#[cfg(unix)]
mod programs {
    use super::Sandbox;

    const MINE: &str = "--alg 'batch:sh mine.sh'";

    /// `answer` runs for each list, with its sizes as arguments and `all` counting the lists.
    fn program(answer: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        let script = format!(
            "all=0; while read word m sizes; do set -- $sizes; all=$((all + 1)); {answer}; done"
        );
        sandbox.write("mine.sh", script).write("jobs", "3\n1\n3\n");
        sandbox
    }

    #[test]
    fn a_program_is_searched_and_never_started_by_a_file() {
        let sandbox = program(
            "n=0; out=; for size; do out=\"$out $((n % m))\"; n=$((n + 1)); done; echo $out",
        );
        assert_eq!(sandbox.json(&format!("eval jobs -m 2 {MINE}"))["alg_makespan"], 6);
        let search = format!("search -m 3 --claim 2.5 --seed 1 --evals 20000 --out w.json {MINE}");
        sandbox.run(&search).exits(1).prints("replay w.json --alg 'batch:sh mine.sh' --claim 2.5");
        sandbox.run("replay w.json").exits(2).complains("never starts a program");
        sandbox.run(&format!("replay w.json --strict {MINE}")).exits(1).prints("by the scheduler");
        sandbox
            .run(&format!("report --corpus w.json --out r {MINE}"))
            .exits(1)
            .prints("1 witnesses");
        sandbox.run("report --corpus w.json --out r").exits(0);
    }

    #[test]
    fn each_fault_is_named_with_the_exchange_and_standard_error() {
        for (answer, fault) in [
            ("echo 0 1", "named 2 machines for 3 jobs"),
            ("echo 0 1 0 1", "named 4 machines for 3 jobs"),
            ("echo 0 2 0", "picked machine 2 for job 2, out of the range 0 to 1"),
            ("echo 0 -1 0", "not a machine number"),
            ("echo '[0, 1, 0]'", "not a machine number"),
            ("printf '0 1 0\\n0 1 0\\n'", "more than one line"),
            ("printf '0 1 0'", "does not flush"),
            ("exit 7", "exit status: 7"),
        ] {
            let sandbox = program(&format!("echo last words >&2; {answer}"));
            let mut eval = sandbox.command(&format!("eval jobs -m 2 {MINE}"));
            let outcome = eval.env("RATIOHUNT_EXEC_TIMEOUT", "1").output().unwrap();
            let outcome = crate::support::Outcome::from(outcome).exits(2);
            outcome.complains(fault).complains("> batch 2 3 1 3").complains("last words");
        }
        let fickle = program("echo 0 0 $((all % 2))");
        fickle.run(&format!("eval jobs -m 2 {MINE}")).exits(2).complains("--random");
        let estimate = fickle.json(&format!("eval jobs -m 2 --random --trials 10 {MINE}"));
        assert_eq!(
            (&estimate["alg_makespan"], &estimate["worst_makespan"]),
            (&5.5.into(), &7.into())
        );
    }
}
