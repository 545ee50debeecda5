//! One job of a campaign, and its result.

use super::cubes::Subcube;
use super::folder::{Campaign, FORMAT};
use crate::certificate;
use crate::certificate::{Context, Outcome, json};
use crate::encoding::Formula;
use crate::encoding::cube::{Case, Cubes};
use crate::error::{Error, Result};
use crate::files;
use crate::files::checksum::sha256;
use crate::progress;
use crate::proof::Certificate;
use crate::proof::automaton::AutomatonClaim;
use crate::sat::{Answer, embedded};
use crate::search::automata::lazy::{Aim, Lazy};
use crate::search::automata::prune;
use crate::search::automata::tuning::WORK_BEFORE_PLACING;
use crate::stop::Stop;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CubeResult {
    Refuted,
    OutOfTime,
    /// Its automaton is in `certificate.json`.
    Satisfiable,
    /// A certificate was there already.
    Skipped,
}

#[derive(Serialize, Deserialize)]
pub struct PartResult {
    #[serde(flatten)]
    pub part: Subcube,
    pub status: CubeResult,
    pub milliseconds: u64,
}

#[derive(Serialize, Deserialize)]
struct JobResult {
    format: u64,
    campaign: String,
    job: usize,
    parts: Vec<PartResult>,
    /// Of the other fields, so that damage cannot pass for a refutation.
    sha256: String,
}

impl JobResult {
    fn checksum(&self) -> String {
        sha256(&serde_json::json!([self.campaign, self.job, self.parts]).to_string())
    }
}

impl Campaign {
    fn result_path(&self, job: usize) -> PathBuf {
        self.folder.join("results").join(format!("{job}.json"))
    }

    fn certificate_path(&self) -> PathBuf {
        self.folder.join("certificate.json")
    }

    /// The checked certificate that a job has left, if there is one.
    pub fn certificate(&self) -> Result<Option<Certificate>> {
        let path = self.certificate_path();
        if !path.exists() {
            return Ok(None);
        }
        let question = self.question();
        let outcome = certificate::load(&path, &Context::exactly(&question.system))?;
        let fits = |claim: &AutomatonClaim| {
            claim.automaton.states <= question.states
                && question.scope().is_answered_by(&question.system, &outcome.system, claim)
        };
        match outcome.certificate() {
            Some(certificate) if certificate.claim().as_automaton().is_some_and(fits) => Ok(Some(certificate.clone())),
            _ => Err(Error::in_file(&path, "it answers another question")),
        }
    }

    /// `None` if the job has left no result. An error says why the one that is there does not count.
    pub fn result(&self, job: usize, has_certificate: bool) -> Result<Option<Vec<PartResult>>> {
        let path = self.result_path(job);
        if !path.exists() {
            return Ok(None);
        }
        let result: JobResult = files::parse_versioned(&files::read_bulk_text(&path)?, "job result", FORMAT)
            .map_err(|cause| Error::in_file(&path, cause))?;
        let needs_certificate =
            result.parts.iter().any(|part| matches!(part.status, CubeResult::Satisfiable | CubeResult::Skipped));
        let fault = if result.sha256 != result.checksum() {
            "it is damaged"
        } else if result.campaign != self.manifest.id {
            "it is from another campaign"
        } else if result.job != job || !result.parts.iter().map(|result| &result.part).eq(&self.parts_of(job)) {
            "it is another job's result"
        } else if needs_certificate && !has_certificate {
            "it relies on certificate.json, which is gone"
        } else {
            return Ok(Some(result.parts));
        };
        Err(Error::in_file(&path, fault))
    }

    /// Does nothing if a sound result is there already.
    pub fn run_job(&self, job: usize, stop: &Stop) -> Result<()> {
        let mut is_proved = matches!(self.certificate(), Ok(Some(_)));
        let earlier = self.result(job, is_proved).inspect_err(|error| progress::note(format!("done again: {error}")));
        if matches!(earlier, Ok(Some(_))) {
            return Ok(());
        }
        embedded::require("a campaign's job")?;
        let cubes = Cubes::new(&self.formula.frame);
        let (mut parts, started, mut accounted) = (Vec::new(), Instant::now(), 0);
        for part in self.parts_of(job) {
            is_proved = is_proved || matches!(self.certificate(), Ok(Some(_)));
            let status = if is_proved { CubeResult::Skipped } else { self.solve(&cubes, &part, stop)? };
            // Most cubes take under a millisecond, so the fractions are carried over.
            let milliseconds = started.elapsed().as_millis() as u64 - accounted;
            accounted += milliseconds;
            parts.push(PartResult { part, status, milliseconds });
        }
        let mut result =
            JobResult { format: FORMAT, campaign: self.manifest.id.clone(), job, parts, sha256: String::new() };
        result.sha256 = result.checksum();
        files::write(&self.result_path(job), &files::readable_json(&result))
    }

    pub(super) fn keep_certificate(&self, certificate: Certificate) -> Result<()> {
        files::write(&self.certificate_path(), &json::write(&Outcome::proved(certificate, None)))
    }

    fn solve(&self, cubes: &Cubes, part: &Subcube, stop: &Stop) -> Result<CubeResult> {
        let limit =
            stop.child().after(Duration::try_from_secs_f64(self.manifest.cube_seconds).unwrap_or(Duration::MAX));
        match solve(&self.formula, cubes, &cubes.part(&self.cubes[part.cube - 1], &part.halves), &limit) {
            Answer::Unsatisfiable => Ok(CubeResult::Refuted),
            Answer::Unknown if stop.reached() => Err(Error::Stopped),
            Answer::Unknown => Ok(CubeResult::OutOfTime),
            Answer::Satisfiable(claim) => {
                self.keep_certificate(prune::and_check(&self.question().system, claim, stop)?)?;
                Ok(CubeResult::Satisfiable)
            }
        }
    }
}

/// Goes through the ways to place the free states, unless the case is easy as it is.
pub(super) fn solve(formula: &Formula, cubes: &Cubes, case: &Case, stop: &Stop) -> Answer<AutomatonClaim> {
    let is_placed = cubes.free_states(case) == 0;
    let work = if is_placed { u64::MAX } else { WORK_BEFORE_PLACING };
    let answer = Lazy::new(formula, &cubes.units(case), Aim::Refute, stop).solve(work);
    if answer != Answer::Unknown || is_placed || stop.reached() {
        return answer;
    }
    let mut answers = cubes.cases(case).into_iter().map(|case| solve(formula, cubes, &case, stop));
    answers.find(|answer| *answer != Answer::Unsatisfiable).unwrap_or(Answer::Unsatisfiable)
}
