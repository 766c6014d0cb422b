//! Simpler versions of some jobs, boldest first. They know nothing of what makes the jobs bad.

use std::collections::BTreeSet;

const ROUND_SIZES: [u64; 7] = [1, 2, 3, 5, 10, 100, 1000];
/// Jobs before the first one that ends this high, as a share of OPT, count as sand.
const SAND_HEIGHT: f64 = 0.2;
/// A case of more parts is not tried at every small scale.
const FEW_PARTS: usize = 100;
const SMALL_SCALES: u32 = 1000;
/// Shrinking repeats, so trying only about this many sands loses little.
const SANDS_TRIED: usize = 40;

/// `count` equal jobs.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Part {
    /// The size, as a share of OPT.
    pub size: f64,
    pub count: u64,
    /// The part of the simplest case so far that this one stems from.
    pub origin: Option<usize>,
}

/// Jobs as runs of equal ones, with their sizes as shares of OPT.
#[derive(Clone)]
pub(super) struct Parts {
    pub machines: usize,
    /// The whole number that OPT is scaled to.
    pub scale: f64,
    pub parts: Vec<Part>,
}

impl Part {
    fn volume(&self) -> f64 {
        self.size * self.count as f64
    }

    /// With this much more work shared out among its jobs.
    fn plus(self, volume: f64) -> Self {
        Self { size: self.size + volume / self.count as f64, ..self }
    }
}

impl Parts {
    /// From runs of `(size, count)`, which pack within `opt`.
    pub fn new(machines: usize, opt: u64, runs: impl Iterator<Item = (u64, u64)>) -> Self {
        let opt = opt.max(1);
        let part = |(at, (size, count)): (usize, (u64, u64))| Part {
            size: size as f64 / opt as f64,
            count,
            origin: Some(at),
        };
        Self { machines, scale: opt as f64, parts: runs.enumerate().map(part).collect() }
    }

    pub fn replacing(&self, range: std::ops::Range<usize>, new: &[Part]) -> Self {
        let mut attempt = self.clone();
        attempt.parts.splice(range, new.iter().copied());
        attempt
    }

    /// Replaces the small jobs at the start by fewer and larger ones of about the same total.
    pub fn coarser_sands(&self) -> impl Iterator<Item = Self> {
        let (m, mut volume, mut end) = (self.machines as u64, 0.0, 0);
        for part in &self.parts {
            if part.count == 1 && part.size + volume / m as f64 > SAND_HEIGHT {
                break;
            }
            (volume, end) = (volume + part.volume(), end + 1);
        }
        let jobs: u64 = self.parts[..end].iter().map(|part| part.count).sum();
        let counts = std::iter::successors(Some(m), |count| Some(count + m.max(count / 3) / 2 + 1));
        let mut sands = Vec::new();
        for coarse in counts.take_while(|&coarse| coarse < jobs) {
            for halvings in [0, 1, 2, 4, 7, 11].into_iter().filter(|h| coarse + h * m < jobs) {
                let grain =
                    volume / (coarse as f64 + m as f64 * (1.0 - 0.5f64.powi(halvings as i32)));
                let grade = |halved: u64| Part {
                    size: grain / f64::from(1 << halved),
                    count: if halved == 0 { coarse } else { m },
                    origin: None,
                };
                sands.push(Vec::from_iter((0..=halvings).map(grade)));
            }
        }
        sands.sort_by_key(|sand| sand.iter().map(|part| part.count).sum::<u64>());
        let stride = sands.len() / SANDS_TRIED + 1;
        sands.into_iter().step_by(stride).map(move |sand| self.replacing(0..end, &sand))
    }

    /// Drops `length` parts from `at` on. A single part may also lose jobs, or join the next.
    pub fn cuts(&self, at: usize, length: usize) -> impl Iterator<Item = Self> {
        let (part, end) = (self.parts[at], self.parts.len().min(at + length));
        let mut cuts = vec![(end, None)];
        if length == 1 {
            let mut fewer =
                vec![part.count / 2, part.count - part.count.div_ceil(8), part.count - 1];
            fewer.dedup();
            for count in fewer.into_iter().filter(|&count| count > 0) {
                cuts.push((end, Some(Part { size: part.volume() / count as f64, count, ..part })));
                cuts.push((end, Some(Part { count, ..part })));
            }
            cuts.extend(self.parts.get(end).map(|next| (end + 1, Some(next.plus(part.volume())))));
        }
        cuts.into_iter().map(move |(end, new)| self.replacing(at..end, new.as_slice()))
    }

    /// Joins a part to any earlier one.
    pub fn merges(&self) -> impl Iterator<Item = Self> {
        let pairs =
            (0..self.parts.len()).flat_map(|late| (0..late).map(move |early| (early, late)));
        pairs.map(|(early, late)| {
            let mut attempt = self.replacing(late..late + 1, &[]);
            attempt.parts[early] = self.parts[early].plus(self.parts[late].volume());
            attempt
        })
    }

    /// Drops one part, the smallest first.
    pub fn drops(&self) -> impl Iterator<Item = Self> {
        let mut order = Vec::from_iter(0..self.parts.len());
        order.sort_by(|&a, &b| self.parts[a].size.total_cmp(&self.parts[b].size));
        order.into_iter().map(|at| self.replacing(at..at + 1, &[]))
    }

    /// Equal jobs: as small as can be, as large as the largest, or with the same total.
    pub fn equal_jobs(&self) -> impl Iterator<Item = Self> {
        let largest = self.parts.iter().map(|part| part.size).fold(0.0, f64::max);
        let volume: f64 = self.parts.iter().map(Part::volume).sum();
        let parts = (1..=self.parts.len() as u64).flat_map(move |count| {
            let sizes = [1.0 / self.scale, largest, volume / count as f64];
            sizes.map(|size| Part { size, count, origin: None })
        });
        parts.map(|part| Self { parts: vec![part], ..*self })
    }

    pub fn largest_first(&self) -> Self {
        let mut sorted = self.clone();
        sorted.parts.sort_by(|a, b| b.size.total_cmp(&a.size));
        sorted
    }

    fn whole(&self, part: &Part) -> u64 {
        (part.size * self.scale).round() as u64
    }

    /// The different sizes, as whole numbers, largest first.
    pub fn sizes(&self) -> Vec<u64> {
        let sizes = BTreeSet::from_iter(self.parts.iter().map(|part| self.whole(part)));
        sizes.into_iter().rev().collect()
    }

    /// Gives all the parts of this size one simpler size. A size of 0 looks like a cause, so 1 is
    /// the simpler of the two.
    pub fn resizings_of_all(&self, size: u64) -> impl Iterator<Item = Self> {
        self.resizings(size, move |_, whole| whole == size)
    }

    pub fn resizings_of(&self, part: usize) -> impl Iterator<Item = Self> {
        self.resizings(self.whole(&self.parts[part]), move |at, _| at == part)
    }

    fn resizings(
        &self,
        size: u64,
        is_resized: impl Fn(usize, u64) -> bool,
    ) -> impl Iterator<Item = Self> {
        let ever_nearer = (1..u64::BITS).map(|halvings| size - (size >> halvings));
        let next_smaller = self.sizes().into_iter().find(|&other| other < size);
        let mut targets = BTreeSet::from_iter(ever_nearer.chain(ROUND_SIZES).chain(next_smaller));
        targets.retain(|target| (1..size).contains(target) || (size, *target) == (0, 1));
        targets.into_iter().map(move |target| {
            let part = |(at, part): (usize, &Part)| match is_resized(at, self.whole(part)) {
                true => Part { size: target as f64 / self.scale, ..*part },
                false => *part,
            };
            Self { parts: self.parts.iter().enumerate().map(part).collect(), ..*self }
        })
    }

    /// The parts on smaller scales: small ones, round ones, and those that keep the smallest
    /// job whole. On a few that are smaller still, that job is rounded up to 1.
    pub fn rescalings(&self) -> impl Iterator<Item = Self> {
        let smallest =
            self.parts.iter().map(|part| part.size).filter(|&it| it > 0.0).fold(1.0, f64::min);
        let decades = (1..17).map(|power| 10f64.powi(power));
        let round = decades
            .flat_map(|decade| [2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0].map(|lead| lead * decade));
        let whole =
            (1..8).chain((3..20).map(|power| 1 << power)).map(|size| f64::from(size) / smallest);
        let mut scales = Vec::from_iter(round.chain(whole));
        // A small step would only be followed by another.
        scales.retain(|&scale| scale < 0.9 * self.scale);
        scales.extend((1..=SMALL_SCALES).map(f64::from).filter(|_| self.parts.len() < FEW_PARTS));
        scales.retain(|&scale| scale < self.scale && scale * smallest >= 0.5);
        let coarse = std::iter::successors(Some(1.0), |scale: &f64| Some((scale * 1.5).ceil()));
        scales
            .extend(coarse.take_while(|&scale| scale < 0.9 * self.scale && scale * smallest < 0.5));
        scales.sort_by(f64::total_cmp);
        scales.dedup();
        scales.into_iter().map(|scale| Self { scale, ..self.clone() })
    }
}
