//! The TOML plan, and the list of searches that it stands for.

use crate::cli::flags::Limits;
use crate::cli::model::ModelFlags;
use crate::cli::question::QuestionFlags;
use crate::cli::statistical::MOST_TRIALS;
use crate::{Accepts, AdversarySearch, Algorithm, Error, Fraction, Result, Rule, Scope, Search};
use crate::{Model, Unit};
use serde::Deserialize;
use serde::de::IntoDeserializer;
use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const FORMAT: u64 = 1;
const MOST_SEARCHES: usize = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: Option<u64>,
    #[serde(default)]
    search: Vec<Spanned<Group>>,
    #[serde(default)]
    adversary: Vec<Spanned<AdversaryGroup>>,
}

/// Every combination of these lists is one search.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    algorithms: Vec<String>,
    #[serde(default)]
    machines: Vec<usize>,
    alpha: Option<Alphas>,
    #[serde(default)]
    best_alpha: bool,
    seeds: Option<Vec<u64>>,
    evals: Option<u64>,
    time: Option<f64>,
    #[serde(default)]
    cold: bool,
    claim: Option<Exact>,
    against: Option<String>,
    #[serde(default)]
    fields: Vec<String>,
    #[serde(default)]
    no_stand_in: bool,
    #[serde(default)]
    random: bool,
    trials: Option<u64>,
    speeds: Option<Speeds>,
    #[serde(default)]
    equal_counts: bool,
    jobs_per_machine: Option<u64>,
    #[serde(default)]
    contiguous: bool,
    measure: Option<String>,
    capacity: Option<Exact>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`speeds` must be \"any\", or a list of whole numbers")]
enum Speeds {
    Text(String),
    List(Vec<u64>),
}

/// One search for an adversary, for each number of machines and each seed.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AdversaryGroup {
    machines: Vec<usize>,
    seeds: Option<Vec<u64>>,
    evals: Option<u64>,
    time: Option<f64>,
    #[serde(default)]
    warm: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Alphas {
    from: Exact,
    to: Exact,
    step: Exact,
}

/// A number or a string. A float prints back as the decimal that was typed.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "toml::Value")]
struct Exact(Fraction);

impl TryFrom<toml::Value> for Exact {
    type Error = Error;

    fn try_from(value: toml::Value) -> Result<Self> {
        let text = value.as_str().map_or_else(|| value.to_string(), String::from);
        if value.is_float() && text.len() > 16 {
            return Err(Error::Invalid(
                "a number this long must be in quotes, to stay exact".into(),
            ));
        }
        text.parse().map(Self)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Effort {
    Evals(u64),
    Time(Duration),
}

impl Effort {
    fn of(evals: Option<u64>, time: Option<f64>) -> Result<Self> {
        match (evals, time.map(Duration::try_from_secs_f64)) {
            (Some(evals @ 1..), None) => Ok(Self::Evals(evals)),
            (None, Some(Ok(time))) => Ok(Self::Time(time)),
            _ => Err(Error::Invalid("give either `evals` or `time`, as a positive number".into())),
        }
    }

    fn given_to(self, search: Search) -> Search {
        match self {
            Self::Evals(evals) => search.evals(evals),
            Self::Time(time) => search.time(time),
        }
    }
}

/// What the command line puts in place of the plan's own settings.
#[derive(Default)]
pub(crate) struct Overrides {
    /// Added to every seed.
    pub seed: u64,
    pub effort: Option<Effort>,
    pub claim: Option<Fraction>,
    /// The programs that the user allows to run.
    pub programs: Vec<Algorithm>,
}

impl Overrides {
    /// The seeds of a group that has this many searches for each, beside `planned` earlier ones.
    fn seeds(&self, own: Option<&[u64]>, searches: usize, planned: usize) -> Result<Vec<u64>> {
        let own = own.unwrap_or(&[0]);
        let shifted = own.iter().map(|seed| seed.checked_add(self.seed)).collect::<Option<_>>();
        match searches.saturating_mul(own.len()) {
            0 => Err(Error::Invalid("`algorithms`, `machines` and `seeds` cannot be empty".into())),
            more if more > MOST_SEARCHES - planned => {
                Err(Error::Limit(format!("a plan holds at most {MOST_SEARCHES} searches")))
            }
            _ => shifted.ok_or_else(|| Error::Limit("a seed overflows 64 bits".into())),
        }
    }
}

/// One search of a plan.
pub(crate) struct Item {
    pub goal: Goal,
    /// Rough microseconds, for sharing out the work.
    pub cost: u128,
    pub machines: usize,
    pub seed: u64,
    effort: Effort,
    pub claim: Option<Fraction>,
}

pub(crate) enum Goal {
    /// A witness, or for a randomized scheduler an estimate.
    WorstCase(Box<Subject>),
    Adversary {
        warm: bool,
    },
}

/// The α of `best_alpha` is worked out only by the shard that runs it.
pub(crate) struct Subject {
    spec: String,
    best_alpha: bool,
    cold: bool,
    no_stand_in: bool,
    accepts: Accepts,
    model: Model,
    question: QuestionFlags,
    pub random: bool,
    trials: Option<u64>,
}

impl Subject {
    pub fn algorithm(&self, machines: usize) -> Result<Algorithm> {
        self.question.put_to(match self.best_alpha {
            true => {
                Algorithm::new(crate::prove::best_alpha(self.spec.parse()?, Scope::One(machines))?)
            }
            false => self.spec.parse::<Algorithm>()?.under(self.model.clone())?,
        })
    }

    pub fn search(&self, item: &Item, algorithm: Algorithm) -> Result<Search> {
        let search = Search::new(algorithm.accepting(self.accepts)?, item.machines);
        let search = search.seed(item.seed).cold(self.cold).stand_in(!self.no_stand_in);
        let search = self.trials.into_iter().fold(search, Search::trials);
        Ok(item.effort.given_to(item.claim.into_iter().fold(search, Search::claim)))
    }
}

impl Item {
    pub fn adversary_search(&self, warm: bool) -> AdversarySearch {
        let search = AdversarySearch::new(self.machines).seed(self.seed).warm(warm);
        match self.effort {
            Effort::Evals(evals) => search.evals(evals),
            Effort::Time(time) => search.time(time),
        }
    }

    /// Differs between any two searches that could differ in result.
    pub fn identity(&self) -> String {
        self.described(&match self.effort {
            Effort::Evals(evals) => format!("{evals} evals"),
            Effort::Time(time) => format!("{} ms", time.as_millis()),
        })
    }

    /// Alike for searches that differ only in their budget.
    pub fn aim(&self) -> String {
        self.described("")
    }

    fn described(&self, effort: &str) -> String {
        let Self { machines, seed, .. } = self;
        match &self.goal {
            Goal::WorstCase(subject) => {
                let Subject {
                    spec,
                    best_alpha,
                    cold,
                    no_stand_in,
                    accepts,
                    model,
                    question,
                    random,
                    trials,
                } = &**subject;
                let claim = self.claim.map(|claim| claim.to_string()).unwrap_or_default();
                // Empty for a plan without these keys, whose stored results must keep their names.
                let mut more = accepts.flags();
                more.extend(model.flags().into_iter().chain(question.words()));
                more.extend(no_stand_in.then(|| "--no-stand-in".into()));
                more.extend(random.then(|| format!("--random{}", trials.unwrap_or(0))));
                let more = more.concat();
                format!("{spec} {best_alpha} {machines} {seed} {effort} {cold} {claim}{more}")
            }
            Goal::Adversary { warm } => format!("adversary {machines} {seed} {effort} {warm}"),
        }
    }
}

pub(crate) fn read(path: &Path, overrides: &Overrides) -> Result<Vec<Item>> {
    let text = crate::files::read_text(path)?;
    let line =
        |at: usize| Some(text.as_bytes()[..at].iter().filter(|&&b| b == b'\n').count() as u64 + 1);
    let malformed = |error: toml::de::Error| {
        Error::input(path, error.span().and_then(|span| line(span.start)), error.message())
    };
    let mut document = DeTable::parse(&text).map_err(malformed)?;
    let limits = take_limits(document.get_mut()).map_err(malformed)?;
    let stored = Stored::deserialize(document.into_deserializer()).map_err(malformed)?;
    if let Some(other) = stored.format.filter(|&format| format != FORMAT) {
        return Err(Error::input(
            path,
            None,
            format!("`format` is {other}; this release reads {FORMAT}"),
        ));
    }
    let mut items = Vec::new();
    for (group, limits) in stored.search.iter().zip(limits) {
        let expanded = group.get_ref().expand(limits, overrides, &mut items);
        expanded.map_err(|error| Error::input(path, line(group.span().start), error))?;
    }
    for group in &stored.adversary {
        let expanded = group.get_ref().expand(overrides, &mut items);
        expanded.map_err(|error| Error::input(path, line(group.span().start), error))?;
    }
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.identity()));
    if items.is_empty() {
        return Err(Error::input(path, None, "the plan has no [[search]] and no [[adversary]]"));
    }
    Ok(items)
}

/// Takes the keys of [`Limits`] out of each `[[search]]`. Serde's `flatten` would lose their lines.
fn take_limits(plan: &mut DeTable) -> Result<Vec<Limits>, toml::de::Error> {
    let Some(DeValue::Array(groups)) = plan.get_mut("search").map(Spanned::get_mut) else {
        return Ok(Vec::new());
    };
    let take = |group: &mut Spanned<DeValue>| {
        let span = group.span();
        let DeValue::Table(table) = group.get_mut() else { return Ok(Limits::default()) };
        let taken = Limits::keys().into_iter().filter_map(|key| table.remove_entry(key.as_str()));
        Limits::deserialize(Spanned::new(span, DeTable::from_iter(taken)).into_deserializer())
    };
    groups.iter_mut().map(take).collect()
}

impl Group {
    fn specs(&self) -> Result<Vec<String>> {
        let Some(Alphas { from, to, step }) = self.alpha else {
            return Ok(self.algorithms.clone());
        };
        if self.best_alpha {
            return Err(Error::Invalid("give either `alpha` or `best_alpha`".into()));
        }
        let alphas = crate::cli::flags::range(from.0, to.0, step.0)?;
        let with = |spec: &String, alpha| Ok(spec.parse::<Rule>()?.with_alpha(alpha)?.to_string());
        self.algorithms
            .iter()
            .flat_map(|spec| alphas.iter().map(|&alpha| with(spec, alpha)))
            .collect()
    }

    fn model(&self) -> Result<Model> {
        let speeds = self.speeds.as_ref().map(|speeds| match speeds {
            Speeds::Text(text) => text.clone(),
            Speeds::List(list) => Vec::from_iter(list.iter().map(u64::to_string)).join(","),
        });
        let Self { equal_counts, jobs_per_machine, contiguous, .. } = *self;
        let (measure, capacity) = (self.measure.clone(), self.capacity.map(|it| it.0));
        ModelFlags { speeds, equal_counts, jobs_per_machine, contiguous, measure, capacity }
            .model(Unit::default())
    }

    fn expand(&self, limits: Limits, overrides: &Overrides, items: &mut Vec<Item>) -> Result<()> {
        let model = self.model()?;
        let implied =
            model.speeds.as_ref().filter(|_| self.machines.is_empty()).map(|it| vec![it.len()]);
        let counts = implied.as_ref().unwrap_or(&self.machines);
        if self.best_alpha && !model.is_plain() {
            return Err(Error::Invalid(
                "`best_alpha` needs identical machines and the makespan".into(),
            ));
        }
        let effort = overrides.effort.unwrap_or(Effort::of(self.evals, self.time)?);
        let claim = overrides.claim.or(self.claim.map(|claim| claim.0));
        let specs = self.specs()?;
        let searches = specs.len().saturating_mul(counts.len());
        let seeds = overrides.seeds(self.seeds.as_deref(), searches, items.len())?;
        let Self { no_stand_in, random, trials, .. } = *self;
        if trials.is_some_and(|trials| !random || !(1..=MOST_TRIALS).contains(&trials)) {
            let cause = format!("`trials` needs `random = true`, and is from 1 to {MOST_TRIALS}");
            return Err(Error::Invalid(cause));
        }

        let named = |spec: &String| Algorithm::named(spec, &overrides.programs);
        let question = QuestionFlags {
            against: self.against.as_ref().map(named).transpose()?,
            fields: self.fields.iter().map(|field| field.parse()).collect::<Result<_>>()?,
        };
        for spec in specs {
            let algorithm = named(&spec)?.under(model.clone())?;
            let algorithm = question.put_to(if random { algorithm.random() } else { algorithm })?;
            if self.best_alpha && algorithm.rule().and_then(Rule::alpha_and_phi).is_none() {
                return Err(Error::Invalid(format!("no best alpha can be proved for `{spec}`")));
            }
            for &machines in counts {
                algorithm.check_machines(machines)?;
                let accepts = limits.on(machines);
                let search =
                    effort.given_to(Search::new(algorithm.clone().accepting(accepts)?, machines));
                let cost = search.estimated_time().as_micros();
                for &seed in &seeds {
                    let (spec, best_alpha, cold) =
                        (algorithm.to_string(), self.best_alpha, self.cold);
                    let goal = Goal::WorstCase(Box::new(Subject {
                        spec,
                        best_alpha,
                        cold,
                        no_stand_in,
                        accepts,
                        model: model.clone(),
                        question: question.clone(),
                        random,
                        trials,
                    }));
                    items.push(Item { goal, cost, machines, seed, effort, claim });
                }
            }
        }
        Ok(())
    }
}

impl AdversaryGroup {
    fn expand(&self, overrides: &Overrides, items: &mut Vec<Item>) -> Result<()> {
        let effort = overrides.effort.unwrap_or(Effort::of(self.evals, self.time)?);
        let seeds = overrides.seeds(self.seeds.as_deref(), self.machines.len(), items.len())?;
        for &machines in &self.machines {
            for &seed in &seeds {
                let (goal, claim) = (Goal::Adversary { warm: self.warm }, overrides.claim);
                let item = Item { goal, cost: 0, machines, seed, effort, claim };
                let cost = item.adversary_search(self.warm).estimated_time()?.as_micros();
                items.push(Item { cost, ..item });
            }
        }
        Ok(())
    }
}
