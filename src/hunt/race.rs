//! Improves a list against a randomized scheduler, spending runs where two lists are close.

use super::moves::{Observed, Player, edit, finish, fresh_sizes};
use super::packed::{Job, PackedList, Tester, fresh, step};
use crate::budget::Budget;
use crate::check::{Result, Rule, RuleKind};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A challenger is dropped this many standard errors behind, and wins this many ahead.
const BEHIND: f64 = 1.0;
const AHEAD: f64 = 2.5;
/// Fewer runs than this say nothing of the spread.
const FEWEST_RUNS: u64 = 4;

/// A list, and the ratios of its runs so far.
#[derive(Clone)]
pub(super) struct Entrant {
    pub list: PackedList,
    /// The machines of its latest run.
    chosen: Vec<usize>,
    runs: u64,
    sum: f64,
    squares: f64,
}

impl Entrant {
    pub fn new(list: PackedList) -> Self {
        Self { list, chosen: Vec::new(), runs: 0, sum: 0.0, squares: 0.0 }
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.runs.max(1) as f64
    }

    fn variance(&self) -> f64 {
        (self.squares / self.runs.max(1) as f64 - self.mean().powi(2)).max(0.0)
    }
}

pub(super) struct Track<'a> {
    algorithm: &'a Algorithm,
    budget: Budget,
    rng: ChaCha8Rng,
    pub runs: u64,
}

impl<'a> Track<'a> {
    /// The budget's steps are runs.
    pub fn new(algorithm: &'a Algorithm, budget: Budget, seed: u64) -> Self {
        Self { algorithm, budget, rng: ChaCha8Rng::seed_from_u64(seed), runs: 0 }
    }

    fn exhausted(&self) -> bool {
        self.budget.step_limit().is_some_and(|most| self.runs >= most) || self.budget.interrupted()
    }

    pub fn run_up_to(&mut self, entrant: &mut Entrant, runs: u64) -> Result<()> {
        while entrant.runs < runs && !self.exhausted() {
            let once = self.algorithm.with_seed(self.rng.random())?;
            let tested = Tester::new(&once, Budget::unlimited()).test(entrant.list.clone())?;
            entrant.sum += tested.ratio();
            entrant.squares += tested.ratio().powi(2);
            (entrant.chosen, entrant.runs, self.runs) =
                (tested.chosen, entrant.runs + 1, self.runs + 1);
        }
        Ok(())
    }

    /// Doubles the runs of both until they are apart, or reach `most`. A winner takes the leader's
    /// place, and starts a new count, since it won partly by luck. Returns the leader that lost.
    pub fn race(
        &mut self,
        leader: &mut Entrant,
        list: PackedList,
        most: u64,
    ) -> Result<Option<PackedList>> {
        let mut challenger = Entrant::new(list);
        while !self.exhausted() && !challenger.list.jobs.is_empty() {
            let runs = (2 * challenger.runs).max(1);
            self.run_up_to(leader, (2 * runs).max(FEWEST_RUNS))?;
            self.run_up_to(&mut challenger, runs)?;
            let variance = leader.variance().max(challenger.variance());
            let error = (variance / runs as f64 + variance / leader.runs as f64).sqrt();
            let lead = challenger.mean() - leader.mean();
            let is_clear = runs >= FEWEST_RUNS && (lead > AHEAD * error || error < 1e-6);
            if challenger.runs < runs || lead < -BEHIND * error - 1e-12 {
                break;
            } else if is_clear || runs >= most {
                let is_shorter = challenger.list.jobs.len() <= leader.list.jobs.len();
                if lead > error + 1e-12 || error < 1e-6 && is_shorter {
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
        let list = Algorithm::new(Rule(RuleKind::List)).accepting(accepts)?;
        let player = &mut Player::new(&list, machines, Budget::unlimited())?;
        let (packer, most) =
            (&mut Tester::new(&list, Budget::unlimited()), allowance.isqrt().max(FEWEST_RUNS));
        let mut packed = |sizes: Vec<u64>| {
            let jobs = sizes
                .into_iter()
                .map(|size| Job { size: size.clamp(1, 1 << 40), bin: 0 })
                .collect();
            let list = PackedList { machines, jobs }.within(accepts);
            packer.repacked(&list, u64::MAX).unwrap_or(list)
        };
        let seen = |sizes, chosen| Observed {
            sand: None,
            start: vec![0; machines],
            sizes,
            machines: chosen,
        };
        let fresh_runs = if start.is_some() { 0 } else { allowance / 4 };
        let mut leader = Entrant::new(start.unwrap_or_else(|| packed(vec![1; machines + 1])));
        let longest = (2 * leader.list.jobs.len()).max(machines * machines.clamp(4, 64));
        while !self.exhausted() {
            self.run_up_to(&mut leader, FEWEST_RUNS)?;
            let rng = &mut self.rng;
            let in_place = rng.random_bool(if self.algorithm.is_offline() { 0.8 } else { 0.2 });
            let list = match (self.runs < fresh_runs || leader.chosen.is_empty(), in_place) {
                (true, true) => fresh(machines, accepts, rng),
                (true, false) => {
                    let sizes = fresh_sizes(player, longest, rng);
                    let unseen = seen(sizes, Vec::new());
                    packed(if rng.random_bool(0.7) {
                        finish(player, &unseen, rng)
                    } else {
                        unseen.sizes
                    })
                }
                (false, true) => step(&leader.list, true, rng),
                (false, false) => {
                    let seen = seen(leader.list.sizes(), leader.chosen.clone());
                    packed(edit(player, &seen, rng).into_iter().take(longest).collect())
                }
            };
            self.race(&mut leader, list.within(accepts), most)?;
        }
        Ok(leader.list)
    }
}
