//! The block LP of section 4 of the paper, which covers every m above x(x − 2).

use super::kickstart::{Inequality, Options};
use super::number::Number;
use super::theorem::{Constants, Theorem};

/// Two ways to read the block LP of section 4 of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlockLp {
    /// The final LP as printed, which leaves out the elevating jobs of the first block.
    Printed,
    /// With those jobs, as in (4.10).
    Full,
}

/// The last block stands at T, and the other x − 1 act as the machines of step 5 do.
pub(crate) fn proves<N: Number>(
    theorem: Theorem,
    x: usize,
    reading: BlockLp,
    mut choose: impl FnMut(usize, Options<N>) -> Option<usize>,
) -> bool {
    let Ok(constants) = Constants::<N>::new(theorem) else { return false };
    let (blocks, growth) = (x - 1, constants.growth(x - 1));
    let mut work_left = N::whole(x as u64) - constants.tall;
    for short in 1..blocks {
        let room = work_left / N::whole(blocks as u64);
        let mean = |p: usize| constants.tall - constants.shortfall(room) * N::ratio(short, p);
        if mean(blocks).exceeds(room) {
            return true;
        }
        let options = |p: usize| {
            Inequality::refusal(
                &constants,
                *growth.get(p).filter(|_| (short..blocks).contains(&p))?,
                mean(p),
                room,
                N::whole(0),
            )
        };
        match choose(short, &options).and_then(options) {
            Some(Inequality { rate, need }) if need.exceeds(rate * constants.half) => {
                if short > 1 || reading == BlockLp::Full {
                    work_left = work_left - (need / rate).floor();
                }
            }
            _ => return false,
        }
    }
    false
}
