//! The plain loop: encode, solve and decode, for one size after another.

use super::encode;
use super::posed::Posed;
use super::trial::{Scratch, Trial};
use crate::certificate::{Bound, Finding, Outcome};
use crate::encoding::{Recipe, map};
use crate::error::{Error, Result};
use crate::sat::output::Status;
use crate::sat::solver::Solver;
use crate::search::{Event, Observer};
use crate::stop::Stop;
use crate::wording::counted;
use std::ops::RangeInclusive;
use std::time::Instant;

/// How many sizes past the smallest possible one the loop tries, unless it is told. Guided formulas reach one further.
const REACH: usize = 3;

/// Just `states` if that is given, and else from the smallest possible size up to `max_states`.
pub fn sizes(recipe: &Recipe, states: Option<usize>, max_states: Option<usize>) -> RangeInclusive<usize> {
    let fewest = recipe.question.fewest_states();
    states.unwrap_or(fewest)..=states.or(max_states).unwrap_or(fewest + REACH + usize::from(recipe.guidance.is_some()))
}

/// How far the loop has come.
pub enum Stage<'a> {
    /// It begins a size, and has shown this much.
    Bound(&'a Bound),
    /// The solver has a model, which must be decoded though the time may be over.
    Model,
}

/// Each size gets the recipe with that number of states.
pub fn prove(
    recipe: &Recipe,
    sizes: RangeInclusive<usize>,
    (solver, threads): (&Solver, usize),
    stop: &Stop,
    observer: Observer,
    reached: impl Fn(Stage),
) -> Result<Outcome> {
    let (question, system) = (&recipe.question, &recipe.question.system);
    let supported = |mut outcome: Outcome| {
        outcome.support.rests_on_evaluator = recipe.guidance.is_some();
        Ok(outcome)
    };
    let mut bound = Bound { states: question.fewest_states(), scope: question.scope() };
    for states in sizes.clone() {
        reached(Stage::Bound(&bound));
        let started = Instant::now();
        let formula = encode::formula(
            Recipe { question: question.with_states(states), ..recipe.clone() },
            threads,
            stop,
            observer,
        );
        let (formula, size) = match formula.and_then(|formula| formula.writable_size().map(|size| (formula, size))) {
            Ok(sized) => sized,
            Err(Error::Stopped) => return supported(Outcome::unknown(system, stop.reason(), Some(bound))),
            Err(error) if states == *sizes.start() => return Err(error),
            Err(error) => {
                return supported(Outcome::unknown(system, format!("at {states} states, {error}"), Some(bound)));
            }
        };
        let (variables, clauses) = (counted(size.variables, "variable"), counted(size.clauses, "clause"));
        observer(Event::Status(format!("solving {clauses}")));
        let scratch = Scratch::new()?;
        let outcome = match map::write_dimacs(&formula, size, &scratch.file, &scratch.cnf, stop, &|_| {}) {
            Err(Error::Stopped) => formula.unknown(stop.reason()),
            written => {
                let run = written.and_then(|_| solver.run(&scratch.cnf, size, None, stop))?;
                let trial = Trial::new(size, solver, run, stop);
                if trial.log.claim() == Status::Satisfiable {
                    reached(Stage::Model);
                }
                trial.outcome(&formula, stop, observer)?
            }
        };
        let (verdict, seconds) = (outcome.verdict(), started.elapsed().as_secs_f64());
        observer(Event::Note(format!(
            "{}: {variables}, {clauses}: {verdict} in {seconds:.2} s",
            counted(states, "state")
        )));
        bound.states = bound.states.max(outcome.lower_bound().unwrap_or(0));
        match outcome.finding {
            Finding::Proof(certificate) => return supported(Outcome::proved(certificate, Some(bound))),
            _ if states == *sizes.end() => return supported(Outcome { bound: Some(bound), ..outcome }),
            _ if stop.reached() => return supported(Outcome::unknown(system, stop.reason(), Some(bound))),
            // A narrowed formula's refutation is `unknown`, and no reason to stop.
            Finding::Unknown(reason) if question.width.is_none() => {
                return supported(Outcome::unknown(system, reason, Some(bound)));
            }
            _ => {}
        }
    }
    // No size is left to try: all of them are too small to hold a redex.
    supported(Outcome::no_automaton(system, *sizes.end(), bound.scope))
}
