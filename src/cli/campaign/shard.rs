//! One share of a plan, and the manifest that says which files it will leave.

use super::plan::Item;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hasher;
use std::path::Path;
use std::str::FromStr;

/// Not `.json`, so that a shard's folder can be replayed as it is.
const EXTENSION: &str = "manifest";
const MOST_SHARDS: usize = 100_000;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let shard =
            parts.map(|(index, count)| Self { index, count }).filter(|shard| shard.is_valid());
        shard.ok_or_else(|| Error::Invalid(format!("`{text}` is not I/N, with I from 0 to N - 1")))
    }
}

impl Shard {
    fn is_valid(self) -> bool {
        self.index < self.count && self.count <= MOST_SHARDS
    }

    /// Deals the searches out, dearest first, each to the shard that has least to do.
    pub fn take(self, mut items: Vec<Item>) -> Vec<Item> {
        items.sort_by_key(|item| Reverse(item.cost));
        let mut loads: BinaryHeap<_> = (0..self.count).map(|index| Reverse((0, index))).collect();
        items.retain(|item| {
            let mut lightest = loads.peek_mut().expect("there is a shard");
            let Reverse((load, index)) = &mut *lightest;
            *load += item.cost.max(1);
            *index == self.index
        });
        items
    }
}

fn fingerprint(text: &str) -> u64 {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish()
}

/// The file that a finished search leaves. Its presence is what marks the search as done.
pub(crate) fn result_name(item: &Item) -> String {
    stem(item, &item.identity()) + ".json"
}

fn stem(item: &Item, about: &str) -> String {
    format!("m{}-seed{}-{:016x}", item.machines, item.seed, fingerprint(about))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    format: u64,
    /// A mark that all shards of one run of a plan share.
    pub plan: String,
    pub shard: Shard,
    results: Vec<String>,
    /// For each result, its search without the budget. The first release wrote none.
    #[serde(default)]
    aims: Vec<String>,
}

impl Manifest {
    /// Takes the shard's share of `items`, and lists it in `folder`.
    pub fn begin(folder: &Path, shard: Shard, items: Vec<Item>) -> Result<Vec<Item>> {
        let plan =
            format!("{:016x}", fingerprint(&items.iter().map(Item::identity).collect::<String>()));
        let path = folder.join(format!("{plan}-{}-of-{}.{EXTENSION}", shard.index, shard.count));
        let mine = shard.take(items);
        let results = mine.iter().map(result_name).collect();
        let aims = mine.iter().map(|item| stem(item, &item.aim())).collect();
        let manifest = Self { format: 1, plan, shard, results, aims };
        let json = serde_json::to_vec_pretty(&manifest).expect("plain data is valid JSON");
        crate::files::write_atomically(&path, &json).map(|()| mine)
    }

    /// The aim of each search, and whether its result lies beside `path`. Without aims, it is the
    /// start that they would have: the machines and the seed.
    pub fn searches(&self, path: &Path) -> impl Iterator<Item = (&str, bool)> {
        self.results.iter().enumerate().map(move |(at, result)| {
            let start = &result[..result.rfind('-').map_or(result.len(), |dash| dash + 1)];
            (self.aims.get(at).map_or(start, String::as_str), path.with_file_name(result).exists())
        })
    }

    /// Each manifest at or under `folder`, or why it cannot be read, with its path.
    pub fn all_in(folder: &Path) -> Result<Vec<(std::path::PathBuf, Result<Self>)>> {
        let read = |path: &Path| {
            let parsed = serde_json::from_str(&crate::files::read_text(path)?);
            let damaged = |e: serde_json::Error| Error::input(path, Some(e.line() as u64), e);
            let manifest: Self = parsed.map_err(damaged)?;
            let sound = manifest.format == 1 && manifest.shard.is_valid();
            sound
                .then_some(manifest)
                .ok_or_else(|| Error::input(path, None, "not a manifest of format 1"))
        };
        let paths = crate::files::files_under(folder, EXTENSION)?;
        Ok(paths.into_iter().map(|path| (path.clone(), read(&path))).collect())
    }
}
