//! Reads any bytes as a job file.
#![no_main]
#![forbid(unstable_features)]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ratiohunt::fuzz_readers(bytes));
