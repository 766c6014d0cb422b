//! The engine that finds an adversary: a lower bound for every deterministic online algorithm.
//!
//! An adversary is layers of m jobs, and a packing at each point where it may stop. The engine
//! takes turns at two steps: an LP chooses the sizes, and the OPT solver the packings.

mod draft;
mod engine;
mod exact;
mod kick;
mod patterns;
mod repack;
mod resize;
mod tuned;
mod walk;

pub(super) use engine::LayerEngine;
