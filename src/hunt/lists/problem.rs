//! The problem of one scheduler: a case is a list of jobs with a packing, and its score is the
//! scheduler's value over that of the packing, or of the rival.

use super::fresh::{fresh, random_sizes};
use super::moves::{changed, loosely_changed};
use super::patterns::Patterns;
use super::reference::References;
use super::tuned::{Fresh, REPACK_ONE_IN};
use super::{Job, PackedList};
use crate::budget::Budget;
use crate::check::{Error, Fraction, Model, OwnError, Result, loads};
use crate::hunt::climb::Climb;
use crate::hunt::problem::{Problem, Random, Score, Trial};
use crate::hunt::table::{Column, lowered};
use crate::judge::Sent;
use crate::subject::{Algorithm, Question};
use rand::Rng;

/// Leaves room in 64 bits for the sum of a long list.
const MOST_CAPACITY: u64 = 1 << 40;

/// A list, and what the scheduler did with it.
#[derive(Clone, Debug)]
pub(crate) struct Answered {
    pub list: PackedList,
    /// The scheduler's machine for each job, and the rival's. They are empty until it has answered.
    pub schedule: Vec<usize>,
    pub(super) rival_schedule: Vec<usize>,
    /// What the list was made from, if its machines are copies of a few.
    pub(super) patterns: Option<Patterns>,
}

pub(crate) type ScoredList = Trial<Answered>;
pub(crate) type ListClimb<'a> = Climb<Lists<'a>>;

impl From<PackedList> for Answered {
    fn from(list: PackedList) -> Self {
        Self { list, schedule: Vec::new(), rival_schedule: Vec::new(), patterns: None }
    }
}

impl Answered {
    /// The scheduler's machine with the heaviest load.
    pub fn tallest(&self) -> usize {
        let placed = self.list.jobs.iter().map(|job| job.size).zip(self.schedule.iter().copied());
        let loads = loads(placed, self.schedule.iter().max().map_or(1, |last| last + 1));
        (0..loads.len()).max_by_key(|&machine| loads[machine]).unwrap_or(0)
    }

    /// The list, packed as the reference is.
    pub(super) fn in_reference(&self) -> PackedList {
        self.list.clone().in_bins(&self.rival_schedule)
    }
}

#[derive(Clone)]
pub(crate) struct Lists<'a> {
    pub algorithm: &'a Algorithm,
    rival: Option<Algorithm>,
    pub references: References<'a>,
    pub sent: Sent,
    /// What a fresh case is: its kind, its machines, and the most jobs that it may have.
    pub(super) fresh: (Fresh, usize, usize),
    /// Whether a change may ignore the packing, which is then made anew.
    pub(super) is_loose: bool,
}

impl<'a> Lists<'a> {
    /// `stop` ends any search for a packing.
    pub fn new(algorithm: &'a Algorithm, stop: &Budget) -> Self {
        let (rival, references) = (algorithm.rival(), References::new(algorithm, stop));
        Self {
            algorithm,
            rival,
            references,
            sent: Sent::default(),
            fresh: (Fresh::Packing, 1, 1),
            is_loose: false,
        }
    }

    /// The budget's steps are evaluations.
    pub fn climb(algorithm: &'a Algorithm, budget: Budget) -> ListClimb<'a> {
        Climb::new(Self::new(algorithm, &budget), budget)
    }

    /// Sends one list, outside any budget.
    pub fn send(&mut self, list: PackedList) -> Result<ScoredList> {
        Trial::of(self, list.into())
    }

    /// A list whose packing is not allowed is not sent.
    fn judge(&mut self, case: &mut Answered) -> Result<Score> {
        if self.algorithm.model().capacity() > Some(MOST_CAPACITY) {
            return Err(Error::Limit(format!(
                "a search takes a capacity of at most {MOST_CAPACITY}"
            )));
        }
        case.list.conform(self.algorithm);
        let (list, jobs) = (&case.list, case.list.job_list());
        let Some((model, packed)) = self.references.value(list, &jobs)? else {
            return Ok(Score::SKIP);
        };
        let question = Question { model: &model, jobs: &jobs, machines: list.machines };
        let answers = self.rival.as_ref().map(|rival| rival.answer(question)).transpose();
        let answers = answers.and_then(|rivals| Ok((self.algorithm.answer(question)?, rivals)));
        self.sent += Sent::list(matches!(answers, Err(Error::Skipped)));
        let ((schedule, value), rivals) = match answers {
            Err(Error::Skipped) => return Ok(Score::SKIP),
            answers => answers?,
        };
        let (rival_schedule, reference) = rivals.unwrap_or((Vec::new(), packed));
        let score = |ours, theirs| {
            let (cost, baseline) = model.oriented(ours, theirs);
            Score::rounded(cost, baseline, model.precision())
        };
        let ours = score(value, reference)?;
        self.algorithm.weigh((question, &schedule), ours.ratio(), || list.bins())?;
        // In the search of the reverse direction, the claim is about the rival.
        if let Some(rival) = self.rival.as_ref().filter(|rival| rival.has_claim()) {
            rival.weigh((question, &rival_schedule), score(reference, value)?.ratio(), || {
                list.bins()
            })?;
        }
        let hint = room_in_last_bin(&model, &jobs, &rival_schedule)
            - room_in_last_bin(&model, &jobs, &schedule);
        (case.schedule, case.rival_schedule) = (schedule, rival_schedule);
        Ok(ours.with_hint(hint / reference.max(Fraction::ONE).to_f64()))
    }
}

/// The room is a share of a bin. A count of bins seldom changes, but the fuller the last one is, the sooner
/// it overflows.
fn room_in_last_bin(model: &Model, sizes: &[u64], schedule: &[usize]) -> f64 {
    let Some((capacity, last)) = model.capacity().and_then(|it| Some((it, schedule.iter().max()?)))
    else {
        return 0.0;
    };
    let load: u64 = sizes.iter().zip(schedule).filter(|it| it.1 == last).map(|it| it.0).sum();
    1.0 - load as f64 / capacity as f64
}

impl Problem for Lists<'_> {
    type Case = Answered;

    fn name(&self) -> String {
        self.algorithm.label()
    }

    fn fresh(&mut self, random: &mut Random) -> Answered {
        let (algorithm, (kind, machines, longest)) = (self.algorithm, self.fresh);
        match kind {
            Fresh::Packing | Fresh::Piles => fresh(algorithm, machines, random).into(),
            Fresh::Patterns => Patterns::fresh(algorithm, machines, random).into_case(algorithm),
            Fresh::RandomLists => {
                let sizes = random_sizes(algorithm.accepts(), machines, longest, random);
                self.references.packed(PackedList::dealt(sizes, machines)).into()
            }
        }
    }

    fn mutate(&mut self, case: &Answered, random: &mut Random) -> Answered {
        let (algorithm, list) = (self.algorithm, &case.list);
        if let Some(patterns) = &case.patterns {
            return patterns.changed(algorithm, random).into_case(algorithm);
        } else if self.is_loose {
            return self.references.packed(loosely_changed(algorithm, case, random)).into();
        }
        // Another packing of the same jobs has other neighbours.
        let repacks = random.random_ratio(1, REPACK_ONE_IN);
        let repacked =
            repacks.then(|| self.references.repacked(list, list.capacity() + 1)).flatten();
        repacked.unwrap_or_else(|| changed(algorithm, list, random)).into()
    }

    /// Only the fields are lowered here. Sizes are shrunk with an eye on OPT, in `shrink/by_size.rs`.
    fn simpler(&self, case: &Answered) -> impl Iterator<Item = Answered> {
        let (machines, columns) =
            (case.list.machines, self.algorithm.fields().iter().map(Column::Field));
        let list = move |jobs: Vec<Job>| PackedList { machines, jobs }.into();
        lowered(case.list.jobs.clone(), columns.collect()).map(list)
    }

    fn score(&mut self, case: &mut Answered) -> Result<Score, OwnError> {
        let mut score = self.judge(case)?;
        score.work = case.list.cost();
        Ok(score)
    }

    fn complexity(&self, case: &Answered) -> (u64, u64) {
        (case.list.jobs.len() as u64, case.list.largest())
    }
}
