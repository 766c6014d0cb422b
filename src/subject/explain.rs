//! The tests that send a job to its machine, in words.

use super::comparison::Comparison;
use super::schedule::Schedule;

impl Schedule {
    /// Why a job of this size would go where it goes. Sizes are shown multiplied by `scale`.
    pub fn explain(&self, size: u64, scale: f64) -> String {
        let before = self.simulation();
        let Some(policy) = before.policy() else { return "the scheduler's choice".into() };
        if size > before.room() {
            return "the job overflows the algorithm's arithmetic".into();
        }
        let mut tests = Vec::new();
        let rank = before.profile().explain(policy, size, |test, holds| tests.push((*test, holds)));
        // A rule that scans the ranks makes up to m tests, so only the deciding one is shown.
        let scans = policy.threshold().or(policy.threshold_after()).is_some();
        let sides = |test: &Comparison| {
            let (left, right) = before.profile().sides(test, size);
            [left, right].map(|side| side as f64 / test.scale as f64 * scale)
        };
        let describe = |(test, holds): &(Comparison, bool)| {
            let [left, right] =
                sides(test).map(|side| format!("{side:.9e}").parse().unwrap_or(side));
            let (word, sign) = if *holds { ("holds", "≤") } else { ("fails", ">") };
            format!("{} {word} at k = {} ({left} {sign} {right})", test.text, test.k)
        };
        match tests.last() {
            None => "the shortest machine".into(),
            Some(last) if scans && rank > 0 => format!("the tallest where {}", describe(last)),
            Some(last) if scans => {
                let miss = |test: &Comparison| sides(test)[0] - sides(test)[1];
                let refusals = tests.iter().filter(|(test, _)| test.text == last.0.text);
                let nearest =
                    refusals.min_by(|a, b| miss(&a.0).total_cmp(&miss(&b.0))).unwrap_or(last);
                format!("the shortest, as all others refuse; nearest: {}", describe(nearest))
            }
            Some(_) => tests.iter().map(describe).collect::<Vec<_>>().join("; "),
        }
    }
}
