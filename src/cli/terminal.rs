//! Shows a finding's two schedules below its lines, as wide as the terminal is.

use super::drawing::{Drawing, stacks_of};
use super::output::{Output, note};
use super::present::records_table;
use crate::{Algorithm, Budget, Error, Finding, Result, Unit};
use std::time::Duration;

const USUAL_WIDTH: usize = 80;
/// The scheduler has to run once more, which must not hold up the result for long.
const MOST_TIME: Duration = Duration::from_millis(700);
const MOST_TIME_FOR_A_VIOLATION: Duration = Duration::from_secs(3);
const MOST_JOBS: u64 = 1_000_000;
const MOST_JOBS_TIMES_MACHINES: u64 = 2_000_000_000;

fn width() -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|text| text.parse().ok());
    let actual = || console::Term::stdout().size_checked().map(|(_, columns)| columns.into());
    asked.filter(|&columns| columns > 0).or_else(actual).unwrap_or(USUAL_WIDTH)
}

fn highlight(line: String) -> String {
    match std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
        true => line,
        false => console::style(line).red().to_string(),
    }
}

/// After a search it draws both directions, each by its short version if it has one.
pub(super) fn draw_search(output: Output, found: &Finding, by: &Algorithm) -> Result<()> {
    for (found, is_reverse) in
        [(found, false)].into_iter().chain(found.reverse().map(|it| (it, true)))
    {
        let heading = match (is_reverse, found.short()) {
            (false, None) => None,
            (false, Some(_)) => Some("The short version:"),
            (true, None) => Some("The reverse:"),
            (true, Some(_)) => Some("The reverse, in its short version:"),
        };
        heading.map(|heading| output.text(format_args!("\n{heading}"))).transpose()?;
        draw(output, found.short().unwrap_or(found), by, Unit::default())?;
    }
    Ok(())
}

pub(super) fn draw(output: Output, found: &Finding, by: &Algorithm, unit: Unit) -> Result<()> {
    if output.json {
        return Ok(());
    }
    let (witness, jobs) = (found.witness(), found.witness().jobs().count());
    let is_quick =
        jobs <= MOST_JOBS && jobs * witness.machines() as u64 <= MOST_JOBS_TIMES_MACHINES;
    let time = if found.is_violation() { MOST_TIME_FOR_A_VIOLATION } else { MOST_TIME };
    let placed = is_quick.then(|| stacks_of(&by.clone().until(Budget::time(time)), witness));
    match &placed {
        Some(Ok(_)) => {}
        None | Some(Err(Error::Interrupted)) => note(
            "note: the scheduler's machines would take long to draw; `report FILE` draws a saved witness",
        ),
        Some(Err(error)) => note(format_args!("warning: the scheduler is not drawn: {error}")),
    }
    records_table(witness).map(|table| output.text(format_args!("\n{table}"))).transpose()?;
    let drawing = Drawing::new(witness, placed.and_then(Result::ok), unit);
    output.text(format_args!("\n{}", drawing.text(width(), highlight)))
}
