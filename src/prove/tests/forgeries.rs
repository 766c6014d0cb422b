//! Certificates with a correct digest, for ratios that a witness exceeds.

use crate::check::certificate::Choices;
use crate::check::certificate::claims::{Claims, PARTS};
use crate::check::certificate::large_m::FIRST_LARGE;
use crate::check::certificate::multipliers::{Round, UNIT};
use crate::check::{Certificate, Error, Fraction, Rule, Scope};
use crate::prove::attempt::{Method, Prover};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn honest(rule: Rule, scope: Scope, ratio: &str) -> Choices {
    let mut prover = Prover::new(Method::ChainAndClaims, scope, rule.alpha_and_phi().unwrap());
    prover.attempt(ratio.parse().unwrap()).choices.unwrap()
}

/// Why the certificate is refused.
#[track_caller]
fn refusal(rule: Rule, scope: Scope, ratio: &str, choices: Choices) -> String {
    match Certificate::new(rule, scope, ratio.parse::<Fraction>().unwrap(), choices).verify() {
        Err(Error::Mismatch { claim: "ratio", detail }) => detail,
        other => panic!("{other:?}"),
    }
}

#[test]
fn no_breakpoints_prove_a_false_bound() {
    // A search reaches 1.870903 here.
    for code in 0..12usize.pow(4) {
        let breakpoints = vec![(0..4).map(|s| code / 12usize.pow(s) % 12).collect()];
        let choices = Choices { breakpoints, ..Choices::default() };
        refusal(Rule::default(), Scope::One(10), "1.8709", choices);
    }
}

fn change(claims: &mut Claims, m: usize, rng: &mut ChaCha8Rng) {
    let rank = rng.random_range(0..m + 2);
    match claims {
        Claims::Path(steps) => {
            let at = rng.random_range(0..steps.len());
            match rng.random_range(0..6) {
                0 => steps[at].0 = rank,
                1 => steps[at].0 = usize::MAX - rank,
                2 => steps[at].1 = rng.random_range(0..2 * PARTS),
                3 => steps[at].1 = rng.random_range(0..m as u64 * PARTS),
                4 => steps[at].1 = u64::MAX,
                _ => steps.insert(at, (rank, PARTS)),
            }
        }
        Claims::Multipliers(rounds) => {
            let (at, most) =
                (rng.random_range(0..rounds.len()), u32::MAX >> rng.random_range(0..9));
            let tall = rounds[at].refusals.len();
            match rng.random_range(0..5) {
                0 => rounds[at].cap = rng.random_range(0..=most),
                1 => rounds[at].refusals.resize(rank + 1, UNIT),
                2 => rounds.push(Round { cap: UNIT, refusals: vec![most; m - rounds.len() - 1] }),
                _ => rounds[at].refusals[rank % tall] = rng.random_range(0..=most),
            }
        }
    }
}

#[test]
fn no_change_to_the_claims_proves_a_false_bound() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut faults = std::collections::BTreeSet::new();
    for (m, true_ratio, false_ratio) in [
        (10, "1.870904", "1.870903"),
        (11, "1.87779", "1.87778"),
        (16, "1.8978", "1.89775"),
        (32, "1.919", "1.91873"),
    ] {
        let (rule, scope) = (Rule::default(), Scope::One(m));
        let honest = honest(rule, scope, true_ratio);
        for changes in (0..4).cycle().take(2000) {
            let mut forged = honest.clone();
            (0..changes).for_each(|_| change(forged.claims[0].as_mut().unwrap(), m, rng));
            let why = refusal(rule, scope, false_ratio, forged);
            faults.insert(why.split("at step ").nth(1).unwrap().replace(char::is_numeric, ""));
        }
    }
    // Both kinds of claims can start too early or name the wrong machines, and the work falls short.
    assert_eq!(faults.len(), 4, "{faults:?}");
}

#[test]
fn no_change_to_the_claims_for_large_m_proves_a_false_bound() {
    // A search reaches 1.939832 on 32,000 machines.
    let rule = "kpt:1.9398".parse().unwrap();
    let small: Vec<_> = (1..FIRST_LARGE).map(|m| honest(rule, Scope::One(m), "1.93983")).collect();
    let honest = Choices {
        breakpoints: small.iter().flat_map(|one| one.breakpoints.clone()).collect(),
        claims: small.iter().flat_map(|one| one.claims.clone()).collect(),
        ..honest(rule, Scope::All, "1.94")
    };
    let (groups, shares) = (honest.large_m_claims.len(), &honest.large_m_claims);
    for (large_m_claims, fault) in [
        (shares.clone(), "step 16"),
        (vec![shares[0]; 2 * groups], "s* is so large"),
        (vec![1 << 20; groups], "no valid breakpoint"),
        (vec![1 << 17; groups], "too low"),
        (Vec::new(), "step 12"),
    ] {
        let forged = Choices { large_m_claims, ..honest.clone() };
        let why = refusal(rule, Scope::All, "1.93983", forged);
        assert!(why.contains("from 256 on") && why.contains(fault), "{why}");
    }
}
