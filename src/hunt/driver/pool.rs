//! The good candidates that new work starts from.

use rand::Rng;

const SIZE: usize = 12;
/// Candidates whose ratios are this close are most likely the same one.
const SAME_RATIO: f64 = 2e-6;

/// The best few of something, best first, with no two alike.
pub(crate) struct Pool<T> {
    members: Vec<(f64, T)>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { members: Vec::new() }
    }
}

impl<T> Pool<T> {
    pub fn offer(&mut self, ratio: f64, new: T, alike: impl Fn(&T, &T) -> bool) {
        let rival =
            |(other, member): &(f64, T)| (other - ratio).abs() < SAME_RATIO || alike(member, &new);
        if self.members.iter().any(|member| member.0 >= ratio && rival(member)) {
            return;
        }
        self.members.retain(|member| !rival(member));
        let at = self.members.partition_point(|member| member.0 > ratio);
        self.members.insert(at, (ratio, new));
        self.members.truncate(SIZE);
    }

    /// The best ratio, or 0.
    pub fn best(&self) -> f64 {
        self.members.first().map_or(0.0, |member| member.0)
    }

    pub fn first(&self) -> Option<&T> {
        self.members.first().map(|member| &member.1)
    }

    /// A member, with the better ones more likely.
    pub fn pick(&self, rng: &mut impl Rng) -> Option<&T> {
        let at = rng.random::<f64>().powi(3) * self.members.len() as f64;
        self.members.get(at as usize).map(|member| &member.1)
    }
}
