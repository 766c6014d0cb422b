//! Section 6 of the paper, for any α.
//!
//! With OPT = 1 and a target ratio of 1 + T, the paper's own conditions fix every parameter:
//! short machines stand at a = T − ½, their share λ lets the tall ones refuse a job of size ½
//! (6.5), and the sand is as deep as phase 2 allows (6.3). T is then the largest that packs.

use crate::budget::Budget;
use crate::check::{CheckedWitness, Result, Rule};
use crate::hunt::moves::{Action, Count, Move, Mutator, Player, Ramp, Sequence, Strategy};
use crate::subject::Algorithm;

/// For an algorithm that has no α, and resembles none that has.
const PAPER_ALPHA: f64 = 1.9378;
const GRAINS: u32 = 32;
/// The bound on the sand's depth holds for a fluid on infinitely many machines.
const DEPTH_SAFETY: f64 = 0.97;
const BISECTIONS: usize = 20;

struct Shape {
    alpha: f64,
    machines: usize,
    mutator: Mutator,
}

impl Shape {
    fn new(algorithm: &Algorithm, rule: Option<Rule>, machines: usize) -> Self {
        let alpha = rule.and_then(Rule::alpha).map_or(PAPER_ALPHA, |alpha| alpha.to_f64());
        Self { alpha, machines, mutator: Mutator::suited_to(algorithm, machines) }
    }

    /// The fewest short machines for which the tallest refuses the first two jobs of phase 4.
    fn short_machines(&self, target: f64) -> usize {
        let share = 2.0 * (target - (target + 0.5) / self.alpha);
        ((share * (self.machines - 1) as f64) as usize + 2).min(self.machines - 2)
    }

    fn strategy(&self, target: f64) -> Strategy {
        let (alpha, short) = (self.alpha, target - 0.5);
        let share = self.short_machines(target) as f64 / self.machines as f64;
        let refusal = (2.0 - alpha * share) / (1.0 + share.powf(alpha - 1.0) - share.powf(alpha));
        // No machine may start above a, or phase 3 would begin on the short ones.
        let depth = (DEPTH_SAFETY * short / alpha * refusal.min(1.0)).max(0.01);
        let moves = vec![
            Move::new(Action::Steer, Count::Share(share), short),
            Move::new(Action::Steer, Count::Rest, target),
            Move::new(Action::Steer, Count::Rest, target),
        ];
        Strategy::new(Some((self.mutator.sand(GRAINS), depth)), moves, true)
    }
}

/// Two freer versions of the shape, with a guess at T, for a search to tune.
pub(crate) fn outlines(algorithm: &Algorithm, machines: usize) -> Vec<Strategy> {
    if machines < 4 {
        return Vec::new();
    }
    let target = PAPER_ALPHA - 1.0 - 0.6 / machines as f64;
    // The tall machines of phase 3 need not stay level.
    let mut sloped = Shape::new(algorithm, algorithm.rule(), machines).strategy(target);
    sloped.moves[1].ramp = Some(Ramp { knee: 0.75, rise: 0.0, bend: 0.0 });
    // With short machines to spare, phases 3 and 4 are one move, and no count has to be exact.
    let ramp = Some(Ramp { knee: 0.5, rise: 0.2, bend: 0.5 });
    let moves = vec![
        Move::new(Action::Steer, Count::Share(0.6), target - 0.5),
        Move { ramp, ..Move::new(Action::Steer, Count::Share(1.0), target) },
    ];
    vec![Strategy::new(sloped.sand.map(|sand| (sand, 0.15)), moves, true), sloped]
}

/// `None` if `stop` ends it before anything is played.
pub(super) fn build(
    algorithm: &Algorithm,
    machines: usize,
    stop: &Budget,
) -> Result<Option<CheckedWitness>> {
    let rule = match algorithm.rule() {
        None => crate::hunt::stand_in::nearest_rule(algorithm, machines, stop)?,
        own => own,
    };
    let shape = Shape::new(algorithm, rule, machines);
    // A black box is slow to steer, so the rule that it resembles helps to find T.
    let rehearsal = rule
        .map_or_else(|| algorithm.clone(), |rule| Algorithm::new(rule).stopping_with(algorithm));
    let player = &mut Player::new(&rehearsal, machines, stop.clone())?;
    let (mut fits, mut too_high, mut best) = (0.55, 1.0, None::<Sequence>);
    for _ in 0..BISECTIONS {
        let target = f64::midpoint(fits, too_high);
        let strategy = shape.strategy(target);
        let Some(played) = play(player, &strategy, shape.short_machines(target))? else { break };
        let packs = (played.score.capacity as f64) < strategy.unit * (1.0 + 1e-7);
        if packs {
            fits = target
        } else {
            too_high = target
        }
        if best.as_ref().is_none_or(|best| played.score.ratio() > best.score.ratio()) {
            best = Some(played);
        }
    }
    best.map(|played| played.certify(algorithm)).transpose()
}

/// Plays the phases, and packs them as in 6.6. Off-line, the last job has a machine of its own,
/// the two jobs of size ½ share one, and phase 2, largest first, joins phase 3, smallest first.
/// If the algorithm strays from the phases, the general packing stands.
fn play(player: &mut Player, strategy: &Strategy, short: usize) -> Result<Option<Sequence>> {
    let Some(played) = player.record(strategy)? else { return Ok(None) };
    let m = played.machines;
    if played.runs.len() != short + m + 1 {
        return Ok(Some(played));
    }
    let sorted = |range: std::ops::Range<usize>| {
        let mut runs = played.runs[range].to_vec();
        runs.sort_unstable();
        runs
    };
    let (second, third, fourth) = (sorted(0..short), sorted(short..m), sorted(m..m + short));
    let mut bins: Vec<_> = third.iter().chain(&fourth[2..]).map(|&job| vec![job]).collect();
    bins.iter_mut().zip(second.iter().rev()).for_each(|(bin, &job)| bin.push(job));
    bins.extend([fourth[..2].to_vec(), vec![played.runs[m + short]]]);
    let tallest = bins.iter().map(|bin| bin.iter().map(|job| job.size).sum()).max();
    let fits = tallest <= Some(played.score.capacity);
    Ok(Some(if fits { Sequence { bins, ..played } } else { played }))
}
