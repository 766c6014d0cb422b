//! Tells a Frangioni file from a plain list.

use super::Fault;
use super::number::short_integer;
use crate::check::check_machines;

/// Where the values stand, which tells a list from a table or a Frangioni file.
#[derive(Default)]
pub(super) struct Layout {
    /// The first four values, if they are whole numbers, with their lines.
    start: Vec<(Option<u64>, u64)>,
    values: u64,
    lines: u64,
    last_line: u64,
}

impl Layout {
    #[inline]
    pub fn record(&mut self, value: &[u8], line: u64) {
        if self.values < 4 {
            self.start.push((short_integer(value), line));
        }
        self.values += 1;
        self.lines += u64::from(line != self.last_line);
        self.last_line = line;
    }

    pub fn note(&self) -> Option<String> {
        let Self { values, lines, .. } = *self;
        (1 < lines && lines < values).then(|| {
            format!("all {values} numbers on its {lines} lines are read as sizes; for a table, pass --column")
        })
    }
}

pub(super) fn within_limit(machines: u64) -> Result<usize, String> {
    let machines = usize::try_from(machines).unwrap_or(usize::MAX);
    check_machines(machines).map(|()| machines).map_err(|error| error.to_string())
}

pub(super) enum Reading {
    Frangioni { machines: usize, note: String },
    List { warning: Option<String> },
}

/// Every Frangioni file is also a plain list, so its layout and `-m` must decide.
pub(super) fn frangioni_or_list(
    layout: &Layout,
    values: u64,
    given: Option<usize>,
) -> Result<Reading, Fault> {
    let &[(Some(m), m_line), (Some(n), n_line), (_, third_line), (_, fourth_line)] =
        &layout.start[..]
    else {
        return Ok(Reading::List { warning: None });
    };
    let counted = n == values - 2;
    let set_apart = n_line < third_line && (m_line == n_line) != (third_line == fourth_line);
    let on_own_lines = set_apart && m_line < n_line;
    let in_one_header = m_line == n_line && n_line < third_line && n > 2;
    let machines_agree = given.is_none_or(|given| given as u64 == m);
    let header = format!("{m} machines and {n} jobs");
    let flags = "pass --format frangioni, or --format text if they are sizes";
    if counted && (on_own_lines || (in_one_header && machines_agree)) {
        let machines = within_limit(m).map_err(|cause| Fault::at(m_line, cause))?;
        let note = format!(
            "read as a Frangioni file of {header}; --format text reads those two numbers as sizes"
        );
        Ok(Reading::Frangioni { machines, note })
    } else if on_own_lines && machines_agree {
        let found = values - 2;
        let cause = format!(
            "it starts like a Frangioni file of {header}, but {found} sizes follow; if all are sizes, pass --format text"
        );
        Err(Fault::at(n_line, cause))
    } else if counted && given.is_none() {
        Err(Fault::at(n_line, format!("its first two numbers may mean {header}; {flags}")))
    } else {
        let warning = format!(
            "its first two numbers are read as sizes; if they mean {header}, pass --format frangioni"
        );
        let doubtful = counted && (machines_agree || set_apart);
        Ok(Reading::List { warning: doubtful.then_some(warning) })
    }
}
