//! Subset sums of a few jobs of any size, by meeting in the middle.

use super::meter::{Meter, Spent};

/// Each half lists up to 2 to the power of half this many sums.
pub(super) const MAX_JOBS: usize = 42;

#[derive(Clone, Copy)]
pub(super) struct Subset {
    pub sum: u64,
    /// One bit for each job.
    pub members: u64,
}

#[derive(Default)]
pub(super) struct Subsets {
    halves: [Vec<Subset>; 2],
    merged: Vec<Subset>,
}

impl Subsets {
    /// The largest sum of at most `target`, and the smallest that exceeds it.
    pub fn around(
        &mut self,
        sizes: &[u64],
        target: u64,
        meter: &mut Meter,
    ) -> Result<(Subset, Option<Subset>), Spent> {
        let empty = Subset { sum: 0, members: 0 };
        for half in &mut self.halves {
            half.clear();
            half.push(empty);
        }
        for (job, &size) in sizes.iter().enumerate() {
            let half = &mut self.halves[job % 2];
            meter.spend(16 + 16 * half.len())?;
            add_job(half, Subset { sum: size, members: 1 << job }, &mut self.merged);
            std::mem::swap(half, &mut self.merged);
        }
        let [rising, falling] = &self.halves;
        let (mut below, mut above, mut fitting) = (empty, None::<Subset>, falling.len());
        for &first in rising {
            while fitting > 0 && first.sum + falling[fitting - 1].sum > target {
                fitting -= 1;
            }
            if fitting > 0 && first.sum + falling[fitting - 1].sum > below.sum {
                below = first.with(falling[fitting - 1]);
            }
            if let Some(&second) = falling.get(fitting)
                && above.is_none_or(|above| first.sum + second.sum < above.sum)
            {
                above = Some(first.with(second));
            }
        }
        Ok((below, above))
    }
}

impl Subset {
    fn with(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, members: self.members | other.members }
    }
}

/// Merges `sums` without and with `job`, in rising order and with one subset for each sum.
fn add_job(sums: &[Subset], job: Subset, merged: &mut Vec<Subset>) {
    merged.clear();
    let (mut without, mut with) = (0, 0);
    while without < sums.len() {
        let (old, new) = (sums[without], sums[with].with(job));
        merged.push(if old.sum <= new.sum { old } else { new });
        without += usize::from(old.sum <= new.sum);
        with += usize::from(new.sum <= old.sum);
    }
    merged.extend(sums[with..].iter().map(|sum| sum.with(job)));
}
