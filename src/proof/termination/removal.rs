//! Removal by an order. If no step raises a term in a well-founded order, the steps that lower it come to an end.

use super::order::{Comparison, Order, Scale};
use super::reach::Reach;
use super::{Number, Numbered, Problem};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A rule may apply inside any context, so the order must be strictly monotone.
pub(super) fn of_rules(problem: &Problem, order: &Order, removed: &[Number], budget: &Budget) -> Result<Problem> {
    let scale = order.scale(&problem.symbols, budget)?;
    scale.demand_monotone(&problem.frozen)?;
    orient(&scale, problem.pairs_and_rules(), removed)?;
    problem.without(removed, true)
}

/// A pair applies only at the root, so a weakly monotone order will do.
///
/// In a minimal chain, the rules that are not usable can be replaced by `c(x, y) -> x` and `c(x, y) -> y` for a new symbol c
/// (Urbain, 2001). Every order here can be extended so that neither raises it.
pub(super) fn of_pairs(
    problem: &Problem,
    order: &Order,
    usable_only: bool,
    removed: &[Number],
    budget: &Budget,
) -> Result<Problem> {
    let (pairs, scale) = (problem.needs_pairs("removing pairs")?, order.scale(&problem.symbols, budget)?);
    orient(&scale, pairs.iter().chain(problem.rules_to_orient(&scale, usable_only, budget)?), removed)?;
    problem.without(removed, false)
}

impl Problem {
    /// Those that must not raise the order when it removes pairs.
    pub fn rules_to_orient(&self, scale: &Scale, usable_only: bool, budget: &Budget) -> Result<Vec<&Arc<Numbered>>> {
        if !usable_only {
            return Ok(self.rules.iter().collect());
        }
        self.needs_minimal_chains("usable rules")?;
        let is_usable = Reach { problem: self, budget }.usable_by_pairs(|symbol, index| scale.heeds(symbol, index))?;
        Ok(self.rules.iter().zip(is_usable).filter_map(|(rule, is_usable)| is_usable.then_some(rule)).collect())
    }
}

fn orient<'a>(scale: &Scale, all: impl Iterator<Item = &'a Arc<Numbered>>, removed: &[Number]) -> Result<()> {
    let removed: FxHashSet<Number> = removed.iter().copied().collect();
    for one in all {
        match (scale.compare(&one.lhs, &one.rhs)?, removed.contains(&one.number)) {
            (Comparison::Greater, _) | (Comparison::AtLeast, false) => {}
            (Comparison::AtLeast, true) => return invalid("order", format!("{} need not fall in it", one.number)),
            (Comparison::Unknown, _) => return invalid("order", format!("{} may rise in it", one.number)),
        }
    }
    Ok(())
}
