//! Files that earlier releases made. Each folder of `tests/released` is named for its commit.

use crate::support::Sandbox;
use std::path::Path;

fn release(commit: &str) -> Sandbox {
    let (sandbox, all) =
        (Sandbox::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released"));
    for entry in walkdir::WalkDir::new(all.join(commit)).into_iter().map(Result::unwrap) {
        if entry.file_type().is_file() {
            let name = entry.path().strip_prefix(all.join(commit)).unwrap();
            sandbox.write(name.to_str().unwrap(), std::fs::read(entry.path()).unwrap());
        }
    }
    sandbox
}

#[test]
fn a_witness_opens_whole() {
    let sandbox = release("fa3d5cd");
    assert_eq!(sandbox.json("replay --strict witness.json")["files"][0]["verdict"], "holds");
    sandbox.run("merge witness.json --corpus c").exits(0);
    assert_eq!(sandbox.read("c/kpt-1.945-m6.json"), sandbox.read("witness.json"));
}

#[test]
fn certificates_check() {
    let sandbox = release("fa3d5cd");
    sandbox
        .run("replay certificate.json")
        .exits(0)
        .prints("m = 100: the ratio is proved to be at most 1.936080");
    sandbox.run("replay certificate-all-m.json").exits(0).prints("every m: the ratio is proved");
}

#[test]
fn a_plan_resumes_in_its_shard_folders_and_they_merge() {
    for (commit, witnesses) in [("fa3d5cd", 5), ("ffc80df", 4)] {
        let sandbox = release(commit);
        for shard in 0..2 {
            let done =
                sandbox.json(&format!("campaign plan.toml --shard {shard}/2 --out shards/{shard}"));
            assert!(done["planned"] != 0 && done["resumed"] == done["planned"], "{done}");
        }
        let merged = sandbox.json("merge shards --corpus c");
        assert_eq!(
            (&merged["checked"], &merged["missing_shards"]),
            (&witnesses.into(), &serde_json::json!([]))
        );
    }
}

#[test]
fn each_kind_of_the_second_release_opens_whole() {
    let sandbox = release("ffc80df");
    for (file, kept) in [
        ("witness.json", "multifit-m4.json"),
        ("certificate.json", "certificates/kpt-1.94-phi0.05-m40.json"),
        ("adversary.json", "adversaries/m5.json"),
        ("estimate.json", "estimates/list-m3.json"),
    ] {
        sandbox.run(&format!("replay --strict {file}")).exits(0).prints("1 of 1 files check");
        sandbox.run(&format!("merge {file} --corpus c")).exits(0);
        assert_eq!(sandbox.read(&format!("c/{kept}")), sandbox.read(file));
    }
}

#[test]
fn each_kind_of_the_third_release_opens_whole() {
    let sandbox = release("3173235");
    for (file, kept) in [
        ("witness.json", "lpt-speeds-any-m3.json"),
        ("adversary.json", "adversaries/m6.json"),
        ("estimate.json", "estimates/list-measure-least-load-m3.json"),
    ] {
        sandbox.run(&format!("replay --strict {file}")).exits(0).prints("1 of 1 files check");
        sandbox.run(&format!("merge {file} --corpus c")).exits(0);
        assert_eq!(sandbox.read(&format!("c/{kept}")), sandbox.read(file));
    }
    let failing = sandbox.json("eval failing.json --alg lpt");
    assert_eq!((&failing["jobs"], &failing["model"]["speeds"][0]), (&3.into(), &2.into()));
}
