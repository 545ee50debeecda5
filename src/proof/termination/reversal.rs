//! A string system terminates if its mirror image does. That forgets the strategy.

use super::{Problem, Rules};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::word;

pub(super) fn reverse(problem: &Problem, budget: &Budget) -> Result<Problem> {
    problem.needs_plain_rules("reversal")?;
    let (mut next, mut rules) = (problem.clone(), Vec::new());
    for rule in problem.rules.iter() {
        let Some(sides) = word::sides(rule) else {
            return invalid("reversal", format!("rule {} is not about strings", rule.number));
        };
        budget.spend(sides[0].len() + sides[1].len())?;
        let mirrored = sides.map(|side| word::term(&Vec::from_iter(side.into_iter().rev())));
        rules.push(next.make(mirrored.each_ref(), rule.is_weak, |_| rule.variables[0].clone()));
    }
    next.rules = Rules::new(rules).into();
    Ok(next)
}
