//! Turns a strategy into jobs, against the algorithm's answers.

use super::checkpoints::Game;
use super::{Action, Count, Move, Player, Sand, Score, Sequence, Strategy};
use crate::check::{Result, Run};
use crate::subject::Simulation;

/// Moving this many sums for each machine costs as much as the rest of a play.
const USUAL_SHIFTS: u64 = 500;
/// Fewer jobs are quicker to play again than their state is to keep.
const LEAST_MARKED: u64 = 8;
/// No job is steered past this many units.
const LARGEST_JOB: f64 = 4.0;
/// Where sizes are limited, the unit is this share of the largest, so that OPT may pass the unit.
const NARROW_UNIT: f64 = 0.95;

/// The outcome of a play. `packed` counts the runs that the packer holds.
struct Played {
    score: Score,
    /// The ratio that the strategy is rated by, which is at most the real one.
    rating: f64,
    sand: Option<Sand>,
    packed: usize,
}

impl Player {
    /// At most the strategy's ratio, or 0 if it is plainly below `threshold`.
    pub fn estimate(&mut self, strategy: &Strategy, threshold: f64) -> Result<f64> {
        let played = self.play(strategy, threshold)?;
        // On many machines, some shapes cost O(m) a job. They count as several evaluations, and
        // lose a tie to a shape that does not.
        let extra_cost =
            if self.is_slow() { self.shifted / (USUAL_SHIFTS * self.machines() as u64) } else { 0 };
        self.evaluations += 1 + extra_cost;
        Ok(played.map_or(0.0, |played| played.rating - extra_cost.min(3) as f64 * 3e-6))
    }

    /// The jobs and the packing of a strategy. `None` if it sends no job, or time ran out.
    pub fn record(&mut self, strategy: &Strategy) -> Result<Option<Sequence>> {
        let played = self.play(strategy, 0.0)?;
        Ok(played.map(|Played { score, sand, packed, .. }| self.sequence(sand, packed, score)))
    }

    fn play(&mut self, strategy: &Strategy, threshold: f64) -> Result<Option<Played>> {
        let Some(game) = self.start_game(strategy)? else { return Ok(None) };
        // Below 2, a last large job does its harm on the shortest machine. So a program is not
        // asked about jobs that would fall short even if each went where it is meant to.
        let asks_nothing = |step: &Move| !step.action.steers();
        if self.is_program
            && strategy.finish
            && (1.0..2.0).contains(&threshold)
            && strategy.moves.iter().all(asks_nothing)
        {
            let (poured, simulation) = (self.runs.len(), game.simulation.as_list()?);
            let hoped = self.play_on(Game { simulation, ..game }, strategy, threshold)?;
            if hoped.is_none_or(|hoped| hoped.rating < threshold) {
                return Ok(None);
            }
            self.runs.truncate(poured);
        }
        self.play_on(game, strategy, threshold)
    }

    /// Pours the sand. Where sizes are limited, it is scaled with the unit and sent as plain jobs.
    fn start_game(&mut self, strategy: &Strategy) -> Result<Option<Game>> {
        self.runs.clear();
        let rescale = self.has_narrow_sizes() && !strategy.is_to_scale();
        let (unit, sand) = match rescale {
            true => (self.large() as f64 * NARROW_UNIT, None),
            false => (strategy.unit, strategy.sand),
        };
        let Some(mut simulation) = self.after_sand(sand)? else { return Ok(None) };
        let mut room = self.room_after(sand) - u64::from(strategy.finish);
        if let Some(sand) = strategy.sand.filter(|_| rescale) {
            self.runs.extend(sand.scaled(self.machines(), unit / strategy.unit, self.accepts));
            let Some(left) = room.checked_sub(self.runs.iter().map(|run| run.count).sum()) else {
                return Ok(None);
            };
            simulation.feed_all(&self.runs)?;
            room = left;
        }
        Ok(Some(Game { simulation, unit, sand, room }))
    }

    fn play_on(
        &mut self,
        mut game: Game,
        strategy: &Strategy,
        threshold: f64,
    ) -> Result<Option<Played>> {
        let (mut sent, before) = (0, game.simulation.profile().shifted());
        let (start, mut done) = ((strategy.unit, strategy.sand, strategy.finish), 0);
        if let Some(resumed) = self.move_checkpoints.resume(start, &strategy.moves) {
            (done, (game, self.runs, sent)) = resumed;
        }
        let mut unmarked = 0;
        for (step, done) in strategy.moves[done..].iter().zip(done + 1..) {
            sent = self.act(&mut game, step, sent)?;
            game.room -= sent.min(game.room);
            unmarked += sent;
            let is_worth_it = unmarked >= LEAST_MARKED.max(self.machines() as u64 / 4);
            if is_worth_it && done < strategy.moves.len() && !self.is_program && !self.interrupted()
            {
                self.move_checkpoints.mark(done, (game.clone(), self.runs.clone(), sent));
                unmarked = 0;
            }
        }
        let Game { mut simulation, sand, .. } = game;
        let profile = simulation.profile();
        self.shifted = profile.shifted().saturating_sub(before);
        if profile.total() == 0 || (self.is_slow() && self.interrupted()) {
            return Ok(None);
        }
        let finish = strategy.finish && self.machines() > 1;
        let shortest = profile.height(0);
        let cutoff = match finish {
            true if threshold >= 2.0 => profile.makespan() as f64 / (threshold - 1.0),
            true if threshold > 1.0 => shortest as f64 / (threshold - 1.0),
            false if threshold > 0.0 => profile.makespan() as f64 / threshold,
            _ => f64::INFINITY,
        };
        let (bins, packed) = (self.machines() - usize::from(finish), self.runs.len());
        let Some(capacity) = self.pack(bins, (profile.total(), sand), cutoff) else {
            return Ok(None);
        };
        let size = self.accepts.nearest(capacity);
        if finish {
            simulation.place(size)?;
            self.runs.push(Run { size, count: 1 });
        }
        self.count_play(self.range_of(sand, self.runs.iter().copied()));
        let score = Score { makespan: simulation.profile().makespan(), capacity };
        // Many rules fill a tall machine up to a cap. That plateau would hide the progress of the
        // shortest machine, on which the last job can pass the cap.
        let rating = match score.estimate() {
            ratio if finish && ratio < 2.0 => (shortest + size) as f64 / capacity as f64,
            ratio => ratio,
        };
        Ok(Some(Played { score, rating, sand, packed }))
    }

    /// Whether one play can take long enough to need a look at the clock.
    fn is_slow(&self) -> bool {
        self.is_program || self.machines() > 1000
    }

    /// Makes one move. Takes and returns the number of jobs that the latest move sent.
    fn act(&mut self, game: &mut Game, step: &Move, sent: u64) -> Result<u64> {
        let m = self.machines() as u64;
        let count = match step.count {
            Count::Share(share) => (share * m as f64).round() as u64,
            Count::Rest => m - sent % m,
            Count::Exactly(count) => count,
        };
        let (count, unit, first) = (count.min(game.room), game.unit, self.runs.len());
        let simulation = &mut game.simulation;
        if let (Action::Repeat, None) = (step.action, step.ramp) {
            let size = (step.level * unit + 0.5) as u64;
            if size > 0 && count > 0 {
                self.runs.push(Run { size: self.accepts.nearest(size), count });
                simulation.feed_all(&self.runs[first..])?;
            }
            return Ok(count);
        }
        if self.is_program && simulation.policy().is_none() && !step.action.steers() {
            // A program gets the whole move at once, sized as if each job went where it is meant to.
            self.send_singly(&mut simulation.as_list()?, step, count, unit)?;
            simulation.feed_all(&self.runs[first..])?;
        } else {
            self.send_singly(simulation, step, count, unit)?;
        }
        Ok((self.runs.len() - first) as u64)
    }

    fn send_singly(
        &mut self,
        simulation: &mut Simulation,
        step: &Move,
        count: u64,
        unit: f64,
    ) -> Result<()> {
        let (slow, mut enlarged) = (self.is_slow(), 0);
        let waits = self.is_program && simulation.policy().is_none();
        for index in 0..count {
            if slow && (waits || index % 64 == 63) && self.interrupted() {
                break;
            }
            let level = (step.level_at(index, count) * unit + 0.5) as u64;
            let (action, rank) = self.aim(simulation, step.action, level)?;
            let least = match action {
                Action::Repeat => level,
                Action::Smallest => level.max(1),
                Action::Largest => self
                    .smallest(simulation, self.accepts.min_size, unit)?
                    .map_or(0, |size| size - 1),
                _ => level.saturating_sub(simulation.profile().height(rank)),
            };
            if least == 0 {
                continue;
            }
            let least = self.accepts.nearest(least);
            let size = match action {
                Action::Steer | Action::Smallest if self.is_program => {
                    // Each miss costs a replay, so start from the size that last worked.
                    let first_step = unit * if count > 1 { 0.01 } else { 1e-4 };
                    let size = steer_by_retrying(
                        simulation,
                        least.max(enlarged),
                        first_step,
                        self.largest(unit),
                    )?;
                    enlarged = if size > least { size } else { 0 };
                    size
                }
                Action::Steer | Action::Smallest => self.steer(simulation, least, unit)?,
                Action::Fill if self.is_program && !waits => {
                    simulation.place_on(rank, least).map(|()| least)?
                }
                Action::Level => simulation.place_on(rank, least).map(|()| least)?,
                _ => simulation.place(least).map(|_| least)?,
            };
            self.runs.push(Run { size, count: 1 });
        }
        Ok(())
    }

    /// What an action comes to on this schedule, and the rank that its job is meant for.
    fn aim(&self, simulation: &Simulation, action: Action, level: u64) -> Result<(Action, usize)> {
        if !matches!(action, Action::Fill | Action::Level) {
            return Ok((action, 0));
        }
        let profile = simulation.profile();
        let rank =
            profile.count_up_to(level.saturating_sub(self.accepts.min_size)).saturating_sub(1);
        let size = self.accepts.nearest(level.saturating_sub(profile.height(rank)));
        let fills = action == Action::Fill || rank > 0 && simulation.goes_to(rank, size)?;
        Ok(if fills { (action, rank) } else { (Action::Steer, 0) })
    }

    fn largest(&self, unit: f64) -> u64 {
        self.accepts.nearest((unit * LARGEST_JOB) as u64)
    }

    fn smallest(&self, simulation: &mut Simulation, least: u64, unit: f64) -> Result<Option<u64>> {
        // The polish takes back what a black box's coarse steering adds.
        let tolerance = unit
            * match () {
                _ if self.is_program => 0.02,
                _ if self.is_black_box() => 5e-4,
                _ => 1e-7,
            };
        simulation.smallest_for_shortest(least, self.largest(unit), tolerance as u64)
    }

    /// Places the smallest job from `least` up that goes to the shortest machine, or else `least`.
    pub fn steer(&self, simulation: &mut Simulation, least: u64, unit: f64) -> Result<u64> {
        match self.smallest(simulation, least, unit)? {
            Some(size) => simulation.place_on(0, size).map(|()| size),
            None => simulation.place(least).map(|_| least),
        }
    }

    /// The strategy that sends these jobs again, aiming each lone job that went to the shortest
    /// machine at the height that it reached. So it stays on course when an earlier job changes.
    pub fn retrace(&mut self, sand: Option<Sand>, runs: &[Run], score: Score) -> Result<Strategy> {
        let unit = score.capacity as f64;
        let finish = runs.last().is_some_and(|last| last.size as f64 > unit * (1.0 - 1e-5));
        let mut strategy = Strategy { unit, sand, moves: Vec::new(), finish };
        let Some(mut simulation) = self.after_sand(sand)? else { return Ok(strategy) };
        let m = self.machines() as u64;
        for (index, &Run { size, count }) in runs.iter().enumerate() {
            let count = count - u64::from(finish && index + 1 == runs.len());
            let repeat =
                |count| Move::new(Action::Repeat, Count::Exactly(count), size as f64 / unit);
            if count > m {
                simulation.feed_all(&[Run { size, count }])?;
                strategy.moves.push(repeat(count));
                continue;
            }
            for _ in 0..count {
                let shortest = simulation.profile().height(0);
                let (_, rank) = simulation.place(size)?;
                let reached = simulation.profile().height(rank);
                strategy.moves.push(match reached - size == shortest {
                    true => Move::new(Action::Steer, Count::Exactly(1), reached as f64 / unit),
                    false => repeat(1),
                });
            }
        }
        Ok(strategy)
    }
}

/// Steers a program, which cannot take a job back: tries growing sizes and keeps the first hit.
fn steer_by_retrying(
    simulation: &mut Simulation,
    least: u64,
    mut step: f64,
    most: u64,
) -> Result<u64> {
    let mut size = least;
    while size <= most {
        let mut trial = simulation.clone();
        let (rank, _) = trial.place(size)?;
        if simulation.profile().height(rank) == simulation.profile().height(0) {
            *simulation = trial;
            return Ok(size);
        }
        size += step.ceil() as u64;
        step *= 3.0;
    }
    simulation.place(least).map(|_| least)
}
