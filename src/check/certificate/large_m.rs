//! The proof for every m from [`FIRST_LARGE`] on, at once: steps 7 to 9 of docs/proof.md.

use super::kickstart::{Constants, Gap, Inequality, Options, Theorem};
use super::number::Number;
use crate::check::scope::Scope;

pub(crate) const FIRST_LARGE: usize = 256;
/// The share s/m of short machines is cut into this many blocks. Breakpoints are in the same unit.
pub(crate) const BLOCKS: usize = 1 << 20;
/// This many blocks in a row use one breakpoint.
const SHARING: usize = 256;
const SERIES_TERMS: u64 = 60;

/// At most `y^-power`, for 0 < y ≤ 1: both series have positive terms, and are cut short.
fn inverse_power<N: Number>(y: N, power: N) -> N {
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

/// Step 8: the least that Q can be for a breakpoint y, as m grows without end and at the first m.
fn growth<N: Number>(constants: &Constants<N>, y: N) -> [N; 2] {
    let one = N::whole(1);
    let limit = inverse_power(y, constants.gamma.least(one));
    [limit, limit * (one - ((one + one) / y - one) * N::ratio(1, FIRST_LARGE))]
}

/// The size that every elevating job of a block must reach.
fn least_size<N: Number>(constants: &Constants<N>, growth: [N; 2], mean: N, room: N) -> Option<N> {
    let at = |growth, slice| {
        let Inequality { rate, need } = constants.refusal(growth, mean, room, slice)?;
        rate.exceeds(N::whole(0)).then(|| need / rate)
    };
    let refused = at(growth[0], N::whole(0))?.least(at(growth[1], N::ratio(1, FIRST_LARGE))?);
    Some(refused.least(constants.excess() * mean))
}

/// Proves the theorem for all large m, if `choose` names each breakpoint.
pub(crate) fn prove<N: Number>(
    theorem: Theorem,
    mut choose: impl FnMut(usize, Options<N>) -> Option<usize>,
) -> Result<(), Gap> {
    if theorem.ratio < theorem.alpha {
        return Err(Gap { step: 1, at: None, cause: "a job on a tall machine can cost α" });
    }
    if theorem.ratio >= Scope::All.ceiling() {
        return Ok(());
    }
    let constants = Constants::<N>::new(theorem).ok_or(Gap::OUT_OF_RANGE)?;
    let (one, width) = (N::whole(1), N::ratio(1, BLOCKS));
    // Step 7 needs the first size and all later rises to add up to 1 at most.
    let (mut size, mut rise_left) = (N::whole(0), one);
    let mut room = one;
    for start in (0..BLOCKS - BLOCKS / FIRST_LARGE).step_by(SHARING) {
        let (end, shortfall) = (start + SHARING, constants.shortfall(room));
        let reach = N::ratio(start, BLOCKS) + N::ratio(1, FIRST_LARGE);
        if (constants.tall - shortfall * reach).exceeds(room) {
            return Ok(());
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
        let gap = |block: usize, cause| Gap { step: 8, at: Some(block + 1), cause };
        let chosen = choose(end, &preview).and_then(|p| Some((p, growth_at(p)?)));
        let (p, growth) = chosen.ok_or(gap(start, "it has no valid breakpoint"))?;
        for block in start..end {
            let least = least_size(&constants, growth, mean(block, p), room)
                .ok_or(gap(block, "the rate or the weight is not positive"))?;
            // The first size leaves a tenth for the rises that come near the end.
            let most = if block == 0 { N::ratio(9, 10) } else { size + rise_left };
            let next = least.least(most).floor();
            if !next.exceeds(constants.half) {
                return Err(gap(block, "the job is not forced above ½"));
            }
            rise_left = rise_left - (next - next.least(size));
            (size, room) = (next, room - next * width);
        }
    }
    Err(Gap { step: 9, at: None, cause: "the chain ends without a contradiction" })
}
