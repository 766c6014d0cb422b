//! Where each job went, and the tests that sent it there.

use crate::algorithm::Comparison;
use crate::input::Unit;
use crate::simulate::{Simulation, Tracked};
use crate::{Algorithm, Jobs, Result};
use serde::Serialize;
use serde_json::value::RawValue;
use std::fmt;

#[derive(Serialize)]
pub(super) struct Step {
    job: u64,
    size: Box<RawValue>,
    machine: usize,
    rank: usize,
    height_before: Box<RawValue>,
    height_after: Box<RawValue>,
    reason: String,
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { job, size, machine, rank, height_before, height_after, reason } = self;
        write!(out, "job {job}, size {size}: machine {machine} (rank {rank}), ")?;
        write!(out, "{height_before} -> {height_after}; {reason}")
    }
}

pub(super) fn trace(
    algorithm: &Algorithm,
    machines: usize,
    (jobs, unit): (&Jobs, Unit),
    mut show: impl FnMut(Step) -> Result<()>,
) -> Result<()> {
    let mut tracked = Tracked::start(algorithm, machines)?;
    let scans = algorithm.rule().is_some_and(|rule| rule.alpha().is_some());
    for (job, size) in (1..).zip(jobs.sizes()) {
        let before = tracked.simulation().clone();
        let (machine, rank) = tracked.place(size)?;
        let height = before.profile().height(rank);
        show(Step {
            job,
            size: unit.json(size),
            machine,
            rank,
            height_before: unit.json(height),
            height_after: unit.json(height + size),
            reason: reason(&before, size, scans, unit),
        })?;
    }
    Ok(())
}

/// A rule that scans the ranks makes up to m tests, so only the deciding one is shown.
fn reason(before: &Simulation, size: u64, scans: bool, unit: Unit) -> String {
    let Some(policy) = before.policy() else { return "the scheduler's choice".into() };
    let mut tests = Vec::new();
    let rank = before.profile().explain(policy, size, |test, holds| tests.push((*test, holds)));
    let one: f64 = unit.text(1).parse().unwrap_or(1.0);
    let sides = |test: &Comparison| {
        let (left, right) = before.profile().sides(test, size);
        [left, right].map(|side| side as f64 / test.scale as f64 * one)
    };
    let describe = |(test, holds): &(Comparison, bool)| {
        let [left, right] = sides(test).map(|side| format!("{side:.9e}").parse().unwrap_or(side));
        let (word, sign) = if *holds { ("holds", "≤") } else { ("fails", ">") };
        format!("{} {word} at k = {} ({left} {sign} {right})", test.text, test.k)
    };
    match tests.last() {
        None => "the shortest machine".into(),
        Some(last) if scans && rank > 0 => format!("the tallest where {}", describe(last)),
        Some(last) if scans => {
            let miss = |test: &Comparison| sides(test)[0] - sides(test)[1];
            let refusals = tests.iter().filter(|(test, _)| test.text == last.0.text);
            let nearest = refusals.min_by(|a, b| miss(&a.0).total_cmp(&miss(&b.0))).unwrap_or(last);
            format!("the shortest, as all others refuse; nearest: {}", describe(nearest))
        }
        Some(_) => tests.iter().map(describe).collect::<Vec<_>>().join("; "),
    }
}
