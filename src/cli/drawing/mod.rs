//! The scheduler's machines beside the reference's, as text and as SVG. Floats only size the bars.

mod panel;
mod svg;
mod text;
mod words;

pub use panel::{Stack, stacked, stacks_of};
pub(super) use words::jobs_in_brief;

use crate::{Fraction, Measure, Model, Run, Unit, Witness};
use panel::{Machine, Panel};

/// Two schedules of the same jobs, or the reference alone.
pub struct Drawing {
    model: Model,
    unit: Unit,
    scheduler: Option<Panel>,
    reference: Panel,
    is_beaten: bool,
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
        let title = if is_beaten { "a better schedule" } else { "the best one found" };
        let reference = Panel::new(title, packing, &model);
        let scheduler = placed.map(|stacks| {
            Panel::new("the scheduler", stacks, &model).marked(&model, reference.machines.len())
        });
        Self { model, unit, scheduler, reference, is_beaten }
    }

    /// A packing with no scheduler to compare.
    pub fn of_packing(packing: Vec<Vec<Run>>, unit: Unit) -> Self {
        let model = Model::default();
        let reference = Panel::new("the packing", packing, &model);
        Self { model, unit, scheduler: None, reference, is_beaten: false }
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
