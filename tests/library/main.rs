//! Tests of the public API.

mod algorithms;
mod literal;
mod search;
