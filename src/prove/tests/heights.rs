//! Each inequality of the proof, as the checker computes it, on the heights of simulated runs.

use crate::check::certificate::claims::{Ledger, Linear, PARTS};
use crate::check::certificate::kickstart::{self, Chain, Stall};
use crate::check::certificate::large_m::{self, BLOCKS};
use crate::check::certificate::large_m_claims::{self, Group};
use crate::check::certificate::multipliers::{self, UNIT};
use crate::check::certificate::theorem::{Theorem, accepted_ratio};
use crate::check::{Fraction, Rule};
use crate::prove::climb::Climber;
use crate::prove::shape::Shape;
use crate::prove::{dual, path};
use crate::{Algorithm, Search};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ROUNDING: f64 = 1e-9;

/// The sorted heights as an elevating job arrives, its size, and μ.
struct Moment {
    heights: Vec<f64>,
    size: f64,
    load: f64,
}

/// A run in the normal form of step 3, with T as large as it allows.
struct NormalRun {
    theorem: Theorem,
    machines: usize,
    /// By s. The first is the end of the run.
    moments: Vec<Moment>,
    /// s*
    last_small: usize,
}

impl NormalRun {
    fn new(rule: Rule, m: usize, jobs: &[u64]) -> Option<Self> {
        let mut sorted = jobs.to_vec();
        sorted.sort_by_key(|&size| std::cmp::Reverse(size));
        let mean = jobs.iter().sum::<u64>().div_ceil(m as u64 - 1);
        let unit = mean.max(sorted[0]).max(2 * sorted.get(m - 1)?);
        let tall = rule
            .heights(&crate::Jobs::from_sizes(jobs.to_vec()).unwrap(), m, &mut |_| Ok(()))
            .unwrap()[0];
        let moment = |h: &[u64], job: u64| Moment {
            heights: h.iter().map(|&height| height as f64 / unit as f64).collect(),
            size: job as f64 / unit as f64,
            load: (h.iter().sum::<u64>() + job) as f64 / unit as f64 / m as f64,
        };
        let (mut h, mut moments) = (vec![0; m], Vec::new());
        for &job in jobs {
            let rank = rule.rank(&h, job).unwrap();
            if h[rank] < tall && h[rank] + job >= tall {
                moments.push(moment(&h, job));
            }
            h[rank] += job;
            h.sort();
        }
        moments.push(moment(&h, 0));
        moments.reverse();
        let ((alpha, phi), ratio) = (rule.alpha_and_phi()?, Fraction::new(unit + tall, unit));
        let applies = 2 * tall > unit && ratio.to_big() >= accepted_ratio(alpha, phi, m);
        let last_small = (1..moments.len()).find(|&s| moments[s].size <= 0.5)?;
        let theorem = Theorem { alpha, phi, ratio };
        applies.then_some(Self { theorem, machines: m, moments, last_small })
    }

    fn tall(&self) -> f64 {
        self.theorem.ratio.to_f64() - 1.0
    }

    /// The work above T on the ranks from `low` to `high`.
    fn excess(&self, s: usize, low: f64, high: f64) -> f64 {
        let part = |j: usize| (high.min(j as f64 + 1.0) - low.max(j as f64)).max(0.0);
        let heights = self.moments[s].heights.iter().enumerate();
        heights.map(|(j, height)| part(j) * (height - self.tall())).sum()
    }

    /// X
    fn claimed(&self, s: usize, cut: f64) -> f64 {
        self.excess(s, 0.0, s as f64) + self.excess(s, cut, self.machines as f64)
    }

    /// Steps 4 and 7.
    #[track_caller]
    fn check_shortfall(&self, stall: &Stall<f64>) {
        for s in 1..=self.last_small {
            let real = -self.excess(s, 0.0, s as f64) / s as f64;
            assert!(real <= stall.constants.shortfall(self.moments[s].load) + ROUNDING);
            assert!(real <= stall.shortfall + ROUNDING);
        }
    }

    /// Steps 5 and 6.
    fn check_chain(&self) -> Stall<f64> {
        let mut climber = Climber::below(self.machines);
        let chain = kickstart::chain::<f64>(self.theorem, self.machines, |s, options| {
            assert!(s <= self.last_small);
            for row in (0..self.machines).filter_map(options) {
                assert!(row.rate * self.moments[s].size >= row.need - ROUNDING);
            }
            climber.choose(s, options)
        });
        let Ok(Chain::Stalled(stall)) = chain else { panic!("a real run is ruled out") };
        self.check_shortfall(&stall);
        stall
    }

    /// Steps 8 to 10. Returns the surplus of the best multipliers, over m.
    fn check_claims(&self, stall: Stall<f64>, rng: &mut ChaCha8Rng) -> f64 {
        let (m, ledger) = (self.machines, Ledger::new(stall, self.machines));
        for s in (1..=self.last_small).cycle().take(2000) {
            let Moment { size, load, .. } = self.moments[s];
            let u = size - stall.constants.lambda * load;
            let at_u = |line: Linear<f64>| line.constant + line.slope * u;
            let (lowest, p) = (s as u64 * PARTS, rng.random_range(s..=m));
            let cut = rng.random_range(lowest..=m as u64 * PARTS);
            let claim = rng.random_range(0..=(cut - lowest).min(2 * PARTS));
            let [y, d] = [cut, claim].map(|parts| parts as f64 / PARTS as f64);
            assert!(at_u(ledger.excess(s, p, cut)) <= self.excess(s, p as f64, y) + ROUNDING);
            let carried = (1.0 + ledger.feedback) * self.claimed(s, y);
            let gain = at_u(ledger.gain(s, p, cut, claim));
            assert!(carried + gain <= self.claimed(s - 1, y - d - 1.0) + ROUNDING);
        }
        let shape = Shape::best(&stall, stall.reach as f64 / m as f64, 1.0 / m as f64);
        let guide = path::follow(&shape, &ledger, (shape.start * m as f64) as usize);
        let most = (self.moments[0].load - 1.0) * m as f64 + 1.0 + ROUNDING;
        assert!(ledger.surplus(&guide).unwrap() <= most);
        let mut rounds = dual::around(&guide, &stall, m).unwrap();
        let surplus = multipliers::surplus(stall, m, &rounds).unwrap();
        for _ in 0..100 {
            assert!(multipliers::surplus(stall, m, &rounds).unwrap() <= most);
            let short = rng.random_range(1..=rounds.len());
            let round = &mut rounds[short - 1];
            round.cap = rng.random_range(0..2 * UNIT);
            round.refusals[rng.random_range(0..m - short)] = rng.random_range(0..UNIT);
        }
        surplus / m as f64
    }

    /// Steps 11 to 16. Returns the surplus, over m.
    fn check_large_m(&self, rng: &mut ChaCha8Rng) -> f64 {
        let (m, mut climber) = (self.machines as f64, Climber::below(BLOCKS));
        let chain = large_m::chain(self.theorem, |s, options| climber.choose(s, options));
        let Ok(Chain::Stalled(stall)) = chain else { panic!("a real run is ruled out") };
        let reach = stall.reach as f64 / BLOCKS as f64;
        assert!(reach * m < self.last_small as f64);
        self.check_shortfall(&stall);
        let (constants, mut rates) = (&stall.constants, 0);
        for s in (1..=self.last_small).cycle().take(4000) {
            let (Moment { heights, size, load }, x) = (&self.moments[s], s as f64 / m);
            let y = rng.random_range(x..1.0);
            let mean = self.tall() - stall.shortfall * x / y;
            let least = large_m::least_size(constants, large_m::growth(constants, y), mean, *load);
            assert!(least.is_none_or(|least| least <= size + ROUNDING));
            let Some(group) = Group::new(stall, rng.random_range(BLOCKS / 2..BLOCKS), y) else {
                continue;
            };
            let (x, claimed) = (x - rng.random_range(0.0..1.0) / m, self.claimed(s, y * m) / m);
            if let Some(rate) = group.rate((x, x), y, claimed + 1.0 / m, 1.0 / m) {
                let real = size + group.claim * (heights[(y * m) as usize] - self.tall());
                assert!(rate <= real + ROUNDING);
                rates += 1;
            }
        }
        assert!(rates > 1000);
        let shares = Shape::best(&stall, reach, 0.0).shares_of_groups();
        let [limit, first] = large_m_claims::surplus(stall, &shares).unwrap();
        let surplus = limit + (first - limit) * large_m::FIRST_LARGE as f64 / m;
        assert!(surplus <= self.moments[0].load - 1.0 + 1.0 / m + ROUNDING);
        surplus
    }
}

/// The worst run that a short search finds, without its last job, and some runs like it.
fn runs(rule: Rule, m: usize, variations: usize, rng: &mut ChaCha8Rng) -> Vec<NormalRun> {
    let search = Search::new(Algorithm::new(rule), m).seed(rng.random()).evals(4000);
    let mut worst: Vec<u64> = search.run().unwrap().witness().jobs().sizes().collect();
    worst.pop();
    let mut variation = |changes: usize| {
        let mut jobs = worst.clone();
        for _ in 0..changes {
            let at = jobs.len() - 1 - rng.random_range(0..m);
            jobs[at] += rng.random_range(0..=jobs[at] / 20);
        }
        NormalRun::new(rule, m, &jobs)
    };
    (0..=variations).filter_map(&mut variation).collect()
}

#[test]
fn every_inequality_for_one_m_holds_on_real_heights() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut surpluses = [Vec::new(), Vec::new()];
    for case in 0..30 {
        let (alpha, m) = (rng.random_range(1650..1900), rng.random_range(10..60));
        let phi = if case % 2 == 0 { 0 } else { rng.random_range(1..30) };
        for run in runs(format!("kpt:{alpha}/1000,phi={phi}/100").parse().unwrap(), m, 4, rng) {
            surpluses[case % 2].push(run.check_claims(run.check_chain(), rng));
        }
    }
    for found in surpluses {
        let nearly_tight = found.iter().filter(|&&surplus| surplus > -1e-3).count();
        assert!(found.len() > 30 && nearly_tight > 3, "{found:?}");
    }
}

#[test]
fn every_inequality_for_large_m_holds_on_real_heights() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (spec, m) in [("kpt:1.9", 256), ("kpt:1.7", 301), ("kpt:1.88,phi=0.1", 270)] {
        let runs = runs(spec.parse().unwrap(), m, 1, rng);
        let surpluses: Vec<f64> = runs.iter().map(|run| run.check_large_m(rng)).collect();
        assert!(surpluses.iter().any(|&surplus| surplus > -5e-3), "{spec}: {surpluses:?}");
    }
}
