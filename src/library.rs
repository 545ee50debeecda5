//! What other programs call. Nothing here prints, exits or handles a signal.

use crate::automaton::MAX_STATES;
use crate::encoding::Encoding;
use crate::encoding::Formula;
use crate::encoding::Method;
use crate::encoding::Question;
use crate::encoding::Recipe;
use crate::encoding::map::{self, Map};
use crate::error::Error;
use crate::error::Result;
use crate::files;
use crate::report::{self, Context, Format, Picture};
use crate::rewriting::on_large_stack;
use crate::search::Observer;
use crate::search::Outcome;
use crate::search::default::{self, Plan};
use crate::stop::Stop;
use crate::syntax::problem::Problem;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::Path;

/// What [`prove`] looks for, and how hard.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Only this kind of proof. By default, any.
    pub method: Option<Method>,
    /// Only these rules, numbered from 1.
    pub rules: Option<Vec<usize>>,
    /// Only automata with so many states.
    pub states: Option<RangeInclusive<usize>>,
    /// 1 by default. The result does not depend on it.
    pub threads: usize,
    /// Scales the work before the search gives up, or stops shrinking a proof. 1 by default.
    pub effort: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: None, rules: None, states: None, threads: 1, effort: 1.0 }
    }
}

/// Searches for a proof of non-termination, and checks it.
///
/// When `stop` comes first, the outcome is the best that is known by then.
pub fn prove(problem: &Problem, options: &Options, stop: &Stop) -> Result<Outcome> {
    prove_observed(problem, options, stop, &|_| {})
}

pub(crate) fn prove_observed(problem: &Problem, options: &Options, stop: &Stop, observer: Observer) -> Result<Outcome> {
    let Options { method, rules, states, threads, effort } = options.clone();
    if states.as_ref().is_some_and(|states| states.is_empty() || *states.start() == 0 || *states.end() > MAX_STATES) {
        return Err(Error::input(format!("the states must be a range within 1 to {MAX_STATES}")));
    }
    if !(effort > 0.0 && effort.is_finite()) {
        return Err(Error::input("the effort must be a number above 0"));
    }
    let plan = Plan { method, rules: problem.chosen_rules(&rules)?, sizes: states, threads, effort };
    on_large_stack(|| default::prove(&problem.system, &plan, stop, observer))
}

/// Checks a certificate in JSON, text or Timbuk, with no solver.
///
/// With a `problem`, the certificate must be about it. A wrong proof gives [`Error::Invalid`].
pub fn check(certificate: &str, problem: Option<&Problem>) -> Result<Outcome> {
    let context = Context { system: problem.map(|problem| problem.system.clone()), ..Context::default() };
    on_large_stack(|| report::read(&files::tidy(certificate.into()), &context))
}

impl Outcome {
    /// The outcome in a format. Without a proof, only text and JSON have something to say.
    pub fn render(&self, format: Format) -> Result<String> {
        on_large_stack(|| report::render(self, format, Picture::Both))?
            .ok_or(Error::input("there is no proof to write"))
    }

    /// The term that the outcome is about.
    pub fn term(&self) -> Option<String> {
        self.certificate().map(report::text::term)
    }
}

/// Which formula [`encode`] writes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormulaOptions {
    /// The formula asks for an automaton with so many states.
    pub states: usize,
    /// A sink automaton by default.
    pub method: Method,
    /// Compact by default.
    pub encoding: Encoding,
    /// Numbered from 1. By default, all that an automaton can speak about.
    pub rules: Option<Vec<usize>>,
}

impl FormulaOptions {
    /// The defaults, for this size.
    pub fn new(states: usize) -> Self {
        Self { states, method: Method::Sink, encoding: Encoding::Compact, rules: None }
    }

    pub(crate) fn question(&self, problem: &Problem) -> Result<Question> {
        Question::new(&problem.system, problem.chosen_rules(&self.rules)?, self.method, self.states)
    }
}

/// Writes a formula as plain DIMACS, and returns its variable map as JSON, for `neverhalt decode`.
pub fn encode(problem: &Problem, options: &FormulaOptions, output: impl Write, stop: &Stop) -> Result<String> {
    let (formula, size) = on_large_stack(|| {
        let formula = Formula::new(Recipe::new(options.question(problem)?, options.encoding, None))?;
        formula.writable_size().map(|size| (formula, size))
    })?;
    let sha256 = relay(output, stop, |pipe, stop| {
        map::write_dimacs(&formula, size, pipe, Path::new("the formula"), stop, &|_| {})
    })?;
    Ok(Map { formula, size, sha256 }.json())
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
