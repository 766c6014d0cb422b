//! Tells the jobs in the output of Slurm's `sacct` from their steps, which repeat their time.

use super::columns::{Column, Columns, Measure};
use super::cut::cell;
use super::slurm_id::job_and_step;
use super::{Fault, shown};
use csv::ByteRecord;

const NAMED_STEPS: [&[u8]; 3] = [b"batch", b"extern", b"interactive"];
/// Fields that hardly anything else spells so.
const FIELDS: [&[u8]; 4] = [b"JobID", b"JobIDRaw", b"JobName", b"ElapsedRaw"];

/// Fields that show it beside `Elapsed`.
const COMPANIONS: [&[u8]; 5] = [b"State", b"Partition", b"AllocCPUS", b"NCPUS", b"ExitCode"];

/// Whether the first line is a header of `sacct --parsable`.
pub(super) fn is_parsable(head: &[u8]) -> bool {
    let first = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
    first.split(|&byte| byte == b'|').any(|name| FIELDS.contains(&name))
}

/// A `+` ends a value that was cut to fit its column.
fn is_named_step(step: &[u8]) -> bool {
    let stem = step.strip_suffix(b"+");
    NAMED_STEPS.iter().any(|name| *name == step || stem.is_some_and(|stem| name.starts_with(stem)))
}

/// PBS writes `101.server`, and a spreadsheet `101.0`, so a dot alone shows nothing.
fn shows_steps(column: &Column) -> bool {
    column.cells.iter().filter_map(|id| job_and_step(id)).any(|(job, step)| {
        step.len() > 1 && is_named_step(step) || column.cells.iter().any(|other| other == job)
    })
}

/// Whether each id with a dot follows its job, as `7`, `7.0`, `7.1` do. Measurements hardly would.
fn has_numbered_steps(column: &Column) -> bool {
    column.cells.windows(2).all(|pair| {
        let (before, step_before) = job_and_step(&pair[0]).unzip();
        job_and_step(&pair[1]).is_none_or(|(job, step)| {
            job == before.unwrap_or(&pair[0]) && step_before.map_or(step == b"0", |it| it != step)
        })
    })
}

pub(super) struct Steps {
    id: Option<usize>,
    name: Option<usize>,
    /// A field that only jobs have.
    owner: Option<usize>,
    state: Option<usize>,
    steps: u64,
    running: u64,
    /// The first row that may be a job or a step.
    doubt: Option<Fault>,
}

impl Steps {
    /// `None` unless the table is from `sacct`.
    pub fn of(columns: &Columns, measure: Measure) -> Option<Self> {
        let others = || (0..columns.all.len()).filter(|&at| measure != Measure::Column(at));
        let has = |name: &[u8]| columns.all.iter().any(|column| column.name == name);
        let is_own = (FIELDS.into_iter().any(has)
            || has(b"Elapsed") && COMPANIONS.into_iter().any(has))
            && columns.named("elapsed elapsedraw cputime cputimeraw totalcpu end").is_some();
        let id = match columns.has_names() {
            true => columns.named("jobidraw").or(columns.named("jobid")),
            false => others().find(|&at| {
                let steps = || columns.all[at].cells.iter().filter_map(|id| job_and_step(id));
                let is_certain = steps().any(|(_, it)| is_named_step(it));
                shows_steps(&columns.all[at])
                    && (at == 0 || is_certain || has_numbered_steps(&columns.all[at]))
            }),
        };
        let id = id.filter(|&at| measure != Measure::Column(at));
        let stepped = id.filter(|&at| {
            let column = &columns.all[at];
            shows_steps(column) || is_own && column.cells.iter().any(|id| !id.contains(&b'.'))
        });
        (stepped.is_some() || is_own && id.is_none()).then(|| Self {
            id: stepped,
            name: columns.named("jobname"),
            owner: columns.named("partition user uid group"),
            state: columns.named("state"),
            steps: 0,
            running: 0,
            doubt: None,
        })
    }

    pub fn is_step(&mut self, row: &ByteRecord, line: u64) -> bool {
        let field = |at: Option<usize>| at.map(|at| cell(row, at));
        let is_step = match field(self.id) {
            Some(id) if job_and_step(id).is_some() => true,
            // A range of an array that has not started has no steps.
            Some(id) if !id.ends_with(b"+") || id.contains(&b'[') => false,
            _ if self.owner.is_some() => field(self.owner).is_some_and(<[u8]>::is_empty),
            _ if field(self.name).is_some_and(is_named_step) => true,
            id => {
                let cause = |id| {
                    let hint = "run `sacct` with --parsable2, or with --allocations";
                    format!("the JobID {} is cut short, so it may be a step; {hint}", shown(id))
                };
                self.doubt = self.doubt.take().or_else(|| id.map(|id| Fault::at(line, cause(id))));
                false
            }
        };
        self.steps += u64::from(is_step);
        self.running += u64::from(!is_step && field(self.state) == Some(b"RUNNING"));
        is_step
    }

    /// Its notes. `jobs` were read.
    pub fn finish(self, jobs: u64) -> Result<Vec<String>, Fault> {
        let Self { steps, running, .. } = self;
        if let Some(doubt) = self.doubt.filter(|_| steps > 0) {
            return Err(doubt);
        } else if jobs == 0 && steps > 0 {
            return Err(Fault::whole(format!("it holds {steps} job steps, and no jobs")));
        }
        let unseen = match (self.id, self.owner) {
            (None, None) => "; without a JobID column, those of `srun` pass for jobs",
            _ => "",
        };
        let left_out =
            format!("left out {steps} job steps, whose time is part of their jobs'{unseen}");
        let so_far = format!("{running} jobs are still running, so their sizes are not final");
        Ok([(steps, left_out), (running, so_far)]
            .into_iter()
            .filter_map(|(n, note)| (n > 0).then_some(note))
            .collect())
    }
}
