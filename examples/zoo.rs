//! Schedulers of many kinds, as Rust types and behind the `exec:` protocol.
//!
//! `cargo build --release --example zoo`, then `--alg 'exec:target/release/examples/zoo stale'`.

use clap::ValueEnum;
use ratiohunt::Scheduler;
use std::io::{BufRead, Write};

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Kind {
    /// Each machine in turn.
    RoundRobin,
    /// A hash of the job's number.
    Hashed,
    /// A hash of the job's number and size.
    HashedSize,
    /// The lighter of two hashed machines.
    TwoChoices,
    /// The lightest of three.
    ThreeChoices,
    /// The lightest machine, by loads that are read before every third job.
    Stale,
    /// The lightest machine, by loads that lack the last four jobs.
    Delayed,
    /// The lightest machine, by loads that are rounded down to a power of two.
    Coarse,
    /// The same machine as before, until that is half as tall again as the mean.
    Sticky,
    /// The lightest of the first half for a job below 1000, and of the second half otherwise.
    TwoPools,
    /// The first machine that stays within 1.7 times a lower bound on OPT.
    FirstFit,
    /// The tallest machine that stays within 1.9 times that bound.
    BestFit,
    /// ALG_1.9, with the median of the shorter machines for their mean.
    Median,
    /// ALG_1.85.
    Kpt,
}

#[derive(Clone)]
pub struct Zoo {
    kind: Kind,
    placed: usize,
    /// The machines and sizes of the latest jobs, the last first.
    recent: [(usize, u64); 4],
    largest: u64,
}

impl Zoo {
    pub fn new(kind: Kind) -> Self {
        Self { kind, placed: 0, recent: [(0, 0); 4], largest: 0 }
    }

    fn lightest_before(&self, loads: &[u64], hidden: usize) -> Option<usize> {
        let mut known = loads.to_vec();
        self.recent.iter().take(hidden).for_each(|&(to, size)| known[to] -= size);
        (0..known.len()).min_by_key(|&machine| known[machine])
    }

    fn pick(&self, loads: &[u64], size: u64) -> Option<usize> {
        let (m, turn, total) = (loads.len(), self.placed, loads.iter().sum::<u64>());
        let load = |machine: &usize| loads[*machine];
        let draw = |salt: u64| (scramble(scramble(turn as u64) ^ salt) % m as u64) as usize;
        let m_bounds = u128::from(total + size).max(u128::from(self.largest) * m as u128);
        let fits = |tenths: u128| {
            (0..m).filter(move |&at| {
                10 * m as u128 * u128::from(loads[at] + size) <= tenths * m_bounds
            })
        };
        match self.kind {
            Kind::RoundRobin => Some(turn % m),
            Kind::Hashed => Some(draw(0)),
            Kind::HashedSize => Some(draw(size)),
            Kind::TwoChoices => (0..2).map(draw).min_by_key(load),
            Kind::ThreeChoices => (0..3).map(draw).min_by_key(load),
            Kind::Stale => self.lightest_before(loads, turn % 3),
            Kind::Delayed => self.lightest_before(loads, 4),
            Kind::Coarse => (0..m).min_by_key(|&at| loads[at].checked_ilog2()),
            Kind::Sticky => Some(self.recent[0].0)
                .filter(|&at| 2 * m as u128 * u128::from(loads[at]) < 3 * u128::from(total)),
            Kind::TwoPools => if size < 1000 { 0..m / 2 } else { m / 2..m }.min_by_key(load),
            Kind::FirstFit => fits(17).next(),
            Kind::BestFit => fits(19).max_by_key(load),
            Kind::Median => tallest_within(loads, size, |shorter, _| {
                (19 * u128::from(shorter[(shorter.len() - 1) / 2]), 10)
            }),
            Kind::Kpt => tallest_within(loads, size, |shorter, sum| {
                (185 * u128::from(sum), 100 * shorter.len() as u128)
            }),
        }
    }
}

/// The tallest machine that stays within a fraction worked out from the shorter ones and their sum.
fn tallest_within(
    loads: &[u64],
    size: u64,
    cap: impl Fn(&[u64], u64) -> (u128, u128),
) -> Option<usize> {
    let mut sorted = loads.to_vec();
    sorted.sort_unstable();
    let mut below: u64 = sorted.iter().sum();
    let rank = (1..sorted.len()).rfind(|&rank| {
        below -= sorted[rank];
        let (numerator, denominator) = cap(&sorted[..rank], below);
        u128::from(sorted[rank] + size) * denominator <= numerator
    })?;
    loads.iter().position(|&load| load == sorted[rank])
}

fn scramble(value: u64) -> u64 {
    let wide = u128::from(value ^ 0x2545_F491_4F6C_DD1D) * 0xD6E8_FEB8_6659_FD93;
    wide as u64 ^ (wide >> 64) as u64
}

impl Scheduler for Zoo {
    fn name(&self) -> String {
        self.kind.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    fn place(&mut self, loads: &[u64], size: u64) -> usize {
        self.largest = self.largest.max(size);
        let lightest = || (0..loads.len()).min_by_key(|&machine| loads[machine]);
        let machine = self.pick(loads, size).or_else(lightest).unwrap_or(0);
        self.recent.rotate_right(1);
        (self.recent[0], self.placed) = ((machine, size), self.placed + 1);
        machine
    }
}

/// Speaks the protocol, if the first argument names a kind.
pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let kind = Kind::from_str(&std::env::args().nth(1).ok_or("name a scheduler")?, false)?;
    let (mut zoo, mut loads, mut out) = (Zoo::new(kind), Vec::new(), std::io::stdout().lock());
    for line in std::io::stdin().lock().lines() {
        let line = line?;
        if let Some(machines) = line.strip_prefix("reset ") {
            (zoo, loads) = (Zoo::new(kind), vec![0; machines.parse()?]);
        } else {
            let size = line.strip_prefix("job ").ok_or("not in the protocol")?.parse()?;
            let machine = zoo.place(&loads, size);
            loads[machine] += size;
            writeln!(out, "{machine}")?;
        }
    }
    Ok(())
}
