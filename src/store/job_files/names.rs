//! The names of jobs, and where a packing puts them.

use super::JobFile;
use crate::check::{Packing, Run};
use std::collections::BTreeMap;

/// One name for each job, in one buffer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    pub fn count(&self) -> u64 {
        self.ends.len() as u64
    }

    fn iter(&self) -> impl Iterator<Item = &str> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.text[start..end])
    }
}

impl JobFile {
    /// The names of the jobs on each machine, in the order of the packing's runs. `None` unless the
    /// file names its jobs, [`keep_names`](super::ReadOptions::keep_names) was set, and the packing
    /// holds these jobs.
    pub fn names_in(&self, packing: &Packing) -> Option<Vec<Vec<&str>>> {
        let names = self.names.as_ref().filter(|names| names.count() == self.jobs.count())?;
        packing.check(&self.jobs, usize::MAX).ok()?;
        let mut waiting: Vec<(u64, &str)> = self.jobs.sizes().zip(names.iter()).collect();
        waiting.sort_by_key(|&(size, _)| size);
        let equals = waiting.chunk_by(|a, b| a.0 == b.0);
        let mut by_size: BTreeMap<_, _> = equals.map(|equal| (equal[0].0, equal)).collect();
        let mut take = |run: &Run| {
            let taken =
                by_size.get_mut(&run.size).and_then(|it| it.split_off(..run.count as usize));
            taken.expect("the packing holds these jobs").iter().map(|&(_, name)| name)
        };
        Some(
            packing
                .machines()
                .iter()
                .map(|runs| runs.iter().flat_map(&mut take).collect())
                .collect(),
        )
    }
}
