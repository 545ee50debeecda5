//! Cases: instances of the rules that between them match every redex whose arguments are normal forms.
//!
//! A case may take further steps that erase only normal forms, and must unfold all definitions.

use super::Budget;
use super::basis::Basis;
use super::steps;
use crate::error::Result;
use crate::proof::invalid;
use crate::rewriting::{Combinators, Position, Rule, System, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// Its variables stand for normal forms.
    pub rule: Rule,
    /// After the step at the root, these lead to its right side.
    pub steps: Vec<Position>,
}

pub fn check(system: &System, combinators: &Combinators, basis: &Basis, cases: &[Case], budget: &Budget) -> Result<()> {
    for (case, number) in cases.iter().zip(1..) {
        if let Some(fault) = fault(combinators, basis, case, budget)? {
            return invalid("cases", format!("in case {number}, {fault}"));
        }
    }
    let lefts: Vec<&Term> = cases.iter().map(|case| &case.rule.lhs).collect();
    for rule in basis.rules.values() {
        if let Some(redex) = unmatched(basis, rule.lhs.clone(), &lefts, budget)? {
            return invalid("cases", format!("none matches {}", system.term_text_with(&redex, |_| "_".into())));
        }
    }
    Ok(())
}

fn fault(combinators: &Combinators, basis: &Basis, case: &Case, budget: &Budget) -> Result<Option<&'static str>> {
    let Rule { lhs, rhs, variables } = &case.rule;
    let (head, arguments) = lhs.unwind();
    let rule = head.root().and_then(|head| basis.rules.get(&head));
    let Some(rule) = rule.filter(|rule| combinators.is_applicative(lhs) && rule.variables.len() == arguments.len())
    else {
        return Ok(Some("the left side is no redex of the rules in use"));
    };
    if !arguments.iter().all(|part| basis.is_value(part)) || !lhs.occurrences().eq(0..variables.len()) {
        return Ok(Some("the arguments must be normal forms, with each variable once"));
    }
    budget.spend(rule.rhs.size().saturating_mul(lhs.size()))?;
    let contractum = rule.rhs.substitute(&mut |variable| arguments[variable].clone());
    let reduct = steps::take(combinators, contractum, &case.steps, budget)?;
    Ok(if reduct.term != *rhs {
        Some("the steps lead to another right side")
    } else if !reduct.loses_nothing {
        Some("a step erases a term that may not halt")
    } else if rhs.constants().any(|constant| basis.arity(constant) == Some(0)) {
        Some("a definition is left on the right side")
    } else {
        None
    })
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Always,
    /// It depends on the class of what is at this position.
    Depends(Position),
    Never,
}

/// Whether `left` matches the instances of `pattern`, in which each variable stands for any normal form.
fn fit(left: &Term, pattern: &Term) -> Fit {
    let of_part = |(place, (left, part))| match fit(left, part) {
        Fit::Depends(below) => Fit::Depends([vec![place], below].concat()),
        settled => settled,
    };
    match (left, pattern) {
        (Term::Var(_), _) => Fit::Always,
        (_, Term::Var(_)) => Fit::Depends(Position::new()),
        _ if left.root() != pattern.root() => Fit::Never,
        _ => left.args().iter().zip(pattern.args()).enumerate().map(of_part).max().unwrap_or(Fit::Always),
    }
}

/// An instance of the pattern that no left side matches.
fn unmatched(basis: &Basis, pattern: Term, lefts: &[&Term], budget: &Budget) -> Result<Option<Term>> {
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        budget.spend(pattern.size() * lefts.len())?;
        match lefts.iter().map(|left| fit(left, &pattern)).min().unwrap_or(Fit::Never) {
            Fit::Always => {}
            Fit::Never => return Ok(Some(pattern)),
            Fit::Depends(position) => {
                for class in basis.classes() {
                    budget.spend(pattern.size() + class.given)?;
                    pending.push(pattern.replace(&position, basis.pattern(class, 0)));
                }
            }
        }
    }
    Ok(None)
}
