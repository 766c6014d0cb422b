use crate::support::{SEVEN_FOURTHS, Sandbox};
use rand::{Rng, SeedableRng};
use std::collections::BTreeMap;
use std::process::Stdio;

const PLAN: &str = r#"
[[search]]
algorithms = ["kpt:1.9", "kpt-mean:1.9"]
alpha = { from = 1.9, to = "2", step = 0.1 }
machines = [7]
seeds = [1, 2]
evals = 1500
"#;

fn with_plan() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("plan.toml", PLAN);
    sandbox
}

fn witnesses(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, String> {
    let entries = sandbox.path(folder).read_dir().into_iter().flatten();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let with_text = |name: String| (name.clone(), sandbox.read(&format!("{folder}/{name}")));
    names.filter(|name| name.ends_with(".json")).map(with_text).collect()
}

#[test]
fn shards_in_any_order_give_the_same_corpus() {
    let sandbox = with_plan();
    assert_eq!(sandbox.json("campaign plan.toml --out all")["finished"], 8);
    assert_eq!(sandbox.json("merge all --corpus one")["improved"].as_array().unwrap().len(), 4);
    for shard in 0..3 {
        sandbox.run(&format!("campaign plan.toml --shard {shard}/3 --out s{shard}")).exits(0);
    }
    sandbox.run("merge s2 s2 --corpus three").exits(0).complains("0/3, 1/3");
    sandbox.run("merge s1 s0 s2 --corpus three").exits(0);
    assert_eq!(witnesses(&sandbox, "one"), witnesses(&sandbox, "three"));
    sandbox.run("merge all --corpus three").exits(0).prints("0 records improved");
}

#[test]
fn one_long_search_gets_a_shard_to_itself() {
    let sandbox = Sandbox::new();
    let group = |seeds, time| {
        format!(
            "[[search]]\nalgorithms = ['list']\nmachines = [2]\nseeds = {seeds}\ntime = {time}\n"
        )
    };
    sandbox.write("plan.toml", group("[1, 2, 3, 4]", 10) + &group("[5]", 40));
    let planned = |shard| sandbox.json(&format!("campaign plan.toml --shard {shard}/2 --out s"));
    assert_eq!([0, 1].map(|shard| planned(shard)["planned"].as_u64()), [Some(1), Some(4)]);
}

#[test]
fn an_unfinished_shard_is_named_and_resumes() {
    let sandbox = with_plan();
    sandbox.run("campaign plan.toml --out s").exits(0);
    let finished = witnesses(&sandbox, "s");
    std::fs::remove_file(sandbox.path("s").join(finished.keys().next().unwrap())).unwrap();
    sandbox.run("merge s --corpus c").exits(2).complains("lacks 1 of its 8").prints("7 witnesses");
    assert_eq!(sandbox.json("campaign plan.toml --out s")["resumed"], 7);
    assert_eq!(witnesses(&sandbox, "s"), finished);
}

#[test]
fn a_run_with_another_budget_finishes_a_shard_and_another_plan_does_not() {
    let sandbox = with_plan();
    sandbox.run("campaign plan.toml --shard 0/2 --evals 20 --out s").exits(0);
    for name in witnesses(&sandbox, "s").keys().skip(1) {
        std::fs::remove_file(sandbox.path("s").join(name)).unwrap();
    }
    sandbox.write(
        "other.toml",
        PLAN.replace("kpt:1.9", "kpt-after:1.9").replace("-mean:1.9", ":2,phi=0.5"),
    );
    sandbox.run("campaign other.toml --evals 20 --out s").exits(0);
    sandbox.run("merge s --corpus c").exits(2).complains("lacks 3 of its 4");
    sandbox.run("campaign plan.toml --evals 30 --out s").exits(0);
    let merged = sandbox.run("merge s --corpus c --json").exits(0).complains("another budget");
    assert_eq!(merged.json()["missing_shards"], serde_json::json!([]));
}

#[test]
fn merge_names_what_is_bad_and_keeps_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.write("good/w.json", SEVEN_FOURTHS).write("cut/w.json", &SEVEN_FOURTHS[..50]);
    sandbox.write("forged/w.json", SEVEN_FOURTHS.replace(": 7", ": 8"));
    sandbox.write("program/w.json", SEVEN_FOURTHS.replace("kpt:1.945", "exec:touch started"));
    sandbox
        .run("merge cut gone program good --corpus c")
        .exits(2)
        .complains("cut/w.json")
        .complains("gone")
        .complains("--alg");
    sandbox.run("merge forged --corpus c").exits(1).complains("`alg_makespan`");
    assert_eq!(sandbox.json("replay c")["files"][0]["ratio"], 1.75);
    assert!(!sandbox.path("started").exists());
}

#[test]
fn a_false_claim_fails_the_shard_and_the_merge() {
    let sandbox = with_plan();
    for _ in ["first run", "resumed"] {
        sandbox
            .run("campaign plan.toml --claim 1.6 --shard 0/8 --out s")
            .exits(1)
            .complains("ratiohunt replay s/");
    }
    sandbox.run("merge s --corpus c").exits(1).complains("ratiohunt replay c/violations/");
}

#[test]
fn a_bad_plan_is_refused_with_its_line() {
    let sandbox = Sandbox::new();
    for (from, to, complaint) in [
        ("seeds", "sedes", "line 6: unknown field `sedes`"),
        ("[7]", "[0]", "line 2: there must be at least 1 machine"),
        ("evals = 1500", "", "either `evals` or `time`"),
        ("kpt-mean:1.9", "list", "`list` has no parameter alpha"),
        ("step = 0.1", "step = 0.000000001", "more than 10000 steps"),
        ("[[search]]", "format = 2\n[[search]]", "`format` is 2"),
    ] {
        sandbox.write("plan.toml", PLAN.replace(from, to));
        sandbox
            .run("campaign plan.toml --out s")
            .exits(2)
            .complains("plan.toml")
            .complains(complaint);
    }
    with_plan().run("campaign plan.toml --shard 3/3 --out s").exits(2).complains("I/N");
}

#[test]
#[cfg(unix)]
fn a_plan_starts_only_the_programs_that_the_command_line_names() {
    let sandbox = Sandbox::new();
    let plan = "[[search]]\nalgorithms = ['exec:touch started']\nmachines = [2]\nevals = 1";
    sandbox.write("plan.toml", plan);
    sandbox.run("campaign plan.toml --out s --alg exec:true").exits(2).complains("--alg");
    assert!(!sandbox.path("started").exists());
    sandbox.run("campaign plan.toml --out s --alg 'exec:touch started'").exits(2);
    assert!(sandbox.path("started").exists());
}

#[test]
fn the_shipped_plans_are_valid() {
    for plan in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/campaigns")).unwrap() {
        let sandbox = Sandbox::new();
        sandbox.write("plan.toml", std::fs::read(plan.unwrap().path()).unwrap());
        assert_eq!(sandbox.json("campaign plan.toml --shard 9999/10000 --out s")["planned"], 0);
    }
}

#[test]
fn kills_at_random_moments_lose_no_record() {
    let (sandbox, rng) = (with_plan(), &mut rand_chacha::ChaCha8Rng::seed_from_u64(1));
    sandbox.write("c/kpt-1.945-m4.json", SEVEN_FOURTHS).write("s/w.json", SEVEN_FOURTHS);
    let mut records = BTreeMap::new();
    for kill in 0..51 {
        let arguments = match kill % 3 {
            0 => format!("campaign plan.toml --seed {kill} --out s"),
            1 => format!("search -m 7 --alg kpt:1.9 --cold --seed {kill} --evals 1000 --corpus c"),
            _ => "merge s --corpus c".into(),
        };
        let mut command = sandbox.command(&arguments);
        let mut victim = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_micros(rng.random_range(0..40_000)));
        victim.kill().and_then(|()| victim.wait()).unwrap();
        let replayed = sandbox.json("replay c");
        let entry = |file: &serde_json::Value| (file["file"].to_string(), file["ratio"].as_f64());
        let now: BTreeMap<_, _> = replayed["files"].as_array().unwrap().iter().map(entry).collect();
        assert!(records.iter().all(|(file, ratio)| now.get(file) >= Some(ratio)));
        records = now;
    }
    sandbox.run("replay s").exits(0);
}

#[test]
fn a_search_saves_as_it_goes() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("search -m 12 --time 600 --threads 1 --corpus c");
    let mut victim = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while witnesses(&sandbox, "c").is_empty() && victim.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert!(victim.try_wait().unwrap().is_none(), "it saved only at the end");
    victim.kill().and_then(|()| victim.wait()).unwrap();
    assert!(sandbox.json("replay c")["files"][0]["ratio"].as_f64().unwrap() > 1.0);
}

#[test]
fn a_report_leaves_out_what_does_not_check() {
    let sandbox = Sandbox::new();
    sandbox.write("corpus/good.json", SEVEN_FOURTHS).write("corpus/<b>.json", "{");
    sandbox.run("report --out r").exits(2).prints("on 1 witnesses");
    assert!(sandbox.read("r/index.html").contains("Left out: corpus/&lt;b&gt;.json"));
    assert!(
        sandbox.read("r/records.csv").contains("kpt:1.945,4,9,1.750000,1.750000,0.000000,checked")
    );
    assert!(sandbox.read("r/ratio-by-m.svg").starts_with("<svg"));
}
