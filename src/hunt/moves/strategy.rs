use super::Sand;

/// Sand, then some moves, then perhaps one job as large as OPT.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Strategy {
    /// The integer size of what the moves call 1. It is meant to be near OPT.
    pub unit: f64,
    pub sand: Option<Sand>,
    pub moves: Vec<Move>,
    /// Ends with the largest job that leaves OPT as it is when it gets a machine of its own.
    pub finish: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Move {
    pub action: Action,
    pub count: Count,
    /// A job size or a height, as the action reads it.
    pub level: f64,
    pub ramp: Option<Ramp>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Action {
    /// A job of size `level`.
    Repeat,
    /// The job that would raise the shortest machine to `level`, wherever it goes.
    Raise,
    /// The job that would raise the shortest machine to `level`, enlarged until it does go there.
    Steer,
    /// The smallest job, of size `level` or more, that goes to the shortest machine.
    Smallest,
    /// The largest job that does not go to the shortest machine.
    Largest,
    /// The job that would raise the tallest machine below `level` to it, wherever it goes.
    Fill,
    /// The job of `Fill` if it would go to the machine that it fills, or else that of `Steer`.
    Level,
}

/// How many times a move acts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Count {
    /// This many for each machine, so that a strategy lifts to any m.
    Share(f64),
    /// Enough times to bring the move before to a whole number of rounds of m, and at least once.
    Rest,
    Exactly(u64),
}

/// Bends a move's level: flat for the share `knee` of its jobs, then rising by `rise` in all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ramp {
    pub knee: f64,
    pub rise: f64,
    /// The exponent of the curve, less 1.
    pub bend: f64,
}

impl Action {
    pub const ALL: [Self; 7] = [
        Self::Repeat,
        Self::Raise,
        Self::Steer,
        Self::Smallest,
        Self::Largest,
        Self::Fill,
        Self::Level,
    ];

    /// Whether it must ask where a job would go before it knows the job's size.
    pub fn steers(self) -> bool {
        !matches!(self, Self::Repeat | Self::Raise | Self::Fill)
    }
}

impl Move {
    pub fn new(action: Action, count: Count, level: f64) -> Self {
        Self { action, count, level, ramp: None }
    }

    /// The level for job `index` of `count`.
    #[inline]
    pub fn level_at(&self, index: u64, count: u64) -> f64 {
        let Some(Ramp { knee, rise, bend }) = self.ramp else { return self.level };
        let past = ((index + 1) as f64 / count as f64 - knee) / (1.0 - knee);
        if past > 0.0 { self.level + rise * past.powf(1.0 + bend) } else { self.level }
    }
}

/// The ranges of a strategy's numbers.
pub(crate) mod range {
    pub const DEPTH: (f64, f64) = (0.01, 1.0);
    pub const SHARE: (f64, f64) = (0.0, 3.0);
    pub const LEVEL: (f64, f64) = (0.0, 2.0);
    pub const KNEE: (f64, f64) = (0.0, 0.99);
    pub const RISE: (f64, f64) = (-1.0, 1.0);
    pub const BEND: (f64, f64) = (-0.8, 3.0);
}

impl Strategy {
    pub const PLAIN_UNIT: f64 = (1 << 26) as f64;

    /// A strategy whose sand, if any, comes to a mean height of `depth`.
    pub fn new(sand: Option<(Sand, f64)>, moves: Vec<Move>, finish: bool) -> Self {
        let mut strategy = Self { unit: Self::PLAIN_UNIT, sand: None, moves, finish };
        strategy.set_sand(sand);
        strategy
    }

    pub fn set_sand(&mut self, sand: Option<(Sand, f64)>) {
        self.sand = sand.map(|(sand, _)| sand);
        self.unit = sand.map_or(Self::PLAIN_UNIT, |(sand, depth)| sand.depth() as f64 / depth);
    }

    /// Puts the action `new` in place of `old`.
    pub fn replacing(mut self, old: Action, new: Action) -> Self {
        self.moves.iter_mut().filter(|step| step.action == old).for_each(|step| step.action = new);
        self
    }

    /// Whether its unit was set to reproduce certain sizes, and is not just a fine grid.
    pub fn is_to_scale(&self) -> bool {
        self.sand.is_none() && self.unit != Self::PLAIN_UNIT
    }

    pub fn depth(&self) -> Option<f64> {
        self.sand.map(|sand| sand.depth() as f64 / self.unit)
    }

    /// Passes each tunable number, with its range, through `change`, and clamps the result.
    pub fn map_genes(&mut self, mut change: impl FnMut(f64, (f64, f64)) -> f64) {
        let mut update = |gene: &mut f64, range: (f64, f64)| {
            *gene = change(*gene, range).clamp(range.0, range.1);
        };
        if let (Some(sand), Some(mut depth)) = (self.sand, self.depth()) {
            update(&mut depth, range::DEPTH);
            self.set_sand(Some((sand, depth)));
        }
        for step in &mut self.moves {
            if let Count::Share(share) = &mut step.count {
                update(share, range::SHARE);
            }
            update(&mut step.level, range::LEVEL);
            if let Some(Ramp { knee, rise, bend }) = &mut step.ramp {
                update(knee, range::KNEE);
                update(rise, range::RISE);
                update(bend, range::BEND);
            }
        }
    }

    pub fn genes(&self) -> Vec<f64> {
        let mut genes = Vec::new();
        self.clone().map_genes(|gene, _| {
            genes.push(gene);
            gene
        });
        genes
    }

    pub fn set_genes(&mut self, genes: &[f64]) {
        let mut genes = genes.iter();
        self.map_genes(|gene, _| genes.next().copied().unwrap_or(gene));
    }

    /// Whether the two differ in their numbers alone.
    pub fn same_shape(&self, other: &Self) -> bool {
        let shape = |m: &Move| (m.action, std::mem::discriminant(&m.count), m.ramp.is_some());
        (self.finish, self.sand.is_some()) == (other.finish, other.sand.is_some())
            && self.moves.iter().map(shape).eq(other.moves.iter().map(shape))
    }
}
