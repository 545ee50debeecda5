//! The records, held against each other and scored.

use super::folder::{self, Benchmark, Comparison, FORMAT, Limits};
use super::formulas;
use super::record::{Mark, seconds};
use crate::error::{Error, Result};
use crate::pipeline::decode;
use crate::search::{Event, Observer};
use crate::stop::Stop;
use serde::{Deserialize, Serialize};

/// The 2 of PAR-2: an unsolved formula counts as this many times the limit.
const PENALTY: f64 = 2.0;

/// A finished run.
#[derive(Serialize)]
pub struct Entry {
    pub formula: String,
    pub solver: String,
    pub answer: Mark,
    pub seconds: f64,
    pub peak_mb: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub log: String,
}

pub struct Standings {
    pub limits: Limits,
    pub formulas: Vec<String>,
    pub solvers: Vec<String>,
    pub entries: Vec<Entry>,
    pub missing_jobs: Vec<usize>,
}

pub struct Score<'a> {
    /// In `Standings::solvers`.
    pub place: usize,
    pub solver: &'a str,
    pub entries: Vec<&'a Entry>,
    /// `None` while one of its runs is missing.
    pub par2: Option<f64>,
}

impl Score<'_> {
    pub fn count(&self, answer: Mark) -> usize {
        self.entries.iter().filter(|entry| entry.answer == answer).count()
    }

    /// Of the formulas that it has solved.
    pub fn times(&self) -> Vec<f64> {
        self.entries.iter().filter(|entry| entry.answer.is_solved()).map(|entry| entry.seconds).collect()
    }
}

impl Standings {
    pub fn has(&self, answer: Mark) -> bool {
        self.entries.iter().any(|entry| entry.answer == answer)
    }

    pub fn missing_runs(&self) -> usize {
        self.formulas.len() * self.solvers.len() - self.entries.len()
    }

    /// Every run is done, and no answer is wrong.
    pub fn is_clean(&self) -> bool {
        self.missing_runs() == 0 && !self.has(Mark::Wrong)
    }

    /// The best first, and those with a wrong answer last.
    pub fn ranking(&self) -> Vec<Score<'_>> {
        let penalty = PENALTY * seconds(self.limits.milliseconds);
        let mut scores = Vec::new();
        for (place, solver) in self.solvers.iter().enumerate() {
            let entries: Vec<&Entry> = self.entries.iter().filter(|entry| entry.solver == *solver).collect();
            let sum: f64 =
                entries.iter().map(|entry| if entry.answer.is_solved() { entry.seconds } else { penalty }).sum();
            let par2 = (entries.len() == self.formulas.len()).then(|| sum / entries.len() as f64);
            scores.push(Score { place, solver, entries, par2 });
        }
        scores.sort_by(|one, other| {
            let [one, other] = [one, other].map(|score| (score.count(Mark::Wrong) > 0, score.par2.unwrap_or(f64::MAX)));
            one.0.cmp(&other.0).then(one.1.total_cmp(&other.1))
        });
        scores
    }
}

/// The short search for a model of a formula that a solver calls unsatisfiable.
#[derive(Serialize, Deserialize)]
struct SecondLook {
    format: u64,
    formula_sha256: String,
    has_model: bool,
}

impl Comparison {
    pub(super) fn standings(&self, stop: &Stop, observer: Observer) -> Result<Standings> {
        let (limits, mut entries, mut missing_jobs) = (self.manifest.limits, Vec::new(), Vec::new());
        for (job, formula, solver) in self.runs() {
            let tell = |error: &Error| observer(Event::Note(format!("ignored: {error}")));
            let record = self.record(formula, solver).inspect_err(tell).ok().flatten();
            let Some((mut answer, record)) = record.and_then(|record| Some((record.answer_within(limits)?, record)))
            else {
                missing_jobs.extend(Some(job).filter(|&job| job > 0));
                continue;
            };
            let mut reason = record.reason.filter(|_| answer == record.answer);
            if record.answer == Mark::Unsat
                && let Some(finder) = self.finder_of_model(formula, stop, observer)?
            {
                (answer, reason) =
                    (Mark::Wrong, Some(format!("it says unsatisfiable, but {finder} has found a model")));
            }
            let milliseconds = if answer == Mark::Timeout { limits.milliseconds } else { record.milliseconds };
            entries.push(Entry {
                formula: formula.name.clone(),
                solver: solver.command.clone(),
                answer,
                seconds: seconds(milliseconds),
                peak_mb: (record.peak_bytes as f64 / f64::from(1 << 20) * 10.0).round() / 10.0,
                reason,
                log: self.log_path(formula, solver).display().to_string(),
            });
        }
        missing_jobs.sort_unstable();
        missing_jobs.dedup();
        let formulas = self.manifest.formulas.iter().map(|formula| formula.name.clone()).collect();
        let solvers = self.manifest.solvers.iter().map(|solver| solver.command.clone()).collect();
        Ok(Standings { limits, formulas, solvers, entries, missing_jobs })
    }

    /// Who has a checked model of this formula, or of a copy of it.
    fn finder_of_model(&self, formula: &Benchmark, stop: &Stop, observer: Observer) -> Result<Option<&str>> {
        for copy in self.manifest.formulas.iter().filter(|other| other.sha256 == formula.sha256) {
            for solver in self.manifest.solvers.iter().chain(&self.manifest.earlier_solvers) {
                if self.record(copy, solver).ok().flatten().is_some_and(|record| record.has_model) {
                    return Ok(Some(&solver.command));
                }
            }
        }
        Ok(self.second_look(formula, stop, observer)?.then_some("a short search"))
    }

    fn second_look(&self, formula: &Benchmark, stop: &Stop, observer: Observer) -> Result<bool> {
        let path = self.second_look_path(formula);
        let earlier = folder::load::<SecondLook>(&path, "search's result").ok();
        if let Some(earlier) = earlier.filter(|earlier| earlier.formula_sha256 == formula.sha256) {
            return Ok(earlier.has_model);
        }
        let Ok(map) = formulas::map_of(&self.formula_path(formula), &formula.sha256) else { return Ok(false) };
        observer(Event::Status(format!("a short search for a model of {}", formula.name)));
        let stop = stop.hand_over_memory().for_one_of_many();
        let has_model = matches!(decode::refutation(&*map.formula, &stop), Err(Error::Invalid(_)));
        if stop.reached() && !has_model {
            return Err(Error::Stopped);
        }
        folder::store(&path, &SecondLook { format: FORMAT, formula_sha256: formula.sha256.clone(), has_model })?;
        Ok(has_model)
    }
}
