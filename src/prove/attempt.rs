//! One try, in floating point, at the choices that prove one theorem.

use super::climb::Climber;
use super::shape::Shape;
use super::{dual, path};
use crate::check::certificate::Choices;
use crate::check::certificate::claims::{Claims, Ledger};
use crate::check::certificate::kickstart::{self, Chain, Stall};
use crate::check::certificate::large_m::{self, BLOCKS, FIRST_LARGE};
use crate::check::certificate::large_m_claims;
use crate::check::certificate::multipliers::{self, Round};
use crate::check::certificate::theorem::Theorem;
use crate::check::{Fraction, Scope};

/// Multipliers gain less than this, over m², on a path.
const GAIN_ON_A_PATH: f64 = 0.5;
/// On more machines they would gain about 10⁻⁵ at most.
const MOST_MACHINES_FOR_LP: usize = 100;
/// Multipliers hold for every ratio, and the best ones serve well for another that is this near.
const NEAR: f64 = 5e-5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    /// The paper's own argument.
    ChainAlone,
    ChainAndClaims,
}

#[derive(Default)]
pub(super) struct Attempt {
    /// `None` if it failed.
    pub choices: Option<Choices>,
    /// About how much lower the ratio could be. It is negative if the ratio must rise.
    pub slack: Option<f64>,
}

impl Attempt {
    fn new(choices: Choices, slack: Option<f64>) -> Self {
        Self { choices: slack.is_none_or(|slack| slack > 0.0).then_some(choices), slack }
    }
}

/// Tries ratios for one algorithm and scope.
pub(super) struct Prover {
    method: Method,
    scope: Scope,
    parameters: (Fraction, Fraction),
    /// The last multipliers, and where they were found. They cost far more than all else.
    solved: Option<(Stall<f64>, Vec<Round>)>,
}

impl Prover {
    /// `parameters` are α and φ.
    pub fn new(method: Method, scope: Scope, parameters: (Fraction, Fraction)) -> Self {
        Self { method, scope, parameters, solved: None }
    }

    pub fn attempt(&mut self, ratio: Fraction) -> Attempt {
        let (alpha, phi) = self.parameters;
        let theorem = Theorem { alpha, phi, ratio };
        match self.scope.machines() {
            Some(machines) => self.for_one(machines, theorem),
            None => self.for_all(theorem),
        }
    }

    fn for_one(&mut self, machines: usize, theorem: Theorem) -> Attempt {
        let mut climber = Climber::below(machines);
        let chain = match machines {
            1 => Ok(Chain::Closed),
            _ => kickstart::chain(theorem, machines, |s, options| climber.choose(s, options)),
        };
        let (claims, slack) = match chain {
            Ok(Chain::Closed) => (None, None),
            Ok(Chain::Stalled(stall)) if self.method == Method::ChainAndClaims => {
                let (claims, slack) = self.best_claims(stall, machines);
                (Some(claims), Some(slack))
            }
            _ => return Attempt::default(),
        };
        let (breakpoints, claims) = (vec![climber.chosen], vec![claims]);
        Attempt::new(Choices { breakpoints, claims, ..Choices::default() }, slack)
    }

    fn for_all(&self, theorem: Theorem) -> Attempt {
        let mut climber = Climber::below(BLOCKS);
        let chain = large_m::chain(theorem, |s, options| climber.choose(s, options));
        let (large_m_claims, slack) = match chain {
            Ok(Chain::Closed) => (Vec::new(), None),
            Ok(Chain::Stalled(stall)) if self.method == Method::ChainAndClaims => {
                let shape = Shape::best(&stall, stall.reach as f64 / BLOCKS as f64, 0.0);
                let shares = shape.shares_of_groups();
                let Ok([limit, first]) = large_m_claims::surplus(stall, &shares) else {
                    return Attempt::default();
                };
                (shares, Some(slack_of(limit.min(first), &stall, &shape)))
            }
            _ => return Attempt::default(),
        };
        let large = Choices { large_m: climber.chosen, large_m_claims, ..Choices::default() };
        let mut attempt = Attempt::new(large, slack);
        if let Some(all) = &mut attempt.choices {
            for m in 1..FIRST_LARGE {
                let one =
                    Self::new(self.method, Scope::One(m), self.parameters).for_one(m, theorem);
                let Some(one) = one.choices else { return Attempt::default() };
                all.breakpoints.extend(one.breakpoints);
                all.claims.extend(one.claims);
            }
        }
        attempt
    }

    /// The claims, and their slack.
    fn best_claims(&mut self, stall: Stall<f64>, machines: usize) -> (Claims, f64) {
        let (m, ledger) = (machines as f64, Ledger::new(stall, machines));
        let shape = Shape::best(&stall, stall.reach as f64 / m, 1.0 / m);
        let slack = |surplus: Result<f64, _>| {
            slack_of(surplus.unwrap_or(f64::NEG_INFINITY) / m, &stall, &shape)
        };
        let first = ((shape.start * m).round() as usize).clamp(1, stall.reach);
        let path = path::follow(&shape, &ledger, first);
        let by_path = slack(ledger.surplus(&path));
        if machines <= MOST_MACHINES_FOR_LP && (-GAIN_ON_A_PATH / (m * m)..=0.0).contains(&by_path)
        {
            let is_near = |(there, _): &(Stall<f64>, _)| {
                there.reach == stall.reach
                    && (there.constants.tall - stall.constants.tall).abs() < NEAR
            };
            let afresh = || Some((stall, dual::around(&path, &stall, machines)?));
            self.solved = self.solved.take().filter(is_near).or_else(afresh);
            if let Some((_, rounds)) = &self.solved
                && let by_rounds = slack(multipliers::surplus(stall, machines, rounds))
                && by_rounds > by_path
            {
                return (Claims::Multipliers(rounds.clone()), by_rounds);
            }
        }
        (Claims::Path(path), by_path)
    }
}

/// The surplus for each machine grows with T at the rate 1 + (α − 1)ξ.
fn slack_of(surplus: f64, stall: &Stall<f64>, shape: &Shape) -> f64 {
    surplus / (1.0 + (stall.constants.gamma + stall.constants.lambda) * shape.start)
}
