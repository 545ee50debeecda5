//! The plain loop: encode, solve and decode, for one size after another.

use super::posed::Posed;
use crate::certificate::{Bound, Finding, Outcome};
use crate::encoding::{Encoding, Formula, Question, Recipe, map};
use crate::error::{Error, Result};
use crate::files::unfinished::{self, Unfinished};
use crate::sat::proof_file::ProofFile;
use crate::sat::solver::Solver;
use crate::sat::{Answer, Size};
use crate::search::{Event, Observer};
use crate::stop::Stop;
use crate::wording::counted;
use std::fs::File;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// A temporary place for a formula's plain text, and for what a solver leaves beside it.
pub struct Scratch {
    _folder: Unfinished<tempfile::TempDir>,
    pub cnf: PathBuf,
    pub file: File,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let unusable = |error| Error::in_file(&std::env::temp_dir(), error);
        let folder = unfinished::folder_in(&std::env::temp_dir()).map_err(unusable)?;
        let cnf = folder.temporary.path().join("formula.cnf");
        Ok(Self { file: File::create(&cnf).map_err(unusable)?, cnf, _folder: folder })
    }
}

pub struct Solved {
    pub outcome: Outcome,
    pub is_unsatisfiable: bool,
    /// What the solver printed, unless it was cut short.
    pub output: Option<String>,
}

pub fn solve(
    formula: &dyn Posed,
    size: Size,
    cnf: &Path,
    solver: &Solver,
    proof: Option<&ProofFile>,
    stop: &Stop,
) -> Result<Solved> {
    let run = solver.run(cnf, size, proof, stop)?;
    let is_unsatisfiable = run.answer == Answer::Unsatisfiable;
    let output = Some(run.output).filter(|_| run.answer != Answer::Unknown || !stop.reached());
    let wrong = |cause| Error::Program(format!("the solver {} failed: {cause}", solver.describe()));
    let outcome = formula.outcome(run.answer, stop).map_err(wrong)?.map_err(|error| match error {
        Error::Invalid(cause) => wrong(format!("its model is no proof: {cause}")),
        other => other,
    })?;
    Ok(Solved { outcome, is_unsatisfiable, output })
}

/// `so_far` hears of the bound that has been shown, before each size.
pub fn prove(
    question: &Question,
    sizes: RangeInclusive<usize>,
    encoding: Encoding,
    solver: &Solver,
    stop: &Stop,
    observer: Observer,
    so_far: impl Fn(&Bound),
) -> Result<Outcome> {
    let system = &question.system;
    let mut bound = Bound { states: question.fewest_states(), scope: question.scope() };
    for states in sizes.clone() {
        so_far(&bound);
        let started = Instant::now();
        let formula = Formula::new(Recipe::new(question.with_states(states), encoding, None));
        let (formula, size) = match formula.and_then(|formula| formula.writable_size().map(|size| (formula, size))) {
            Ok(sized) => sized,
            Err(error) if states == *sizes.start() => return Err(error),
            Err(error) => return Ok(Outcome::unknown(system, format!("at {states} states, {error}"), Some(bound))),
        };
        let (variables, clauses) = (counted(size.variables, "variable"), counted(size.clauses, "clause"));
        observer(Event::Status(format!("solving {clauses}")));
        let scratch = Scratch::new()?;
        let outcome = match map::write_dimacs(&formula, size, &scratch.file, &scratch.cnf, stop, &|_| {}) {
            Err(Error::Stopped) => formula.unknown(stop.reason()),
            written => written.and_then(|_| solve(&formula, size, &scratch.cnf, solver, None, stop))?.outcome,
        };
        let (verdict, seconds) = (outcome.verdict(), started.elapsed().as_secs_f64());
        observer(Event::Note(format!(
            "{}: {variables}, {clauses}: {verdict} in {seconds:.2} s",
            counted(states, "state")
        )));
        bound.states = bound.states.max(outcome.lower_bound().unwrap_or(0));
        match outcome.finding {
            Finding::Proof(certificate) => return Ok(Outcome::proved(certificate, Some(bound))),
            _ if states == *sizes.end() => return Ok(Outcome { bound: Some(bound), ..outcome }),
            _ if stop.reached() => return Ok(Outcome::unknown(system, stop.reason(), Some(bound))),
            // A narrowed formula's refutation is `unknown`, and no reason to stop.
            Finding::Unknown(reason) if question.width.is_none() => {
                return Ok(Outcome::unknown(system, reason, Some(bound)));
            }
            _ => {}
        }
    }
    // No size is left to try: all of them are too small to hold a redex.
    Ok(Outcome::no_automaton(system, *sizes.end(), bound.scope))
}
