//! Runs a solver on a formula's file, and keeps what it leaves: its log, and its refutation.

use super::decode;
use super::posed::{Loaded, map_beside};
use super::trial::{Scratch, Trial};
use crate::certificate::{Outcome, Verdict};
use crate::encoding::map;
use crate::error::{Error, Result};
use crate::files;
use crate::sat::Answer;
use crate::sat::output::{self, Status};
use crate::sat::proof_checker::ProofChecker;
use crate::sat::proof_file::ProofFile;
use crate::sat::solver::Solver;
use crate::search::{Event, Observer};
use crate::stop::Stop;
use std::path::{Path, PathBuf};

/// The files of one run.
pub struct Paths {
    pub cnf: PathBuf,
    pub map: PathBuf,
    pub log: PathBuf,
    pub proof: Option<PathBuf>,
}

impl Paths {
    /// The map and the log lie beside the formula, unless they are given.
    pub fn new(cnf: &Path, map: Option<PathBuf>, log: Option<PathBuf>, proof: Option<PathBuf>) -> Self {
        let (map, log) = (map.unwrap_or_else(|| map_beside(cnf)), log.unwrap_or_else(|| map::sidecar(cnf, "out")));
        Self { cnf: cnf.into(), map, log, proof }
    }

    /// `result` is where the caller will write.
    pub fn refuse_overlap(&self, result: Option<&Path>) -> Result<()> {
        let outputs: Vec<&Path> = [Some(&*self.log), self.proof.as_deref(), result].into_iter().flatten().collect();
        files::refuse_overlap(&[&self.cnf, &self.map], &outputs)
    }
}

/// All that can be tested before a solver starts has been.
pub struct Job {
    pub loaded: Loaded,
    paths: Paths,
    solver: Solver,
    keeps_log: bool,
    proof: Option<ProofFile>,
    checker: Option<ProofChecker>,
}

pub struct Solved {
    pub outcome: Outcome,
    /// A file that could not be written, or a proof that the checker has refused. The outcome stands without it.
    pub loss: Option<Error>,
}

impl Job {
    /// `checker` names a program that is to check the proof.
    pub fn new(paths: Paths, solver: Solver, checker: Option<&str>, observer: Observer) -> Result<Self> {
        if checker.is_some() && paths.proof.is_none() {
            return Err(Error::input("a proof checker needs a file for the proof"));
        }
        let checker = checker.map(ProofChecker::choose).transpose()?;
        std::fs::metadata(&paths.cnf).map_err(|error| Error::in_file(&paths.cnf, error))?;
        let loaded = Loaded::read(&paths.map)?;
        let proof = paths.proof.as_deref().map(ProofFile::create).transpose()?;
        proof.iter().try_for_each(|proof| solver.can_write(proof))?;
        let warn =
            |error: &Error| observer(Event::Note(format!("warning: {error}, so the solver's output is not kept")));
        Ok(Self {
            keeps_log: files::probe(&paths.log).inspect_err(warn).is_ok(),
            loaded,
            paths,
            solver,
            proof,
            checker,
        })
    }

    /// `ended` is called when the solver has. What is left must then be done, though the time may be over.
    pub fn run(self, stop: &Stop, observer: Observer, ended: impl FnOnce()) -> Result<Solved> {
        let (formula, size) = (&*self.loaded.formula, self.loaded.size);
        let scratch = match Scratch::unpack(&self.paths.cnf, &self.paths.map, &self.loaded.sha256, stop) {
            Err(Error::Stopped) => return Ok(Solved { outcome: formula.unknown(stop.reason()), loss: None }),
            unpacked => unpacked?,
        };
        observer(Event::Status("solving".into()));
        let run = self.solver.run(&scratch.cnf, size, self.proof.as_ref(), stop)?;
        ended();
        observer(Event::Note(format!("{}: {}", self.solver.name(), run.usage)));
        let trial = Trial::new(size, &self.solver, run, stop);
        let outcome = trial.outcome(formula, stop, observer);
        let logged = self.keep_log(&trial, outcome.as_ref().ok(), observer);
        let tell = |error: &Error| observer(Event::Note(format!("error: {error}")));
        let mut outcome = outcome.inspect_err(|_| logged.as_ref().err().into_iter().for_each(tell))?;
        let checked = self.check_proof(&scratch.cnf, &mut outcome, stop, observer);
        let kept = match self.proof {
            // A proof that was refused must not replace one that may be good.
            Some(_) if checked.is_err() && self.paths.proof.as_ref().is_some_and(|path| path.exists()) => Ok(()),
            Some(proof) if outcome.is_refutation => proof.commit(),
            Some(_) => {
                observer(Event::Note("no refutation was found, so no proof file was written".into()));
                Ok(())
            }
            None => Ok(()),
        };
        let mut losses = [checked, kept, logged].into_iter().filter_map(Result::err);
        let loss = losses.next();
        losses.for_each(|error| tell(&error));
        Ok(Solved { outcome, loss })
    }

    fn check_proof(&self, cnf: &Path, outcome: &mut Outcome, stop: &Stop, observer: Observer) -> Result<()> {
        let (Some(checker), Some(proof), true) = (&self.checker, &self.proof, outcome.is_refutation) else {
            return Ok(());
        };
        observer(Event::Status("checking the proof".into()));
        let usage = checker.check(cnf, proof.path(), stop)?;
        let said = usage.map_or_else(|| format!("no verdict ({})", stop.reason()), |usage| usage.to_string());
        observer(Event::Note(format!("{}: {said}", checker.name())));
        outcome.support.checker = usage.map(|_| checker.name());
        Ok(())
    }

    /// The log may be from a formula that had this name before.
    fn worth_of(&self, log: &str) -> Status {
        match decode::answer(|model| self.loaded.formula.proof(model), &output::parse(log, self.loaded.size)) {
            Ok(Answer::Satisfiable(_)) => Status::Satisfiable,
            Ok(Answer::Unsatisfiable) => Status::Unsatisfiable,
            Ok(Answer::Unknown) | Err(_) => Status::Unknown,
        }
    }

    /// A log that holds an answer gives way only to one that is as good.
    fn keep_log(&self, trial: &Trial, outcome: Option<&Outcome>, observer: Observer) -> Result<()> {
        if !self.keeps_log {
            return Ok(());
        }
        let worth = match outcome {
            Some(outcome) if outcome.is_refutation => Status::Unsatisfiable,
            Some(outcome) if outcome.verdict() != Verdict::Unknown => Status::Satisfiable,
            _ => Status::Unknown,
        };
        let mut path = self.paths.log.clone();
        let earlier =
            (worth < Status::Satisfiable && path.is_file()).then(|| files::read_bulk_text(&path).ok()).flatten();
        if earlier.is_some_and(|text| self.worth_of(&text) > worth) {
            observer(Event::Note(format!("{} holds the answer of an earlier run, and is kept", path.display())));
            path.as_mut_os_string().push(".last");
        }
        files::write(&path, &trial.transcript())?;
        observer(Event::Note(format!("its output is in {}", path.display())));
        Ok(())
    }
}
