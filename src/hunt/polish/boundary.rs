//! Guesses the row behind a boundary from one point on it.
//!
//! Most rules compare one quantity with a constant times another. Any such pair can be fitted
//! through one point, but only the right pair gives the same constant at every boundary.

use crate::hunt::lp::Row;
use crate::hunt::moves::Observed;

/// Room left in each learnt row, for rounding and for the error of the bisection.
const MARGIN: f64 = 4e-7;
/// Constants this close are the same one.
const SAME: f64 = 3e-6;
/// A guess that has fitted this many jobs is used without locating the boundary.
const TRUSTED: usize = 3;
/// The kind of scale that is the load of one machine, of whichever rank.
const ANY_LOAD: usize = 4;

/// The loads as linear functions of a point, while every job keeps its machine.
pub(super) struct LinearLoads {
    sand: Vec<f64>,
    machines: Vec<usize>,
    tallest: usize,
}

/// Two quantities that a rule might compare. `kind` is the same at every job.
struct Pair {
    kind: (usize, usize),
    own: Vec<f64>,
    scale: Vec<f64>,
}

/// A kind of pair, with a constant that fitted it at the boundaries of these jobs.
struct Guess {
    kind: (usize, usize),
    constant: f64,
    jobs: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Guesses(Vec<Guess>);

fn dot(form: &[f64], point: &[f64]) -> f64 {
    form.iter().zip(point).map(|(c, x)| c * x).sum()
}

fn combined(first: &[f64], factor: f64, second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a + factor * b).collect()
}

impl LinearLoads {
    pub fn new(seen: &Observed, opt: f64) -> Self {
        let sand = seen.start.iter().map(|&load| load as f64 / opt).collect();
        Self { sand, machines: seen.machines.clone(), tallest: seen.peak().machine }
    }

    pub fn objective(&self) -> Vec<f64> {
        self.mean(&[self.tallest], self.machines.len())
    }

    /// The mean load of these machines before `job`.
    fn mean(&self, among: &[usize], job: usize) -> Vec<f64> {
        let mut weights = vec![0.0; self.sand.len()];
        among.iter().for_each(|&machine| weights[machine] = 1.0 / among.len() as f64);
        let mut form: Vec<f64> = self.machines[..job].iter().map(|&to| weights[to]).collect();
        form.resize(self.machines.len(), 0.0);
        form.push(dot(&weights, &self.sand));
        form
    }

    fn size(&self, job: usize) -> Vec<f64> {
        (0..=self.machines.len()).map(|variable| f64::from(variable == job)).collect()
    }

    fn loads(&self, point: &[f64], job: usize) -> Vec<f64> {
        let factor = point[self.machines.len()];
        let mut loads: Vec<f64> = self.sand.iter().map(|load| load * factor).collect();
        self.machines[..job].iter().zip(point).for_each(|(&to, size)| loads[to] += size);
        loads
    }

    /// For each of the first `jobs` whose machine has another rank at `point` than at `start`, the
    /// row that is broken most.
    pub fn order_rows(&self, start: &[f64], point: &[f64], jobs: usize) -> Vec<Row> {
        let (mut then, mut now) = (self.loads(start, 0), self.loads(point, 0));
        let mut rows = Vec::new();
        for (job, &own) in self.machines.iter().enumerate().take(jobs) {
            let is_shortest = then.iter().all(|&load| load >= then[own] - MARGIN);
            let pair = |other: usize| match (then[other], other) < (then[own], own) && !is_shortest
            {
                true => (other, own),
                false => (own, other),
            };
            let flip = |&(lower, upper): &(usize, usize)| now[lower] - now[upper];
            let worst = (0..then.len()).map(pair).max_by(|a, b| flip(a).total_cmp(&flip(b)));
            if let Some((lower, upper)) = worst.filter(|pair| flip(pair) > MARGIN) {
                let (lower, upper) = (self.mean(&[lower], job), self.mean(&[upper], job));
                rows.push(Row { coefficients: combined(&lower, -1.0, &upper), limit: 0.0 });
            }
            then[own] += start[job];
            now[own] += point[job];
        }
        rows
    }

    /// The pairs of quantities that a rule might compare, when `job` leaves its machine for one
    /// with the load `elsewhere`. The likeliest come first.
    fn pairs(&self, job: usize, elsewhere: f64, point: &[f64]) -> Vec<Pair> {
        let loads = self.loads(point, job);
        let mut order: Vec<usize> = (0..loads.len()).collect();
        order.sort_by(|&a, &b| loads[a].total_cmp(&loads[b]));
        let rank_of = |load: f64| order.iter().rposition(|&at| loads[at] <= load + MARGIN);
        let mut ranks =
            Vec::from_iter([elsewhere, loads[self.machines[job]]].into_iter().flat_map(rank_of));
        ranks.sort_unstable_by(|a, b| b.cmp(a));
        let (size, all) = (self.size(job), self.mean(&order, job));
        let largest = (0..=job).max_by(|&a, &b| point[a].total_cmp(&point[b])).unwrap_or(job);
        let mut pairs = Vec::new();
        for rank in ranks {
            let load = self.mean(&order[rank..=rank], job);
            let with_job = combined(&all, 1.0 / loads.len() as f64, &size);
            let mut scales = vec![with_job, self.mean(&order[..rank], job), all.clone()];
            scales.push(self.size(largest));
            scales.extend(order.iter().map(|&machine| self.mean(&[machine], job)));
            for (kind, own) in [combined(&load, 1.0, &size), load, size.clone()].iter().enumerate()
            {
                pairs.extend(scales.iter().enumerate().map(|(index, scale)| Pair {
                    kind: (kind, index.min(ANY_LOAD)),
                    own: own.clone(),
                    scale: scale.clone(),
                }));
            }
        }
        pairs
    }
}

impl Pair {
    /// The row for this constant, if `inside` keeps it and `outside` breaks it.
    fn separating(&self, constant: f64, inside: &[f64], outside: &[f64]) -> Option<Row> {
        let form = combined(&self.own, -constant, &self.scale);
        let (near, far) = (dot(&form, inside), dot(&form, outside));
        (near * far.signum() < MARGIN && far.abs().min((far - near).abs()) > MARGIN / 8.0).then(
            || Row {
                coefficients: form.iter().map(|c| c * far.signum()).collect(),
                limit: -MARGIN,
            },
        )
    }
}

impl Guesses {
    /// A row from a trusted guess that explains why `job` went `elsewhere` at `outside`.
    pub fn explain(
        &self,
        linear: &LinearLoads,
        (job, elsewhere): (usize, f64),
        [inside, outside]: [&[f64]; 2],
    ) -> Option<Row> {
        let guess = self
            .0
            .iter()
            .filter(|guess| guess.jobs.len() >= TRUSTED)
            .rev()
            .max_by_key(|guess| guess.jobs.len())?;
        let pairs = linear
            .pairs(job, elsewhere, outside)
            .into_iter()
            .filter(|pair| pair.kind == guess.kind);
        let mut rows = pairs.filter_map(|pair| pair.separating(guess.constant, inside, outside));
        rows.next().filter(|_| guess.kind.1 != ANY_LOAD || rows.next().is_none())
    }

    /// A row through `edge` that `inside` keeps and `outside` breaks.
    pub fn fit(
        &mut self,
        linear: &LinearLoads,
        (job, elsewhere): (usize, f64),
        [inside, edge, outside]: [&[f64]; 3],
    ) -> Row {
        let mut likeliest = (0, across(job, inside, edge, outside));
        for pair in linear.pairs(job, elsewhere, edge) {
            let constant = dot(&pair.own, edge) / dot(&pair.scale, edge);
            if let Some(row) = pair.separating(constant, inside, outside) {
                let support = self.note(pair.kind, constant, job);
                likeliest = if support > likeliest.0 { (support, row) } else { likeliest };
            }
        }
        likeliest.1
    }

    /// Returns the number of jobs that this guess has now fitted.
    fn note(&mut self, kind: (usize, usize), constant: f64, job: usize) -> usize {
        let is_same =
            |guess: &Guess| guess.kind == kind && (guess.constant / constant - 1.0).abs() < SAME;
        let at = self.0.iter().position(is_same).unwrap_or_else(|| {
            self.0.push(Guess { kind, constant, jobs: Vec::new() });
            self.0.len() - 1
        });
        let jobs = &mut self.0[at].jobs;
        if !jobs.contains(&job) {
            jobs.push(job);
        }
        jobs.len()
    }
}

/// With no better guess, the boundary is taken to be square to the way there.
fn across(job: usize, inside: &[f64], edge: &[f64], outside: &[f64]) -> Row {
    let (mut way, sand) = (combined(outside, -1.0, inside), inside.len() - 1);
    way[job + 1..sand].fill(0.0);
    let length = dot(&way, &way).sqrt().max(MARGIN);
    let coefficients: Vec<f64> = way.iter().map(|step| step / length).collect();
    Row { limit: dot(&coefficients, edge) - MARGIN, coefficients }
}
