//! Warns when a scheduler seems to keep a rule that the reference was free to break.

use super::finding::{Finding, MOST_TIGHTENED_JOBS, TIGHTENING_NODES};
use crate::budget::{Budget, GRACE};
use crate::check::{Error, Fraction, JobList, Model, listed};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// After a search, the scheduler is asked about this many further lists.
pub(crate) const FURTHER_LISTS: usize = 24;
/// A slow one is asked about fewer.
const FEWEST_ANSWERS: usize = 8;

/// `None` unless the scheduler keeps such a rule on these jobs and on `further` random lists, and
/// would have a lower ratio under it. Whatever goes wrong here only loses the warning.
pub(crate) fn caveat(algorithm: &Algorithm, finding: &Finding, further: usize) -> Option<String> {
    let (witness, machines) = (finding.checked(), finding.witness().machines());
    let is_short = witness.jobs().count() + machines as u64 <= MOST_TIGHTENED_JOBS;
    if algorithm.built_in().is_some()
        || witness.against().is_some()
        || witness.ratio() <= Fraction::ONE
        || !is_short
    {
        return None;
    }
    let (model, own) = (witness.model(), listed(witness.jobs()).ok()?);
    let reference = witness.schedules().map_or(&[][..], |schedules| schedules.1);
    if model.gains_by_idling()
        && algorithm.accepts().forbidden_gap(reference, &model, machines).is_some()
    {
        return Some(
            "this may be unfair: the reference leaves a machine empty, and the scheduler may not"
                .into(),
        );
    }
    let mut stricter = vec![
        (
            Model { contiguous: true, ..model.clone() },
            "kept the order of the list",
            "--contiguous` or `contiguous=True",
        ),
        (
            Model { equal_counts: true, ..model.clone() },
            "had equal counts of jobs",
            "--equal-counts` or `equal_counts=True",
        ),
    ];
    stricter.retain(|(other, ..)| *other != model && other.check(Some(machines)).is_ok());
    let (algorithm, rng) =
        (algorithm.under_stated(&model).ok()?, &mut ChaCha8Rng::seed_from_u64(0));
    let accepts = algorithm.accepts();
    let most = accepts.max_jobs.min(machines as u64 * model.jobs_per_machine.unwrap_or(4).min(4));
    let largest = model.capacity().unwrap_or(accepts.min_size.saturating_mul(100));
    let random = (0..further).map(|_| {
        let count = accepts.nearest_count(rng.random_range(most.div_ceil(2)..=most) as usize);
        let sizes = (0..count).map(|_| accepts.nearest((largest >> rng.random_range(0..6)).max(1)));
        JobList {
            sizes: sizes.collect(),
            fields: own.fields.iter().cycle().take(count).cloned().collect(),
        }
    });
    let mut answers = 0;
    for sizes in [own.clone()].into_iter().chain(random) {
        if answers >= FEWEST_ANSWERS && algorithm.check_stop().is_err() {
            break;
        }
        let schedule = match (!stricter.is_empty()).then(|| algorithm.assign(&sizes, machines))? {
            Err(Error::Skipped) => continue,
            outcome => outcome.ok()?,
        };
        answers += 1;
        let open = model.open_to_scheduler(machines);
        stricter
            .retain(|(other, ..)| other.value(&sizes, &schedule, open).is_ok_and(|it| it.is_ok()));
    }
    // A step may take any time if it calls a user's code.
    let solving = if model.has_own_code() { Budget::time(GRACE) } else { Budget::unlimited() };
    stricter.into_iter().find_map(|(other, habit, option)| {
        let best = other.optimum(witness.jobs(), machines, &solving.clone().with_steps(TIGHTENING_NODES)).ok()?;
        let ratio = other.ratio(witness.alg_value(), best.value()).ok().filter(|&it| it < witness.ratio())?;
        let answers = if answers > 1 { format!("each of {answers} answers") } else { "its answer".into() };
        Some(format!(
            "this may be unfair: {answers} {habit}, and the reference need not. If the scheduler has \
             to, test it with `{option}`; these jobs then give a ratio of {}",
            ratio.rounded_down()
        ))
    })
}
