//! Plans and runs the tasks of a search against an offline scheduler.

use super::planner::Brief;
use super::rung::DEAR_MACHINES;
use super::task::Harvest;
use super::workers::{Plan, Planned};
use crate::budget::Budget;
use crate::check::{CheckedWitness, Result};
use crate::hunt::moves::Pool;
use crate::hunt::packed::{PackedList, Tester, climb, fresh, resembling};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A task may make this share of the evaluations so far, within these limits.
const TASK_SHARE: u64 = 16;
const TASK_EVALUATIONS: (u64, u64) = (20, 200_000);
/// A black box is probed for a stand-in after this many evaluations.
const PROBE_AFTER: u64 = 400;

/// One opponent on one number of machines. Rungs of one opponent are neighbours, fewest first.
struct Rung {
    opponent: Algorithm,
    machines: usize,
    pool: Pool<PackedList>,
}

pub(super) struct OfflinePlanner {
    rng: ChaCha8Rng,
    rungs: Vec<Rung>,
    /// The top rung of the subject itself.
    home: usize,
    /// Those of the subject, and those of its stand-in.
    evaluations: [u64; 2],
    will_probe: bool,
    /// Lists that are yet to be tried on the home rung.
    leads: Vec<PackedList>,
}

impl OfflinePlanner {
    pub fn new(
        subject: &Algorithm,
        machines: usize,
        brief: Brief,
        stored: Option<&CheckedWitness>,
    ) -> Self {
        let rungs = ladder(subject, machines);
        Self {
            rng: ChaCha8Rng::seed_from_u64(brief.seed),
            home: rungs.len() - 1,
            rungs,
            evaluations: [0; 2],
            will_probe: brief.stand_in && subject.heuristic().is_none(),
            leads: stored
                .map(|witness| PackedList::of(witness))
                .filter(PackedList::has_headroom)
                .into_iter()
                .collect(),
        }
    }

    /// Half of the tasks go to the top of a ladder, and the first ones all do. On very many machines
    /// a list is too slow to climb, so those rungs get only what was found on fewer.
    fn next_start(&mut self) -> (usize, Option<PackedList>) {
        let (rng, home) = (&mut self.rng, self.home);
        if let Some(lead) = self.leads.pop() {
            return (home, Some(lead.lifted(self.rungs[home].machines, || None)));
        } else if self.evaluations[0] == 0 {
            let Rung { opponent, machines, .. } = &self.rungs[home];
            let small = (*machines > DEAR_MACHINES).then(|| fresh(2, opponent.accepts(), rng));
            return (home, small.map(|list| list.lifted(*machines, || None)));
        }
        let (first, top) = match self.rungs.len() > home + 1 && rng.random_bool(0.8) {
            true => (home + 1, self.rungs.len() - 1),
            false => (0, home),
        };
        let is_cheap = |&at: &usize| self.rungs[at].machines <= DEAR_MACHINES;
        let top = (first..=top).rfind(is_cheap).unwrap_or(top);
        let at = if rng.random_bool(0.5) { top } else { rng.random_range(first..=top) };
        let source = if at > first && rng.random_bool(0.3) { at - 1 } else { at };
        let known = self.rungs[source].pool.pick(rng).filter(|_| rng.random_bool(0.6)).cloned();
        let copies = rng.random();
        let copied = || rng.random_bool(copies).then(|| rng.random_range(0..usize::MAX));
        (at, known.map(|list| list.lifted(self.rungs[at].machines, copied)))
    }
}

/// A worst case on fewer machines stays one when each new machine gets a job that fills it.
fn ladder(opponent: &Algorithm, top: usize) -> Vec<Rung> {
    let lower = |&m: &usize| Some(if m > 16 { (m / 2).min(128) } else { m * 3 / 4 });
    let counts = std::iter::successors(Some(top), lower);
    let counts = counts.take_while(|&m| m == top || m > 1 && opponent.check_machines(m).is_ok());
    let rung = |machines| Rung { opponent: opponent.clone(), machines, pool: Pool::default() };
    Vec::from_iter(counts).into_iter().rev().map(rung).collect()
}

impl Plan for OfflinePlanner {
    type Ticket = usize;

    fn plan(&mut self, most: u64, best: &CheckedWitness) -> Planned<usize> {
        let top = self.rungs[self.home].machines;
        if self.will_probe && self.evaluations[0] >= PROBE_AFTER {
            self.will_probe = false;
            let probe = move |subject: &Algorithm, stop: &Budget| {
                let stand_in = resembling(subject, top, stop)?.map(Algorithm::from);
                Ok(Harvest { evaluations: 1, stand_in, ..Harvest::default() })
            };
            return Planned { ticket: self.home, evaluations: 1, run: Box::new(probe) };
        }
        let ((at, start), seed) = (self.next_start(), self.rng.random());
        let Rung { opponent, machines, .. } = &self.rungs[at];
        let (opponent, machines, is_home, record) =
            (opponent.clone(), *machines, at == self.home, best.ratio());
        let longest = (TASK_EVALUATIONS.1 * 16 / (machines as u64).max(16)).max(TASK_EVALUATIONS.0);
        let usual = (self.evaluations[usize::from(at > self.home)] / TASK_SHARE)
            .clamp(TASK_EVALUATIONS.0, longest) as f64;
        let evaluations = ((usual * 0.05f64.powf(self.rng.random())).ceil() as u64)
            .max(TASK_EVALUATIONS.0)
            .min(most);
        let is_lifted = start.is_some() && machines > DEAR_MACHINES;
        let evaluations = if is_lifted { 1 } else { evaluations };
        let run = move |_: &Algorithm, stop: &Budget| {
            let opponent = opponent.until_shortly_after(stop);
            let tester = &mut Tester::new(&opponent, stop.clone().with_steps(evaluations));
            let found = climb(tester, machines, start, &mut ChaCha8Rng::seed_from_u64(seed))?;
            let is_record = is_home && found.ratio() > record.to_f64();
            Ok(Harvest {
                evaluations: tester.evaluations,
                has_tested: is_home,
                witness: is_record.then(|| found.list.certify(&opponent)).transpose()?,
                packed: Some((found.ratio(), found.list)).filter(|(_, list)| !list.jobs.is_empty()),
                ..Harvest::default()
            })
        };
        Planned { ticket: at, evaluations, run: Box::new(run) }
    }

    fn learn(&mut self, at: usize, harvest: Harvest) -> Result<()> {
        self.evaluations[usize::from(at > self.home)] += harvest.evaluations;
        if let Some(stand_in) = harvest.stand_in {
            let Rung { opponent, machines, .. } = &self.rungs[self.home];
            let mut accepts = opponent.accepts();
            accepts.machines = None;
            self.rungs.extend(ladder(&stand_in.accepting(accepts)?, *machines));
        }
        let Some((ratio, list)) = harvest.packed else { return Ok(()) };
        if at != self.home
            && ratio > self.rungs[at].pool.best().max(self.rungs[self.home].pool.best())
        {
            self.leads.push(list.clone());
        }
        self.rungs[at].pool.offer(ratio, list, |_, _| false);
        Ok(())
    }
}
