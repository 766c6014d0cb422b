//! Reads any bytes as a witness, and checks it.
#![no_main]
#![forbid(unstable_features)]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ratiohunt::fuzz_witness(bytes));
