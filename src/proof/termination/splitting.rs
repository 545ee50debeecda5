//! Splitting the rules in two. If no reduction uses the first part infinitely often, an endless one goes on without it in the end.

use super::{Number, Numbered, Problem, Rules, demand};
use crate::error::Result;
use crate::proof::Budget;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const NAME: &str = "splitting";

/// It leaves two problems: all rules, of which only `first` are strict; and the other rules, as they were.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Splitting {
    pub first: Vec<Number>,
}

impl Splitting {
    pub(super) fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        problem.needs_plain_rules(NAME)?;
        demand(!problem.rules.is_innermost(), NAME, "weak rules do not go with a strategy")?;
        let (first, mut relative, mut rules) = (FxHashSet::from_iter(&self.first), problem.clone(), Vec::new());
        for old in problem.rules.iter() {
            budget.spend(old.lhs.size() + old.rhs.size())?;
            let is_weak = !first.contains(&old.number);
            rules.push(Arc::new(Numbered { number: old.number, rule: old.rule.clone(), is_weak }));
        }
        relative.rules = Rules::new(rules).into();
        Ok(vec![relative, problem.without(&self.first, true)?])
    }
}
