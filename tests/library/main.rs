//! Tests of the public API.

mod algorithms;
mod results;
mod search;
