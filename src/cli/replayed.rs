//! A checked file of any kind, as text and as JSON.

use super::present::{FindingJson, above, adversary_json, lower_bound, theorem};
use crate::{Replayed, Unit, Verdict};
use serde_json::Value;
use std::path::Path;

/// What a checked file shows, on one line and as JSON.
pub(super) fn in_file(replayed: &Replayed, file: &Path) -> (String, Value) {
    let (word, text, json) = in_parts(replayed);
    (format!("{word}  {}: {text}", file.display()), json)
}

pub(super) fn caveats(replayed: &Replayed) -> Vec<String> {
    match replayed {
        Replayed::Witness(finding) => finding.caveats(),
        Replayed::Estimate(estimate) => estimate.caveats(),
        Replayed::Certificate(..) | Replayed::Adversary(..) => Vec::new(),
    }
}

/// What a checked file shows, in parts: the outcome in a word, the sentence and the JSON.
pub(super) fn in_parts(replayed: &Replayed) -> (&'static str, String, Value) {
    match replayed {
        Replayed::Witness(finding) => {
            let simulator = finding.checked().simulator().to_string();
            let text = format!("{finding}; checked by the {simulator}");
            let json = FindingJson::new(finding, Unit::default()).with("simulator", simulator);
            let word = if finding.is_violation() { "VIOLATED" } else { "ok" };
            (word, text, serde_json::to_value(json).expect("plain data is valid JSON"))
        }
        Replayed::Estimate(estimate) => {
            let word = if estimate.is_violation() { "VIOLATED" } else { "ok" };
            let text = format!("{estimate}; measured again: this is statistical, and no proof");
            (word, text, super::statistical::json(estimate, Unit::default()))
        }
        Replayed::Certificate(certificate, verdict) => {
            let bound = certificate.bound();
            let (word, of_claim) = match verdict {
                Verdict::NoBound => ("ok", ""),
                Verdict::Holds => ("ok", ", which proves the claim"),
                _ => ("UNPROVED", ", which neither proves nor refutes the claim"),
            };
            let json = serde_json::json!({
                "algorithm": bound.algorithm(),
                "machines": bound.scope().machines(),
                "bound": above(bound.ratio()),
                "verdict": verdict.to_string(),
            });
            (word, theorem(bound) + of_claim, json)
        }
        Replayed::Adversary(adversary, verdict) => {
            let (word, of_claim) = match verdict {
                Verdict::NoBound => ("ok", ""),
                Verdict::Violated => ("VIOLATED", ", so the claim is false of each"),
                _ => ("ok", ", which does not refute the claim"),
            };
            let mut json = adversary_json(adversary);
            json["verdict"] = verdict.to_string().into();
            (word, lower_bound(adversary) + of_claim, json)
        }
    }
}
