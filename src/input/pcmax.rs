//! The two formats of the public P||Cmax instances.

use super::number::{Decimal, short_integer};
use super::text::{Layout, for_each_word};
use super::{Fault, Format, JobFile, ReadOptions, Sizes, Source, shown};
use crate::limits::{MAX_LISTED_SIZES, check_machines};

/// Reads `p p_cmax N M`, N sizes and a 0; or M, N and N sizes.
pub(super) fn read(source: &mut Source, options: &ReadOptions) -> Result<JobFile, Fault> {
    let mut sizes = Sizes::new(options.skip_missing);
    let (mut jobs, mut machines) = (None, None);
    let (mut keywords, mut closed, mut comment_line, mut last_line) = (0, false, 0, 1);
    let tags_allowed = options.format != Some(Format::Frangioni);
    for_each_word(source, |word, line| {
        last_line = line;
        let tagged = keywords == 2;
        let outcome = match (word, keywords, jobs, machines) {
            _ if line == comment_line => return Ok(()),
            (b"c", 0, None, None) => {
                comment_line = line;
                return Ok(());
            }
            (b"p", 0, None, None) | (b"p_cmax", 1, ..) if tags_allowed => {
                keywords += 1;
                return Ok(());
            }
            (_, 1, ..) => Err(format!("{} stands where `p_cmax` should", shown(word))),
            (_, 2, None, _) | (_, 0, None, Some(_)) => job_count(word).map(|n| jobs = Some(n)),
            (_, _, _, None) => machine_count(word).map(|m| machines = Some(m)),
            (b"0", ..) if tagged && !closed && Some(sizes.listed()) == jobs => {
                closed = true;
                return Ok(());
            }
            _ if Some(sizes.listed()) == jobs => Err(format!(
                "{} follows the {} sizes that the header announces",
                shown(word),
                sizes.listed()
            )),
            (b"0", ..) if tagged && !options.skip_missing => Err(too_few(jobs, &sizes)),
            _ => sizes.add(Decimal::parse(word), 1, word),
        };
        outcome.map_err(|cause| Fault::at(line, cause))
    })?;
    if Some(sizes.listed()) != jobs {
        return Err(Fault::at(last_line, too_few(jobs, &sizes)));
    }
    if keywords == 2 && !closed {
        return Err(Fault::at(last_line, "the closing 0 is missing; the file may be cut short"));
    }
    Ok(JobFile { machines, ..sizes.finish()? })
}

fn too_few(jobs: Option<u64>, sizes: &Sizes) -> String {
    jobs.map_or("the header is missing or cut short".into(), |jobs| {
        format!("the header announces {jobs} jobs, but {} sizes follow", sizes.listed())
    })
}

fn job_count(word: &[u8]) -> Result<u64, String> {
    short_integer(word).filter(|&jobs| jobs <= MAX_LISTED_SIZES).ok_or_else(|| {
        format!("{} is not a number of jobs within the limit of {MAX_LISTED_SIZES}", shown(word))
    })
}

fn machine_count(word: &[u8]) -> Result<usize, String> {
    let machines = short_integer(word);
    within_limit(machines.ok_or_else(|| format!("{} is not a number of machines", shown(word)))?)
}

fn within_limit(machines: u64) -> Result<usize, String> {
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
