use crate::jobs::tally;
use crate::{Error, Jobs, Result, Run};
use serde::Serialize;

/// An offline schedule: the jobs on each machine. Its makespan bounds OPT from above.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Packing {
    machines: Vec<Vec<Run>>,
}

impl Packing {
    /// A packing with one list of runs for each machine.
    pub fn new(machines: Vec<Vec<Run>>) -> Self {
        let tidy = |runs: Vec<Run>| tally(runs.into_iter().filter(|run| run.count > 0));
        Self { machines: machines.into_iter().map(tidy).collect() }
    }

    /// The runs on each machine, largest size first.
    pub fn machines(&self) -> &[Vec<Run>] {
        &self.machines
    }

    /// Checks that this packs exactly `jobs` on at most `machines`, and returns its makespan.
    pub fn check(&self, jobs: &Jobs, machines: usize) -> Result<u64> {
        if self.machines.len() > machines {
            let detail = format!("the packing uses {} of {machines}", self.machines.len());
            return Err(Error::Mismatch { claim: "machines", detail });
        }
        let wanted = tally(jobs.runs().iter().copied());
        let packed = tally(self.machines.iter().flatten().copied());
        if wanted != packed {
            let agree = wanted.iter().zip(&packed).take_while(|(a, b)| a == b).count();
            let (wanted, packed) = (wanted.get(agree), packed.get(agree));
            let size = wanted.max(packed).map_or(0, |run| run.size);
            let count = |run: Option<&Run>| run.filter(|r| r.size == size).map_or(0, |r| r.count);
            let (wanted, packed) = (count(wanted), count(packed));
            let detail = format!("it holds {packed} jobs of size {size}, and `jobs` has {wanted}");
            return Err(Error::Mismatch { claim: "packing", detail });
        }
        Ok(self.makespan())
    }

    /// Only for a packing of valid [`Jobs`], whose loads cannot overflow.
    pub(crate) fn makespan(&self) -> u64 {
        let load = |runs: &Vec<Run>| runs.iter().map(|run| run.size * run.count).sum();
        self.machines.iter().map(load).max().unwrap_or(0)
    }
}
