//! A record of the sums and comparisons that a user's code makes, as linear forms in the job sizes.
//!
//! It is in floats, for it only feeds the LP polish, whose proposals are played again on integers.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// The node that stands for the number 1. The job sizes follow it.
const ONE: usize = 0;

/// A linear form in the job sizes: a multiple of one node of a [`Tape`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Form {
    factor: f64,
    node: usize,
    is_load: bool,
}

impl Form {
    /// A number that does not depend on the sizes.
    pub fn constant(value: f64) -> Self {
        Self { factor: value, node: ONE, is_load: false }
    }

    /// This form, multiplied by a constant.
    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        Self { factor: self.factor * factor, is_load: false, ..self }
    }

    /// Its value, if that does not depend on the sizes.
    pub fn as_constant(self) -> Option<f64> {
        (self.node == ONE).then_some(self.factor)
    }
}

/// What a [`Test`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    /// The code compared two loads, as a sort does.
    Order,
    /// The code compared anything else.
    Rule,
    /// The code did not ask this: the machine that took a job keeps its rank.
    Rank,
}

/// `lower ≤ upper` held at this job.
pub(crate) struct Test {
    lower: Form,
    upper: Form,
    pub job: usize,
    pub topic: Topic,
    /// Whether the code found the two equal, so that no room can be left between them.
    pub is_tie: bool,
    /// Rounding the sizes moves `lower − upper` by at most half of this.
    pub sensitivity: f64,
}

/// A run of a scheduler on some jobs, with all that it compared.
pub struct Tape {
    sizes: Vec<u64>,
    /// The nodes after [`ONE`] and the sizes. Each is the sum of two earlier forms.
    sums: Vec<[Form; 2]>,
    sensitivities: Vec<f64>,
    loads: Vec<(u64, Form)>,
    placed: usize,
    pub(crate) tests: Vec<Test>,
    /// Is raised by one if a play on integers bears out the LP of this tape.
    pub borne_out: Arc<AtomicU64>,
}

impl Tape {
    /// A run that starts from these loads, which count as constants.
    pub fn new(loads: &[u64], sizes: &[u64]) -> Self {
        let start = |&load: &u64| (load, Form { is_load: true, ..Form::constant(load as f64) });
        Self {
            sizes: sizes.to_vec(),
            sums: Vec::new(),
            sensitivities: [0.0].into_iter().chain(sizes.iter().map(|_| 1.0)).collect(),
            loads: loads.iter().map(start).collect(),
            placed: 0,
            tests: Vec::new(),
            borne_out: Arc::default(),
        }
    }

    /// The size of the job to place next, if any is left.
    pub fn job(&self) -> Option<(u64, Form)> {
        let form = Form { factor: 1.0, node: 1 + self.placed, is_load: false };
        self.sizes.get(self.placed).map(|&size| (size, form))
    }

    /// The present load of a machine.
    pub fn load(&self, machine: usize) -> (u64, Form) {
        self.loads[machine]
    }

    /// The present loads.
    pub fn loads(&self) -> Vec<u64> {
        self.loads.iter().map(|&(load, _)| load).collect()
    }

    /// How many sums and comparisons it holds.
    pub fn length(&self) -> usize {
        self.sums.len() + self.tests.len()
    }

    fn sensitivity(&self, form: Form) -> f64 {
        form.factor.abs() * self.sensitivities[form.node]
    }

    fn push(&mut self, terms: [Form; 2], rounding: f64) -> Form {
        self.sums.push(terms);
        self.sensitivities.push(self.sensitivity(terms[0]) + self.sensitivity(terms[1]) + rounding);
        Form { factor: 1.0, node: self.sensitivities.len() - 1, is_load: false }
    }

    /// The sum of two forms.
    pub fn sum(&mut self, a: Form, b: Form) -> Form {
        match (a, b) {
            _ if a.node == b.node => Form { factor: a.factor + b.factor, is_load: false, ..a },
            (Form { factor: 0.0, .. }, other) | (other, Form { factor: 0.0, .. }) => other,
            _ => self.push([a, b], 0.0),
        }
    }

    /// The form, for a value that has been rounded to a whole number.
    pub fn rounded(&mut self, form: Form) -> Form {
        self.push([form, Form::constant(0.0)], 2.0)
    }

    /// Notes that the code found `lower` below `upper`, or no higher.
    pub fn found_below(&mut self, lower: Form, upper: Form) {
        self.note(lower, upper, None, false);
    }

    /// Notes that the code found the two equal.
    pub fn found_equal(&mut self, a: Form, b: Form) {
        self.note(a, b, None, true);
        self.note(b, a, None, true);
    }

    fn note(&mut self, lower: Form, upper: Form, topic: Option<Topic>, is_tie: bool) {
        let sensitivity = self.sensitivity(lower) + self.sensitivity(upper);
        let is_same = (lower.node, lower.factor) == (upper.node, upper.factor);
        if sensitivity > 0.0 && !is_same && (lower.factor + upper.factor).is_finite() {
            let asked = if lower.is_load && upper.is_load { Topic::Order } else { Topic::Rule };
            let (job, topic) = (self.placed, topic.unwrap_or(asked));
            self.tests.push(Test { lower, upper, job, topic, is_tie, sensitivity });
        }
    }

    /// Puts the job on a machine. It panics if there is no such machine, or no job is left.
    pub fn place(&mut self, machine: usize) {
        let ((size, job), (height, own)) = (self.job().expect("a job is left"), self.load(machine));
        let is_shortest = self.loads.iter().all(|&(load, _)| load >= height);
        for other in 0..self.loads.len() {
            match self.load(other) {
                (load, form) if is_shortest || load > height => {
                    self.note(own, form, Some(Topic::Rank), false)
                }
                (_, form) => self.note(form, own, Some(Topic::Rank), false),
            }
        }
        self.loads[machine] = (height + size, Form { is_load: true, ..self.sum(own, job) });
        self.placed += 1;
    }

    /// The value of every node, given those of the sizes and of the number 1.
    pub(crate) fn values(&self, sizes: &[f64], one: f64) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.sensitivities.len());
        values.extend([one].iter().chain(sizes));
        for [a, b] in &self.sums {
            values.push(a.factor * values[a.node] + b.factor * values[b.node]);
        }
        values
    }

    /// The constant, and the coefficient of each size, in the sum of these forms.
    fn expanded(&self, forms: [Form; 2]) -> (f64, Vec<f64>) {
        let first_sum = 1 + self.sizes.len();
        let mut weights = vec![0.0; (1 + forms[0].node.max(forms[1].node)).max(first_sum)];
        forms.iter().for_each(|form| weights[form.node] += form.factor);
        for node in (first_sum..weights.len()).rev() {
            let weight = weights[node];
            if weight != 0.0 {
                let terms = self.sums[node - first_sum];
                terms.iter().for_each(|term| weights[term.node] += weight * term.factor);
            }
        }
        (weights[ONE], weights[1..first_sum].to_vec())
    }

    /// The final load of the tallest machine, expanded.
    pub(crate) fn makespan(&self) -> (f64, Vec<f64>) {
        let tallest = self.loads.iter().max_by_key(|(load, _)| load).expect("there is a machine");
        self.expanded([tallest.1, Form::constant(0.0)])
    }
}

impl Test {
    /// `lower − upper`, given [`Tape::values`].
    pub fn excess(&self, values: &[f64]) -> f64 {
        self.lower.factor * values[self.lower.node] - self.upper.factor * values[self.upper.node]
    }

    /// `lower − upper`, as a constant and the coefficient of each size.
    pub fn expanded(&self, tape: &Tape) -> (f64, Vec<f64>) {
        tape.expanded([self.lower, self.upper.times(-1.0)])
    }
}
