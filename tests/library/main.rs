//! Tests of the public API.

mod adversaries;
mod algorithms;
mod black_box;
mod results;
mod search;
