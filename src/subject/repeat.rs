//! Asks a scheduler again, and says what went wrong if its answer has changed.

use super::algorithm::Algorithm;
use super::blame::{clipped_jobs, clipped_list};
use super::gate::Question;
use crate::check::{Error, Jobs, Result, Witness, listed, makespan};

/// The words after a scheduler's name, when it has given these two answers for the same jobs.
pub fn not_deterministic(jobs: &Jobs, machines: usize, [first, second]: [String; 2]) -> String {
    format!(
        "is not deterministic: it gave two answers for the same jobs. If it draws random numbers, \
         test it with --random or ratiohunt.randomized(). If it remembers earlier calls, it must \
         forget them at each `reset`; in Python, keep such state in a class\n  the jobs, on \
         {machines} machines: {}\n  one answer: {first}\n  the other:  {second}",
        clipped_jobs(&listed(jobs).unwrap_or_default())
    )
}

/// Two answers in words. Long ones are cut short, so they also say where they part.
pub fn two_answers(first: &[usize], second: &[usize]) -> [String; 2] {
    let mut texts = [first, second].map(clipped_list);
    let parting = first.iter().zip(second).position(|(one, other)| one != other);
    if let Some(job) = parting.filter(|_| texts[0] == texts[1]) {
        for (text, answer) in texts.iter_mut().zip([first, second]) {
            *text += &format!(", with job {} on machine {}", job + 1, answer[job]);
        }
    }
    texts
}

impl Algorithm {
    /// Fails unless it gives this answer again.
    pub(super) fn confirm(&self, question: Question, answer: &[usize]) -> Result<()> {
        let answers = match self.ask_again(question)? {
            Some(again) if again == answer => return Ok(()),
            Some(again) => two_answers(answer, &again),
            None => [clipped_list(answer), "skip".into()],
        };
        Err(self.changed_its_answer(question, answers))
    }

    /// Fails unless it gives the witness's answer twice more, and returns that. A program is started
    /// anew for the second, in case it remembers earlier jobs.
    #[doc(hidden)]
    pub fn confirm_witness(&self, witness: &Witness) -> Result<Vec<usize>> {
        let (algorithm, sizes) = (self.under_stated(&witness.model())?, listed(witness.jobs())?);
        let (machines, reached) = (witness.machines(), witness.alg_makespan());
        let question = Question { model: algorithm.model(), jobs: &sizes, machines };
        let answer = match witness.schedules() {
            Some((answer, _)) => self.confirm(question, answer).map(|()| answer.to_vec())?,
            None => match self.ask_again(question)? {
                Some(again) if makespan(witness.jobs().sizes(), &again, machines) == reached => {
                    again
                }
                again => {
                    let again = again.map_or("skip".into(), |again| clipped_list(&again));
                    let answers = [format!("a makespan of {reached}"), again];
                    return Err(self.changed_its_answer(question, answers));
                }
            },
        };
        if let Some((rival, (_, reference))) = self.restarted().rival().zip(witness.schedules()) {
            rival.confirm(question, reference)?;
        }
        self.restarted().confirm(question, &answer).map(|()| answer)
    }

    /// The machine of each of the witness's jobs, from one run.
    #[doc(hidden)]
    pub fn answer_to(&self, witness: &Witness) -> Result<Vec<usize>> {
        let (algorithm, sizes) = (self.under_stated(&witness.model())?, listed(witness.jobs())?);
        self.schedule_for(Question {
            model: algorithm.model(),
            jobs: &sizes,
            machines: witness.machines(),
        })
    }

    /// `None` if it now skips the jobs.
    fn ask_again(&self, question: Question) -> Result<Option<Vec<usize>>> {
        let unjudged = if self.gate.is_some() { self.clone().gated(None) } else { self.clone() };
        match unjudged.schedule_for(question) {
            Err(Error::Skipped) => Ok(None),
            answer => answer.map(Some),
        }
    }

    fn changed_its_answer(&self, question: Question, answers: [String; 2]) -> Error {
        let speeds = question.model.speeds.as_ref().filter(|_| question.model.any_speeds);
        let speeds = speeds.map(|speeds| format!("\n  the speeds: {}", clipped_list(speeds)));
        let fault = not_deterministic(
            &Jobs::of(question.jobs).unwrap_or_default(),
            question.machines,
            answers,
        );
        self.attributed(Error::Scheduler(format!("{self} {fault}{}", speeds.unwrap_or_default())))
    }
}
