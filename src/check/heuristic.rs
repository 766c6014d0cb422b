//! Each offline heuristic as its definition reads. With the witness check, this is all that a
//! witness of one rests on.

use super::error::{Error, Result, Watch};
use super::jobs::{Jobs, check_machines};
use super::record::listed;
use super::rule::Rule;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A built-in offline heuristic, which sees all the jobs before it places any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Heuristic {
    /// `lpt`: largest first, each to a shortest machine.
    Lpt,
    /// `multifit`: first fit decreasing, with bisection on the capacity.
    Multifit,
    /// `ldm`: the largest differencing method of Karmarkar and Karp.
    Ldm,
    /// `slack`: groups of m, by falling difference of largest and smallest, and then List.
    Slack,
}

/// A rule for packing bins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// The latest bin, or else a new one.
    Next,
    /// The first bin with room.
    First,
    /// The fullest bin with room.
    Best,
    FirstDecreasing,
    BestDecreasing,
}

impl Fit {
    pub const ALL: [Self; 5] =
        [Self::Next, Self::First, Self::Best, Self::FirstDecreasing, Self::BestDecreasing];

    pub fn name(self) -> &'static str {
        match self {
            Self::Next => "next-fit",
            Self::First => "first-fit",
            Self::Best => "best-fit",
            Self::FirstDecreasing => "ffd",
            Self::BestDecreasing => "bfd",
        }
    }
}

/// Anything that a name alone is enough to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BuiltIn {
    Online(Rule),
    Offline(Heuristic),
    Bins(Fit),
}

impl std::str::FromStr for BuiltIn {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        let offline = Heuristic::ALL.into_iter().find(|heuristic| heuristic.name() == spec);
        let fit = Fit::ALL.into_iter().find(|fit| fit.name() == spec);
        offline
            .map(Self::Offline)
            .or(fit.map(Self::Bins))
            .map_or_else(|| spec.parse().map(Self::Online), Ok)
    }
}

impl Heuristic {
    pub(crate) const ALL: [Self; 4] = [Self::Lpt, Self::Multifit, Self::Ldm, Self::Slack];

    /// Its spec.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lpt => "lpt",
            Self::Multifit => "multifit",
            Self::Ldm => "ldm",
            Self::Slack => "slack",
        }
    }

    /// The machine of each job.
    pub fn assign(self, jobs: &Jobs, machines: usize) -> Result<Vec<usize>> {
        check_machines(machines)?;
        self.assign_sizes(&listed(jobs)?, machines, &mut |_| Ok(()))
    }

    /// There must be a machine, and the total must fit 64 bits.
    pub(crate) fn assign_sizes(self, sizes: &[u64], m: usize, watch: Watch) -> Result<Vec<usize>> {
        let mut order: Vec<usize> = (0..sizes.len()).collect();
        order.sort_by_key(|&job| Reverse(sizes[job]));
        match self {
            Self::Lpt => list(sizes, &order, m, watch),
            Self::Multifit => multifit(sizes, &order, m, watch),
            Self::Ldm => differencing(sizes, &order, m, watch),
            Self::Slack => {
                // A last group that is short counts as filled with jobs of size 0. Of equal
                // slacks, the group of larger jobs goes first.
                let smallest = |group: &[usize]| group.get(m - 1).map_or(0, |&job| sizes[job]);
                let mut groups: Vec<&[usize]> = order.chunks(m).collect();
                groups.sort_by_key(|group| Reverse(sizes[group[0]] - smallest(group)));
                list(sizes, &groups.concat(), m, watch)
            }
        }
    }
}

fn list(sizes: &[u64], order: &[usize], m: usize, watch: Watch) -> Result<Vec<usize>> {
    let mut loads: BinaryHeap<_> = (0..m).map(|machine| Reverse((0, machine))).collect();
    let mut chosen = vec![0; sizes.len()];
    for &job in order {
        watch(1)?;
        let mut shortest = loads.peek_mut().expect("there is a machine");
        let Reverse((load, machine)) = &mut *shortest;
        (*load, chosen[job]) = (*load + sizes[job], *machine);
    }
    Ok(chosen)
}

/// Bisects on whole capacities, rounding down, from max(⌈S/m⌉, largest) to max(2⌈S/m⌉, largest).
fn multifit(sizes: &[u64], order: &[usize], m: usize, watch: Watch) -> Result<Vec<usize>> {
    let (mut chosen, mut gaps) = (vec![0; sizes.len()], vec![0; m]);
    let mut first_fit = |capacity: u64| -> Result<bool> {
        gaps.fill(capacity);
        let (mut last_size, mut last_machine) = (0, 0);
        for &job in order {
            // A machine that an equal job has just passed over is still too full.
            let from = if sizes[job] == last_size { last_machine } else { 0 };
            let fitting = (from..m).find(|&machine| gaps[machine] >= sizes[job]);
            let Some(machine) = fitting else { return Ok(false) };
            (gaps[machine], chosen[job]) = (gaps[machine] - sizes[job], machine);
            (last_size, last_machine) = (sizes[job], machine);
            watch(machine - from)?;
        }
        Ok(true)
    };
    let mean = sizes.iter().sum::<u64>().div_ceil(m as u64);
    let largest = order.first().map_or(0, |&job| sizes[job]);
    let (mut low, mut high) = (mean.max(largest), mean.saturating_mul(2).max(largest));
    while low < high {
        let middle = low.midpoint(high);
        if first_fit(middle)? { high = middle } else { low = middle + 1 }
    }
    assert!(first_fit(high)?, "first fit decreasing cannot fail at twice the mean");
    Ok(chosen)
}

/// Each job starts as a schedule of its own. The two schedules with the largest difference of
/// tallest and shortest are joined, tallest machine to shortest, until one is left. Of equal
/// differences, the older schedule goes first, and jobs are older than any joined one.
fn differencing(sizes: &[u64], order: &[usize], m: usize, watch: Watch) -> Result<Vec<usize>> {
    // A schedule lists its busy machines, tallest first, each as its load and one of its jobs.
    let entry = |age: usize, busy: Vec<(u64, usize)>| {
        (busy[0].0 - busy.get(m - 1).map_or(0, |shortest| shortest.0), Reverse(age), busy)
    };
    let single = |(age, &job): (usize, &usize)| entry(age, vec![(sizes[job], job)]);
    let mut schedules: BinaryHeap<_> = order.iter().enumerate().map(single).collect();
    let (mut chosen, mut joined) = (vec![0; sizes.len()], Vec::new());
    for age in sizes.len().. {
        let Some((.., mut first)) = schedules.pop() else { break };
        let Some((.., second)) = schedules.pop() else {
            first.iter().enumerate().for_each(|(machine, &(_, job))| chosen[job] = machine);
            break;
        };
        let busy = first.len();
        watch(busy + second.len())?;
        for (rank, (load, job)) in second.into_iter().enumerate() {
            match first[..busy].get_mut(m - 1 - rank) {
                Some(opposite) => {
                    opposite.0 += load;
                    joined.push((job, opposite.1));
                }
                None => first.push((load, job)),
            }
        }
        first.sort_by_key(|&(load, _)| Reverse(load));
        schedules.push(entry(age, first));
    }
    joined.into_iter().rev().for_each(|(job, beside)| chosen[job] = chosen[beside]);
    Ok(chosen)
}
