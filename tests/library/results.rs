use ratiohunt::{Algorithm, Bound, Budget, Certificate, Construction, Corpus, Error, Fraction};
use ratiohunt::{
    Replay, Replayed, Rule, Scheduler, Scope, Search, Simulator, Verdict, Witness, prove,
};
use std::time::Duration;

fn graham(machines: usize) -> Witness {
    let list = "list".parse().unwrap();
    Construction::Graham.build(&list, machines, &Budget::unlimited()).unwrap().into()
}

#[derive(Clone)]
struct First;

impl Scheduler for First {
    fn name(&self) -> String {
        "first".into()
    }

    fn place(&mut self, _: &[u64], _: u64) -> usize {
        0
    }
}

#[test]
fn a_witness_survives_a_string() {
    assert_eq!(graham(5).to_string().parse::<Witness>().unwrap(), graham(5));
    assert!(matches!("{}".parse::<Witness>(), Err(Error::Input { .. })));
}

#[test]
fn the_definition_runs_where_it_is_quick() {
    let simulator = |m| Replay::new().witness(graham(m)).unwrap().checked().simulator();
    assert_eq!([simulator(20), simulator(1000)], [Simulator::Definition, Simulator::Fast]);
}

#[test]
fn a_check_by_another_algorithm_does_not_vouch_for_the_label() {
    let forged: Witness = graham(20).to_string().replace("list", "albers").parse().unwrap();
    let outcome = forged.check(&"list".parse().unwrap());
    assert!(matches!(outcome, Err(Error::Mismatch { claim: "alg_makespan", .. })), "{outcome:?}");
}

#[test]
fn a_claim_and_a_proved_bound_differ_by_type() {
    let claim = Fraction::new(3, 2);
    let finding = Replay::new().claim(claim).witness(graham(4)).unwrap();
    assert_eq!(
        (finding.bound(), finding.verdict()),
        (Some(Bound::Claimed(claim)), Verdict::Violated)
    );
    assert_eq!(finding.proved_bound().unwrap().ratio(), Fraction::new(7, 4));
    assert_eq!((finding.opt_lower(), finding.opt_upper()), (4, 4));
}

#[test]
fn certificates_are_made_and_checked() {
    let (rule, ratio) = ("kpt:1.945".parse::<Rule>().unwrap(), Fraction::new(1945, 1000));
    let text = prove::at_most(rule, Scope::All, ratio).unwrap().unwrap().to_string();
    let bound = text.parse::<Certificate>().unwrap().verify().unwrap().bound();
    assert_eq!(
        (bound.algorithm(), bound.scope(), bound.ratio()),
        (rule.to_string(), Scope::All, ratio)
    );
    assert!(prove::at_most(rule, Scope::One(10), Fraction::new(187, 100)).unwrap().is_none());
    assert!(prove::lowest(rule, Scope::One(0)).is_err());
    assert!(prove::best_alpha("list".parse().unwrap(), Scope::One(4)).is_err());
}

#[test]
fn a_replay_starts_only_what_it_was_given() {
    let folder = tempfile::tempdir().unwrap();
    let (file, trace) = (folder.path().join("w.json"), folder.path().join("started"));
    let name = format!("\"exec:touch {}\"", trace.display());
    std::fs::write(&file, graham(3).to_string().replace("\"list\"", &name)).unwrap();
    let replay = Replay::new().allow("exec:true".parse().unwrap());
    assert!(matches!(replay.file(&file), Err(Error::Invalid(_))));
    assert!(!trace.exists());
    graham(3).write(&file).unwrap();
    assert!(matches!(replay.file(&file), Ok(Replayed::Witness(_))));
}

#[test]
fn a_search_records_no_command_that_cannot_run() {
    let text = |search: Search| search.run().unwrap().witness().to_string();
    assert!(!text(Search::new(Algorithm::new(First), 3).evals(50)).contains("command"));
    let both = Search::new(Algorithm::default(), 9).evals(50).time(Duration::from_secs(600));
    assert!(text(both).contains(r#""ratiohunt search --alg kpt:1.945 -m 9 --seed 0 --evals 50""#));
}

#[test]
fn a_corpus_files_a_witness_only_under_its_own_algorithm() {
    let folder = tempfile::tempdir().unwrap();
    let (corpus, witness) = (Corpus::new(folder.path()), graham(4).verify_strictly().unwrap());
    assert!(corpus.offer(&"albers".parse().unwrap(), &witness).is_err());
    assert!(corpus.offer(&"list".parse().unwrap(), &witness).unwrap().saved);
}
