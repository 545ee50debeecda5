//! The pipeline as other programs call it. Nothing here prints, exits or handles a signal.

use super::compare::Request;
use super::posed::Loaded;
use super::solve::{Job, Paths, Solved};
use crate::automaton::Method;
use crate::certificate::Outcome;
use crate::encoding::map::{self, Map};
use crate::encoding::{Encoding, Formula, Guidance, Question, Recipe};
use crate::error::{Error, Result};
use crate::files;
use crate::rewriting::on_large_stack;
use crate::sat::solver::Solver;
use crate::search::{Event, Observer};
use crate::stop::Stop;
use crate::syntax::problem::Problem;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Which formula [`encode`] writes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormulaOptions {
    /// The formula asks for an automaton with so many states.
    pub states: usize,
    /// A sink automaton by default. Outermost and context-sensitive rewriting need another.
    pub method: Method,
    /// Compact by default.
    pub encoding: Encoding,
    /// Numbered from 1. By default, all that an automaton can speak about.
    pub rules: Option<Vec<usize>>,
    /// The automaton must accept this term.
    pub term: Option<String>,
    /// Also demand a term that the evaluator cannot normalise. That loses no automaton, and helps solvers greatly.
    pub guided: bool,
}

impl FormulaOptions {
    /// The defaults, for this size.
    pub fn new(states: usize) -> Self {
        Self { states, method: Method::Sink, encoding: Encoding::Compact, rules: None, term: None, guided: false }
    }

    pub(crate) fn recipe(&self, problem: &Problem, observer: Observer) -> Result<Recipe> {
        let (read, term) = self.term.as_deref().map(|text| problem.with_term(text)).transpose()?.unzip();
        read.iter().flat_map(Problem::notes).for_each(|note| observer(Event::Note(note.clone())));
        let problem = read.as_ref().unwrap_or(problem);
        let mut question =
            Question::new(&problem.system, problem.chosen_rules(&self.rules)?, self.method, self.states)?
                .with_term(term);
        question.width = question.width.filter(|_| !self.guided);
        Ok(Recipe::new(question, self.encoding, None).guided(self.guided.then(Guidance::default)))
    }

    fn formula(&self, problem: &Problem, stop: &Stop) -> Result<Formula> {
        super::encode::formula(self.recipe(problem, &|_| {})?, 1, stop, &|_| {})
    }
}

/// Writes a formula as plain DIMACS, and returns its variable map as JSON, for [`decode`].
pub fn encode(problem: &Problem, options: &FormulaOptions, output: impl Write, stop: &Stop) -> Result<String> {
    let (formula, size) = on_large_stack(|| {
        let formula = options.formula(problem, stop)?;
        formula.writable_size().map(|size| (formula, size))
    })?;
    let sha256 = relay(output, stop, |pipe, stop| {
        map::write_dimacs(&formula, size, pipe, Path::new("the formula"), stop, &|_| {})
    })?;
    Ok(Map { formula, size, sha256 }.json())
}

/// Writes a formula to `cnf`, compressed if that ends in `.gz`, `.xz` or `.bz2`, and its variable map beside it.
pub fn encode_file(problem: &Problem, options: &FormulaOptions, cnf: &Path, stop: &Stop) -> Result<()> {
    super::encode::prepare(cnf, None)?;
    on_large_stack(|| Map::write(options.formula(problem, stop)?, cnf, stop, &|_, _| {}).map(drop))
}

/// Runs a solver on a file that [`encode_file`] wrote, keeps its output beside it, and decodes the answer.
///
/// `solver` is a name on `PATH`, a path or `embedded`, perhaps with arguments. By default it is Kissat, or else another
/// known solver on `PATH`, or else the embedded one. A wrong answer gives [`Error::Program`].
pub fn solve(cnf: &Path, solver: Option<&str>, stop: &Stop) -> Result<Outcome> {
    on_large_stack(|| {
        let job = Job::new(Paths::new(cnf, None, None, None), Solver::choose(solver, &[])?, None, &|_| {})?;
        job.run(stop, &|_| {}, || {}).map(|Solved { outcome, .. }| outcome)
    })
}

/// Turns what a solver printed into a checked proof, or into a refutation that is marked as unchecked.
///
/// `map` is the JSON of the formula's variable map. An output that does not fit it gives [`Error::Input`].
pub fn decode(map: &str, output: &str, stop: &Stop) -> Result<Outcome> {
    on_large_stack(|| {
        let loaded = Loaded::parse(&files::tidy(map.into())).map_err(Error::Input)?;
        super::decode::decode(&loaded, &files::tidy(output.into()), None, stop, &|_| {})
    })
}

/// Runs each solver on each formula for at most `timeout`, and returns the scores as JSON.
///
/// `folder` gets the logs, `results.csv` and `cactus.svg`. The runs that it holds already are not done again.
pub fn compare(
    formulas: &[PathBuf],
    solvers: &[&str],
    timeout: Duration,
    folder: &Path,
    stop: &Stop,
) -> Result<String> {
    let request = Request {
        formulas: formulas.into(),
        solvers: solvers.iter().map(|&solver| solver.into()).collect(),
        folder: folder.into(),
        timeout: Some(timeout),
        memory: stop.memory_limit(),
        jobs: None,
        program: None,
    };
    on_large_stack(|| Ok(super::compare::compare(&request, 1, stop, &|_| {})?.json()))
}

/// Lets `write` use other threads, though `output` must stay on this one.
fn relay<T: Send>(
    mut output: impl Write,
    stop: &Stop,
    write: impl FnOnce(std::io::PipeWriter, &Stop) -> Result<T> + Send,
) -> Result<T> {
    let failed = |error| Error::input(format!("cannot write the formula: {error}"));
    let (mut reader, writer) = std::io::pipe().map_err(failed)?;
    let stop = stop.child();
    std::thread::scope(|scope| {
        let writing = scope.spawn(|| on_large_stack(|| write(writer, &stop)));
        let copied = std::io::copy(&mut reader, &mut output).and_then(|_| output.flush());
        stop.cancel();
        // Draining it spares the writer a SIGPIPE.
        let _ = std::io::copy(&mut reader, &mut std::io::sink());
        copied.map_err(failed)?;
        writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
