//! The plain loop: encode, solve and decode, for one size after another.

use super::{Outcome, Verdict};
use crate::encoding::{Encoding, Formula, Question, Recipe, map};
use crate::error::{Error, Result};
use crate::progress;
use crate::sat::solver::Solver;
use crate::sat::{Answer, Size};
use crate::stop::Stop;
use crate::wording::counted;
use std::fs::File;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// A temporary place for a formula's plain text, and for what a solver leaves beside it.
pub struct Scratch {
    _folder: tempfile::TempDir,
    pub cnf: PathBuf,
    pub file: File,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let unusable = |error| Error::in_file(&std::env::temp_dir(), error);
        let folder = tempfile::tempdir().map_err(unusable)?;
        let cnf = folder.path().join("formula.cnf");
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
    formula: &Formula,
    size: Size,
    cnf: &Path,
    solver: &Solver,
    proof: Option<&Path>,
    stop: &Stop,
) -> Result<Solved> {
    let status = progress::status_line().with_message(format!("solving {}", counted(size.clauses, "clause")));
    status.enable_steady_tick(std::time::Duration::from_millis(200));
    let run = solver.run(cnf, size, proof, stop)?;
    let is_unsatisfiable = run.answer == Answer::Unsatisfiable;
    let output = Some(run.output).filter(|_| run.answer != Answer::Unknown || !stop.reached());
    let wrong = |cause| Error::Program(format!("the solver {} failed: {cause}", solver.describe()));
    let answer = run.answer.try_map(|model| formula.read_model(&model).map_err(wrong))?;
    let outcome = Outcome::of_answer(&formula.recipe, answer, stop).map_err(|error| match error {
        Error::Invalid(cause) => wrong(format!("its model is no proof: {cause}")),
        other => other,
    })?;
    Ok(Solved { outcome, is_unsatisfiable, output })
}

pub fn prove(
    question: &Question,
    sizes: RangeInclusive<usize>,
    encoding: Encoding,
    solver: &Solver,
    stop: &Stop,
) -> Result<Outcome> {
    let mut lower_bound = question.fewest_states();
    let mut last = Outcome::refuted(&question.with_states(*sizes.end()));
    for states in sizes.clone() {
        let started = Instant::now();
        let formula = Formula::new(Recipe::new(question.with_states(states), encoding, None));
        let (formula, size) = match formula.and_then(|formula| formula.writable_size().map(|size| (formula, size))) {
            Ok(sized) => sized,
            Err(error) if states == *sizes.start() => return Err(error),
            Err(error) => {
                return Ok(Outcome::unknown(
                    &question.system,
                    format!("at {states} states, {}", error.cause()),
                    Some(lower_bound),
                ));
            }
        };
        let scratch = Scratch::new()?;
        last = match map::write_dimacs(&formula, size, &scratch.file, &scratch.cnf, stop) {
            Err(Error::Stopped) => Outcome::of_answer(&formula.recipe, Answer::Unknown, stop)?,
            written => written.and_then(|_| solve(&formula, size, &scratch.cnf, solver, None, stop))?.outcome,
        };
        let (variables, clauses, seconds) =
            (counted(size.variables, "variable"), counted(size.clauses, "clause"), started.elapsed().as_secs_f64());
        progress::note(format!(
            "{}: {variables}, {clauses}: {} in {seconds:.2} s",
            counted(states, "state"),
            last.verdict_name()
        ));
        lower_bound = lower_bound.max(last.lower_bound.unwrap_or(0));
        let may_go_on = matches!(last.verdict, Verdict::NoAutomaton(_))
            || (question.width.is_some() && last.certificate().is_none());
        if !may_go_on || stop.reached() && states < *sizes.end() {
            if may_go_on {
                last.verdict = Verdict::Unknown(stop.reason().into());
            }
            break;
        }
    }
    // The bound is about all the question's rules, and pruning may have left fewer.
    let same_kind = last.certificate().is_none_or(|certificate| certificate.claim().rules_used() == question.rules);
    last.lower_bound = same_kind.then_some(lower_bound);
    Ok(last)
}
