//! Dropping a prefix and a suffix that both sides of a rule share. `a b c -> a d c` becomes `b -> d`, which takes each step that
//! the old rule took, and more. The words of a chain then need not terminate, so chains are no longer minimal.

use super::{Number, Problem, Rules, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::Symbol;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const NAME: &str = "dropping";

/// A rule or pair that is cut gets a new number. The others stay.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dropping {
    pub cuts: Vec<Cut>,
}

/// Both sides lose so many letters at their start, and so many of the rest at their end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cut {
    pub rule: Number,
    pub prefix: usize,
    pub suffix: usize,
}

impl Cut {
    /// The prefix, what stays, and the suffix.
    fn parts<'a>(&self, side: &'a [Symbol]) -> Option<[&'a [Symbol]; 3]> {
        let (prefix, rest) = side.split_at_checked(self.prefix)?;
        let (middle, suffix) = rest.split_at(rest.len().checked_sub(self.suffix)?);
        Some([prefix, middle, suffix])
    }
}

impl Dropping {
    pub(super) fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        let cuts: BTreeMap<Number, &Cut> = self.cuts.iter().map(|cut| (cut.rule, cut)).collect();
        demand(cuts.len() == self.cuts.len(), NAME, "a rule is cut twice")?;
        let mut next = problem.without(&Vec::from_iter(cuts.keys().copied()), true)?;
        let mut rules = next.rules.to_vec();
        for old in problem.spelled(NAME, budget)? {
            let Some(cut) = cuts.get(&old.rule.number) else { continue };
            let parts = cut.parts(&old.lhs).zip(cut.parts(&old.rhs));
            let Some(([_, lhs, _], [_, rhs, _])) = parts.filter(|(lhs, rhs)| lhs[0] == rhs[0] && lhs[2] == rhs[2])
            else {
                return invalid(NAME, format!("the sides of {} do not share that much", cut.rule));
            };
            demand(problem.pairs.is_none() || !lhs.is_empty(), NAME, "beside pairs, no left side may be empty")?;
            demand(!old.is_pair || (cut.prefix == 0 && !rhs.is_empty()), NAME, "a pair keeps its marked letters")?;
            let new = next.respell(old.rule, [lhs, rhs]);
            next.pairs.as_mut().filter(|_| old.is_pair).unwrap_or(&mut rules).push(new);
        }
        (next.rules, next.is_minimal) = (Rules::new(rules).into(), false);
        Ok(vec![next])
    }
}
