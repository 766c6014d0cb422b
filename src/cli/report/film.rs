//! A witness as the data behind the slider: small, however many jobs and machines it has.

use crate::{Algorithm, Measure, Result, Run, Schedule, Witness};
use serde::Serialize;
use std::collections::HashMap;

/// A panel shows at most this many machines, evenly spread from the shortest to the tallest.
const COLUMNS: usize = 100;
/// Up to about this many jobs, each has a step of its own.
const STEPS: u64 = 500;
/// Heights are stored in this many parts of OPT.
const PARTS: u128 = 1000;

#[derive(Serialize)]
pub(super) struct Film {
    title: String,
    machines: usize,
    /// Under a model, both panels keep the machines in their own order.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    numbered: bool,
    /// For each step, the jobs so far and the size of the latest, in parts.
    steps: Vec<(u64, u64)>,
    /// For each column, pairs of a step and the height after it. `None` if not simulated.
    online: Option<Vec<Vec<u64>>>,
    offline: Vec<Vec<u64>>,
}

/// The growth of every machine, as pairs of a step and a height in parts.
struct Panel {
    /// The load that counts as a height of 1, on each machine.
    full: Vec<f64>,
    loads: Vec<u64>,
    history: Vec<Vec<u64>>,
}

fn parts(size: u64, opt: u64) -> u64 {
    (u128::from(size) * PARTS / u128::from(opt)) as u64
}

impl Panel {
    /// A height is a time, over the latest in the packing; or a load, over a bin's capacity.
    fn new(witness: &Witness, machines: usize) -> Self {
        let model = witness.model();
        let speed = |machine: usize| model.speeds.as_ref().map_or(1.0, |it| it[machine] as f64);
        let loads = witness
            .packing()
            .machines()
            .iter()
            .map(|runs| runs.iter().map(|it| it.size * it.count).sum::<u64>());
        let latest = loads
            .enumerate()
            .map(|(machine, load)| load as f64 / speed(machine))
            .fold(0.0, f64::max);
        let latest =
            if let Measure::Bins { capacity } = model.measure { capacity as f64 } else { latest };
        let full = (0..machines).map(|machine| latest * speed(machine)).collect();
        Self { full, loads: vec![0; machines], history: vec![Vec::new(); machines] }
    }

    fn add(&mut self, step: u64, machine: usize, work: u64) {
        self.loads[machine] += work;
        let height = match self.full[machine] {
            // A job on a machine of speed 0 never ends.
            0.0 => 2 * PARTS as u64 * u64::from(self.loads[machine] > 0),
            full => (self.loads[machine] as f64 * PARTS as f64 / full) as u64,
        };
        match self.history[machine].as_mut_slice() {
            [.., last_step, last] if *last_step == step => *last = height,
            [.., last] if *last == height => {}
            _ => self.history[machine].extend([step, height]),
        }
    }

    fn columns<K: Ord>(mut self, key: impl Fn(&Self, usize) -> K) -> Vec<Vec<u64>> {
        let mut order: Vec<usize> = (0..self.loads.len()).collect();
        order.sort_by_cached_key(|&machine| key(&self, machine));
        let shown = order.len().min(COLUMNS);
        let pick = |column: usize| order[column * (order.len() - 1) / (shown - 1).max(1)];
        (0..shown).map(|column| std::mem::take(&mut self.history[pick(column)])).collect()
    }
}

/// Cuts the jobs into pieces of equal jobs, and says which pieces end a step.
fn pieces(witness: &Witness) -> Vec<(Run, bool)> {
    let (jobs, m) = (witness.jobs(), witness.machines() as u64);
    let is_sand = |run: &Run| {
        jobs.count() > STEPS && run.count >= m && run.size < witness.packing_makespan() / 8
    };
    let others: u64 = jobs.runs().iter().filter(|run| !is_sand(run)).map(|run| run.count).sum();
    let (stride, mut waiting, mut pieces) = (others.div_ceil(STEPS), 0, Vec::new());
    let few_runs = jobs.runs().iter().filter(|run| is_sand(run)).count() <= 64;
    let sand_stride = if few_runs { 0 } else { jobs.count() / STEPS };
    for run in jobs.runs() {
        let stride =
            if is_sand(run) { run.count.div_ceil(4).max(m).max(sand_stride) } else { stride };
        let mut left = run.count;
        while left > 0 {
            let count = left.min(stride.saturating_sub(waiting).max(1));
            (left, waiting) = (left - count, waiting + count);
            let ends_step = waiting >= stride || (left == 0 && is_sand(run) && few_runs);
            pieces.push((Run { size: run.size, count }, ends_step));
            waiting = if ends_step { 0 } else { waiting };
        }
    }
    pieces.last_mut().into_iter().for_each(|last| last.1 = true);
    pieces
}

impl Film {
    /// The witness's packing must have been checked, and with an `algorithm`, its ratio too.
    pub fn of(witness: &Witness, algorithm: Option<&Algorithm>) -> Result<Self> {
        let machines = witness.machines();
        let start =
            |it: &Algorithm| Schedule::new(&it.online_for(witness.jobs(), machines)?, machines);
        let listed = witness.schedules();
        let mut schedule = algorithm.filter(|_| listed.is_none()).map(start).transpose()?;
        let mut places: HashMap<u64, Vec<(usize, u64)>> = HashMap::new();
        for (machine, runs) in witness.packing().machines().iter().enumerate() {
            runs.iter()
                .for_each(|run| places.entry(run.size).or_default().push((machine, run.count)));
        }
        let in_use =
            listed.and_then(|it| it.0.iter().max()).map_or(machines, |last| machines.max(last + 1));
        let (mut online, mut offline) = (Panel::new(witness, in_use), Panel::new(witness, in_use));
        let (mut steps, mut jobs) = (Vec::new(), 0);
        for (Run { size, count }, ends_step) in pieces(witness) {
            let step = steps.len() as u64;
            for job in jobs as usize..(jobs + count) as usize {
                if let Some((schedule, reference)) = listed {
                    online.add(step, schedule[job], size);
                    offline.add(step, reference[job], size);
                    continue;
                }
                if let Some(schedule) = &mut schedule {
                    online.add(step, schedule.place(size)?.machine, size);
                }
                let homes = places.get_mut(&size).expect("the packing was checked");
                let (machine, room) = homes.pop().expect("the packing was checked");
                homes.extend((room > 1).then_some((machine, room - 1)));
                offline.add(step, machine, size);
            }
            jobs += count;
            steps.extend(ends_step.then(|| (jobs, parts(size, witness.packing_makespan()))));
        }
        let ratio = algorithm.map(|_| format!("ratio {}", witness.ratio().rounded_down()));
        let ratio = ratio.unwrap_or("not simulated".into());
        Ok(Self {
            title: format!("{}, m = {machines}, {ratio}", witness.label()),
            machines: in_use,
            numbered: listed.is_some(),
            steps,
            online: algorithm.map(|_| {
                online.columns(|panel, machine| listed.is_none().then(|| panel.loads[machine]))
            }),
            offline: offline.columns(|panel, machine| {
                panel.history[machine].iter().nth_back(1).copied().filter(|_| listed.is_none())
            }),
        })
    }
}
