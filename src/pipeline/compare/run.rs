//! Doing the runs that have no record.

use super::folder::{self, Benchmark, Comparison, Entrant, FORMAT};
use super::record::{Mark, Record, seconds};
use super::{clauses, formulas};
use crate::error::{Error, Result};
use crate::files::{self, checksum};
use crate::jobs::ownership;
use crate::pipeline::folders::CHECKSUM_LINE;
use crate::pipeline::posed::map_beside;
use crate::pipeline::trial::{Scratch, Trial};
use crate::sat::solver::Solver;
use crate::sat::{Answer, Model};
use crate::search::{Event, Observer};
use crate::stop::Stop;
use crate::wording::{counted, printable};
use crate::{memory, parallel};
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

/// A scheduler signals a job's processes one after another, and the solver may come before this one.
const SIGNAL_PATIENCE: Duration = Duration::from_millis(200);

fn program_checksum(command: &str) -> Option<String> {
    let program = which::which(command).ok().or_else(|| which::which(shlex::split(command)?.first()?).ok())?;
    Some(checksum::hex(Sha256::new_with_prefix(std::fs::read(program).ok()?)))
}

impl Comparison {
    /// Those of one job, or all. The stop's limit on memory is for each run, unless the folder has its own.
    pub fn run(&self, job: Option<usize>, threads: usize, stop: &Stop, observer: Observer) -> Result<()> {
        let mut solvers = HashMap::new();
        for Entrant { command, .. } in &self.manifest.solvers {
            solvers.insert(command, (Solver::choose(Some(command), &[])?, program_checksum(command)));
        }
        let (mut open, mut total, mut changed) = (Vec::new(), 0, Vec::new());
        for (_, formula, entrant) in self.runs().filter(|run| job.is_none_or(|job| job == run.0)) {
            total += 1;
            let tell = |error: &Error| observer(Event::Note(format!("done again: {error}")));
            match self.record(formula, entrant).inspect_err(tell).ok().flatten() {
                Some(record) if record.answer_within(self.manifest.limits).is_some() => {
                    if record.program_sha256 != solvers[&entrant.command].1 && !changed.contains(&&entrant.key) {
                        changed.push(&entrant.key);
                        observer(Event::Note(format!(
                            "warning: {} has changed since some of its runs; to repeat them, remove {}",
                            entrant.command,
                            self.folder.join("results").join(&entrant.key).display()
                        )));
                    }
                }
                _ => {
                    ownership::refuse_unmarked(&self.log_path(formula, entrant), CHECKSUM_LINE)?;
                    open.push((formula, entrant));
                }
            }
        }
        let done = AtomicUsize::new(total - open.len());
        if job.is_none() {
            let (limit, runs) = (seconds(self.manifest.limits.milliseconds), counted(total, "run"));
            observer(Event::Note(format!("{} of {runs} to do, with a limit of {limit} s each", open.len())));
        }
        let memory = self.manifest.limits.bytes.or(stop.memory_limit());
        let work = |(formula, entrant): (&Benchmark, &Entrant), stop: &Stop| {
            let title = printable(&format!("{} on {}", entrant.command, formula.name));
            observer(Event::Status(format!("{} of {total} done; {title}", done.load(Ordering::Relaxed))));
            let (solver, program) = &solvers[&entrant.command];
            let record =
                Record { program_sha256: program.clone(), ..self.attempt(formula, entrant, solver, memory, stop)? };
            folder::store(&self.record_path(formula, entrant), &record)?;
            let (done, time) = (done.fetch_add(1, Ordering::Relaxed) + 1, seconds(record.milliseconds));
            let answer = record.answer_within(record.limits).unwrap_or(record.answer).name();
            if job.is_none() {
                observer(Event::Note(format!("[{done}/{total}] {title}: {answer}, {time:.2} s")));
            }
            Ok(())
        };
        // With room for all results, a long run holds up no other thread.
        let sizes = [threads.min(open.len()).max(1), open.len()];
        parallel::map_in_order(open.into_iter().map(Ok), sizes, &stop.hand_over_memory(), work, Ok)
    }

    /// Runs the solver, checks its model, and keeps its log.
    fn attempt(
        &self,
        formula: &Benchmark,
        entrant: &Entrant,
        solver: &Solver,
        memory: Option<u64>,
        stop: &Stop,
    ) -> Result<Record> {
        let (path, limits) = (self.formula_path(formula), self.manifest.limits);
        if formulas::checksum(&path, stop)? != formula.sha256 {
            return Err(Error::in_file(&path, "it has changed since `compare` read it; run `compare` again"));
        }
        let map = formulas::map_of(&path, &formula.sha256).ok();
        let (scratch, size) = match &map {
            Some(map) => (Scratch::unpack(&path, &map_beside(&path), &map.sha256, stop)?, map.size),
            None => {
                let scratch = Scratch::new()?;
                let size = clauses::copy(&path, &scratch.file, stop)?;
                (scratch, size)
            }
        };
        // What the last run has left would count as this one's memory.
        memory::release_freed();
        let own = memory.into_iter().fold(stop.child(), Stop::with_memory_limit);
        let own = own.after(Duration::from_millis(limits.milliseconds));
        let run = solver.run(&scratch.cnf, size, None, &own)?;
        let (usage, status) = (run.usage, run.status);
        let limit = status.is_none().then(|| if own.is_out_of_memory() { Mark::Memout } else { Mark::Timeout });
        if status.is_some_and(|status| !matches!(status.code(), Some(0 | 10 | 20))) {
            std::thread::sleep(SIGNAL_PATIENCE);
        }
        let trial = Trial::new(size, solver, run, &own);
        // A map's own test passes over the cubes, and over variables that the model leaves out.
        let test = |model: &Model| {
            clauses::test(&scratch.cnf, model, stop)?;
            map.as_ref().map_or(Ok(()), |map| map.formula.proof(model).map(drop))
        };
        let tested = trial.answer(test, &|_| {});
        let has_model = matches!(tested, Ok(Answer::Satisfiable(())));
        let (answer, reason) = match (limit, tested) {
            (Some(limit), _) => (limit, None),
            (_, Ok(Answer::Satisfiable(()))) => (Mark::Sat, None),
            (_, Ok(Answer::Unsatisfiable)) => (Mark::Unsat, None),
            (_, Ok(Answer::Unknown)) => (Mark::Error, Some("the solver gave up".into())),
            (_, Err(Error::Invalid(cause))) => (Mark::Wrong, Some(cause)),
            (_, Err(failure)) => (Mark::Error, Some(failure.to_string())),
        };
        if stop.reached() && !answer.is_solved() {
            return Err(Error::Stopped);
        }
        let log = format!("{CHECKSUM_LINE}{}\n{}", formula.sha256, trial.transcript());
        files::write(&self.log_path(formula, entrant), &log)?;
        Ok(Record {
            format: FORMAT,
            formula_sha256: formula.sha256.clone(),
            solver: entrant.command.clone(),
            program_sha256: None,
            limits,
            answer,
            reason,
            has_model,
            milliseconds: (usage.seconds * 1000.0).round() as u64,
            peak_bytes: usage.peak_bytes,
        })
    }
}
