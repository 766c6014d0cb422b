use super::fraction::Fraction;

/// The machine counts that a bound is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Scope {
    /// This many machines.
    One(usize),
    /// Every number of machines.
    All,
}

impl Scope {
    /// The number of machines, or `None` for all.
    pub fn machines(self) -> Option<usize> {
        if let Self::One(machines) = self { Some(machines) } else { None }
    }

    /// Graham's 2 − 1/m: a job on the shortest machine never costs more.
    pub(crate) fn ceiling(self) -> Fraction {
        self.machines().map_or(Fraction::new(2, 1), |m| Fraction::new(2 * m as u64 - 1, m as u64))
    }
}
