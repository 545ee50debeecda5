//! Whether left sides overlap. In doubt they do.

use crate::rewriting::unify::{Unifier, compatible};
use crate::rewriting::{Relation, Rule, RuleId, System, Term};
use std::collections::BTreeMap;

/// Pairs of terms, so that a huge system is refused within a second.
const MAX_TESTS: usize = 10_000_000;
/// Symbols in a common instance of two rules. Real ones are far smaller.
const MAX_SYMBOLS: usize = 10_000;

/// Under innermost rewriting, two rules may share a redex if they rewrite it to the same term. No left side may be a variable.
pub fn refuse(system: &System, rules: &[RuleId]) -> Result<(), String> {
    let mut by_root = BTreeMap::<_, Vec<RuleId>>::new();
    rules.iter().for_each(|&rule| by_root.entry(system.rules[rule].lhs.root()).or_default().push(rule));
    let mut tests = 0;
    for &outer in rules {
        for (place, part) in system.rules[outer].lhs.subterms().enumerate() {
            for &inner in by_root.get(&part.root()).into_iter().flatten() {
                tests += 1;
                if tests > MAX_TESTS {
                    return Err("there are too many rules to test for overlaps".into());
                }
                let is_trivial = || {
                    inner == outer
                        || system.relation == Relation::Innermost && agree(&system.rules[outer], &system.rules[inner])
                };
                if compatible(part, &system.rules[inner].lhs) && !(place == 0 && is_trivial()) {
                    return Err(format!("the left sides of rules {outer} and {inner} may overlap"));
                }
            }
        }
    }
    Ok(())
}

fn agree(one: &Rule, other: &Rule) -> bool {
    let [left, right] =
        [&other.lhs, &other.rhs].map(|side| side.substitute(&mut |variable| Term::Var(variable + one.variables.len())));
    Unifier::of(&one.lhs, &left, MAX_SYMBOLS).is_ok_and(|unifier| {
        let [this, that] = [&one.rhs, &right].map(|side| unifier.apply(side, &mut { MAX_SYMBOLS }));
        this.is_some() && this == that
    })
}
