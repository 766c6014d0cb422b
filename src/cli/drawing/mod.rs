//! The scheduler's machines beside the reference's, as text and as SVG. Floats only size the bars.

mod panel;
mod svg;
mod text;
mod words;

pub use panel::{Stack, stacked, stacks_of};
pub(super) use words::jobs_in_brief;

use crate::{Fraction, Measure, Model, Run, Unit, Witness};
use panel::{Machine, Panel};

const LONGEST_TITLE: usize = 32;

/// Two schedules of the same jobs, or the reference alone.
pub struct Drawing {
    model: Model,
    unit: Unit,
    scheduler: Option<Panel>,
    reference: Panel,
    is_beaten: bool,
    /// The name of the rival, if the reference is its schedule.
    rival: Option<String>,
}

/// A name that fits above a panel. The end of a command tells most.
fn short_name(name: &str) -> String {
    let letters = Vec::from_iter(name.chars().map(|c| if c.is_control() { ' ' } else { c }));
    match letters.len().checked_sub(LONGEST_TITLE) {
        Some(excess @ 1..) => format!("...{}", String::from_iter(&letters[excess + 3..])),
        _ => String::from_iter(letters),
    }
}

impl Drawing {
    /// `placed` is what the scheduler did with the witness's jobs, if that is known.
    pub fn new(witness: &Witness, placed: Option<Vec<Stack>>, unit: Unit) -> Self {
        let model = witness.model();
        let mut packing = match witness.schedules() {
            Some((_, reference)) => panel::stacked(witness, reference),
            None => witness.packing().machines().to_vec(),
        };
        packing.resize(packing.len().max(witness.machines()), Vec::new());
        let is_beaten = placed.is_some() && witness.ratio() > Fraction::new(1, 1);
        let rival = witness.against().map(short_name);
        let title = rival.as_deref().unwrap_or(if is_beaten {
            "a better schedule"
        } else {
            "the best one found"
        });
        let reference = Panel::new(title, packing, &model);
        let scheduler = placed.map(|stacks| {
            let title = witness
                .against()
                .map_or("the scheduler".into(), |_| short_name(witness.algorithm()));
            Panel::new(&title, stacks, &model).marked(&model, reference.machines.len())
        });
        Self { model, unit, scheduler, reference, is_beaten, rival }
    }

    /// A packing with no scheduler to compare.
    pub fn of_packing(packing: Vec<Vec<Run>>, unit: Unit) -> Self {
        let model = Model::default();
        let reference = Panel::new("the packing", packing, &model);
        Self { model, unit, scheduler: None, reference, is_beaten: false, rival: None }
    }

    fn panels(&self) -> impl Iterator<Item = &Panel> + Clone {
        self.scheduler.iter().chain([&self.reference])
    }

    fn machines(&self) -> impl Iterator<Item = &Machine> {
        self.panels().flat_map(|panel| &panel.machines)
    }

    fn capacity(&self) -> Option<u64> {
        if let Measure::Bins { capacity } = self.model.measure { Some(capacity) } else { None }
    }

    /// The time that the longest bar stands for. It is positive.
    fn span(&self) -> f64 {
        let latest = || {
            self.machines()
                .filter(|it| it.speed > 0)
                .map(|it| it.time().to_f64())
                .fold(0.0, f64::max)
        };
        let span = self.capacity().map_or_else(latest, |capacity| capacity as f64);
        if span > 0.0 { span } else { 1.0 }
    }
}
