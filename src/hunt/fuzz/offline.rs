//! Fuzzer bytes as a packed list, for an offline scheduler.
//!
//! In bytes: m, then a size and a machine of the packing for each job. Any bytes decode.

use crate::budget::Budget;
use crate::check::Result;
use crate::hunt::packed::{Annealer, Job, PackedList, Tested, Tester, fresh};
use crate::subject::Algorithm;
use rand::Rng;

pub(super) const USUAL_MACHINES: usize = 13;
pub(super) const MOST_MACHINES: usize = 24;
const MOST_JOBS: usize = 60;
const LARGEST: u64 = u8::MAX as u64;
const CLIMB_STEPS: u32 = 4000;

fn decode(bytes: &[u8], (fewest, most): (usize, usize)) -> PackedList {
    let (&first, rest) = bytes.split_first().unwrap_or((&0, &[]));
    let machines = fewest + usize::from(first) % (most + 1 - fewest);
    let job = |&[size, bin]: &[u8; 2]| Job { size: size.into(), bin: usize::from(bin) % machines };
    PackedList { machines, jobs: rest.as_chunks().0.iter().take(MOST_JOBS).map(job).collect() }
}

fn encode(list: &PackedList, fewest: usize) -> Vec<u8> {
    let jobs = list.jobs.iter().flat_map(|job| [job.size.min(LARGEST) as u8, job.bin as u8]);
    [(list.machines - fewest) as u8].into_iter().chain(jobs).collect()
}

/// The search's annealing, one input at a time.
#[derive(Default)]
pub(super) struct OfflineClimb {
    annealer: Option<Annealer>,
    step: u32,
    /// The latest proposal.
    trial: Vec<u8>,
}

impl OfflineClimb {
    pub fn propose(
        &mut self,
        algorithm: &Algorithm,
        (fewest, most): (usize, usize),
        rng: &mut impl Rng,
    ) -> Vec<u8> {
        self.step = (self.step + 1) % CLIMB_STEPS;
        self.annealer.take_if(|_| self.step == 0);
        let list =
            self.annealer.as_ref().map(|annealer| annealer.propose(rng)).unwrap_or_else(|| {
                let most = rng.random_range(fewest..=most);
                let list = fresh(rng.random_range(fewest..=most), algorithm.accepts(), rng);
                list.scaled_to(list.capacity().min(LARGEST))
            });
        self.trial = encode(&list, fewest);
        self.trial.clone()
    }

    /// Sends an input's jobs. `None` if it has none, or the scheduler does not accept its m.
    pub fn play(
        &mut self,
        algorithm: &Algorithm,
        span: (usize, usize),
        bytes: &[u8],
        rng: &mut impl Rng,
    ) -> Result<Option<Tested>> {
        let (list, mut tester) = (decode(bytes, span), Tester::new(algorithm, Budget::unlimited()));
        if algorithm.check_machines(list.machines).is_err() || list.capacity() == 0 {
            return Ok(None);
        }
        // A blind mutation seldom leaves a good packing.
        let list = list.within(algorithm.accepts());
        let repacked =
            (bytes != self.trial).then(|| tester.repacked(&list, list.capacity())).flatten();
        let tested = tester.test(repacked.unwrap_or(list))?;
        match &mut self.annealer {
            _ if bytes != self.trial => {}
            Some(annealer) => annealer.consider(
                tested.clone(),
                f64::from(self.step) / f64::from(CLIMB_STEPS),
                rng,
            ),
            None => {
                self.annealer = Some(Annealer::new(
                    tested.clone(),
                    &tester,
                    MOST_JOBS.min(4 * tested.list.machines),
                    rng,
                ))
            }
        }
        Ok(Some(tested))
    }
}
