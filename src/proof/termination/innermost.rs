//! The switch to innermost rewriting, and what it allows.
//!
//! A system whose rules overlap only at the root, and whose critical pairs join, terminates if it does so innermost
//! (Gramlich, 1995). For minimal chains it is enough that the critical pairs join, and no rule overlaps a pair.

use super::reach::{Apart, Reach};
use super::{Numbered, Problem, Rules, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::{Position, Term};
use rustc_hash::FxHashSet;

const NAME: &str = "switch to innermost";

/// A term at which two rules apply, and what each makes of it.
pub struct Overlap {
    pub is_at_root: bool,
    pub results: [Term; 2],
}

/// Where a rule applies inside the left side of `outer`. The strategy of `reach` plays no part.
pub fn overlaps(reach: Reach, outer: &Numbered) -> Result<Vec<Overlap>> {
    let (apart, mut found) = (Apart::new(outer), Vec::new());
    for (position, part) in non_variable_parts(&apart.lhs, reach.budget)? {
        for inner in reach.compatible_rules(part).into_iter().map(|place| &reach.problem.rules[place]) {
            if position.is_empty() && inner.number == outer.number {
                continue;
            }
            let rewritten = apart.lhs.replace(&position, inner.rhs.clone());
            let results = reach.meet(part, &inner.lhs, &[])?.instances([&apart.rhs, &rewritten], reach.budget)?;
            found.extend(results.map(|results| Overlap { is_at_root: position.is_empty(), results }));
        }
    }
    Ok(found)
}

pub fn non_variable_parts<'a>(term: &'a Term, budget: &Budget) -> Result<Vec<(Position, &'a Term)>> {
    budget.spend(term.size() * term.depth().div_ceil(8))?;
    let mut parts = Vec::new();
    term.for_each_position(&mut |position, part| parts.extend(part.root().map(|_| (position.clone(), part))));
    Ok(parts)
}

/// Whether both reach one term, in at most so many steps each.
fn join(reach: Reach, terms: &[Term; 2], steps: usize) -> Result<bool> {
    let mut reached = terms.each_ref().map(|term| FxHashSet::from_iter([term.clone()]));
    let mut newest = terms.each_ref().map(|term| vec![term.clone()]);
    for _ in 0..steps {
        if !reached[0].is_disjoint(&reached[1]) || newest.iter().all(Vec::is_empty) {
            break;
        }
        for (reached, newest) in reached.iter_mut().zip(&mut newest) {
            for term in std::mem::take(newest) {
                for (position, part) in non_variable_parts(&term, reach.budget)? {
                    for rule in reach.compatible_rules(part).into_iter().map(|place| &reach.problem.rules[place]) {
                        reach.budget.spend(term.size() + rule.rhs.size() * part.size())?;
                        newest.extend(rule.apply_at(&term, &position).filter(|reduct| reached.insert(reduct.clone())));
                    }
                }
            }
        }
    }
    Ok(!reached[0].is_disjoint(&reached[1]))
}

pub(super) fn switch(problem: &Problem, joining_steps: usize, budget: &Budget) -> Result<Problem> {
    /// Each step can make a term deeper by a right side.
    const MAX_JOINING_STEPS: usize = 4;
    demand(joining_steps <= MAX_JOINING_STEPS, NAME, "critical pairs must join in at most 4 steps")?;
    demand(!problem.rules.is_innermost(), NAME, "rewriting is innermost already")?;
    demand(!problem.has_weak_rules() && problem.frozen.is_empty(), NAME, "a rule is weak, or an argument frozen")?;
    problem.needs_proper_rules(NAME)?;
    let reach = Reach { problem, budget };
    if let Some(pairs) = &problem.pairs {
        problem.needs_minimal_chains(NAME)?;
        for pair in pairs {
            if !overlaps(reach, pair)?.is_empty() {
                return invalid(NAME, format!("a rule overlaps pair {}", pair.number));
            }
        }
    }
    for rule in problem.rules.iter() {
        for Overlap { is_at_root, results } in overlaps(reach, rule)? {
            if !is_at_root && problem.pairs.is_none() {
                return invalid(NAME, format!("a rule overlaps rule {} below the root", rule.number));
            }
            if !join(reach, &results, joining_steps)? {
                return invalid(NAME, format!("a critical pair of rule {} does not join", rule.number));
            }
        }
    }
    Ok(with_rules(problem, problem.rules.innermost()))
}

/// In an innermost chain, variables stand for normal forms. So only usable rules are ever applied.
pub(super) fn keep_usable_rules(problem: &Problem, budget: &Budget) -> Result<Problem> {
    problem.needs_innermost("usable rules")?;
    let is_usable = Reach { problem, budget }.usable_by_pairs(|_, _| true)?;
    Ok(only_rules(problem, &is_usable))
}

pub(super) fn only_rules(problem: &Problem, is_kept: &[bool]) -> Problem {
    let kept = problem.rules.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(rule, _)| rule.clone());
    with_rules(problem, problem.rules.only(kept.collect()))
}

fn with_rules(problem: &Problem, rules: Rules) -> Problem {
    let mut next = problem.clone();
    next.rules = rules.into();
    next
}
