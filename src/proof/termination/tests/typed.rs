//! For the tests that stand beside a processor, and build its steps as values.

use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::{Numbered, Problem, Step, Symbols};
use crate::rewriting::Term;

/// With no parenthesis, the rules are about strings.
pub fn problem(source: &str) -> Problem {
    let system =
        if source.contains('(') { crate::testing::system(source) } else { super::system(&super::as_terms(source)) };
    Problem::of(&system)
}

fn after(source: &str, steps: &[Step]) -> Result<Problem> {
    steps.iter().try_fold(problem(source), |problem, step| Ok(step.apply(&problem, &Budget::default())?.remove(0)))
}

pub fn refusal(source: &str, steps: &[Step]) -> String {
    after(source, steps).map(drop).unwrap_err().to_string()
}

pub fn rules_after(source: &str, steps: &[Step]) -> Vec<String> {
    fn text(term: &Term, rule: &Numbered, symbols: &Symbols) -> String {
        let arguments: Vec<String> = term.args().iter().map(|arg| text(arg, rule, symbols)).collect();
        match term {
            Term::Var(variable) => rule.variables[*variable].clone(),
            Term::App(symbol, _) => format!("{}({})", symbols.name(*symbol), arguments.join(",")),
        }
    }
    let Problem { rules, symbols, .. } = after(source, steps).unwrap();
    let line = |rule: &Numbered| {
        let arrow = if rule.is_weak { " ->= " } else { " -> " };
        [&rule.lhs, &rule.rhs].map(|side| text(side, rule, &symbols)).join(arrow)
    };
    rules.iter().map(|rule| line(rule)).collect()
}
