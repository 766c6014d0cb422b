//! What a search does about the claim before it gives its verdict: no answer above it is dropped,
//! and none is held against a scheduler unless it repeats.

use super::Search;
use crate::check::{Bound, CheckedWitness, Error, Result};
use crate::hunt::lists::PackedList;
use crate::subject::{Excess, clipped_jobs};

impl Search {
    /// Makes the gate's worst answer the `best`, if no planner has reported a violation. The claim is
    /// about the machines that were asked for, so an excess that stays on fewer gives only a caveat.
    pub(super) fn adopt_excess(&self, best: &mut CheckedWitness) -> Result<Option<String>> {
        let (algorithm, asked) = (&self.algorithm, self.settings.machines);
        let unrefuted = self.claim.map(Bound::Claimed).filter(|claim| !claim.is_violated_by(best));
        let Some((claim, excess)) = unrefuted.zip(algorithm.excess()) else { return Ok(None) };
        let Excess { machines, ratio, case: (jobs, packing) } = excess;
        let list = PackedList::unpacked(jobs.clone(), machines).in_bins(&packing);
        let on_asked = match algorithm.model().capacity() {
            Some(_) => list.on(asked),
            None => list.lifted(asked, || None).within(algorithm),
        };
        let (ratio, jobs) = (ratio.rounded_down(), clipped_jobs(&jobs));
        let finding = format!("on {machines} machines, these jobs gave a ratio of {ratio}: {jobs}");
        match on_asked.certify(algorithm) {
            Ok(witness) if claim.is_violated_by(&witness) => *best = witness,
            Err(error @ (Error::Failure(_) | Error::Scheduler(_) | Error::Rival { .. })) => {
                return Err(error);
            }
            _ if machines < asked => {
                return Ok(Some(format!(
                    "the claim was not refuted on {asked} machines, but {finding}; \
                     --fixed-machines or fixed_machines keeps the search to {asked}"
                )));
            }
            Ok(_) | Err(Error::Skipped) => {
                let cause = format!(
                    "{algorithm}{} is not deterministic: once, {finding}",
                    algorithm.rival_name().map_or("", |_| " or its rival")
                );
                return Err(Error::Scheduler(cause));
            }
            Err(Error::Interrupted) => {
                return Err(Error::Undecided(format!(
                    "{finding}, but there was no time to check that"
                )));
            }
            Err(error) => return Err(error),
        }
        Ok(None)
    }

    /// Fails if a user's scheduler does not repeat this violation.
    pub(super) fn confirm(&self, violation: &CheckedWitness) -> Result<()> {
        let algorithm = self.algorithm.clone().until(self.settings.stop.clone());
        match algorithm.runs_user_code().then(|| algorithm.confirm_witness(violation)) {
            None | Some(Err(Error::Interrupted | Error::Limit(_))) => Ok(()),
            Some(outcome) => outcome.map(drop),
        }
    }
}
