//! Tests that drive the real binary.
#![cfg(feature = "cli")]

mod adversary;
mod bound;
mod campaign;
mod construct;
mod drawing;
mod eval;
mod exec;
#[cfg(unix)]
mod gate;
mod input;
mod models;
mod offline;
mod opt;
mod outputs;
#[cfg(unix)]
mod passes;
#[cfg(unix)]
mod records;
mod released;
mod replay;
mod rival;
mod saved;
mod search;
#[cfg(unix)]
mod splitters;
mod stopping;
mod support;
