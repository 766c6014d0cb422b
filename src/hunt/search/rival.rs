//! A search against a rival, which looks in both directions.

use super::{Search, SearchOutcome};
use crate::check::{Error, Result};
use crate::hunt::driver::{Progress, Settings};
use crate::judge::Finding;
use crate::store::files::reverse_of;
use crate::subject::Algorithm;
use std::sync::Arc;

/// The share of the budget that goes to the reverse direction. A test of a claim keeps more for that.
const REVERSE_SHARE: f64 = 0.5;
const REVERSE_SHARE_WITH_CLAIM: f64 = 0.25;

impl Search {
    /// `reversed` is its rival, against its own scheduler.
    pub(super) fn find_both_ways(
        &self,
        reversed: Algorithm,
        mut watch: impl FnMut(&Progress),
    ) -> Result<SearchOutcome> {
        let share = if self.claim.is_some() { REVERSE_SHARE_WITH_CLAIM } else { REVERSE_SHARE };
        let part = |settings: Settings| Self {
            settings,
            whole: Some(Arc::new(self.clone())),
            ..self.clone()
        };
        let mut latest = None;
        let mut outcome = part(self.settings.share(1.0 - share)).find_witness(|progress| {
            watch(progress);
            if latest
                .as_ref()
                .is_none_or(|latest: &Progress| latest.best.ratio() != progress.best.ratio())
            {
                latest = Some(progress.clone());
            }
        })?;

        let settings = Settings {
            out: self.settings.out.as_deref().and_then(reverse_of),
            ..self.settings.share(share)
        };
        let (back, excess) =
            (Self { algorithm: reversed, claim: None, ..part(settings) }, self.algorithm.excess());
        let reverse = (!self.settings.stop.interrupted()).then(|| {
            back.find_witness(|progress| {
                for shown in latest.iter_mut() {
                    shown.evaluations = outcome.evaluations + progress.evaluations;
                    watch(shown);
                }
            })
        });
        let reverse = match reverse {
            // A violation in hand must not be lost to a fault that came later.
            Some(Err(error)) if outcome.finding.is_violation() || !is_a_fault(&error) => {
                outcome.notes.push(format!(
                    "warning: the search of the reverse direction ended early: {error}"
                ));
                None
            }
            reverse => reverse.transpose()?,
        };
        if !outcome.finding.is_violation() && self.algorithm.excess() != excess {
            // The scheduler exceeded the claim while it served as the reference, and the gate has kept that.
            let again =
                part(Settings { evals: Some(1), ..self.settings.clone() }).find_witness(|_| {})?;
            if again.finding.is_violation() {
                outcome = SearchOutcome { evaluations: outcome.evaluations, ..again };
            }
        }
        Ok(self.joined(outcome, reverse))
    }

    fn joined(&self, mut outcome: SearchOutcome, reverse: Option<SearchOutcome>) -> SearchOutcome {
        let mut found = outcome.finding.checked().reversed().map(|it| Finding::new(it, None));
        if let Some(reverse) = reverse {
            outcome.evaluations += reverse.evaluations;
            outcome.notes.extend(reverse.notes);
            outcome.save_error = outcome.save_error.or(reverse.save_error);
            found =
                found.into_iter().chain([reverse.finding]).max_by_key(|it| it.witness().ratio());
        }
        outcome.sent = outcome.sent.with(self.algorithm.tried());
        SearchOutcome { finding: outcome.finding.with_reverse(found), ..outcome }
    }
}

/// Whether it is anything but a lack of time.
fn is_a_fault(error: &Error) -> bool {
    !matches!(error, Error::Limit(_) | Error::Interrupted | Error::Undecided(_))
}
