//! Makes a witness simpler: fewer jobs first, then smaller numbers.
//!
//! Each attempt changes the jobs, steers the later ones back to the heights that they reached,
//! and, if the ratio has fallen too far, lets the LP win it back.

mod attempts;

use crate::budget::Budget;
use crate::check::{Bound, CheckedWitness, Error, Fraction, Packing, Result, Run, Witness};
use crate::hunt::moves::{Player, Score, Sequence, Strategy};
use crate::hunt::polish::polish;
use crate::subject::Algorithm;
use attempts::Attempts;
use num_integer::Integer;

const PACKING_NODES: u64 = 2000;
/// An attempt this far below the ratio to keep is past what polishing recovers.
const POLISHABLE_LOSS: f64 = 0.12;
const MOST_POLISHED_JOBS: u64 = 160;
/// A witness that takes more moves than this to send again is too long to work on.
const MOST_MOVES: u64 = 500_000;

/// A witness with fewer jobs and smaller numbers, whose ratio is at least `keep`.
///
/// The budget's steps apply to each of the two stages. The witness's claim and unit are kept. It
/// fails with [`Error::Interrupted`] if the budget ends before the witness itself is checked.
///
/// ```
/// use ratiohunt::{Algorithm, Budget, Search};
///
/// let algorithm: Algorithm = "kpt:1.945".parse()?;
/// let finding = Search::new(algorithm.clone(), 6).evals(5000).run()?;
/// let small = ratiohunt::shrink(&algorithm, finding.witness(), "1.7".parse()?, &Budget::steps(2000))?;
/// assert!(small.jobs().count() <= 20);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub fn shrink(
    algorithm: &Algorithm,
    witness: &Witness,
    keep: Fraction,
    budget: &Budget,
) -> Result<Witness> {
    let limited = algorithm.until_shortly_after(budget);
    witness.clone().verify(&limited)?.shrunk(algorithm, keep, budget).map(Witness::from)
}

impl CheckedWitness {
    /// As [`shrink`], with no second check. `algorithm` must be the one that it names.
    pub fn shrunk(&self, algorithm: &Algorithm, keep: Fraction, budget: &Budget) -> Result<Self> {
        self.check_name(algorithm)?;
        Ok(simplify(algorithm, self, keep, budget)?.carrying(self.carried()))
    }
}

/// Gives up half of a violation's excess over the bound, which buys a much simpler witness.
pub(super) fn simplify_violation(
    algorithm: &Algorithm,
    violation: &CheckedWitness,
    bound: Bound,
    budget: &Budget,
) -> Result<CheckedWitness> {
    simplify(algorithm, violation, halfway(bound.ratio(), violation.ratio()), budget)
}

fn simplify(
    algorithm: &Algorithm,
    witness: &CheckedWitness,
    keep: Fraction,
    budget: &Budget,
) -> Result<CheckedWitness> {
    if keep > witness.ratio() {
        let ratio = witness.ratio().rounded_down();
        return Err(Error::Invalid(format!("cannot keep {keep}: the witness has only {ratio}")));
    }
    algorithm.accepts().admit(0, witness.jobs().runs())?;
    let algorithm = &algorithm.until_shortly_after(budget);
    let mut best = witness.clone();
    best.notes_mut().clear();
    // A long run is one move, but only for an online algorithm.
    let m = if algorithm.is_offline() { u64::MAX } else { witness.machines() as u64 };
    let moves = witness.jobs().runs().iter().map(|run| if run.count > m { 1 } else { run.count });
    let outcome = match algorithm.is_offline() {
        _ if moves.sum::<u64>() > MOST_MOVES => Ok(()),
        true => crate::hunt::packed::simplify(algorithm, &mut best, keep, budget),
        false => simplify_online(algorithm, &mut best, keep, budget),
    };
    match outcome {
        Ok(()) | Err(Error::Interrupted) => Ok(best),
        Err(error) => Err(error),
    }
}

fn simplify_online(
    algorithm: &Algorithm,
    best: &mut CheckedWitness,
    keep: Fraction,
    budget: &Budget,
) -> Result<()> {
    let machines = best.machines();
    let player = |budget| -> Result<Player> {
        let mut player = Player::new(algorithm, machines, budget)?;
        player.nodes = PACKING_NODES;
        Ok(player)
    };
    let mut shrinker =
        Shrinker { algorithm, keep, best, player: player(budget.share_of_time(0.75))? };
    while shrinker.take_first(attempts::coarser_sand, true)? || shrinker.thin_out()? {}
    shrinker.player = player(budget.clone())?;
    while shrinker.take_first(attempts::rounder, false)? {}
    shrinker.divide_out()
}

/// A ratio above `low` and at most `high`, near the middle.
fn halfway(low: Fraction, high: Fraction) -> Fraction {
    let middle = Fraction::new((low.to_f64().midpoint(high.to_f64()) * 1e9) as u64, 1_000_000_000);
    if low < middle && middle < high { middle } else { high }
}

struct Shrinker<'a> {
    algorithm: &'a Algorithm,
    keep: Fraction,
    player: Player,
    best: &'a mut CheckedWitness,
}

impl Shrinker<'_> {
    fn traced(&mut self) -> Result<Strategy> {
        let best = &self.best;
        let score = Score { makespan: best.alg_makespan(), capacity: best.packing_makespan() };
        self.player.retrace(None, best.jobs().runs(), score)
    }

    /// Adopts the first of the attempts that works.
    fn take_first(
        &mut self,
        attempts: fn(&Strategy, usize) -> Attempts,
        may_polish: bool,
    ) -> Result<bool> {
        if self.player.exhausted() {
            return Ok(false);
        }
        for attempt in attempts(&self.traced()?, self.best.machines()) {
            if self.adopt(&attempt, may_polish)? {
                return Ok(true);
            } else if self.player.exhausted() {
                break;
            }
        }
        Ok(false)
    }

    /// One pass of local cuts from the front, with ever shorter stretches of moves.
    fn thin_out(&mut self) -> Result<bool> {
        if self.player.exhausted() {
            return Ok(false);
        }
        let (mut traced, mut improved) = (self.traced()?, false);
        let mut stretch = traced.moves.len().next_power_of_two();
        while stretch > 0 {
            let mut at = 0;
            'places: while at < traced.moves.len() && !self.player.exhausted() {
                for attempt in attempts::cuts(&traced, at, stretch) {
                    if self.adopt(&attempt, true)? {
                        (traced, improved) = (self.traced()?, true);
                        continue 'places;
                    }
                }
                at += stretch;
            }
            stretch /= 2;
        }
        Ok(improved)
    }

    fn adopt(&mut self, attempt: &Strategy, may_polish: bool) -> Result<bool> {
        if self.player.exhausted() {
            return Ok(false);
        }
        self.player.evaluations += 1;
        let Some(mut played) = self.player.record(attempt)? else { return Ok(false) };
        if !self.is_simpler(&played) {
            return Ok(false);
        }
        let loss = self.keep.to_f64() - played.score.estimate();
        let fewer = played.job_count() < self.best.jobs().count().min(MOST_POLISHED_JOBS);
        // Learning a black box's boundaries costs more plays than shrinking has.
        let may_polish = may_polish && !self.player.is_black_box();
        if may_polish && fewer && played.score.ratio() < self.keep && loss < POLISHABLE_LOSS {
            played = polish(&mut self.player, played, self.keep.to_f64())?;
        }
        if played.score.ratio() < self.keep {
            return Ok(false);
        }
        *self.best = played.certify(self.algorithm)?;
        Ok(true)
    }

    fn is_simpler(&self, played: &Sequence) -> bool {
        (played.job_count(), played.score.capacity)
            < (self.best.jobs().count(), self.best.packing_makespan())
    }

    /// Divides all sizes by their common factor, if the algorithm does not mind the scale.
    fn divide_out(&mut self) -> Result<()> {
        let best = &self.best;
        let factor = best.jobs().runs().iter().fold(0, |factor, run| run.size.gcd(&factor));
        let least = best.jobs().runs().iter().map(|run| run.size).min().unwrap_or(0);
        if factor > 1 && least / factor >= self.algorithm.accepts().min_size {
            let divided = |runs: &[Run]| -> Vec<Run> {
                runs.iter().map(|run| Run { size: run.size / factor, ..*run }).collect()
            };
            let jobs = crate::check::Jobs::from_runs(divided(best.jobs().runs()))?;
            let packing =
                Packing::new(best.packing().machines().iter().map(|b| divided(b)).collect());
            let smaller = CheckedWitness::certify(self.algorithm, best.machines(), jobs, packing)?;
            if smaller.ratio() >= self.keep {
                *self.best = smaller;
            }
        }
        Ok(())
    }
}
