//! The two formats of the public P||Cmax instances.

use super::frangioni::within_limit;
use super::number::{Decimal, short_integer};
use super::words::for_each_word;
use super::{Fault, Format, JobFile, ReadOptions, Sizes, Source, shown};
use crate::store::limits::MAX_LISTED_SIZES;

/// Reads `p p_cmax N M`, N sizes and a 0; or M, N and N sizes.
pub(super) fn read(source: &mut Source, options: &ReadOptions) -> Result<JobFile, Fault> {
    let mut sizes = Sizes::new(&ReadOptions { unit: None, ..options.clone() });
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
