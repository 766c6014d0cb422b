//! The logic of the `ratio` fuzz target, for use in a target of your own.
//!
//! ```
//! use ratiohunt::fuzz::{self, RatioFuzzer};
//!
//! let mut fuzzer = RatioFuzzer::new("list".parse()?).claim("2".parse()?);
//! let mut bytes = Vec::new();
//! for seed in 0..100 {
//!     bytes = fuzz::mutate(&bytes, seed);
//!     fuzzer.run(&bytes)?;
//! }
//! assert!(fuzzer.best().is_some());
//! # Ok::<(), ratiohunt::Error>(())
//! ```

mod arena;
mod climb;
mod genome;
mod guide;
mod invariants;
mod mutation;
mod offline;
mod raw;
mod settings;

pub use mutation::{cross, mutate, mutate_within};

use crate::budget::Budget;
use crate::check::{CheckedWitness, Error, Fraction, Result, Witness};
use crate::hunt::moves::Rated;
use crate::hunt::shrink::simplify_violation;
use crate::judge::{Finding, Standard};
use crate::store::Corpus;
use crate::subject::Algorithm;
use arena::Arena;
use genome::{Genome, MACHINES};
use guide::Guide;
use offline::OfflineClimb;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::RangeInclusive;

/// Every number that [`RatioFuzzer::run`] returns is below this.
pub const FEEDBACK_COUNTERS: usize = 1 << 16;
const RUNGS: usize = FEEDBACK_COUNTERS / (2 * MACHINES.len());
/// Every record is checked against the invariants, and one in this many other cheap inputs.
const CHECKED_ONE_IN: u64 = 256;
/// One crossover in this many is left to chance.
const BLIND_ONE_IN: u32 = 64;
/// Plays on up to this many machines are cheap, and what works there lifts to more.
const CHEAP_MACHINES: usize = 32;
/// Shrinking a violation may cost about this many evaluations times machines.
const SHRINKING: u64 = 20_000;

/// Plays fuzzer inputs as adversaries, and panics when one breaks the bound.
pub struct RatioFuzzer {
    algorithm: Algorithm,
    claim: Option<Fraction>,
    corpus: Option<Corpus>,
    machines: Option<RangeInclusive<usize>>,
    prints_records: bool,
    arenas: HashMap<usize, Arena>,
    best: Option<CheckedWitness>,
    guide: Option<Guide>,
    offline: OfflineClimb,
    /// For an offline scheduler, the best ratio so far on each m.
    offline_records: HashMap<usize, f64>,
}

impl RatioFuzzer {
    /// The witness with the highest ratio so far, on any number of machines.
    pub fn best(&self) -> Option<&Witness> {
        self.best.as_deref()
    }

    /// The next input of a climb that is guided by the ratios seen so far, or now and then `None`.
    /// Try it in `fuzz_crossover!` before [`cross`]. It builds on all the inputs played, so it does
    /// not belong in `fuzz_mutator!`, which `cargo fuzz tmin` needs to follow its own input.
    pub fn climb(&mut self, seed: u32) -> Option<Vec<u8>> {
        // Another stream than the one that the fallback draws from the same seed.
        let rng = &mut ChaCha8Rng::seed_from_u64(!u64::from(seed));
        match self.algorithm.is_offline() {
            _ if seed.is_multiple_of(BLIND_ONE_IN) => None,
            true => Some(self.offline.propose(&self.algorithm, self.span(), rng)),
            false => Some(self.guide().propose(rng)),
        }
    }

    fn guide(&mut self) -> &mut Guide {
        let guide = self.guide.take().unwrap_or_else(|| Guide::new(self.ladder()));
        self.guide.insert(guide)
    }

    /// Plays one input. If it does as well as the best of its kind, returns the number of a
    /// counter that stands for its ratio. Set that counter in libFuzzer's extra counters, and a
    /// better ratio counts as new coverage.
    ///
    /// # Panics
    /// On a certified violation or a broken invariant, after saving the witness.
    pub fn run(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        self.algorithm.check_deterministic()?;
        if self.algorithm.is_offline() {
            return self.run_offline(bytes);
        }
        let (Genome { size_class, strategy, edits }, (fewest, most)) =
            (Genome::decode(bytes), self.span());
        let (machines, floor) =
            (MACHINES[size_class].clamp(fewest, most), self.guide().floor_for(bytes));
        let algorithm = &self.algorithm;
        let arena = match self.arenas.entry(machines) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(_) if algorithm.check_machines(machines).is_err() => return Ok(None),
            Entry::Vacant(new) => new.insert(Arena::new(algorithm, machines, self.claim)?),
        };
        let (kind, standard) = (usize::from(strategy.finish), arena.standard);
        let (record, suited) = (arena.records[kind], arena.mutator.suit(&strategy));
        let edited = match edits.is_empty() || machines > CHEAP_MACHINES {
            true => None,
            false => raw::edited(&mut arena.player, &suited, &edits)?,
        };
        let ratio = match &edited {
            Some(edited) => edited.score.estimate(),
            None => arena.player.estimate(&suited, floor.unwrap_or(record).min(record))?,
        };
        arena.records[kind] = record.max(ratio);
        // Edits do not carry over to another m, so only a strategy alone guides the climbs.
        let (guides, target, is_record) =
            (edited.is_none(), arena.target(), arena.is_worth_a_witness(ratio));
        let sampled = bytes.iter().map(|&byte| u64::from(byte)).sum::<u64>() % CHECKED_ONE_IN == 0;
        if (is_record || sampled && machines <= CHEAP_MACHINES)
            && let Some(played) =
                edited.map_or_else(|| arena.player.record(&suited), |it| Ok(Some(it)))?
        {
            let witness = played.certify(algorithm).inspect_err(|error| {
                assert!(!matches!(error, Error::Mismatch { .. }), "broken invariant: {error}");
            })?;
            let is_record = arena.note_witness(witness.ratio());
            let broken = invariants::broken(algorithm, &played, &witness)?;
            self.judge(self.signed(witness), standard, broken, is_record)?;
        }
        if guides {
            self.guide().learn(bytes, machines, target, Rated { ratio, strategy });
        }
        let counter = (2 * MACHINES.partition_point(|&m| m < machines) + kind) * RUNGS;
        Ok((rung(ratio) >= rung(record)).then_some(counter + rung(ratio)))
    }

    fn run_offline(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        let seed = bytes.iter().fold(0u64, |seed, &byte| seed.rotate_left(7) ^ u64::from(byte));
        let played = self.offline.play(
            &self.algorithm,
            self.span(),
            bytes,
            &mut ChaCha8Rng::seed_from_u64(seed),
        )?;
        let Some(tested) = played else { return Ok(None) };
        let (machines, ratio) = (tested.list.machines, tested.ratio());
        let record = self.offline_records.get(&machines).copied().unwrap_or(0.0);
        if ratio > record {
            self.offline_records.insert(machines, ratio);
            let witness = self.signed(tested.list.certify(&self.algorithm)?);
            let broken = invariants::broken_offline(&tested, &witness);
            self.judge(
                witness,
                Standard::new(self.algorithm.name(), machines, self.claim),
                broken,
                true,
            )?;
        }
        // These ratios lie lower, so they are moved to where the rungs are close.
        Ok((ratio >= record).then(|| machines * RUNGS + rung(ratio + 0.7)))
    }

    fn judge(
        &mut self,
        witness: CheckedWitness,
        standard: Standard,
        broken: Option<&str>,
        is_record: bool,
    ) -> Result<()> {
        if let Some(invariant) = broken {
            self.crash(
                &format!("broken invariant: {invariant}"),
                &Finding::against(witness, standard),
            );
        }
        if is_record && self.prints_records && witness.ratio() > Fraction::ONE {
            let (m, ratio) = (witness.machines(), witness.ratio().rounded_down());
            eprintln!("record: m = {m}, ratio {ratio}; {}", standard.margin(&witness));
        }
        if let Some(corpus) = self.corpus.as_ref().filter(|_| is_record) {
            for error in corpus.offer(&self.algorithm, &witness)?.damaged {
                eprintln!("warning: a damaged record was left alone: {error}");
            }
        }
        if let Some(bound) = standard.violated_by(&witness) {
            let budget = Budget::steps((SHRINKING / witness.machines() as u64).min(100));
            let small = simplify_violation(&self.algorithm, &witness, bound, &budget)?;
            let finding = Finding::against(self.signed(small).with_claim(self.claim), standard);
            self.crash(&finding.to_string(), &finding);
        }
        if self.best.as_ref().is_none_or(|best| witness.ratio() > best.ratio()) {
            self.best = Some(witness);
        }
        Ok(())
    }

    fn crash(&self, fault: &str, finding: &Finding) -> ! {
        let witness = finding.witness();
        match self.corpus.as_ref().map(|c| c.keep_violation(&self.algorithm, finding.checked())) {
            Some(Ok(path)) => match finding.replay_command(&path) {
                Some(command) => panic!("{fault}\ncheck it with: {command}"),
                None => panic!("{fault}\nsaved as {}", path.display()),
            },
            Some(Err(error)) => panic!("{fault}\nnot saved ({error}):\n{witness}"),
            None => panic!("{fault}\nthe witness:\n{witness}"),
        }
    }
}

/// Steps of 0.01 up to 1.7, of 0.0003 up to 2, and of 0.1 beyond.
fn rung(ratio: f64) -> usize {
    let steps = |from: f64, to: f64, step: f64| (ratio.clamp(from, to) - from) / step;
    ((steps(1.0, 1.7, 0.01) + steps(1.7, 2.0, 0.0003) + steps(2.0, 1e3, 0.1)) as usize)
        .min(RUNGS - 1)
}
