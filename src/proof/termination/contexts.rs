//! Closure under flat contexts (Sternagel and Middeldorp, 2008). A *flat context* is one symbol with a hole for one argument,
//! and new variables for the others. A rule is replaced by a copy in each: over `a` and `b`, the rule `a -> b` becomes
//! `a a -> a b` and `b a -> b b`. Both sides then have the same root, which labelling needs. It forgets the strategy.
//!
//! An endless reduction stays one if a flat context is put around the term, and around each argument of a symbol that is in no
//! rule. Then every step happens in a flat context.

use super::labelling::WORK_PER_SYMBOL;
use super::{Number, Problem, Rules, demand};
use crate::error::Result;
use crate::proof::Budget;
use crate::rewriting::{Symbol, Term};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

const NAME: &str = "closure under contexts";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contexts {
    /// These rules are replaced by their copies, which are weak if they were. The others stay.
    pub closed: Vec<Number>,
}

/// The symbols that occur in the rules.
pub fn symbols_in_use(problem: &Problem) -> BTreeSet<Symbol> {
    let sides = problem.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]);
    sides.flat_map(Term::subterms).filter_map(Term::root).collect()
}

/// Each is a symbol of the rules, and the place of the hole, counted from 0.
pub fn flat_contexts(problem: &Problem) -> Vec<(Symbol, usize)> {
    let holes = |symbol| (0..problem.symbols.arity(symbol)).map(move |hole| (symbol, hole));
    symbols_in_use(problem).into_iter().flat_map(holes).collect()
}

/// The names that no rule has, for a context's variable in each place.
pub fn context_variables(problem: &Problem) -> impl Iterator<Item = String> {
    let taken: FxHashSet<&String> = problem.rules.iter().flat_map(|rule| &rule.variables).collect();
    problem.symbols.signature.unused_names("y").filter(move |name| !taken.contains(name))
}

impl Contexts {
    pub(super) fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        problem.needs_plain_rules(NAME)?;
        budget.spend(problem.rules.iter().map(|rule| rule.lhs.size() + rule.rhs.size()).sum())?;
        let contexts = flat_contexts(problem);
        demand(!contexts.is_empty(), NAME, "no symbol of the rules has an argument")?;
        let widest = contexts.iter().map(|&(_, hole)| hole + 1).max().unwrap_or(0);
        let names: Vec<String> = context_variables(problem).take(widest).collect();

        let mut next = problem.without(&self.closed, true)?;
        let (mut rules, closed) = (next.rules.to_vec(), FxHashSet::from_iter(&self.closed));
        for rule in problem.rules.iter().filter(|rule| closed.contains(&rule.number)) {
            let (own, size) = (rule.variables.len(), rule.lhs.size() + rule.rhs.size());
            for &(symbol, hole) in &contexts {
                let arity = problem.symbols.arity(symbol);
                budget.spend(WORK_PER_SYMBOL * (size + 2 * arity) + (own + arity).pow(2))?;
                let sides = [&rule.lhs, &rule.rhs].map(|side| {
                    let argument = |place| if place == hole { side.clone() } else { Term::Var(own + place) };
                    Term::App(symbol, (0..arity).map(argument).collect())
                });
                let name =
                    |variable: usize| rule.variables.get(variable).unwrap_or_else(|| &names[variable - own]).clone();
                rules.push(next.make(sides.each_ref(), rule.is_weak, name));
            }
        }
        next.rules = Rules::new(rules).into();
        Ok(vec![next])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::termination::Step;
    use crate::proof::termination::tests::typed::{problem, refusal, rules_after};

    fn close(closed: &[Number]) -> Step {
        Step::CloseUnderContexts(Contexts { closed: closed.into() })
    }

    #[test]
    fn a_rule_gets_a_copy_in_each_context() {
        let left = rules_after("a ->= b, c b -> c a", &[close(&[1])]);
        assert_eq!(left, ["c(b(x)) -> c(a(x))", "a(a(x)) ->= a(b(x))", "b(a(x)) ->= b(b(x))", "c(a(x)) ->= c(b(x))"]);
        let left = rules_after("(VAR y1 z) (RULES f(y1,z) -> z)", &[close(&[1])]);
        assert_eq!(left, ["f(f(y1,z),y3) -> f(z,y3)", "f(y2,f(y1,z)) -> f(y2,z)"]);
    }

    #[test]
    fn it_needs_a_context_and_plain_rules() {
        assert!(refusal("(VAR x) (RULES a -> b b -> a)", &[close(&[1, 2])]).contains("has an argument"));
        assert!(refusal("a -> b", &[close(&[2])]).contains("2 is not among"));
        assert!(refusal("a -> a", &[Step::Pairs, close(&[1])]).contains("before dependency pairs"));
        let frozen = "(format CSTRS) (fun f 1 :replacement-map ()) (rule (f x) x)";
        assert!(refusal(frozen, &[close(&[1])]).contains("frozen"));
    }

    #[test]
    fn the_copies_are_paid_for() {
        let (problem, step) = (problem("a b c d -> e"), close(&[1]));
        assert!(step.apply(&problem, &Budget::of(5 * 9 * WORK_PER_SYMBOL)).is_err());
        assert!(step.apply(&problem, &Budget::of(5 * 10 * WORK_PER_SYMBOL)).is_ok());
    }
}
