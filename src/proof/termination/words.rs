//! A problem about strings, as the steps for strings read and write it.

use super::{Numbered, Problem, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::Symbol;
use crate::rewriting::word::{self, Word};
use std::sync::Arc;

/// A rule or pair, with its sides as words.
pub struct Spelled<'a> {
    pub rule: &'a Arc<Numbered>,
    pub is_pair: bool,
    pub lhs: Word,
    pub rhs: Word,
}

impl Problem {
    /// The pairs, and then the rules. They must rewrite strings, with no strategy and nothing frozen.
    pub fn spelled(&self, processor: &str, budget: &Budget) -> Result<Vec<Spelled<'_>>> {
        demand(self.frozen.is_empty() && !self.rules.is_innermost(), processor, "it needs unrestricted rewriting")?;
        let (pair_count, mut all) = (self.pairs.as_ref().map_or(0, Vec::len), Vec::new());
        for rule in self.pairs_and_rules() {
            let Some([lhs, rhs]) = word::sides(rule) else {
                return invalid(processor, format!("{} is not about strings", rule.number));
            };
            budget.spend(lhs.len() + rhs.len())?;
            all.push(Spelled { rule, is_pair: all.len() < pair_count, lhs, rhs });
        }
        Ok(all)
    }

    /// Whether an endless reduction, if there is any, starts from a forward closure (Dershowitz, 1981).
    ///
    /// The argument needs a right side that is followed by a word which terminates, so that the reduction reaches into that word
    /// only finitely often. `a b -> a` with the weak rule `c ->= b c` is endless, yet no forward closure holds `a b`.
    pub fn suits_forward_closures(&self) -> bool {
        (self.pairs.is_none() || self.is_minimal)
            && self.rules.iter().all(|rule| !rule.is_weak && rule.lhs.root().is_some())
    }

    pub(super) fn needs_forward_closures(&self, processor: &str) -> Result<()> {
        let cause = "forward closures do not cover weak rules, empty left sides, or chains that are not minimal";
        demand(self.suits_forward_closures(), processor, cause)
    }

    /// A new rule or pair that takes the place of `old`.
    pub(super) fn respell(&mut self, old: &Numbered, sides: [&[Symbol]; 2]) -> Arc<Numbered> {
        self.make(sides.map(word::term).each_ref(), old.is_weak, |_| old.variables[0].clone())
    }
}
