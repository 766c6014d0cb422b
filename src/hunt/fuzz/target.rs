//! The glue between a [`RatioFuzzer`](super::RatioFuzzer) and libFuzzer.

/// Makes a whole fuzz target from an expression that gives a `Result<`[`RatioFuzzer`]`>`. The crate
/// that uses it must depend on `libfuzzer-sys`. `fuzz/fuzz_targets/rare_branch.rs` is an example.
///
/// [`RatioFuzzer`]: crate::fuzz::RatioFuzzer
#[macro_export]
macro_rules! ratio_fuzz_target {
    ($fuzzer:expr) => {
        const _: () = {
            use ::std::sync::atomic::{AtomicU8, Ordering};
            use ::std::sync::{LazyLock, Mutex};
            use $crate::fuzz::FEEDBACK_COUNTERS;

            // libFuzzer treats these as coverage. It looks for the section on ELF platforms only.
            #[used]
            #[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
            static COUNTERS: [AtomicU8; FEEDBACK_COUNTERS] =
                [const { AtomicU8::new(0) }; FEEDBACK_COUNTERS];

            static FUZZER: LazyLock<Mutex<$crate::fuzz::RatioFuzzer>> =
                LazyLock::new(|| Mutex::new(or_quit((|| $fuzzer)())));
            static FEEDBACK: LazyLock<bool> = LazyLock::new(|| {
                ::std::env::var_os("RATIOHUNT_FEEDBACK").is_none_or(|it| it != "0")
            });

            fn or_quit<T>(outcome: $crate::Result<T>) -> T {
                outcome.unwrap_or_else(|error| {
                    eprintln!("error: {error}");
                    ::std::process::exit(2)
                })
            }

            fn deliver(bytes: Vec<u8>, out: &mut [u8]) -> usize {
                let length = bytes.len().min(out.len());
                out[..length].copy_from_slice(&bytes[..length]);
                length
            }

            ::libfuzzer_sys::fuzz_target!(init: { LazyLock::force(&FUZZER); }, |bytes: &[u8]| {
                let counter = or_quit(FUZZER.lock().unwrap().run(bytes));
                if let Some(counter) = counter.filter(|_| *FEEDBACK) {
                    COUNTERS[counter].store(1, Ordering::Relaxed);
                }
            });

            ::libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8],
                                            length: usize,
                                            most: usize,
                                            seed: u32| {
                let mutate = ::libfuzzer_sys::fuzzer_mutate;
                let changed = FUZZER.lock().unwrap().mutate(&bytes[..length], seed, most, mutate);
                deliver(changed, bytes)
            });

            ::libfuzzer_sys::fuzz_crossover!(|first: &[u8],
                                              second: &[u8],
                                              out: &mut [u8],
                                              seed: u32| {
                let searched = FEEDBACK.then(|| FUZZER.lock().unwrap().climb(seed)).flatten();
                deliver(searched.unwrap_or_else(|| $crate::fuzz::cross(first, second, seed)), out)
            });
        };
    };
}
