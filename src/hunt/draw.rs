//! Random choices that all the searches make.

use rand::Rng;

/// One entry of a table, in proportion to its weight.
pub(super) fn weighted<T: Copy>(table: &[(T, u32)], rng: &mut impl Rng) -> T {
    let mut left = rng.random_range(0..table.iter().map(|&(_, weight)| weight).sum::<u32>());
    for &(entry, weight) in table {
        if left < weight {
            return entry;
        }
        left -= weight;
    }
    unreachable!("the draw is below the sum of the weights")
}

/// A number from 1 to `most`, with each order of magnitude as likely as the next.
pub(super) fn any_number(most: u64, rng: &mut impl Rng) -> u64 {
    ((most as f64 + 1.0).powf(rng.random()) as u64).clamp(1, most.max(1))
}

/// A count from 1 to `most`, with each order of magnitude as likely as the next.
pub(super) fn any_magnitude(most: usize, rng: &mut impl Rng) -> usize {
    any_number(most as u64, rng) as usize
}

/// 10 to a power in this range.
pub(super) fn power_of_ten(exponents: std::ops::Range<f64>, rng: &mut impl Rng) -> f64 {
    10f64.powf(rng.random_range(exponents))
}

#[cfg(test)]
pub(super) fn seeded(seed: u64) -> rand_chacha::ChaCha8Rng {
    rand::SeedableRng::seed_from_u64(seed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_drawn_in_proportion() {
        let (rng, mut counts) = (&mut seeded(1), [0; 3]);
        (0..4000).for_each(|_| counts[weighted(&[(0, 3), (1, 0), (2, 1)], rng)] += 1);
        assert!(counts[1] == 0 && (900..1100).contains(&counts[2]), "{counts:?}");
    }
}
