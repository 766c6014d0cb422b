//! The quick path for the search and the fuzzer.

use super::bounds::{self, Totals};
use super::branch::Branch;
use super::greedy::Greedy;
use super::meter::{Meter, STEP};
use super::plan::Plan;
use crate::{Packing, Run};
use std::cmp::Reverse;
use std::mem::swap;

/// Packs one candidate after another, and allocates only when its buffers must grow.
#[derive(Default)]
pub(crate) struct Packer {
    runs: Vec<Run>,
    totals: Totals,
    greedy: Greedy,
    branch: Branch,
    best: Plan,
    machines: usize,
}

impl Packer {
    /// The best makespan below `cutoff` that `nodes` steps find, if they find one.
    ///
    /// Stops at a makespan of `good_enough` or less. `runs` may come in any order and repeat
    /// sizes. Their total must fit 64 bits, and there must be a machine.
    pub(crate) fn makespan_below(
        &mut self,
        runs: &[Run],
        machines: usize,
        good_enough: u64,
        cutoff: u64,
        nodes: u64,
    ) -> Option<u64> {
        if bounds::simple(runs, machines) >= cutoff {
            return None;
        }
        self.sort(runs);
        let lower = self.totals.bound(&self.runs, machines);
        if lower >= cutoff {
            return None;
        }
        let target = good_enough.clamp(lower, cutoff - 1);
        let mut upper = cutoff;
        let first = self.greedy.first(&self.runs, machines, lower);
        if first < upper {
            upper = first;
            swap(&mut self.best, &mut self.greedy.plan);
        }
        if upper > target
            && let Some(makespan) = self.greedy.best_fit(&self.runs, machines, target)
        {
            upper = makespan;
            swap(&mut self.best, &mut self.greedy.plan);
        }
        let mut meter = Meter::new(nodes.saturating_mul(STEP), &|| false);
        while upper > target && nodes > 0 {
            let Ok(Some(makespan)) = self.branch.fit(&self.runs, machines, upper - 1, &mut meter)
            else {
                break;
            };
            upper = makespan;
            swap(&mut self.best, &mut self.branch.plan);
        }
        (upper < cutoff).then(|| {
            self.machines = machines;
            upper
        })
    }

    /// The packing behind the last makespan returned.
    pub(crate) fn packing(&self) -> Packing {
        self.best.packing(self.machines)
    }

    fn sort(&mut self, runs: &[Run]) {
        self.runs.clear();
        self.runs.extend(runs.iter().filter(|run| run.count > 0 && run.size > 0));
        self.runs.sort_unstable_by_key(|run| Reverse(run.size));
        self.runs.dedup_by(|next, kept| {
            let same = next.size == kept.size;
            kept.count += if same { next.count } else { 0 };
            same
        });
    }
}
