//! Dependency pairs (Arts and Giesl, 2000). A symbol is *defined* if it is the root of a strict rule's left side. A rule has
//! a pair for each subterm of its right side whose root is defined: the left side and that subterm, with their roots marked.
//!
//! A shortest term with an endless reduction starts an endless chain of pairs. That chain is minimal, and needs no pair
//! whose subterm is a proper part of the left side too (Dershowitz, 2004).
//!
//! With weak rules it holds if none duplicates a variable or has a defined symbol on its right (Iborra, Nishida, Vidal and
//! Yamada, 2017). Then the chain need not be minimal.

use super::{Origin, Problem, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::{Symbol, Term};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

pub(super) fn introduce(problem: &Problem, budget: &Budget) -> Result<Problem> {
    problem.needs_plain_rules("pairs")?;
    problem.needs_proper_rules("pairs")?;
    let strict = problem.rules.iter().filter(|rule| !rule.is_weak);
    let defined: BTreeSet<Symbol> = strict.clone().filter_map(|rule| rule.lhs.root()).collect();
    let is_call = |term: &&Term| term.root().is_some_and(|root| defined.contains(&root));
    for rule in problem.rules.iter().filter(|rule| rule.is_weak) {
        if rule.duplicates() || rule.rhs.subterms().any(|part| is_call(&part)) {
            let cause = "duplicates a variable, or has a defined symbol on its right";
            return invalid("pairs", format!("the weak rule {} {cause}", rule.number));
        }
    }
    let is_minimal = !problem.has_weak_rules();
    demand(is_minimal || !problem.rules.is_innermost(), "pairs", "weak rules do not go with a strategy")?;

    let mut symbols = (*problem.symbols).clone();
    let mut add_mark = |old| symbols.add(format!("{}#", symbols.name(old)), symbols.arity(old), Origin::Marked(old));
    let marks: BTreeMap<Symbol, Symbol> = defined.iter().map(|&symbol| (symbol, add_mark(symbol))).collect();
    let marked = |term: &Term| Term::App(marks[&term.root().expect("it is defined")], term.args().into());
    let rules = if is_minimal { problem.rules.clone() } else { problem.rules.all_strict().into() };
    let mut next = problem.clone();
    (next.symbols, next.rules, next.is_minimal) = (symbols.into(), rules, is_minimal);

    let (mut pairs, mut seen) = (Vec::new(), FxHashSet::default());
    for rule in strict {
        for call in rule.rhs.subterms().filter(is_call) {
            budget.spend(2 * rule.lhs.size() + call.size())?;
            let is_part = is_minimal && rule.lhs.subterms().skip(1).any(|part| part == call);
            if !is_part && seen.insert((&rule.lhs, call)) {
                let sides = [&marked(&rule.lhs), &marked(call)];
                pairs.push(next.make(sides, false, |variable| rule.variables[variable].clone()));
            }
        }
    }
    Ok(next.with_pairs(pairs))
}
