//! The block LP of section 4 of the paper, which covers every m above x(x − 2).

use super::climb::{Climber, least};
use super::kickstart::{Constants, Inequality, Options, Theorem};
use super::number::{Interval, Number};
use super::{ALPHA_PARTS, at_alpha};
use crate::Fraction;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// The final LP as printed, which leaves out the elevating jobs of the first block.
    Printed,
    /// With those jobs, as in (4.10).
    Full,
}

/// The last block stands at T, and the other x − 1 act as the machines of step 5 do.
fn proves<N: Number>(
    theorem: Theorem,
    x: usize,
    reading: Reading,
    mut choose: impl FnMut(usize, Options<N>) -> Option<usize>,
) -> bool {
    let Some(constants) = Constants::<N>::new(theorem) else { return false };
    let (blocks, growth) = (x - 1, constants.growth(x - 1));
    let mut work_left = N::whole(x as u64) - constants.tall;
    for short in 1..blocks {
        let room = work_left / N::whole(blocks as u64);
        let mean = |p: usize| constants.tall - constants.shortfall(room) * N::ratio(short, p);
        if mean(blocks).exceeds(room) {
            return true;
        }
        let options = |p: usize| {
            constants.refusal(
                *growth.get(p).filter(|_| (short..blocks).contains(&p))?,
                mean(p),
                room,
                N::whole(0),
            )
        };
        match choose(short, &options).and_then(options) {
            Some(Inequality { rate, need }) if need.exceeds(rate * constants.half) => {
                if short > 1 || reading == Reading::Full {
                    work_left = work_left - (need / rate).floor();
                }
            }
            _ => return false,
        }
    }
    false
}

/// The smallest α below 2 that x blocks prove α-competitive.
pub(crate) fn smallest_alpha(x: usize, reading: Reading) -> Option<Fraction> {
    let propose = |parts| {
        let mut climber = Climber::below(x - 1);
        proves(at_alpha(parts), x, reading, |s, options| climber.choose(s, options))
            .then_some(climber.chosen)
    };
    let parts = least(ALPHA_PARTS * 3 / 2, 2 * ALPHA_PARTS, |parts| propose(parts).is_some());
    let mut next = propose(parts)?.into_iter();
    proves::<Interval>(at_alpha(parts), x, reading, |_, _| next.next())
        .then(|| at_alpha(parts).alpha)
}
