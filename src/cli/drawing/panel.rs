//! One schedule: what each machine holds, and which machines decide its value.

use crate::{Algorithm, Error, Fraction, Measure, Model, Result, Run, Schedule, Witness};

/// The jobs of one machine, in order of arrival.
pub type Stack = Vec<Run>;

pub(super) struct Panel {
    pub title: String,
    pub machines: Vec<Machine>,
}

pub(super) struct Machine {
    pub number: usize,
    pub stack: Stack,
    pub load: u64,
    pub speed: u64,
    pub is_marked: bool,
}

/// A stretch of a bar: one job, or several that are too small to tell apart.
pub(super) struct Block {
    pub end: f64,
    pub size: Option<u64>,
}

impl Panel {
    /// An empty bin is left out, for it does not count.
    pub fn new(title: &str, stacks: Vec<Stack>, model: &Model) -> Self {
        let machine = |(number, stack): (usize, Stack)| Machine {
            number,
            load: stack.iter().map(|run| run.size * run.count).sum(),
            speed: model.speeds.as_ref().map_or(1, |speeds| speeds[number]),
            stack,
            is_marked: false,
        };
        let counts = |it: &Machine| it.jobs() > 0 || !matches!(model.measure, Measure::Bins { .. });
        Self {
            title: title.into(),
            machines: stacks.into_iter().enumerate().map(machine).filter(counts).collect(),
        }
    }

    /// The machine whose time is the schedule's value, if the measure has one.
    pub fn deciding(&self, model: &Model) -> Option<&Machine> {
        match model.measure {
            _ if model.has_own_measure() => None,
            Measure::Makespan => self.machines.iter().rev().max_by_key(|it| it.time()),
            Measure::LeastLoad => {
                self.machines.iter().filter(|it| it.speed > 0).min_by_key(|it| it.time())
            }
            _ => None,
        }
    }

    /// Marks the deciding machine, or the bins beyond the number that are `enough`.
    pub fn marked(mut self, model: &Model, enough: usize) -> Self {
        let deciding = self.deciding(model).map(|machine| machine.number);
        for (place, machine) in self.machines.iter_mut().enumerate() {
            machine.is_marked = Some(machine.number) == deciding || place >= enough;
        }
        self
    }
}

impl Machine {
    pub fn time(&self) -> Fraction {
        Fraction::time(self.load, self.speed)
    }

    pub fn jobs(&self) -> u64 {
        self.stack.iter().map(|run| run.count).sum()
    }

    /// Its bar, where a time of `span` takes all the `room`, and a job under `thinnest` has no block of its own.
    pub fn blocks(&self, (span, room): (f64, f64), thinnest: f64) -> Vec<Block> {
        let (mut blocks, mut end) = (Vec::<Block>::new(), 0.0);
        // A job that never ends fills the bar.
        let speed = if self.speed == 0 { self.load as f64 / span } else { self.speed as f64 };
        for &Run { size, count } in self.stack.iter().filter(|run| run.size > 0) {
            let length = size as f64 * room / span / speed;
            if length >= thinnest {
                let job = |nth: u64| Block { end: end + nth as f64 * length, size: Some(size) };
                blocks.extend((1..=count).map(job));
            } else {
                blocks.pop_if(|last| last.size.is_none());
                blocks.push(Block { end: end + count as f64 * length, size: None });
            }
            end += count as f64 * length;
        }
        blocks
    }
}

/// The stacks that `schedule`, which has a machine for each job, makes of the witness's jobs.
pub fn stacked(witness: &Witness, schedule: &[usize]) -> Vec<Stack> {
    let in_use = schedule.iter().fold(witness.machines(), |most, machine| most.max(machine + 1));
    let mut stacks = vec![Stack::new(); in_use];
    witness.jobs().sizes().zip(schedule).for_each(|(size, &on)| put(size, &mut stacks[on]));
    stacks
}

fn put(size: u64, stack: &mut Stack) {
    match stack.last_mut().filter(|top| top.size == size) {
        Some(top) => top.count += 1,
        None => stack.push(Run { size, count: 1 }),
    }
}

/// What `algorithm` did with the jobs of its checked witness. Format 1 does not list that, so it is
/// run again, and another makespan is an [`Error::Mismatch`].
pub fn stacks_of(algorithm: &Algorithm, witness: &Witness) -> Result<Vec<Stack>> {
    if let Some((schedule, _)) = witness.schedules() {
        return Ok(stacked(witness, schedule));
    }
    let (jobs, machines) = (witness.jobs(), witness.machines());
    let mut schedule = Schedule::new(&algorithm.online_for(jobs, machines)?, machines)?;
    let (mut stacks, mut makespan) = (vec![Stack::new(); machines], 0);
    for size in jobs.sizes() {
        let placed = schedule.place(size)?;
        put(size, &mut stacks[placed.machine]);
        makespan = makespan.max(placed.height_before + size);
    }
    if makespan != witness.alg_makespan() {
        let detail = format!("another run of the same jobs gave {makespan}");
        return Err(Error::Mismatch { claim: "alg_makespan", detail });
    }
    Ok(stacks)
}
