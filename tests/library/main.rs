//! Tests of the public API.

mod algorithms;
mod black_box;
mod results;
mod search;
