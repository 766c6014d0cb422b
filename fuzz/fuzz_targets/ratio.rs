//! Hunts for a ratio above the bound. docs/fuzzing.md lists the settings.
#![no_main]
#![forbid(unstable_features)]

use libfuzzer_sys::{fuzz_crossover, fuzz_mutator, fuzz_target};
use ratiohunt::fuzz::{self, FEEDBACK_COUNTERS, RatioFuzzer};
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{LazyLock, Mutex};

/// libFuzzer treats these as coverage. It looks for the section on ELF platforms only.
#[used]
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
static COUNTERS: [AtomicU8; FEEDBACK_COUNTERS] = [const { AtomicU8::new(0) }; FEEDBACK_COUNTERS];

static FUZZER: LazyLock<Mutex<RatioFuzzer>> =
    LazyLock::new(|| Mutex::new(RatioFuzzer::from_env().unwrap_or_else(|error| quit(error))));
static FEEDBACK: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("RATIOHUNT_FEEDBACK").is_none_or(|value| value != "0"));

fn quit(error: ratiohunt::Error) -> ! {
    eprintln!("error: {error}");
    std::process::exit(2)
}

fn deliver(bytes: Vec<u8>, out: &mut [u8]) -> usize {
    let length = bytes.len().min(out.len());
    out[..length].copy_from_slice(&bytes[..length]);
    length
}

fuzz_target!(init: { LazyLock::force(&FUZZER); }, |bytes: &[u8]| {
    let counter = FUZZER.lock().unwrap().run(bytes).unwrap_or_else(|error| quit(error));
    if let Some(counter) = counter.filter(|_| *FEEDBACK) {
        COUNTERS[counter].store(1, Ordering::Relaxed);
    }
});

fuzz_mutator!(|bytes: &mut [u8], length: usize, most: usize, seed: u32| {
    deliver(fuzz::mutate_within(&bytes[..length], seed, most), bytes)
});

fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
    let climbed = FEEDBACK.then(|| FUZZER.lock().unwrap().climb(seed)).flatten();
    deliver(climbed.unwrap_or_else(|| fuzz::cross(first, second, seed)), out)
});
