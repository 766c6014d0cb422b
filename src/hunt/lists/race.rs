//! *Racing*: two lists are run against a randomized scheduler until one is clearly ahead, so runs
//! are spent where the lists are close.

use super::moves::changed;
use super::tuned::*;
use super::{Lists, PackedList, References, fresh, random_sizes};
use crate::budget::Budget;
use crate::check::{Result, Rule, RuleKind};
use crate::hunt::moves::{Observed, Player, edit, finish, fresh_sizes};
use crate::judge::Sent;
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A smaller spread, or difference of means, is the rounding of floats.
const NO_SPREAD: f64 = 1e-6;
const NO_DIFFERENCE: f64 = 1e-12;

/// A list, and the ratios of its runs so far.
#[derive(Clone)]
pub(crate) struct Sampled {
    pub list: PackedList,
    /// The machines of its latest run.
    schedule: Vec<usize>,
    pub runs: u64,
    sum: f64,
    squares: f64,
}

impl Sampled {
    pub fn new(list: PackedList) -> Self {
        Self { list, schedule: Vec::new(), runs: 0, sum: 0.0, squares: 0.0 }
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.runs.max(1) as f64
    }

    pub fn variance(&self) -> f64 {
        (self.squares / self.runs.max(1) as f64 - self.mean().powi(2)).max(0.0)
    }
}

pub(crate) struct Racer<'a> {
    algorithm: &'a Algorithm,
    budget: Budget,
    rng: ChaCha8Rng,
    pub sent: Sent,
    pub runs: u64,
}

impl<'a> Racer<'a> {
    /// The budget's steps are runs.
    pub fn new(algorithm: &'a Algorithm, budget: Budget, seed: u64) -> Self {
        Self {
            algorithm,
            budget,
            rng: ChaCha8Rng::seed_from_u64(seed),
            sent: Sent::default(),
            runs: 0,
        }
    }

    pub fn exhausted(&self) -> bool {
        self.budget.is_spent(self.runs)
    }

    pub fn run_up_to(&mut self, sampled: &mut Sampled, runs: u64) -> Result<()> {
        while sampled.runs < runs && !self.exhausted() {
            let once = self.algorithm.with_seed(self.rng.random())?;
            let mut problem = Lists::new(&once, &Budget::unlimited());
            let scored = problem.send(sampled.list.clone())?;
            self.sent += problem.sent;
            sampled.sum += scored.score.float();
            sampled.squares += scored.score.float().powi(2);
            (sampled.schedule, sampled.runs, self.runs) =
                (scored.case.schedule, sampled.runs + 1, self.runs + 1);
        }
        Ok(())
    }

    /// Doubles the runs of both until they are apart, or reach `most`. A winner takes the leader's
    /// place, and starts a new count, since it won partly by luck. Returns the leader that lost.
    pub fn race(
        &mut self,
        leader: &mut Sampled,
        list: PackedList,
        most: u64,
    ) -> Result<Option<PackedList>> {
        let mut challenger = Sampled::new(list.conformed(self.algorithm));
        while !self.exhausted() && !challenger.list.jobs.is_empty() {
            let runs = (2 * challenger.runs).max(1);
            self.run_up_to(leader, (2 * runs).max(FEWEST_RUNS))?;
            self.run_up_to(&mut challenger, runs)?;
            let variance = leader.variance().max(challenger.variance());
            let error = (variance / runs as f64 + variance / leader.runs as f64).sqrt();
            let lead = challenger.mean() - leader.mean();
            let is_clear = runs >= FEWEST_RUNS && (lead > AHEAD * error || error < NO_SPREAD);
            // A far longer list is slow to run and to measure, so it must soon be ahead, and not win by luck.
            let is_costly =
                runs > FEWEST_RUNS && challenger.list.cost() > COSTLY * leader.list.cost();
            let (to_stay, to_win) = if is_costly { (1.0, AHEAD) } else { (-BEHIND, 1.0) };
            if challenger.runs < runs || lead < to_stay * error - NO_DIFFERENCE {
                break;
            } else if is_clear || runs >= most {
                let is_shorter = challenger.list.jobs.len() <= leader.list.jobs.len();
                if lead > to_win * error + NO_DIFFERENCE || error < NO_SPREAD && is_shorter {
                    (challenger.runs, challenger.sum, challenger.squares) = (0, 0.0, 0.0);
                    return Ok(Some(std::mem::replace(leader, challenger).list));
                }
                break;
            }
        }
        Ok(None)
    }

    /// Races changed lists against the leader, from `start` or else from fresh lists.
    pub fn climb(&mut self, machines: usize, start: Option<PackedList>) -> Result<PackedList> {
        let (accepts, allowance) =
            (self.algorithm.accepts(), self.budget.step_limit().unwrap_or(0));
        // The edits need a player only for its limits and its packer.
        let list = Algorithm::new(Rule(RuleKind::List)).accepting(accepts.job_by_job())?;
        let player = &mut Player::new(&list, machines, Budget::unlimited())?;
        let (packer, most) =
            (&mut References::new(&list, &Budget::unlimited()), allowance.isqrt().max(FEWEST_RUNS));
        let mut packed = |sizes: Vec<u64>| {
            let sizes = sizes.into_iter().map(|size| size.clamp(1, 1 << 40));
            let list = PackedList::dealt(sizes, machines).within(self.algorithm);
            packer.repacked(&list, u64::MAX).unwrap_or(list)
        };
        let seen = |sizes, schedule| Observed {
            sand: None,
            start: vec![0; machines],
            sizes,
            machines: schedule,
        };
        let fresh_runs = if start.is_some() { 0 } else { allowance / 4 };
        let has_solver = Tuning::of(self.algorithm.model()).has_solver;
        let start = match start {
            None if !has_solver => References::new(self.algorithm, &self.budget)
                .first_list((machines, machines), |list| Ok(list.clone()))?,
            start => start.unwrap_or_else(|| packed(vec![1; machines + 1])),
        };
        let mut leader = Sampled::new(start);
        let longest = (2 * leader.list.jobs.len()).max(machines * machines.clamp(4, 64));
        while !self.exhausted() {
            self.run_up_to(&mut leader, FEWEST_RUNS)?;
            let rng = &mut self.rng;
            let in_place = !has_solver
                || rng.random_bool(if self.algorithm.is_offline() {
                    IN_PLACE_OFFLINE
                } else {
                    IN_PLACE_ONLINE
                });
            let list = match (self.runs < fresh_runs || leader.schedule.is_empty(), in_place) {
                (true, true) if self.algorithm.is_offline() && rng.random_bool(0.5) => {
                    let sizes = random_sizes(accepts, machines, longest, rng);
                    References::new(self.algorithm, &self.budget)
                        .packed(PackedList::dealt(sizes, machines))
                }
                (true, true) => fresh(self.algorithm, machines, rng),
                (true, false) => {
                    let sizes = fresh_sizes(player, longest, rng);
                    let unseen = seen(sizes, Vec::new());
                    packed(if rng.random_bool(FINISHED) {
                        finish(player, &unseen, rng)
                    } else {
                        unseen.sizes
                    })
                }
                (false, true) => changed(self.algorithm, &leader.list, rng),
                (false, false) => {
                    let seen = seen(leader.list.sizes(), leader.schedule.clone());
                    packed(edit(player, &seen, rng).into_iter().take(longest).collect())
                }
            };
            self.race(&mut leader, list.within(self.algorithm), most)?;
        }
        Ok(leader.list)
    }
}
