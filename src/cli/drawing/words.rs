//! Jobs, machines and the outcome, in words.

use super::Drawing;
use super::panel::{Machine, Panel};
use crate::cli::present::several;
use crate::{Fraction, Measure, Run, Unit};

const MOST_RUNS_SHOWN: usize = 60;
/// In a short list, every job is written out.
const MOST_WRITTEN_OUT: u64 = 24;
const SHORTEST_COUNTED_RUN: u64 = 4;
const LONGEST_SUM_IN_A_SENTENCE: usize = 60;

/// One word for each job, but a run of at least `counted` equal jobs is `(5 of size 2)`.
fn terms(runs: &[Run], unit: Unit, counted: u64) -> Vec<String> {
    let of_run = |&Run { size, count }: &Run| match count < counted {
        true => vec![unit.text(size); count as usize],
        false => vec![format!("({count} of size {})", unit.text(size))],
    };
    runs.iter().flat_map(of_run).collect()
}

/// The jobs on one line, if they are few enough to read.
pub(crate) fn jobs_in_brief(runs: &[Run], unit: Unit) -> Option<String> {
    let is_short = runs.iter().map(|run| run.count).sum::<u64>() <= MOST_WRITTEN_OUT;
    let counted = if is_short { u64::MAX } else { SHORTEST_COUNTED_RUN };
    (runs.len() <= MOST_RUNS_SHOWN).then(|| terms(runs, unit, counted).join(" "))
}

impl Drawing {
    /// Exact if it is whole or a short decimal, and otherwise marked as rounded.
    pub(super) fn time_text(&self, time: Fraction) -> String {
        match time.denominator() {
            0 => return "inf".into(),
            1 => return self.unit.text(time.numerator()),
            _ => {}
        }
        let value = time.to_f64() * self.unit.text(1).parse().unwrap_or(f64::NAN);
        let places = 4 + self.unit.decimal_places() as usize;
        let text = format!("{value:.places$}");
        match 10_000 % time.denominator() == 0 && value < 1e9 {
            true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
            false => format!("~{text}"),
        }
    }

    /// How its time comes about, such as `6+6+1 = 13`: as much of that as fits in `room`.
    pub(super) fn sum(&self, machine: &Machine, room: usize) -> String {
        let (jobs, time) = (machine.jobs(), self.time_text(machine.time()));
        let equation = |work: String| match (self.model.speeds.is_some(), jobs) {
            (false, 0) => "empty".into(),
            (true, 0) => format!("empty, speed {}", machine.speed),
            (false, 1) => time.clone(),
            (false, _) => format!("{work} = {time}"),
            (true, 1) => format!("{}/{} = {time}", self.unit.text(machine.load), machine.speed),
            (true, _) => format!("({work})/{} = {time}", machine.speed),
        };
        let added = |counted| terms(&machine.stack, self.unit, counted).join("+");
        let candidates = [
            (jobs <= room as u64).then(|| added(u64::MAX)),
            (machine.stack.len() <= room).then(|| added(SHORTEST_COUNTED_RUN)),
            Some(several(jobs, "job")),
        ];
        candidates.into_iter().flatten().map(equation).find(|it| it.len() <= room).unwrap_or(time)
    }

    /// For a schedule that is too large to draw.
    pub(super) fn range(&self, panel: &Panel) -> String {
        let times = || panel.machines.iter().map(Machine::time);
        let [least, most] =
            [times().min(), times().max()].map(|it| it.map(|time| self.time_text(time)));
        let (least, most) = (least.unwrap_or_default(), most.unwrap_or_default());
        let kind = if self.capacity().is_some() { "bin" } else { "machine" };
        let what = if self.model.speeds.is_some() { "times" } else { "loads" };
        let machines = several(panel.machines.len() as u64, kind);
        format!("{}: {machines}, with {what} from {least} to {most}", panel.title)
    }

    /// What the mark means. With `tells_jobs`, it also says what the marked machine holds.
    pub(super) fn outcome(&self, tells_jobs: bool) -> Option<String> {
        let scheduler = self.scheduler.as_ref()?;
        let (subject, value, possible) = if let Some(capacity) = self.capacity() {
            let [used, enough] = [scheduler, &self.reference].map(|it| it.machines.len() as u64);
            let (bins, capacity) = (several(used, "bin"), self.unit.text(capacity));
            (
                format!("The scheduler uses {bins} of capacity {capacity}"),
                enough.to_string(),
                "would do",
            )
        } else {
            let (ours, best) =
                (scheduler.deciding(&self.model)?, self.reference.deciding(&self.model)?);
            let role = match (self.model.measure == Measure::LeastLoad, &self.model.speeds) {
                (false, None) => "is the heaviest",
                (true, None) => "is the lightest",
                (false, Some(_)) => "ends last",
                (true, Some(_)) => "ends first",
            };
            let (number, time) = (ours.number, self.time_text(ours.time()));
            let sum =
                (tells_jobs && ours.jobs() > 1).then(|| self.sum(ours, LONGEST_SUM_IN_A_SENTENCE));
            let subject = match sum {
                Some(sum) => format!("Machine {number} {role}, with {sum}"),
                None => format!("Machine {number} {role}, at {time}"),
            };
            (subject, self.time_text(best.time()), "is possible")
        };
        Some(match (&self.rival, self.is_beaten) {
            (Some(rival), _) => format!("{subject}, where {rival} has {value}."),
            (None, true) => format!("{subject}, where {value} {possible}."),
            (None, false) => format!("{subject}. No better schedule was found."),
        })
    }

    /// What a reader needs to make sense of the bars, under this model.
    pub(super) fn key(&self) -> Option<&'static str> {
        if self.model.has_own_measure() {
            return Some("The bars show loads; your own measure decides which schedule is better.");
        }
        self.model.speeds.as_ref().map(|_| "A machine's time is its load over its speed.")
    }
}
