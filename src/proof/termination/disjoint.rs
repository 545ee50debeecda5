//! Two systems with no symbol in common terminate together if each does alone, and one of them neither duplicates a variable
//! nor has one as a right side (Middeldorp, 1989). Toyama's example shows that some such condition is needed.

use super::{Number, Problem, demand};
use crate::error::Result;
use crate::proof::Budget;
use crate::rewriting::{Symbol, Term};
use rustc_hash::FxHashSet;

const NAME: &str = "setting rules apart";

/// It leaves the rules that are set `apart`, and then the others.
pub(super) fn split(problem: &Problem, apart: &[Number], budget: &Budget) -> Result<Vec<Problem>> {
    problem.needs_plain_rules(NAME)?;
    problem.needs_proper_rules(NAME)?;
    demand(!problem.has_weak_rules() && !problem.rules.is_innermost(), NAME, "it needs full rewriting")?;
    let others = problem.without(apart, true)?;
    let first = problem.without(&Vec::from_iter(others.rules.iter().map(|rule| rule.number)), true)?;
    let is_tame = first.rules.iter().all(|rule| !rule.duplicates() && rule.rhs.root().is_some());
    demand(is_tame, NAME, "one of them duplicates a variable, or has one as its right side")?;
    demand(
        symbols(&first, budget)?.is_disjoint(&symbols(&others, budget)?),
        NAME,
        "they share a symbol with the others",
    )?;
    Ok(vec![first, others])
}

fn symbols(problem: &Problem, budget: &Budget) -> Result<FxHashSet<Symbol>> {
    let sides = || problem.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]);
    budget.spend(sides().map(Term::size).sum())?;
    Ok(sides().flat_map(Term::subterms).filter_map(Term::root).collect())
}
