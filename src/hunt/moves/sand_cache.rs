//! The schedules that sands have left, so that none is poured twice.

use super::Sand;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MOST_SANDS: usize = 24;
/// Of all its schedules together.
const MOST_HEIGHTS: usize = 4_000_000;

/// For one algorithm on one number of machines. Its clones share what it holds.
#[derive(Clone)]
pub(crate) struct SandCache<T>(Arc<Mutex<Vec<(Sand, T)>>>);

impl<T> Default for SandCache<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T: Clone> SandCache<T> {
    fn schedules(&self) -> MutexGuard<'_, Vec<(Sand, T)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn after(&self, sand: Sand) -> Option<T> {
        self.schedules().iter().find(|(known, _)| *known == sand).map(|(_, it)| it.clone())
    }

    pub(super) fn keep(&self, sand: Sand, schedule: T, machines: usize) {
        let mut schedules = self.schedules();
        if schedules.len() >= MOST_SANDS.min(MOST_HEIGHTS / machines) {
            schedules.remove(0);
        }
        schedules.push((sand, schedule));
    }
}
