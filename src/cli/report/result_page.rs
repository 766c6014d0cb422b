//! A page about one result, to attach to a bug report. It has no script, and loads nothing.

use super::figures;
use super::page::fill;
use super::plot::Layout;
use crate::cli::drawing::{Drawing, stacks_of};
use crate::cli::{present, replayed, statistical};
use crate::{Adversary, Algorithm, Budget, Finding, Jobs, Replayed, Result, Unit, Witness};
use serde::Serialize;
use std::path::Path;
use std::time::Duration;

/// Every such page has this in it.
pub(crate) const SIGNATURE: &str = r#"<meta name="generator" content="ratiohunt">"#;
/// What the page may spend on a short version.
const SHORTENING: (u64, Duration) = (5000, Duration::from_secs(3));
const LONGEST_QUOTED_FILE: usize = 1_000_000;
const TEXT_WIDTH: usize = 100;

/// The parts of the page.
#[derive(Default, Serialize)]
pub struct ResultPage {
    title: String,
    explanation: &'static str,
    lines: Vec<(&'static str, String)>,
    caveats: Vec<String>,
    /// For a wide screen, and for a narrow one.
    pictures: Option<[String; 2]>,
    drawing: Option<String>,
    jobs: Option<String>,
    /// The jobs with their fields, and where both schedules put each.
    records: Option<String>,
    /// The page of the short version, of which only a part is shown.
    short: Option<Box<Self>>,
    check: Option<String>,
    file_name: String,
    file_text: Option<String>,
}

impl ResultPage {
    /// `algorithm` is the one that the finding is about. The witness goes by the name `file`.
    pub fn of_finding(finding: &Finding, algorithm: &Algorithm, file: &Path) -> Result<Self> {
        let budget = Budget::steps(SHORTENING.0).with_time(SHORTENING.1);
        let mut page = Self::of_one(finding, algorithm, file)?;
        let short = finding.clone().shortened(algorithm, &budget);
        match short
            .and_then(|it| it.short().map(|short| Self::of_one(short, algorithm, file)).transpose())
        {
            Ok(short) => page.short = short.map(Box::new),
            Err(error) => {
                page.caveats.push(format!("there is no short version, for on simpler jobs {error}"))
            }
        }
        Ok(page)
    }

    fn of_one(finding: &Finding, algorithm: &Algorithm, file: &Path) -> Result<Self> {
        let witness = finding.witness();
        let drawing = Drawing::new(witness, Some(stacks_of(algorithm, witness)?), Unit::default());
        let (name, ratio) = (witness.algorithm(), witness.ratio().rounded_down());
        let (against, explanation) = match witness.against() {
            Some(rival) => (
                format!(" against {rival}"),
                "A ratio says how many times worse a scheduler did than its rival on the same jobs. ALG is \
             the scheduler's result. Both were run again for this page, which says nothing of other jobs.",
            ),
            None => (
                String::new(),
                "A ratio says how many times worse a scheduler did than the best schedule found for the \
             same jobs. ALG is the scheduler's result, and OPT the best possible. The scheduler was \
             run again for this page, which says nothing of other jobs.",
            ),
        };
        Ok(Self {
            title: format!("{name} reaches a ratio of {ratio}{against}"),
            explanation,
            records: present::records_table(witness),
            lines: present::lines(finding, Unit::default()),
            caveats: finding.caveats(),
            check: check_line(finding.replay_command(file), file),
            ..Self::of_jobs(witness.jobs(), &drawing, file, witness.to_string())
        })
    }

    /// For a witness whose scheduler may not or cannot be run. Nothing is said against it.
    pub(crate) fn of_unchecked(witness: &Witness, file: &Path) -> Result<Self> {
        witness.check_packing()?;
        let drawing = Drawing::new(witness, None, Unit::default());
        Ok(Self {
            title: format!("Jobs for {}, which was not run", witness.algorithm()),
            explanation: "The scheduler was not run for this page, so its schedule and its ratio \
                are not shown. The schedule below was checked.",
            lines: Vec::from_iter(present::model_line(&witness.model())),
            check: check_line(witness.replay_command(file, None), file),
            ..Self::of_jobs(witness.jobs(), &drawing, file, witness.to_string())
        })
    }

    /// `programs` are those that may be run.
    pub(crate) fn of(checked: &Replayed, programs: &[Algorithm], file: &Path) -> Result<Self> {
        let title = replayed::in_parts(checked).1;
        let check = Some(Adversary::replay_command(file));
        Ok(match checked {
            Replayed::Witness(finding) => {
                let algorithm = Algorithm::named_in(finding.witness(), programs)?;
                Self::of_finding(finding, &algorithm, file)?
            }
            Replayed::Estimate(estimate) => {
                let (saved, mean) = (estimate.saved(), estimate.ratio().rounded_down());
                Self {
                    title: format!("{} has a mean ratio of about {mean}", saved.algorithm()),
                    explanation: "This is the mean of new runs of a randomized scheduler on the \
                        same jobs. It is statistical, and no proof.",
                    lines: statistical::lines(estimate, Unit::default()),
                    caveats: estimate.caveats(),
                    jobs: listed(saved.jobs()),
                    check: saved.replay_command(file),
                    ..Self::of_file(file, saved.to_string())
                }
            }
            Replayed::Adversary(adversary, _) => {
                let plot = figures::layers(adversary.jobs(), adversary.machines());
                Self {
                    title,
                    explanation: "The jobs come in layers, with one for each machine. The base is \
                        the sum of the first jobs of the earlier layers. The file was checked for \
                        this page.",
                    pictures: Some([Layout::WIDE, Layout::NARROW].map(|layout| plot.svg(layout))),
                    check,
                    ..Self::of_file(file, adversary.to_string())
                }
            }
            Replayed::Certificate(certificate, _) => Self {
                title,
                explanation: "The certificate holds the numbers of a proof, and was checked for \
                    this page.",
                check,
                ..Self::of_file(file, certificate.to_string())
            },
        })
    }

    fn of_file(file: &Path, text: String) -> Self {
        let file_text = Some(text).filter(|text| text.len() <= LONGEST_QUOTED_FILE);
        Self { file_name: file.display().to_string(), file_text, ..Self::default() }
    }

    fn of_jobs(jobs: &Jobs, drawing: &Drawing, file: &Path, text: String) -> Self {
        Self {
            pictures: Some([false, true].map(|is_narrow| drawing.svg(is_narrow))),
            drawing: Some(drawing.text(TEXT_WIDTH, |line| line)),
            jobs: listed(jobs),
            ..Self::of_file(file, text)
        }
    }

    /// The page's picture alone, as SVG, if it has one.
    pub(crate) fn picture(&self) -> Option<&str> {
        self.pictures.as_ref().map(|[wide, _]| wide.as_str())
    }

    /// The text of the page.
    pub fn html(&self) -> String {
        let style = include_str!("page.css");
        let parts = serde_json::json!({"signature": SIGNATURE, "style": style, "page": self});
        fill(include_str!("result_page.html"), parts)
    }
}

fn listed(jobs: &Jobs) -> Option<String> {
    (jobs.count() <= present::MOST_LISTED_JOBS).then(|| present::jobs_text(jobs))
}

/// A scheduler that no command can run is most often a Python function.
fn check_line(command: Option<String>, file: &Path) -> Option<String> {
    command.or_else(|| Some(format!("ratiohunt.check({:?}, scheduler)", file.to_str()?)))
}
