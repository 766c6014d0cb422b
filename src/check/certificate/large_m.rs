//! The chain for every m from [`FIRST_LARGE`] on, at once: steps 11 to 13 of docs/proof.md.

use super::kickstart::{Chain, Inequality, Options, Stall};
use super::number::Number;
use super::theorem::{Constants, Gap, Theorem};
use crate::check::scope::Scope;

pub(crate) const FIRST_LARGE: usize = 256;
/// The share s/m of short machines is cut into this many blocks. Breakpoints are in the same unit.
pub(crate) const BLOCKS: usize = 1 << 20;
/// This many blocks in a row use one breakpoint.
pub(crate) const SHARING: usize = 256;
const SERIES_TERMS: u64 = 60;

/// At most `y^-power`, for 0 < y ≤ 1: both series have positive terms, and are cut short.
pub(super) fn inverse_power<N: Number>(y: N, power: N) -> N {
    let one = N::whole(1);
    let w = (one - y) / (one + y);
    let (mut logarithm, mut term) = (N::whole(0), w + w);
    for k in 0..SERIES_TERMS {
        (logarithm, term) = (logarithm + term / N::whole(2 * k + 1), term * w * w);
    }
    let (mut sum, mut term) = (N::whole(0), one);
    for k in 1..SERIES_TERMS {
        (sum, term) = (sum + term, term * power * logarithm / N::whole(k));
    }
    sum.floor()
}

/// Step 12: the least that Q can be for a breakpoint y, as m grows without end and at the first m.
pub(crate) fn growth<N: Number>(constants: &Constants<N>, y: N) -> [N; 2] {
    let one = N::whole(1);
    let limit = inverse_power(y, constants.gamma.least(one));
    [limit, limit * (one - ((one + one) / y - one) * N::ratio(1, FIRST_LARGE))]
}

/// The size that every elevating job of a block must reach.
pub(crate) fn least_size<N: Number>(
    constants: &Constants<N>,
    growth: [N; 2],
    mean: N,
    room: N,
) -> Option<N> {
    let at = |growth, slice| {
        let Inequality { rate, need } = Inequality::refusal(constants, growth, mean, room, slice)?;
        rate.exceeds(N::whole(0)).then(|| need / rate)
    };
    let refused = at(growth[0], N::whole(0))?.least(at(growth[1], N::ratio(1, FIRST_LARGE))?);
    Some(refused.least((constants.gamma + constants.lambda) * mean))
}

/// Runs the chain for all large m, if `choose` names each breakpoint.
pub(crate) fn chain<N: Number>(
    theorem: Theorem,
    mut choose: impl FnMut(usize, Options<N>) -> Option<usize>,
) -> Result<Chain<N>, Gap> {
    if theorem.ratio < theorem.alpha {
        return Err(Gap { step: 1, at: None, cause: "a job on a tall machine can cost α" });
    }
    if theorem.ratio >= Scope::All.ceiling() {
        return Ok(Chain::Closed);
    }
    let constants = Constants::<N>::new(theorem)?;
    let (one, width) = (N::whole(1), N::ratio(1, BLOCKS));
    // Step 11 needs the first size and all later rises to add up to 1 at most.
    let (mut size, mut rise_left) = (N::whole(0), one);
    let (mut room, mut later_shortfall) = (one, constants.half);
    for start in (0..BLOCKS - BLOCKS / FIRST_LARGE).step_by(SHARING) {
        let (end, shortfall) = (start + SHARING, constants.shortfall(room));
        let reach = N::ratio(start, BLOCKS) + N::ratio(1, FIRST_LARGE);
        if (constants.tall - shortfall * reach).exceeds(room) {
            return Ok(Chain::Closed);
        }
        let mean = |block: usize, p: usize| constants.tall - shortfall * N::ratio(block + 1, p);
        let growth_at =
            |p: usize| (end..BLOCKS).contains(&p).then(|| growth(&constants, N::ratio(p, BLOCKS)));
        let preview = |p: usize| {
            let need = least_size(
                &constants,
                growth_at(p)?,
                mean(start + SHARING / 2, p),
                room - size * width * N::ratio(SHARING, 2),
            )?;
            Some(Inequality { rate: one, need })
        };
        // Only whole groups count towards the reach, so this group's D serves for all that is left.
        let stall = |block: usize, cause| {
            let gap = Gap { step: 12, at: Some(block + 1), cause };
            let shortfall = shortfall.greatest(later_shortfall);
            Ok(Chain::Stalled(Stall { gap, constants, reach: start, shortfall }))
        };
        let chosen = choose(end, &preview).and_then(|p| Some((p, growth_at(p)?)));
        let Some((p, growth)) = chosen else { return stall(start, "it has no valid breakpoint") };
        let (first_room, mut smallest) = (room, one);
        for block in start..end {
            let Some(least) = least_size(&constants, growth, mean(block, p), room) else {
                return stall(block, "the rate or the weight is not positive");
            };
            // The first size leaves a tenth for the rises that come near the end.
            let most = if block == 0 { N::ratio(9, 10) } else { size + rise_left };
            let next = least.least(most).floor();
            if !next.exceeds(constants.half) {
                return stall(block, "the job is not forced above ½");
            }
            rise_left = rise_left - (next - next.least(size));
            (size, smallest, room) = (next, smallest.least(next), room - next * width);
        }
        later_shortfall = later_shortfall.greatest(constants.shortfall_after(smallest, first_room));
    }
    Err(Gap { step: 13, at: None, cause: "the chain ends without a contradiction" })
}
