//! A short search for a model of a formula that is said to have none.
//!
//! `P-4` and `P3-4` have the same header, and only the first is satisfiable. So nothing in a solver's log need show
//! that it is from the wrong one, but an automaton for P does. Finding nothing confirms nothing.

use super::agenda::Work;
use super::driver;
use crate::encoding::{Guidance, Recipe};
use crate::proof::Certificate;
use crate::sat::embedded::{self, Embedded};
use crate::sat::{Answer, ClauseOutput, Lit, Model, Size};
use crate::stop::Stop;

/// About a second. That finds the automata of all the paper's ten.
const WORK: Work = 6_000_000;
/// For a whole formula: what the embedded solver reads, and then does, in about a second.
const MAX_CLAUSES: u64 = 1_000_000;
const CONFLICTS: u64 = 2000;

/// An automaton that satisfies the recipe's formula, once its states are renamed.
pub fn automaton(recipe: &Recipe, stop: &Stop) -> Option<Certificate> {
    embedded::require("a second look").ok()?;
    if recipe.guidance.is_some_and(Guidance::is_narrow) {
        return None;
    }
    driver::find_automaton(recipe, WORK, stop)
}

/// A model of the clauses that `emit` gives.
pub fn model(size: Size, emit: impl FnOnce(&mut dyn ClauseOutput), stop: &Stop) -> Option<Model> {
    embedded::require("a second look").ok().filter(|()| size.clauses <= MAX_CLAUSES)?;
    let (mut solver, mut model) = (Embedded::new(stop), Model::default());
    emit(&mut solver);
    (solver.solve(Some(CONFLICTS)) == Answer::Satisfiable(())).then(|| {
        for variable in (1..=size.variables as i64).map(Lit) {
            model.assign(variable.with_sign(solver.is_true(variable)));
        }
        model
    })
}
