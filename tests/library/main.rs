//! Tests of the public API.

mod adversaries;
mod algorithms;
mod black_box;
mod offline;
mod problems;
mod randomized;
mod results;
mod search;
mod stopping;
