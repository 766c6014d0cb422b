//! Runs a Rust type with as little as possible of this crate's code around its last answer.

use super::algorithm::{Algorithm, Source};

impl Algorithm {
    /// Whether it is a user's Rust type, whose code a fuzzer can see into.
    pub(crate) fn is_rust_type(&self) -> bool {
        matches!(self.source(), Source::Custom(_) | Source::Batch(_))
    }

    /// Sends the jobs, and calls `before` and `after` around the last question. Returns the loads
    /// that an online scheduler was then shown. `None` if it fails, or is no Rust type.
    pub(crate) fn around_last_answer(
        &self,
        sizes: &[u64],
        machines: usize,
        before: impl FnOnce(),
        after: impl FnOnce(),
    ) -> Option<Vec<u64>> {
        let ((&last, earlier), mut loads) = (sizes.split_last()?, vec![0; machines]);
        match self.source() {
            _ if self.model().any_speeds || !self.fields.is_empty() => None,
            Source::Custom(scheduler) => {
                let mut scheduler = scheduler.clone();
                if !self.model().is_plain() {
                    scheduler.learn_model(self.model());
                }
                for &size in earlier {
                    let machine = scheduler.choose(&loads, size, None).ok()?;
                    *loads.get_mut(machine)? += size;
                }
                before();
                let answer = scheduler.choose(&loads, last, None);
                after();
                answer.ok().map(|_| loads)
            }
            Source::Batch(assign) => {
                let jobs = sizes.to_vec().into();
                before();
                let answer = assign(&jobs, machines, self.model());
                after();
                answer.ok().map(|_| loads)
            }
            _ => None,
        }
    }
}
