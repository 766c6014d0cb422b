//! Tests that drive the real binary.
#![cfg(feature = "cli")]

mod replay;
mod support;
