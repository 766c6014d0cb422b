//! Where the last play stood after some of its steps. The next is mostly a small change to it, and
//! goes on from the last point that they share.

use super::{Move, Sand};
use crate::check::Run;
use crate::subject::{Schedule, Simulation};

/// From the sand, by sizes, to a schedule and the machine of each job.
pub(super) type SizeCheckpoints = Checkpoints<Option<Sand>, u64, (Schedule, Vec<usize>)>;

/// From the unit, the sand and `finish`, by moves, to a game, its jobs, and what the last move sent.
pub(super) type MoveCheckpoints =
    Checkpoints<(f64, Option<Sand>, bool), Move, (Game, Vec<Run>, u64)>;

/// A play under way.
#[derive(Clone)]
pub(super) struct Game {
    pub simulation: Simulation,
    pub unit: f64,
    pub sand: Option<Sand>,
    /// How many more jobs the moves may send.
    pub room: u64,
}

pub(super) struct Checkpoints<Start, Step, State> {
    start: Option<Start>,
    steps: Vec<Step>,
    /// Each state, with the number of steps before it.
    marks: Vec<(usize, State)>,
}

impl<Start, Step, State> Default for Checkpoints<Start, Step, State> {
    fn default() -> Self {
        Self { start: None, steps: Vec::new(), marks: Vec::new() }
    }
}

impl<Start: PartialEq, Step: Copy + PartialEq, State: Clone> Checkpoints<Start, Step, State> {
    /// Turns to a new play. Returns how many of its steps are played already, and their state.
    pub fn resume(&mut self, start: Start, steps: &[Step]) -> Option<(usize, State)> {
        let shared = self.steps.iter().zip(steps).take_while(|(old, new)| old == new).count();
        let is_same_start = self.start.replace(start) == self.start;
        self.marks.retain(|&(done, _)| is_same_start && done <= shared);
        steps.clone_into(&mut self.steps);
        self.marks.last().cloned()
    }

    /// Keeps the state after the first `done` steps of the present play.
    pub fn mark(&mut self, done: usize, state: State) {
        self.marks.push((done, state));
    }
}

#[cfg(test)]
mod tests {
    use crate::budget::Budget;
    use crate::hunt::moves::{Mutator, Player, edit};
    use rand::SeedableRng;

    #[test]
    fn a_play_that_goes_on_from_a_mark_is_the_one_that_starts_anew() {
        let (rng, mutator) =
            (&mut rand_chacha::ChaCha8Rng::seed_from_u64(1), Mutator::FINEST.within(20));
        let new = || Player::new(&Default::default(), 24, Budget::unlimited()).unwrap();
        let (mut player, mut strategy) = (new(), mutator.random(rng));
        for _ in 0..400 {
            mutator.mutate(&mut strategy, rng);
            let [resumed, anew] = [&mut player, &mut new()].map(|it| it.record(&strategy).unwrap());
            let (Some(resumed), Some(anew)) = (resumed, anew) else { continue };
            assert_eq!((&resumed.runs, resumed.score), (&anew.runs, anew.score));
            let seen = player.observe(anew.sand, anew.sizes()).unwrap().unwrap();
            let sizes = edit(&mut player, &seen, rng);
            let [resumed, anew] = [&mut player, &mut new()]
                .map(|it| it.observe(anew.sand, sizes.clone()).unwrap().unwrap().machines);
            assert_eq!(resumed, anew);
        }
    }
}
