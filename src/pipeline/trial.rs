//! One run of a solver on a formula, and what can be believed of it.

use super::decode;
use super::posed::Posed;
use crate::certificate::Outcome;
use crate::error::{Error, Result};
use crate::files::unfinished::{self, Unfinished};
use crate::sat::output::{self, Log};
use crate::sat::solver::{Run, Solver};
use crate::sat::{Answer, Model, Size, dimacs};
use crate::search::{Event, Observer};
use crate::stop::Stop;
use crate::wording::excerpt;
use std::fs::File;
use std::path::{Path, PathBuf};

/// Of standard error, in a log. A solver that crashes says why at the end.
const MAX_ERROR_LINES: usize = 200;

/// A temporary place for a formula's plain text, and for what a solver leaves beside it.
pub struct Scratch {
    _folder: Unfinished<tempfile::TempDir>,
    pub cnf: PathBuf,
    pub file: File,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        Self::named("formula")
    }

    /// Solvers echo the name, and so their logs say which formula they are from. Not all of them take any name.
    fn named(stem: &str) -> Result<Self> {
        let unusable = |error| Error::in_file(&std::env::temp_dir(), error);
        let folder = unfinished::folder_in(&std::env::temp_dir()).map_err(unusable)?;
        let is_plain = stem.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        let cnf = folder.temporary.path().join(format!("{}.cnf", if is_plain { stem } else { "formula" }));
        Ok(Self { file: File::create(&cnf).map_err(unusable)?, cnf, _folder: folder })
    }

    /// Unpacks `cnf`, which must be the formula of the map that has this checksum.
    pub fn unpack(cnf: &Path, map: &Path, sha256: &str, stop: &Stop) -> Result<Self> {
        let mut scratch = Self::named(&crate::encoding::map::stem(cnf))?;
        if dimacs::unpack(cnf, &mut scratch.file, stop)? == sha256 {
            return Ok(scratch);
        }
        let cause = format!("its checksum is not the one in {}: it was changed, or is another formula", map.display());
        Err(Error::in_file(cnf, cause))
    }
}

pub struct Trial<'a> {
    solver: &'a Solver,
    pub run: Run,
    pub log: Log,
    /// Why the solver was ended, if it did not end by itself.
    cut_short: Option<&'static str>,
}

impl<'a> Trial<'a> {
    pub fn new(size: Size, solver: &'a Solver, run: Run, stop: &Stop) -> Self {
        let cut_short = run.status.is_none().then(|| stop.reason());
        Self { solver, log: output::parse(&run.stdout, size), run, cut_short }
    }

    /// Like `answer`, with a second look at a refutation. A wrong answer is the solver's failure.
    pub fn outcome(&self, formula: &dyn Posed, stop: &Stop, observer: Observer) -> Result<Outcome> {
        let outcome = self.answer(|model| formula.proof(model), observer).and_then(|answer| match answer {
            Answer::Satisfiable(certificate) => Ok(Outcome::proved(certificate, None)),
            Answer::Unsatisfiable => decode::refutation(formula, stop),
            Answer::Unknown => Ok(formula.unknown(self.cut_short.unwrap_or("the solver gave up"))),
        });
        outcome.map_err(|error| self.solver.blame(error))
    }

    /// A model that passes counts however the solver has ended, and a refutation only if it has ended well.
    /// `Error::Invalid` means that its model is none, and `Error::Program` that it failed in another way.
    pub fn answer<P>(&self, test: impl Fn(&Model) -> Result<P>, observer: Observer) -> Result<Answer<P>> {
        let (code, said) = (self.run.status.and_then(|status| status.code()), self.complaint());
        let ending = self.run.status.map_or(String::new(), |status| status.to_string());
        let warn =
            |what: &str| observer(Event::Note(format!("warning: {what}; its model has passed the check all the same")));
        match (decode::answer(test, &self.log), self.cut_short) {
            (Ok(Answer::Satisfiable(certificate)), cut_short) => {
                match cut_short {
                    Some(reason) => warn(&format!("the solver was still running when it was ended ({reason})")),
                    None if matches!(code, Some(0 | 10)) => {}
                    None => warn(&format!("the solver ended with {ending}{said}")),
                }
                Ok(Answer::Satisfiable(certificate))
            }
            (_, Some(_)) | (Ok(Answer::Unknown), _) => Ok(Answer::Unknown),
            (Ok(Answer::Unsatisfiable), _) if matches!(code, Some(0 | 20)) => Ok(Answer::Unsatisfiable),
            (Ok(Answer::Unsatisfiable), _) => {
                Err(self.solver.failed(format!("its verdict does not fit its {ending}{said}")))
            }
            (Err(Error::Invalid(cause)), _) if matches!(code, Some(0 | 10)) => Err(Error::Invalid(cause)),
            (Err(cause), _) => Err(self.solver.failed(format!("{ending}; {cause}{said}"))),
        }
    }

    fn complaint(&self) -> String {
        let first = self.run.stderr.lines().find(|line| !line.trim().is_empty());
        first.map_or(String::new(), |line| format!("; it said {}", excerpt(line)))
    }

    /// What the solver printed, and in comments its standard error and an ending that was not the usual one.
    pub fn transcript(&self) -> String {
        let Run { stdout, stderr, status, .. } = &self.run;
        let errors = stderr.lines().skip(stderr.lines().count().saturating_sub(MAX_ERROR_LINES));
        let mut remarks: String = errors.map(|line| format!("c standard error: {line}\n")).collect();
        match (status, self.cut_short) {
            (_, Some(reason)) => remarks += &format!("c ended by neverhalt: {reason}\ns UNKNOWN\n"),
            (Some(status), _) if !matches!(status.code(), Some(0 | 10 | 20)) => remarks += &format!("c {status}\n"),
            _ => {}
        }
        let is_open = !(stdout.is_empty() || stdout.ends_with('\n') || remarks.is_empty());
        format!("{stdout}{}{remarks}", if is_open { "\n" } else { "" })
    }
}
