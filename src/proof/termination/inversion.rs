//! Inverting a string system that keeps lengths. There are finitely many words of one length, so an endless reduction has a
//! cycle with a strict step in it. With the sides of every rule swapped, the same cycle runs backwards.

use super::{Problem, Rules};
use crate::error::Result;
use crate::proof::{Budget, invalid};

const NAME: &str = "inversion";

pub(super) fn invert(problem: &Problem, budget: &Budget) -> Result<Problem> {
    problem.needs_plain_rules(NAME)?;
    let (mut next, mut rules) = (problem.clone(), Vec::new());
    for old in problem.spelled(NAME, budget)? {
        if old.lhs.len() != old.rhs.len() {
            return invalid(NAME, format!("rule {} changes the length", old.rule.number));
        }
        rules.push(next.respell(old.rule, [&old.rhs, &old.lhs]));
    }
    next.rules = Rules::new(rules).into();
    Ok(next)
}
