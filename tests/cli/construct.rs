use crate::support::Sandbox;

fn built(arguments: &str) -> serde_json::Value {
    let sandbox = Sandbox::new();
    let found = sandbox.json(&format!("construct {arguments} --out w.json"));
    sandbox.run("replay w.json").exits(0);
    found
}

fn ratio(arguments: &str) -> f64 {
    built(arguments)["ratio"].as_f64().unwrap()
}

#[test]
fn the_small_sequences_give_their_exact_ratios() {
    assert_eq!(built("graham --alg list -m 7")["exact_ratio"], "13/7");
    assert_eq!(built("lemma-5.1 -m 4")["exact_ratio"], "1.75");
    assert_eq!(built("lemma-5.1 -m 5 --alg kpt:1.9")["exact_ratio"], "1.8");
    Sandbox::new().run("construct lemma-5.1 -m 6").exits(2).complains("m = 4 or m = 5");
    Sandbox::new().run("construct albers -m 100").exits(2).complains("divisible by 40");
}

#[test]
fn equal_jobs_come_near_their_limit() {
    for (alpha, m) in [(1.945, 20.0), (2.3, 4.0), (1.2, 64.0)] {
        let gap = alpha * m / (m - 1.0 + alpha) - ratio(&format!("equal --alg kpt:{alpha} -m {m}"));
        assert!(gap.abs() < 1e-4, "{alpha} {m} {gap}");
    }
}

#[test]
fn doubling_makes_a_small_alpha_as_bad_as_list() {
    for spec in ["kpt:1", "kpt:1.2", "kpt:1.5", "kpt:1.5,phi=0.9"] {
        for m in [2.0, 7.0, 50.0, 1000.0] {
            let gap = 2.0 - 1.0 / m - ratio(&format!("doubling --alg {spec} -m {m}"));
            assert!(gap.abs() < 1e-8, "{spec} {m} {gap}");
        }
    }
    Sandbox::new().run("construct doubling -m 1").exits(2).complains("m of 2 or more");
}

#[test]
fn four_phase_breaks_every_alpha_from_1_8() {
    for alpha in [1.8, 1.85, 1.9, 1.93] {
        assert!(ratio(&format!("four-phase --alg kpt:{alpha} -m 500")) > 1.935);
    }
}

#[test]
fn the_general_adversaries_work_on_every_algorithm() {
    let specs = [
        "kpt:1.945",
        "kpt:1.9,phi=0.3",
        "kpt-after:1.945",
        "kpt-mean:1.945",
        "list",
        "bfkv",
        "albers",
        "mr",
    ];
    for spec in specs {
        assert!(ratio(&format!("fkt --alg {spec} -m 9")) >= 1.707, "{spec}");
        assert!(ratio(&format!("albers --alg {spec} -m 80")) >= 1.852, "{spec}");
    }
}
