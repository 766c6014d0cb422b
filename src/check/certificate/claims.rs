//! The claims for one m: steps 8 and 9 of docs/proof.md.

use super::kickstart::Stall;
use super::multipliers::{self, Round};
use super::number::Number;
use super::theorem::{Constants, Gap};
use serde::{Deserialize, Serialize};

/// Cuts and claims count machines in this many parts.
pub(crate) const PARTS: u64 = 1 << 20;

/// The breakpoint p and the claim d.
pub(crate) type Step = (usize, u64);

/// How the proof for one m goes on from where its chain stalls.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Claims {
    /// A step for each s from K down to 1.
    Path(Vec<Step>),
    /// A round for each s from 1 up to K.
    Multipliers(Vec<Round>),
}

/// `constant + slope · u`, where u = e_s − λμ is not known.
#[derive(Clone, Copy)]
pub(crate) struct Linear<N> {
    pub constant: N,
    pub slope: N,
}

impl<N: Number> Linear<N> {
    fn plus(self, factor: N, other: Self) -> Self {
        let constant = self.constant + factor * other.constant;
        Self { constant, slope: self.slope + factor * other.slope }
    }
}

/// Adds up the work that the claims account for.
pub(crate) struct Ledger<N> {
    stall: Stall<N>,
    pub machines: usize,
    pub feedback: N,
    growth: Vec<N>,
}

impl<N: Number> Ledger<N> {
    pub fn new(stall: Stall<N>, machines: usize) -> Self {
        let constants = stall.constants;
        Self {
            stall,
            machines,
            feedback: constants.feedback(machines),
            growth: constants.growth(machines),
        }
    }

    /// E(y): the least work above T on the machines from the breakpoint up to the cut.
    pub fn excess(&self, short: usize, p: usize, cut: u64) -> Linear<N> {
        let Constants { tall, beta, gamma, .. } = self.stall.constants;
        let j = (cut / PARTS) as usize;
        if j < p {
            return Linear { constant: N::whole(0), slope: N::whole(0) };
        }
        let (rank, part) = (N::whole(j as u64), N::whole(cut % PARTS) / N::whole(PARTS));
        let deficit = self.stall.shortfall * N::whole(short as u64);
        let (growth, mean) = (self.growth[p] / self.growth[j], tall - deficit / N::whole(p as u64));
        let span = rank + part * beta;
        Linear {
            constant: span * growth * mean - (rank + part) * tall + deficit,
            slope: span * (N::whole(1) - growth) / gamma - part,
        }
    }

    /// Step 8: the least that X rises, beyond κX, as e_s arrives and the cut falls by `claim`.
    pub fn gain(&self, short: usize, p: usize, cut: u64, claim: u64) -> Linear<N> {
        let (zero, one, kappa) = (N::whole(0), N::whole(1), self.feedback);
        let level = N::whole(self.machines as u64) * self.stall.constants.tall;
        Linear { constant: kappa * level, slope: one + kappa }
            .plus(one + kappa, self.excess(short, p, cut))
            .plus(zero - one, self.excess(short, p, cut - claim))
    }

    /// Step 9: the work that the path accounts for, less the m − 1 that there can be.
    pub fn surplus(&self, path: &[Step]) -> Result<N, Gap> {
        let Stall { constants, reach, shortfall, .. } = self.stall;
        let (m, first) = (self.machines as u64, path.len());
        let gap = |short, cause| Err(Gap { step: 8, at: Some(short), cause });
        if first > reach {
            return gap(first, "the chain does not show that s* is so large");
        }
        let (mut cut, mut claimed) = (m * PARTS, N::whole(0) - shortfall * N::whole(first as u64));
        for (short, &(p, claim)) in (1..=first).rev().zip(path) {
            if p < short || cut.saturating_sub(claim) < short as u64 * PARTS {
                return gap(short, "the breakpoint or the claim is among the short machines");
            }
            let Linear { constant, slope } = self.gain(short, p, cut, claim);
            claimed =
                claimed + self.feedback * claimed + constant + constants.least_multiple(slope);
            cut -= claim + PARTS;
        }
        Ok(N::whole(m) * constants.tall + claimed - N::whole(m - 1))
    }
}

impl Claims {
    /// Finishes a proof whose chain has stalled.
    pub fn prove<N: Number>(&self, stall: Stall<N>, machines: usize) -> Result<(), Gap> {
        let (step, surplus) = match self {
            Self::Path(path) => (9, Ledger::new(stall, machines).surplus(path)?),
            Self::Multipliers(rounds) => (10, multipliers::surplus(stall, machines, rounds)?),
        };
        let gap = Gap { step, at: None, cause: "the claimed work does not exceed m − 1" };
        surplus.exceeds(N::whole(0)).then_some(()).ok_or(gap)
    }
}
