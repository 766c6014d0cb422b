//! Walkers at fixed temperatures. After each round the best drafts go to the coldest.

use super::draft::Draft;
use super::kick::fresh;
use super::walk::Walker;
use crate::budget::Budget;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Coldest first, times m: what one job can change falls as m grows.
const TEMPERATURES: [f64; 8] = [1e-6, 1e-4, 1e-3, 4e-3, 0.012, 0.04, 0.12, 0.4];
pub(super) const WALKERS: usize = TEMPERATURES.len();
const FIRST_DRAFTS_PER_WALKER: usize = 3;
/// A pool is stale after this many evaluations without a gain of `PROGRESS`.
const PATIENCE: u64 = 50_000;
const PROGRESS: f64 = 1e-5;

pub(super) struct Pool<'a> {
    drafts: Vec<Draft>,
    pub best: Draft,
    pub evaluations: u64,
    /// The evaluations and the ratio at the last such gain.
    progress: (u64, f64),
    rng: ChaCha8Rng,
    crew: Crew<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Crew<'a> {
    pub walkers: usize,
    pub threads: usize,
    pub budget: &'a Budget,
}

impl<'a> Pool<'a> {
    /// Begins with `starts` lifted to this number of machines, or at random if there are none.
    pub fn new(machines: usize, starts: &[Draft], seed: u64, crew: Crew<'a>) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(machines as u64);
        let first = |index: usize| match index.checked_rem(starts.len()) {
            Some(at) => starts[at].lifted(machines, rng.random()),
            None => fresh(machines, &mut rng),
        };
        let first: Vec<Draft> = (0..crew.walkers * FIRST_DRAFTS_PER_WALKER).map(first).collect();
        let best = first[0].clone();
        let mut pool =
            Self { drafts: Vec::new(), best, evaluations: 0, progress: (0, 0.0), rng, crew };
        pool.play(first.len(), |index, walker| {
            let draft = walker.climb(first[index].clone(), 0, 1.0);
            (draft.clone(), draft)
        });
        pool
    }

    pub fn round(&mut self) {
        let (drafts, machines) = (std::mem::take(&mut self.drafts), self.best.machines);
        self.play(drafts.len(), |index, walker| {
            let temperature = TEMPERATURES[index * WALKERS / drafts.len()] / machines as f64;
            walker.turn(&drafts[index], &drafts, temperature)
        });
    }

    /// Its cold walkers then hold a shape that a better but unpolished one cannot displace.
    pub fn is_stale(&self) -> bool {
        self.evaluations > self.progress.0 + PATIENCE
    }

    /// The best draft, and then each walker's.
    pub fn into_drafts(self) -> Vec<Draft> {
        std::iter::once(self.best).chain(self.drafts).collect()
    }

    /// Each task has a seed of its own and the results are taken in order, so threads change nothing.
    fn play(&mut self, tasks: usize, task: impl Fn(usize, &mut Walker) -> (Draft, Draft) + Sync) {
        let seeds: Vec<u64> = (0..tasks).map(|_| self.rng.random()).collect();
        let (next, Crew { walkers, threads, budget }) = (AtomicUsize::new(0), self.crew);
        let one = || {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let mut walker = Walker::new(*seeds.get(index)?, budget);
            Some((index, task(index, &mut walker), walker.evaluations))
        };
        let work = || Vec::from_iter(std::iter::from_fn(one));
        let mut results = std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..threads.min(tasks)).filter_map(spawn).collect();
            let mut results = work();
            results.extend(others.into_iter().flat_map(|o| o.join().expect("no walker panics")));
            results
        });
        results.sort_by_key(|&(index, ..)| index);
        for (_, (draft, best), evaluations) in results {
            self.evaluations += evaluations;
            self.drafts.push(draft);
            if best.merit() > self.best.merit() {
                self.best = best;
            }
        }
        self.drafts.sort_by(|a, b| b.merit().total_cmp(&a.merit()));
        self.drafts.truncate(walkers);
        if self.best.ratio() > self.progress.1 + PROGRESS {
            self.progress = (self.evaluations, self.best.ratio());
        }
    }
}
