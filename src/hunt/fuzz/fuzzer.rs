//! Plays a fuzzer's inputs, and judges them.

use super::constants::{Constants, FuzzerMutate};
use super::input::{CHEAP_MACHINES, Input, MACHINES, StrategyInput, USUAL_MACHINES};
use super::records::{Kind, Records};
use super::search_steps::SearchSteps;
use super::settings::Settings;
use super::{edits, invariants, mutation};
use crate::budget::Budget;
use crate::check::{CheckedWitness, Error, Fraction, Result, Witness};
use crate::hunt::anneal::Scored;
use crate::hunt::draw::weighted;
use crate::hunt::driver::damage_warning;
use crate::hunt::lists::{Lists, PackedList};
use crate::hunt::moves::{Mutator, Player};
use crate::hunt::shrink::shrink_violation;
use crate::hunt::strategies::ScoredStrategy;
use crate::judge::{Finding, Standard};
use crate::store::Corpus;
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// Every record is checked against the invariants, and one in this many other cheap inputs.
const CHECKED_ONE_IN: u64 = 256;
/// Shrinking a violation may cost about this many evaluations times machines.
const SHRINKING: u64 = 20_000;
/// For a user's online scheduler, the shares of the mutations that give the other kind of input.
const TO_LIST: f64 = 0.2;
const TO_STRATEGY: f64 = 0.02;

/// What becomes of a Rust type's list.
#[derive(Clone, Copy)]
enum ListStep {
    LearnConstants,
    InsertConstants,
    MutateBytes,
    MutateJobs,
}

const LIST_STEPS: &[(ListStep, u32)] = &[
    (ListStep::LearnConstants, 2),
    (ListStep::InsertConstants, 3),
    (ListStep::MutateBytes, 1),
    (ListStep::MutateJobs, 4),
];

/// Plays fuzzer inputs as adversaries, and panics when one breaks the bound.
pub struct RatioFuzzer {
    settings: Settings,
    /// These two are by the number of machines.
    records: HashMap<usize, Records>,
    players: HashMap<usize, Player>,
    best: Option<CheckedWitness>,
    search: Option<SearchSteps>,
    /// An error of the search, for the next run to return.
    failure: Option<Error>,
    constants: Constants,
}

impl RatioFuzzer {
    /// A fuzzer that tests the proved bound, if there is one, and saves and prints nothing.
    pub fn new(algorithm: Algorithm) -> Self {
        Self::with(Settings::new(algorithm))
    }

    fn with(settings: Settings) -> Self {
        let (records, players, best, search, failure, constants) = Default::default();
        Self { settings, records, players, best, search, failure, constants }
    }

    /// A fuzzer set up by `RATIOHUNT_ALG`, `RATIOHUNT_CLAIM`, `RATIOHUNT_MACHINES` and
    /// `RATIOHUNT_CORPUS`, which prints its records.
    pub fn from_env() -> Result<Self> {
        Settings::from_env().map(Self::with)
    }

    /// Tests this ratio in place of the proved bound.
    #[must_use]
    pub fn claim(mut self, claim: Fraction) -> Self {
        self.settings.claim = Some(claim);
        self
    }

    /// Saves records and violations in this folder.
    #[must_use]
    pub fn corpus(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.corpus = Some(Corpus::new(folder));
        self
    }

    /// Plays only on these numbers of machines. Fails if the algorithm or the fuzzer cannot.
    pub fn machines(mut self, machines: RangeInclusive<usize>) -> Result<Self> {
        self.settings.machines = Some(self.settings.checked(machines)?);
        Ok(Self { search: None, ..self })
    }

    /// Prints each new record as a line on standard error.
    #[must_use]
    pub fn print_records(mut self) -> Self {
        self.settings.prints_records = true;
        self
    }

    /// The witness with the highest ratio so far, on any number of machines.
    pub fn best(&self) -> Option<&Witness> {
        self.best.as_deref()
    }

    /// Now and then, it runs a task of the search and returns the best input of that. Mostly it is
    /// `None`. Try it in `fuzz_crossover!` before [`cross`](super::cross). It builds on all the
    /// inputs played, so it does not belong in `fuzz_mutator!`, which `cargo fuzz tmin` needs to
    /// follow its own input.
    pub fn climb(&mut self, seed: u32) -> Option<Vec<u8>> {
        let settings = &self.settings;
        let start = || SearchSteps::new(&settings.algorithm, &settings.searched(), seed.into());
        match self.search.get_or_insert_with(start).next() {
            Ok(input) => input.map(|input| input.encode()),
            Err(Error::Skipped) => self.search.take().and(None),
            Err(error) => {
                self.failure = Some(error);
                None
            }
        }
    }

    /// Mutates an input in place, and returns its length. It makes the kinds of input that suit the
    /// scheduler. Pass `libfuzzer_sys::fuzzer_mutate` as the last argument: through it, the numbers
    /// that a Rust scheduler compares its jobs with are found, and tried as sizes.
    pub fn mutate(
        &mut self,
        bytes: &[u8],
        seed: u32,
        most: usize,
        fuzzer_mutate: fn(&mut [u8], usize, usize) -> usize,
    ) -> Vec<u8> {
        if bytes.len() > most {
            return mutation::mutate_within(bytes, seed, most);
        }
        let (rng, algorithm) =
            (&mut ChaCha8Rng::seed_from_u64(seed.into()), &self.settings.algorithm);
        let input = Input::decode(bytes);
        let wants_list = match input {
            _ if algorithm.takes_lists() => true,
            _ if algorithm.rule().is_some() => false,
            Input::List(_) => !rng.random_bool(TO_STRATEGY),
            Input::Strategy(_) => rng.random_bool(TO_LIST),
        };
        let mut changed = match input {
            Input::List(list) if wants_list && algorithm.is_rust_type() => {
                self.mutate_traced(list, fuzzer_mutate, rng)
            }
            input => mutation::mutated(input, wants_list, rng).encode(),
        };
        changed.truncate(most);
        changed
    }

    fn mutate_traced(
        &mut self,
        list: PackedList,
        mutate: FuzzerMutate,
        rng: &mut impl Rng,
    ) -> Vec<u8> {
        let step = weighted(LIST_STEPS, rng);
        if let (ListStep::LearnConstants, Some(sent)) = (step, self.settings.as_sent(list.clone()))
        {
            self.constants.learn(&self.settings.algorithm, &sent, mutate, rng);
        }
        let inserted = match step {
            ListStep::LearnConstants | ListStep::InsertConstants => {
                self.constants.inserted(list.clone(), rng)
            }
            ListStep::MutateBytes => {
                let mut bytes = Input::List(list).encode();
                let length = bytes.len();
                let length = mutate(&mut bytes, length, length);
                return bytes[..length].to_vec();
            }
            ListStep::MutateJobs => None,
        };
        inserted
            .map_or_else(|| mutation::mutated(Input::List(list), true, rng), Input::List)
            .encode()
    }

    /// Plays one input. If it does as well as the best of its kind, returns the number of a
    /// counter that stands for its ratio. Set that counter in libFuzzer's extra counters, and a
    /// better ratio counts as new coverage.
    ///
    /// # Panics
    /// On a certified violation or a broken invariant, after saving the witness.
    pub fn run(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        self.settings.algorithm.check_deterministic()?;
        self.failure.take().map_or(Ok(()), Err)?;
        let outcome = match Input::decode(bytes) {
            Input::List(list) => self.run_list(list),
            Input::Strategy(_) if self.settings.algorithm.takes_lists() => Ok(None),
            Input::Strategy(input) => {
                let checksum: u64 = bytes.iter().map(|&byte| u64::from(byte)).sum();
                self.run_strategy(input, checksum.is_multiple_of(CHECKED_ONE_IN))
            }
        };
        if matches!(outcome, Err(Error::Skipped)) { Ok(None) } else { outcome }
    }

    fn run_strategy(&mut self, input: StrategyInput, is_sampled: bool) -> Result<Option<usize>> {
        let (StrategyInput { size_class, strategy, edits }, algorithm) =
            (input, &self.settings.algorithm);
        let Some(machines) = self.settings.nearest(MACHINES[size_class]) else { return Ok(None) };
        let player = match self.players.entry(machines) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(Player::new(algorithm, machines, Budget::unlimited())?)
            }
        };
        let records = records_for(&mut self.records, &self.settings, machines);
        let kind = if strategy.finish { Kind::FinishingStrategy } else { Kind::PlainStrategy };
        let (record, is_cheap) = (records.best(kind), machines <= CHEAP_MACHINES);
        let strategy = match machines > USUAL_MACHINES {
            true => Mutator::suited_to(algorithm, machines).suit(&strategy),
            false => strategy,
        };
        let edited = match is_cheap && !edits.is_empty() {
            true => edits::edited(player, &strategy, &edits)?,
            false => None,
        };
        let ratio = match &edited {
            Some(edited) => edited.score.estimate(),
            None => player.estimate(&strategy, record)?,
        };
        let counter = records.note(kind, ratio);
        // Edits do not carry over to another m, so only a strategy alone is of use to the search.
        if let Some(search) = self.search.as_mut().filter(|_| edited.is_none() && ratio > record) {
            search.offer_strategy(machines, ScoredStrategy { ratio, strategy: strategy.clone() });
        }
        if (records.is_worth_a_witness(ratio) || is_sampled && is_cheap)
            && let Some(played) =
                edited.map_or_else(|| player.record(&strategy), |it| Ok(Some(it)))?
        {
            let witness = played.certify(algorithm).inspect_err(|error| {
                assert!(!matches!(error, Error::Mismatch { .. }), "broken invariant: {error}");
            })?;
            let broken = invariants::broken(algorithm, &played, &witness)?;
            self.judge(witness, broken)?;
        }
        Ok(counter)
    }

    fn run_list(&mut self, list: PackedList) -> Result<Option<usize>> {
        let Some(list) = self.settings.as_sent(list) else { return Ok(None) };
        let (algorithm, machines) = (&self.settings.algorithm, list.machines);
        let mut problem = Lists::new(algorithm, &Budget::unlimited());
        // A blind mutation seldom leaves a good packing.
        let list = problem.references.repacked(&list, list.capacity()).unwrap_or(list);
        let scored = problem.send(list)?;
        let records = records_for(&mut self.records, &self.settings, machines);
        let is_record = scored.ratio() > records.best(Kind::List);
        let counter = records.note(Kind::List, scored.ratio());
        if is_record {
            let witness = scored.case.list.certify(algorithm)?;
            let broken = invariants::broken_by_list(&scored, &witness);
            self.search.iter_mut().for_each(|search| search.offer_list(scored.clone()));
            self.judge(witness, broken)?;
        }
        Ok(counter)
    }

    fn judge(&mut self, witness: CheckedWitness, broken: Option<&str>) -> Result<()> {
        let (settings, witness) = (&self.settings, self.settings.with_provenance(witness));
        let records = records_for(&mut self.records, settings, witness.machines());
        let (is_record, standard) = (records.note_witness(witness.ratio()), records.standard);
        if let Some(invariant) = broken {
            self.crash(
                &format!("broken invariant: {invariant}"),
                &Finding::against(witness, standard),
            );
        }
        if is_record && settings.prints_records && witness.ratio() > Fraction::ONE {
            let (m, ratio) = (witness.machines(), witness.ratio().rounded_down());
            eprintln!("record: m = {m}, ratio {ratio}; {}", standard.margin(&witness));
        }
        if let Some(corpus) = settings.corpus.as_ref().filter(|_| is_record) {
            for error in corpus.offer(&settings.algorithm, &witness)?.damaged {
                eprintln!("{}", damage_warning(error));
            }
        }
        if let Some(bound) = standard.violated_by(&witness) {
            let budget = Budget::steps((SHRINKING / witness.machines() as u64).min(100));
            let small = shrink_violation(&settings.algorithm, &witness, bound, &budget)?;
            let finding = Finding::against(
                settings.with_provenance(small).with_claim(settings.claim),
                standard,
            );
            self.crash(
                &[vec![finding.to_string()], finding.caveats()].concat().join("\n"),
                &finding,
            );
        }
        if self.best.as_ref().is_none_or(|best| witness.ratio() > best.ratio()) {
            self.best = Some(witness);
        }
        Ok(())
    }

    fn crash(&self, fault: &str, finding: &Finding) -> ! {
        let witness = finding.witness();
        match self
            .settings
            .corpus
            .as_ref()
            .map(|c| c.keep_violation(&self.settings.algorithm, finding.checked()))
        {
            Some(Ok(path)) => match finding.replay_command(&path) {
                Some(command) => panic!("{fault}\ncheck it with: {command}"),
                None => panic!("{fault}\nsaved as {}", path.display()),
            },
            Some(Err(error)) => panic!("{fault}\nnot saved ({error}):\n{witness}"),
            None => panic!("{fault}\nthe witness:\n{witness}"),
        }
    }
}

fn records_for<'a>(
    all: &'a mut HashMap<usize, Records>,
    settings: &Settings,
    machines: usize,
) -> &'a mut Records {
    let standard = || Standard::of_algorithm(&settings.algorithm, machines, settings.claim);
    all.entry(machines).or_insert_with(|| Records::new(machines, standard()))
}
