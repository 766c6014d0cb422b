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

mod climb;
mod genome;
mod invariants;
mod offline;
mod raw;

use crate::budget::Budget;
use crate::check::{CheckedWitness, Error, Fraction, Result, Witness};
use crate::hunt::moves::Player;
use crate::hunt::shrink::simplify_violation;
use crate::judge::Finding;
use crate::judge::Standard;
use crate::online::Algorithm;
use crate::store::Corpus;
use climb::Climb;
use genome::{Genome, MACHINES, MOST_EDITS, MUTATOR};
use offline::OfflineClimb;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::PathBuf;

/// Every number that [`RatioFuzzer::run`] returns is below this.
pub const FEEDBACK_COUNTERS: usize = 1 << 16;
const RUNGS: usize = FEEDBACK_COUNTERS / (2 * MACHINES.len());
/// Every record is checked against the invariants, and one in this many other cheap inputs.
const CHECKED_ONE_IN: u64 = 64;
/// Plays on up to this many machines are cheap, and what works there lifts to more.
const CHEAP_MACHINES: usize = 32;
const SHRINK_EVALUATIONS: u64 = 100;

/// Plays fuzzer inputs as adversaries, and panics when one breaks the bound.
pub struct RatioFuzzer {
    algorithm: Algorithm,
    claim: Option<Fraction>,
    corpus: Option<Corpus>,
    arenas: HashMap<usize, Arena>,
    best: Option<CheckedWitness>,
    climb: Option<Climb>,
    /// The best input without a last large job, on any m, with its ratio.
    plain_champion: Option<(f64, Genome)>,
    offline: OfflineClimb,
    /// For an offline scheduler, the best ratio so far on each m.
    offline_records: [f64; offline::MOST_MACHINES + 1],
}

/// What is known for one machine count.
struct Arena {
    player: Player,
    standard: Standard,
    /// The best ratios so far, without and with a last large job.
    records: [f64; 2],
    /// The input behind the second, with its ratio.
    champion: Option<(f64, Genome)>,
}

impl RatioFuzzer {
    /// A fuzzer that tests the proved bound, if there is one, and saves nothing.
    pub fn new(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
            claim: None,
            corpus: None,
            arenas: HashMap::new(),
            best: None,
            climb: None,
            plain_champion: None,
            offline: OfflineClimb::default(),
            offline_records: Default::default(),
        }
    }

    /// A fuzzer set up by `RATIOHUNT_ALG`, `RATIOHUNT_CLAIM` and `RATIOHUNT_CORPUS`.
    pub fn from_env() -> Result<Self> {
        fn parsed<T: std::str::FromStr<Err = Error>>(name: &str) -> Result<Option<T>> {
            let text = std::env::var_os(name).filter(|text| !text.is_empty());
            let value = text.map(|text| text.to_string_lossy().parse()).transpose();
            value.map_err(|error| Error::Invalid(format!("{name}: {error}")))
        }
        let algorithm = parsed("RATIOHUNT_ALG")?.unwrap_or_default();
        let folder = std::env::var_os("RATIOHUNT_CORPUS").filter(|folder| !folder.is_empty());
        let corpus = Corpus::new(folder.unwrap_or("corpus".into()));
        let claim = parsed("RATIOHUNT_CLAIM")?;
        corpus.check_writable()?;
        Ok(Self { claim, corpus: Some(corpus), ..Self::new(algorithm) })
    }

    /// Tests this ratio in place of the proved bound.
    #[must_use]
    pub fn claim(self, claim: Fraction) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Saves records and violations in this folder.
    #[must_use]
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Self { corpus: Some(Corpus::new(folder)), ..self }
    }

    /// The witness with the highest ratio so far, on any number of machines.
    pub fn best(&self) -> Option<&Witness> {
        self.best.as_deref()
    }

    /// Usually, the next input of a climb that is guided by the ratios seen so far. Try it in
    /// `fuzz_mutator!` and `fuzz_crossover!` before [`mutate`] and [`cross`].
    pub fn climb(&mut self, seed: u32) -> Option<Vec<u8>> {
        // Another stream than the one that the fallback draws from the same seed.
        let rng = &mut ChaCha8Rng::seed_from_u64(!u64::from(seed));
        if self.algorithm.is_offline() {
            return rng.random_bool(0.95).then(|| self.offline.propose(&self.algorithm, rng));
        } else if rng.random_bool(0.1) {
            // Climbs end with a large job. What does well without one needs only more machines.
            let (_, plain) = self.plain_champion.as_ref().filter(|_| rng.random_bool(0.05))?;
            let size_class = rng.random_range(plain.size_class..MACHINES.len());
            return Some(Genome { size_class, ..plain.clone() }.encode());
        }
        self.climb.take_if(|climb| climb.is_over());
        let champions = MACHINES.iter().filter_map(|m| self.arenas.get(m)?.champion.as_ref());
        Some(self.climb.get_or_insert_with(|| Climb::start(champions.collect(), rng)).propose(rng))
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
        let genome = Genome::decode(bytes);
        let Genome { size_class, ref strategy, ref edits } = genome;
        let (algorithm, machines) = (&self.algorithm, MACHINES[size_class]);
        let arena = match self.arenas.entry(machines) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(_) if algorithm.check_machines(machines).is_err() => return Ok(None),
            Entry::Vacant(new) => new.insert(Arena {
                player: Player::new(algorithm, machines, Budget::unlimited())?,
                standard: Standard::new(algorithm.name(), machines, self.claim),
                records: [0.0; 2],
                champion: None,
            }),
        };
        let kind = usize::from(strategy.finish);
        let (record, overall) = (arena.records[kind], arena.records[0].max(arena.records[1]));
        let floor = self.climb.as_ref().and_then(|climb| climb.floor_for(bytes));
        let edited = match edits.is_empty() || machines > CHEAP_MACHINES {
            true => None,
            false => raw::edited(&mut arena.player, strategy, edits)?,
        };
        let ratio = match &edited {
            Some(edited) => edited.score.estimate(),
            None => arena.player.estimate(strategy, floor.unwrap_or(record).min(record))?,
        };
        // Edits do not carry over to another m, so only a strategy alone can be a champion.
        let lifts = edited.is_none();
        if let Some(climb) =
            self.climb.as_mut().filter(|_| floor.is_some_and(|floor| ratio >= floor))
        {
            climb.accept(&genome, ratio);
        }
        if lifts
            && !strategy.finish
            && self.plain_champion.as_ref().is_none_or(|best| ratio > best.0)
        {
            self.plain_champion = Some((ratio, genome.clone()));
        }
        if lifts && strategy.finish && ratio > record {
            arena.champion = Some((ratio, genome.clone()));
        }
        arena.records[kind] = record.max(ratio);
        let sampled = bytes.iter().map(|&byte| u64::from(byte)).sum::<u64>() % CHECKED_ONE_IN == 0;
        if (ratio > overall || sampled && machines <= CHEAP_MACHINES)
            && let Some(played) =
                edited.map_or_else(|| arena.player.record(strategy), |it| Ok(Some(it)))?
        {
            let witness = played.certify(algorithm).inspect_err(|error| {
                assert!(!matches!(error, Error::Mismatch { .. }), "broken invariant: {error}");
            })?;
            let (standard, broken) =
                (arena.standard, invariants::broken(algorithm, &played, &witness)?);
            self.judge(self.signed(witness), standard, broken, ratio > overall)?;
        }
        let counter = (2 * size_class + kind) * RUNGS + rung(ratio);
        Ok((rung(ratio) >= rung(record)).then_some(counter))
    }

    fn run_offline(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        let seed = bytes.iter().fold(0u64, |seed, &byte| seed.rotate_left(7) ^ u64::from(byte));
        let played =
            self.offline.play(&self.algorithm, bytes, &mut ChaCha8Rng::seed_from_u64(seed))?;
        let Some(tested) = played else { return Ok(None) };
        let (machines, ratio) = (tested.list.machines, tested.ratio());
        let record = self.offline_records[machines];
        if ratio > record {
            self.offline_records[machines] = ratio;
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

    /// Notes the command that runs the same fuzzer, unless only the library can run its scheduler.
    fn signed(&self, witness: CheckedWitness) -> CheckedWitness {
        let is_default = self.algorithm.name() == Algorithm::default().name();
        let settings = [
            (!is_default).then(|| format!("RATIOHUNT_ALG={}", self.algorithm)),
            self.claim.map(|claim| format!("RATIOHUNT_CLAIM={claim}")),
        ];
        let mut words: Vec<String> = settings.into_iter().flatten().collect();
        words.splice(0..0, (!words.is_empty()).then(|| "env".into()));
        words.extend(["cargo", "fuzz", "run", "ratio"].map(String::from));
        witness.made_by(self.algorithm.has_spec().then_some(&words))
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
        if let Some(corpus) = self.corpus.as_ref().filter(|_| is_record) {
            for error in corpus.offer(&self.algorithm, &witness)?.damaged {
                eprintln!("warning: a damaged record was left alone: {error}");
            }
        }
        if let Some(bound) = standard.violated_by(&witness) {
            let budget = Budget::steps(SHRINK_EVALUATIONS);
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

/// Steps of 0.01 up to 1.7, of 0.0002 up to 2, and of 0.1 beyond.
fn rung(ratio: f64) -> usize {
    let steps = |from: f64, to: f64, step: f64| (ratio.clamp(from, to) - from) / step;
    ((steps(1.0, 1.7, 0.01) + steps(1.7, 2.0, 0.0002) + steps(2.0, 1e3, 0.1)) as usize)
        .min(RUNGS - 1)
}

/// A structure-aware mutation of an input, for `fuzz_mutator!`. It uses the search's own moves.
pub fn mutate(bytes: &[u8], seed: u32) -> Vec<u8> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
    let mut genome = Genome::decode(bytes);
    match rng.random_range(0..20) {
        0 => genome.strategy = MUTATOR.random(rng),
        1..=2 => genome.size_class = rng.random_range(0..MACHINES.len()),
        3 => genome.size_class = (genome.size_class + 1).min(MACHINES.len() - 1),
        4..=6 if genome.edits.len() < MOST_EDITS => genome.edits.push(rng.random()),
        4..=7 if !genome.edits.is_empty() => {
            genome.edits.remove(rng.random_range(0..genome.edits.len()));
        }
        _ => MUTATOR.mutate(&mut genome.strategy, rng),
    }
    if MACHINES[genome.size_class] > CHEAP_MACHINES && rng.random_bool(0.6) {
        let cheap = MACHINES.partition_point(|&machines| machines <= CHEAP_MACHINES);
        genome.size_class = rng.random_range(cheap / 2..cheap);
    }
    genome.encode()
}

/// Steps from one input along, or against, its difference from another, for `fuzz_crossover!`.
/// Inputs of different shapes are joined instead: the front of one, and the back of the other.
pub fn cross(first: &[u8], second: &[u8], seed: u32) -> Vec<u8> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
    let (mut child, other) = (Genome::decode(first), Genome::decode(second).strategy);
    if child.strategy.same_shape(&other) {
        let weight = rng.random_range(-1.0..1.0);
        let genes = child.strategy.genes().into_iter().zip(other.genes());
        child
            .strategy
            .set_genes(&genes.map(|(own, its)| own + weight * (own - its)).collect::<Vec<_>>());
    } else {
        let moves = &mut child.strategy.moves;
        moves.truncate(rng.random_range(0..=moves.len()));
        moves.extend(&other.moves[rng.random_range(0..=other.moves.len())..]);
        moves.truncate(crate::hunt::moves::Mutator::MOST_MOVES);
    }
    child.encode()
}
