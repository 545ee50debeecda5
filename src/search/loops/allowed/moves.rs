//! The steps by which a pair may grow.

use super::steps::Steps;
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::unify::compatible;
use crate::rewriting::{Position, Relation, RuleId, System, Term};
use crate::search::loops::needed;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Forward steps that some left side asks for. That reaches long loops.
    Needed,
    /// Forward steps up to the leftmost redex. Under innermost rewriting, every step is needed and their order is of no account.
    Eager,
    /// Any step, in either direction and into variables. That reaches short loops which rest on a choice.
    Free,
}

impl Style {
    pub fn all_for(relation: Relation) -> &'static [Self] {
        if relation == Relation::Innermost { &[Self::Eager] } else { &[Self::Needed, Self::Free] }
    }
}

pub struct Moves {
    system: Arc<System>,
    style: Style,
    pub steps: Steps,
    pub dependencies: Dependencies,
    choices: Vec<RuleId>,
}

impl Moves {
    pub fn new(system: &Arc<System>, style: Style) -> Self {
        let rooted: Vec<RuleId> = system.rule_ids().filter(|&rule| system.rules[rule].lhs.root().is_some()).collect();
        let dependencies = Dependencies::new(system, &rooted);
        let choices = needed::choices(system, &dependencies, &rooted);
        Self { system: system.clone(), style, steps: Steps::new(system), dependencies, choices }
    }

    pub fn forward(&self, left: &Term, right: &Term) -> Vec<(RuleId, Position)> {
        let mut moves = Vec::new();
        let mut add_at = |position: &Position, part: &Term| {
            // Each copy of a variable may take its own steps, and a fresh one may stand for any redex.
            let is_open =
                |variable| needed::is_copied(variable, right) || left.occurrences().all(|own| own != variable);
            let takes_any_rule = matches!(part, Term::Var(own) if self.style == Style::Free && is_open(*own));
            let fitting = self.steps.rules_for(part).filter(|&rule| compatible(part, &self.system.rules[rule].lhs));
            let rules: Vec<RuleId> = if takes_any_rule { self.system.rule_ids().collect() } else { fitting.collect() };
            moves.extend(rules.into_iter().map(|rule| (rule, position.clone())));
        };
        match self.style {
            Style::Needed => moves = needed::steps(&self.system, &self.dependencies, &self.choices, right, left),
            Style::Free => right.for_each_position(&mut add_at),
            Style::Eager => {
                let mut positions = Vec::new();
                self.steps.up_to_first_redex(right, &mut Position::new(), &mut positions);
                positions
                    .iter()
                    .for_each(|position| right.at(position).into_iter().for_each(|part| add_at(position, part)));
            }
        }
        moves.retain(|(_, position)| self.steps.allows(right, position));
        moves
    }

    /// Steps that may have led to `left`, below its root.
    pub fn backward(&self, left: &Term) -> Vec<(RuleId, Position)> {
        let mut moves = Vec::new();
        left.for_each_position(&mut |position, part| {
            if self.style == Style::Free && !position.is_empty() && part.root().is_some() {
                let fits = |&id: &RuleId| {
                    let rule = &self.system.rules[id];
                    compatible(part, &rule.rhs) && !rule.has_fresh_variable()
                };
                moves.extend(self.system.rule_ids().filter(fits).map(|rule| (rule, position.clone())));
            }
        });
        moves
    }

    /// The rules that may apply at the root of an instance, after steps below it.
    pub fn next_rules(&self, term: &Term) -> Vec<RuleId> {
        let has_rules = self.steps.rules_for(term).next().is_some();
        let mut rules = if has_rules { self.dependencies.may_become_redex(&self.system, term) } else { Vec::new() };
        rules.extend(&self.steps.everywhere);
        rules
    }
}
