use crate::support::Sandbox;
use serde_json::{Value, json};

fn ratio(arguments: &str) -> Option<f64> {
    Sandbox::new().json(&format!("bound {arguments}"))["ratio"].as_f64()
}

#[test]
fn lemma_5_1_is_false() {
    assert!(ratio("-m 4 --best-alpha").unwrap() < 1.7334);
    assert!(ratio("-m 5 --best-alpha").unwrap() < 1.771);
}

#[test]
fn the_ratio_for_all_m_is_1_94_or_less() {
    assert_eq!(ratio("--alg kpt:1.94 --all-m"), Some(1.94));
    assert!((1.9398..1.93997).contains(&ratio("--all-m --best-alpha").unwrap()));
    assert!(ratio("--all-m --best-alpha --alg kpt:2,phi=0.127").unwrap() < 1.938);
}

#[test]
fn the_search_meets_the_bound_on_ten_machines() {
    let found = Sandbox::new().json("search -m 10 --seed 1 --evals 2000000");
    assert_eq!(found["stopped"], "bound");
}

#[test]
fn only_a_certificate_with_claims_has_format_2() {
    let sandbox = Sandbox::new();
    for (arguments, format) in [("-m 8", 1), ("-m 16 --paper", 1), ("-m 16", 2)] {
        sandbox.run(&format!("bound {arguments} --certificate c.json")).exits(0);
        let mut proof: Value = serde_json::from_str(&sandbox.read("c.json")).unwrap();
        assert_eq!(proof["certificate"], format);
        proof["certificate"] = json!(3 - format);
        sandbox.write("c.json", proof.to_string());
        sandbox.run("replay c.json").exits(1).complains("`certificate` is wrong");
        proof["certificate"] = json!(3);
        sandbox.write("c.json", proof.to_string());
        sandbox.run("replay c.json").exits(2).complains("reads 1 and 2");
    }
}

#[test]
fn each_algorithm_has_only_the_bound_that_holds() {
    assert_eq!(ratio("--alg list -m 5"), Some(1.8));
    assert_eq!(ratio("--alg albers --all-m"), Some(1.923));
    assert_eq!(ratio("--alg bfkv -m 70"), Some(1.985714286));
    assert_eq!(ratio("--alg kpt:2.5 --all-m"), Some(2.5));
    for unproved in
        ["bfkv -m 69", "bfkv --all-m", "mr -m 1000", "kpt-after:1.945 -m 9", "exec:false -m 4"]
    {
        assert_eq!(ratio(&format!("--alg {unproved}")), None);
    }
    // A witness of this ratio is known.
    assert!(ratio("--alg kpt:1.9396 -m 4000").unwrap() > 1.939601);
}

#[test]
fn the_papers_proofs_are_offered() {
    assert_eq!(ratio("--paper --alg kpt:1.88 -m 10"), Some(1.88));
    assert_eq!(ratio("--paper --alg kpt:1.879 -m 10"), None);
    // The claims prove these two, and the paper's chain does not.
    assert_eq!(ratio("--paper --alg kpt:1.936 -m 100"), None);
    assert_eq!(ratio("--paper --alg kpt:1.94 --all-m"), None);
    assert_eq!(Sandbox::new().json("bound --smallest-alpha -m 5 --up-to 40")["below_list"], 35);
    assert!(ratio("--blocks 500").unwrap() < 1.945);
}

#[test]
fn a_certificate_replays_and_an_altered_one_does_not() {
    let sandbox = Sandbox::new();
    for scope in ["-m 50", "--all-m"] {
        sandbox.run(&format!("bound --alg kpt:1.94 {scope} --certificate c.json")).exits(0);
        sandbox.run("replay c.json").exits(0).prints("proved to be at most 1.9");
        let proof: Value = serde_json::from_str(&sandbox.read("c.json")).unwrap();
        let steps =
            if scope == "--all-m" { ("large_m", json!([])) } else { ("breakpoints", json!([[1]])) };
        for (field, value) in [
            ("ratio", json!("1.925")),
            ("algorithm", json!("kpt:1.93")),
            ("machines", json!(60)),
            ("claims", json!([])),
            steps,
        ] {
            let mut altered = proof.clone();
            altered[field] = value;
            sandbox
                .write("c.json", altered.to_string())
                .run("replay c.json")
                .exits(1)
                .complains(if field == "machines" { "is wrong" } else { ", at step " });
        }
        let mut weaker = proof;
        weaker["ratio"] = json!("2");
        sandbox
            .write("c.json", weaker.to_string())
            .run("replay c.json")
            .exits(1)
            .complains("edited");
    }
    sandbox.run("bound --alg kpt:1.943 --all-m").prints("at most 1.943000");
}

#[test]
fn a_flag_that_would_be_ignored_is_refused() {
    for (arguments, complaint) in [
        ("--all-m --up-to 9", "cannot be used"),
        ("-m 5 --up-to 9 --paper", "cannot be used"),
        ("-m 5 --up-to 9 --alg list", "cannot be used"),
        ("-m 5 --alg list --best-phi", "not `list`"),
        ("-m 5 --alg list --paper", "not `list`"),
        ("-m 5 --alg exec:false --best-alpha", "not `exec:false`"),
    ] {
        Sandbox::new().run(&format!("bound {arguments}")).exits(2).complains(complaint);
    }
}
