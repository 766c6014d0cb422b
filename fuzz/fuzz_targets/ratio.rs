//! Hunts for a ratio above the bound. docs/fuzzing.md lists the settings.
#![no_main]
#![forbid(unstable_features)]

ratiohunt::ratio_fuzz_target!(ratiohunt::fuzz::RatioFuzzer::from_env());
