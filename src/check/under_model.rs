//! Each built-in algorithm under a model that is not plain, as its definition reads. Of machines
//! that tie, the first is taken.

use super::error::{Error, Result, Watch};
use super::heuristic::{BuiltIn, Fit, Heuristic};
use super::model::Model;
use super::record::JobList;
use super::rule::{Rule, RuleKind};
use std::cmp::Reverse;

impl BuiltIn {
    const LIST: Self = Self::Online(Rule(RuleKind::List));
    const LPT: Self = Self::Offline(Heuristic::Lpt);

    /// Whether it takes the largest jobs first, whatever their order.
    pub fn sorts(self) -> bool {
        matches!(self, Self::Offline(_) | Self::Bins(Fit::FirstDecreasing | Fit::BestDecreasing))
    }

    /// Fails if it has no meaning under the model. `name` is its spec.
    pub fn check_model(self, name: &str, model: &Model) -> Result<()> {
        let limits_counts = model.equal_counts || model.jobs_per_machine.is_some();
        let has_speeds = model.speeds.is_some() || model.any_speeds;
        let has_rules =
            limits_counts || has_speeds || model.contiguous || model.constraint.is_some();
        let fault = match self {
            Self::Bins(_) if model.capacity().is_none() => "needs --measure bins and --capacity",
            Self::Bins(Fit::Next) => return Ok(()),
            Self::Bins(_) | Self::LPT if model.contiguous => "does not keep the order of the list",
            Self::Bins(_) => return Ok(()),
            _ if model.capacity().is_some() => {
                "packs no bins; next-fit, first-fit, best-fit, ffd and bfd do"
            }
            Self::LIST if model.contiguous && limits_counts => "could run out of machines",
            Self::LIST | Self::LPT => return Ok(()),
            _ if has_rules => "is defined only for identical machines that take any jobs",
            _ => return Ok(()),
        };
        Err(Error::Invalid(format!("`{name}` has no meaning under this model: it {fault}")))
    }

    /// The machine of each job. It must have a meaning under the model.
    pub fn schedule(
        self,
        model: &Model,
        sizes: &JobList,
        m: usize,
        watch: Watch,
    ) -> Result<Vec<usize>> {
        let mut order = Vec::from_iter(0..sizes.len());
        if self.sorts() {
            order.sort_by_key(|&job| Reverse(sizes[job]));
        }
        let mut partial = Partial {
            model,
            jobs: sizes,
            loads: vec![0; m],
            counts: vec![0; m],
            groups: vec![Vec::new(); m],
            latest: 0,
        };
        let (mut schedule, known) =
            (vec![0; sizes.len()], self.sorts().then_some(sizes.len() as u64));
        for job in order {
            watch(partial.loads.len())?;
            schedule[job] = match self {
                Self::LIST | Self::LPT => partial.earliest_end(job, known)?,
                Self::Bins(fit) => partial.bin_for(fit, job)?,
                Self::Online(rule) => partial.by_rank(rule, sizes[job])?,
                Self::Offline(heuristic) => return heuristic.assign_sizes(sizes, m, watch),
            };
            partial.add(schedule[job], job);
        }
        Ok(schedule)
    }
}

/// A schedule of the jobs so far.
struct Partial<'a> {
    model: &'a Model,
    jobs: &'a JobList,
    loads: Vec<u64>,
    counts: Vec<u64>,
    /// Kept only for a rule of the user's own.
    groups: Vec<Vec<usize>>,
    latest: usize,
}

impl Partial<'_> {
    fn add(&mut self, machine: usize, job: usize) {
        let size = self.jobs[job];
        if machine == self.loads.len() {
            self.loads.push(0);
            self.counts.push(0);
            self.groups.push(Vec::new());
        }
        (self.loads[machine], self.counts[machine]) =
            (self.loads[machine] + size, self.counts[machine] + 1);
        self.groups[machine].extend(self.model.constraint.as_ref().map(|_| job));
        self.latest = machine;
    }

    /// The machines, of these, that may take the job.
    fn allowed(&mut self, among: impl Iterator<Item = usize>, job: usize) -> Result<Vec<usize>> {
        let (model, size, mut allowed) = (self.model, self.jobs[job], Vec::new());
        for machine in among {
            let is_open = model.jobs_per_machine.is_none_or(|most| self.counts[machine] < most)
                && model.capacity().is_none_or(|most| self.loads[machine] + size <= most)
                && (!model.contiguous || machine >= self.latest);
            self.groups[machine].extend(model.constraint.as_ref().map(|_| job));
            allowed.extend(
                (is_open && model.constraint_allows(self.jobs, &self.groups)?).then_some(machine),
            );
            self.groups[machine].pop();
        }
        Ok(allowed)
    }

    /// The allowed machine on which the job ends first. `known` is the number of all the jobs.
    fn earliest_end(&mut self, job: usize, known: Option<u64>) -> Result<usize> {
        let (size, counts, m) = (self.jobs[job], self.counts.clone(), self.loads.len());
        // Equal counts leave room for n / m jobs, and one more on n mod m machines. An online rule
        // must allow for any n.
        let n = known.unwrap_or(counts.iter().sum::<u64>() + 1);
        let above = counts.iter().filter(|&&count| count > n / m as u64).count() as u64;
        let room = if self.model.equal_counts {
            n / m as u64 + u64::from(above < n % m as u64)
        } else {
            n
        };
        let allowed = self.allowed((0..m).filter(|&machine| counts[machine] < room), job)?;
        let across =
            |a: usize, b: usize| u128::from(self.loads[a] + size) * u128::from(self.model.speed(b));
        let first = allowed.into_iter().min_by(|&a, &b| across(a, b).cmp(&across(b, a)));
        first.ok_or_else(|| {
            Error::Invalid(format!("the model allows no machine for a job of size {size}"))
        })
    }

    fn bin_for(&mut self, fit: Fit, job: usize) -> Result<usize> {
        let in_use = self.counts.partition_point(|&count| count > 0);
        let from = if fit == Fit::Next { self.latest } else { 0 };
        let mut with_room = self.allowed(from..in_use, job)?.into_iter();
        let bin = match fit {
            Fit::Best | Fit::BestDecreasing => {
                with_room.min_by_key(|&bin| Reverse(self.loads[bin]))
            }
            _ => with_room.next(),
        };
        Ok(bin.unwrap_or(in_use))
    }

    fn by_rank(&self, rule: Rule, size: u64) -> Result<usize> {
        let mut heights = self.loads.clone();
        heights.sort_unstable();
        let height = heights[rule.rank(&heights, size)?];
        Ok(self.loads.iter().position(|&load| load == height).expect("a machine has that height"))
    }
}
