use super::Simulation;
use crate::{Algorithm, Result};

/// A simulation that also knows which machine holds each rank. It costs O(m) a job.
#[derive(Clone)]
pub(crate) struct Tracked {
    simulation: Simulation,
    order: Vec<usize>,
}

impl Tracked {
    pub fn start(algorithm: &Algorithm, machines: usize) -> Result<Self> {
        Simulation::start(algorithm, machines).map(Self::from_here)
    }

    /// For a built-in rule: numbers the machines by their present ranks.
    pub fn from_here(simulation: Simulation) -> Self {
        Self { order: (0..simulation.profile().machines()).collect(), simulation }
    }

    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// For a built-in rule: the machines, shortest first.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Places one job. Returns its machine, and the rank that the machine had.
    pub fn place(&mut self, size: u64) -> Result<(usize, usize)> {
        let (from, to, named) = self.simulation.place_naming(size)?;
        let machine = named.unwrap_or_else(|| {
            self.order[from..=to].rotate_left(1);
            self.order[to]
        });
        Ok((machine, from))
    }
}
