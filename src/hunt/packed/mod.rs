//! The hunt for an offline scheduler's worst case.
//!
//! Such cases are short, exact and perfectly packed. So it starts from a packing, and moves work
//! inside it: OPT is then known without a solver.

mod climb;
mod list;
mod moves;
mod polish;
mod shrink;
mod tester;

pub(crate) use climb::{Annealer, climb};
pub(crate) use list::{Job, PackedList};
pub(crate) use moves::{fresh, step};
pub(crate) use shrink::simplify;
pub(crate) use tester::{Tested, Tester, resembling};
