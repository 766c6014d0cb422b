//! Claims on parts of machines, which gain on a path where m is small: step 10 of docs/proof.md.

use super::kickstart::Stall;
use super::number::Number;
use super::theorem::{Constants, Gap};
use serde::{Deserialize, Serialize};

/// A weight of 1, as a certificate writes it.
pub(crate) const UNIT: u32 = 1 << 30;

/// The weights for one s.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Round {
    /// The most that a machine may weigh before e_s arrives.
    pub cap: u32,
    /// π for each tall machine, by rank.
    pub refusals: Vec<u32>,
}

/// The work that the rounds account for, less the m − 1 that there can be. They start at s = 1.
pub(crate) fn surplus<N: Number>(stall: Stall<N>, m: usize, rounds: &[Round]) -> Result<N, Gap> {
    let Stall { constants, reach, shortfall, .. } = stall;
    let Constants { tall, beta, gamma, .. } = constants;
    let (zero, one, kappa) = (N::whole(0), N::whole(1), constants.feedback(m));
    // Definite weights keep the intervals from growing with each round.
    let definite = |weight: N| weight.floor().greatest(zero);
    let read = |units: u32| definite(N::ratio(units as usize, UNIT as usize));
    let level = N::whole(m as u64) * tall;
    let (mut weights, mut work) = (vec![one; m], level);
    for (short, Round { cap, refusals }) in (1..).zip(rounds) {
        let gap = |cause| Err(Gap { step: 10, at: Some(short), cause });
        if short > reach {
            return gap("the chain does not show that s* is so large");
        }
        if short + refusals.len() != m {
            return gap("there is not one multiplier for each tall machine");
        }
        let top = weights[m - 1];
        let (mut kept, mut spread, mut refused) = (read(*cap), kappa * top, zero);
        for (j, &multiplier) in (short..m).zip(refusals).rev() {
            let available = definite(weights[j - 1] + spread);
            let used = read(multiplier).least(available);
            kept = kept.least(available - used);
            weights[j] = kept;
            (spread, refused) = (spread + beta * used / N::whole(j as u64), refused + used);
        }
        work = work + kappa * top * level + gamma * tall * refused
            - shortfall * (top + spread * N::whole(short as u64))
            + constants.least_multiple((one + kappa) * top - refused);
    }
    Ok(work - N::whole(m as u64 - 1))
}
