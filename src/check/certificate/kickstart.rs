//! The chain for one m: steps 1 to 7 of docs/proof.md, under the same letters.
//!
//! It looks for nothing itself. Any breakpoints give a valid argument, and good ones give one
//! that gets far.

use super::number::Number;
use super::theorem::{Constants, Gap, Theorem, accepted_ratio};
use crate::check::scope::Scope;

pub(crate) enum Chain<N> {
    /// The theorem is proved.
    Closed,
    Stalled(Stall<N>),
}

impl<N> Chain<N> {
    /// Leaves it to `finish` to prove the theorem, unless the chain has.
    pub fn or_else(self, finish: impl FnOnce(Stall<N>) -> Result<(), Gap>) -> Result<(), Gap> {
        if let Self::Stalled(stall) = self { finish(stall) } else { Ok(()) }
    }
}

/// What a chain has shown by the time that it can go no further. The claims start from here.
#[derive(Clone, Copy)]
pub(crate) struct Stall<N> {
    pub gap: Gap,
    pub constants: Constants<N>,
    /// s* is at least this; for large m, s*/m is above this many blocks.
    pub reach: usize,
    /// Step 7: one D that holds from e_{s*} to the end.
    pub shortfall: N,
}

/// `rate · e ≥ need`, for the size e of an elevating job.
#[derive(Clone, Copy)]
pub(crate) struct Inequality<N> {
    pub rate: N,
    pub need: N,
}

impl<N: Number> Inequality<N> {
    /// Step 5, from the mean of the machines below the breakpoint and the growth Q above it.
    /// `slice` is 1/m.
    #[inline]
    pub fn refusal(
        constants: &Constants<N>,
        growth: N,
        mean: N,
        room: N,
        slice: N,
    ) -> Option<Self> {
        let Constants { gamma, lambda, .. } = *constants;
        let weight = gamma + lambda - growth * lambda;
        let rate = growth - N::whole(1) - gamma * slice;
        let need = growth * gamma * mean - weight * room;
        weight.exceeds(N::whole(0)).then_some(Self { rate, need })
    }
}

/// What a caller may ask of a step: the inequality that each breakpoint would give.
pub(crate) type Options<'a, N> = &'a dyn Fn(usize) -> Option<Inequality<N>>;

/// Runs the chain on `machines`, if `choose` names the breakpoint for each s.
pub(crate) fn chain<N: Number>(
    theorem: Theorem,
    machines: usize,
    mut choose: impl FnMut(usize, Options<N>) -> Option<usize>,
) -> Result<Chain<N>, Gap> {
    if theorem.ratio.to_big() < accepted_ratio(theorem.alpha, theorem.phi, machines) {
        return Err(Gap { step: 1, at: None, cause: "a job on a tall machine can cost more" });
    }
    if theorem.ratio >= Scope::One(machines).ceiling() {
        return Ok(Chain::Closed);
    }
    let constants = Constants::<N>::new(theorem)?;
    let (growth, slice) = (constants.growth(machines), N::ratio(1, machines));
    let (m, mut work_left) = (N::whole(machines as u64), N::whole(machines as u64 - 1));
    let mut later_shortfall = constants.half;
    for short in 1..=machines {
        let room = work_left * slice;
        let shortfall = constants.shortfall(room);
        let deficit = shortfall * N::whole(short as u64);
        let largest_possible = work_left - (m * constants.tall - deficit);
        if N::whole(0).exceeds(largest_possible) {
            return Ok(Chain::Closed);
        }
        let options = |p: usize| {
            let mean = (short..machines)
                .contains(&p)
                .then(|| constants.tall - deficit / N::whole(p as u64))?;
            Inequality::refusal(&constants, growth[p], mean, room, slice)
        };
        let stall = |step, cause| {
            let gap = Gap { step, at: Some(short), cause };
            let shortfall = shortfall.greatest(later_shortfall);
            Ok(Chain::Stalled(Stall { gap, constants, reach: short, shortfall }))
        };
        let Some(Inequality { rate, need }) = choose(short, &options).and_then(options) else {
            return stall(5, "it has no valid breakpoint");
        };
        if need.exceeds(rate * largest_possible) {
            return Ok(Chain::Closed);
        }
        if !need.exceeds(rate * constants.half) {
            return stall(6, "the job is not forced above ½");
        }
        let size = (need / rate).floor();
        later_shortfall = later_shortfall.greatest(constants.shortfall_after(size, room));
        work_left = work_left - size;
    }
    Err(Gap { step: 6, at: None, cause: "the chain ends without a contradiction" })
}
