//! Single rewrite steps on ground terms: the plain evaluator, which people can follow and the faster ones are held against.
//! It takes only the steps that the system's relation allows.

use super::{Dag, Node, Position, Relation, Strategy, System};
use crate::rewriting::RuleId;

pub struct Step {
    pub position: Position,
    pub result: Node,
}

pub struct Rewriter<'a> {
    system: &'a System,
    rules: Vec<RuleId>,
    pub dag: Dag,
    /// By node.
    facts: Vec<Facts>,
}

#[derive(Clone, Copy)]
struct Facts {
    /// These two count all rules, and only under a strategy.
    is_redex: bool,
    is_normal: bool,
    has_step: bool,
}

impl<'a> Rewriter<'a> {
    /// No rule may have a fresh variable.
    pub fn new(system: &'a System, rules: Vec<RuleId>, dag: Dag) -> Self {
        Self { system, rules, dag, facts: Vec::new() }
    }

    fn matches_at(&self, node: Node) -> impl Iterator<Item = (RuleId, Vec<Node>)> {
        self.rules.iter().filter_map(move |&rule| {
            let mut values = Vec::new();
            self.dag.matches(&self.system.rules[rule].lhs, node, &mut values).then_some((rule, values))
        })
    }

    fn may_contract(&self, node: Node) -> bool {
        self.system.relation != Relation::Innermost
            || self.dag.args(node).iter().all(|arg| self.facts[arg.index()].is_normal)
    }

    /// Whether there is a step in that argument, which the node allows.
    fn has_step_in(&self, node: Node, is_redex: bool, place: usize) -> bool {
        self.facts[self.dag.args(node)[place].index()].has_step
            && !(is_redex && self.system.relation == Relation::Outermost)
            && !self.system.is_frozen(self.dag.symbol(node), place)
    }

    fn facts_of(&self, node: Node) -> Facts {
        let (args, rules) = (self.dag.args(node), &self.system.rules);
        let is_redex = self.system.relation.is_strategy()
            && rules.iter().any(|rule| self.dag.matches(&rule.lhs, node, &mut Vec::new()));
        Facts {
            is_redex,
            is_normal: !is_redex && args.iter().all(|arg| self.facts[arg.index()].is_normal),
            has_step: (0..args.len()).any(|place| self.has_step_in(node, is_redex, place))
                || self.may_contract(node) && self.matches_at(node).next().is_some(),
        }
    }

    /// The first step, in the strategy's order of all allowed ones, that `wanted` agrees to.
    pub fn step(
        &mut self,
        root: Node,
        strategy: Strategy,
        mut wanted: impl FnMut(&Dag, &Step) -> bool,
    ) -> Option<Step> {
        for node in self.dag.nodes_from(self.facts.len()) {
            self.facts.push(self.facts_of(node));
        }
        // Each node on the path, with the number of its arguments that have been entered.
        let mut path = vec![(root, 0)];
        while let Some(&(node, entered)) = path.last() {
            let next = self.dag.args(node).get(entered).copied();
            let is_turn = if strategy == Strategy::Outermost { entered == 0 } else { next.is_none() };
            if is_turn && self.may_contract(node) {
                for (rule, values) in self.matches_at(node).collect::<Vec<_>>() {
                    let step = self.contract(&path[..path.len() - 1], rule, &values);
                    if wanted(&self.dag, &step) {
                        return Some(step);
                    }
                }
            }
            path.pop();
            if let Some(arg) = next {
                path.push((node, entered + 1));
                path.extend(self.has_step_in(node, self.facts[node.index()].is_redex, entered).then_some((arg, 0)));
            }
        }
        None
    }

    /// `None` unless the rule is in use, and applies there. The caller answers for the step being allowed.
    pub fn step_at(&mut self, root: Node, rule: RuleId, position: &[usize]) -> Option<Step> {
        let (mut ancestors, mut node) = (Vec::new(), root);
        for &index in position {
            ancestors.push((node, index + 1));
            node = *self.dag.args(node).get(index)?;
        }
        let (_, values) = self.matches_at(node).find(|&(matching, _)| matching == rule)?;
        Some(self.contract(&ancestors, rule, &values))
    }

    fn contract(&mut self, ancestors: &[(Node, usize)], rule: RuleId, values: &[Node]) -> Step {
        let mut result = self.dag.instantiate(&self.system.rules[rule].rhs, values);
        for &(parent, entered) in ancestors.iter().rev() {
            let mut args = self.dag.args(parent).to_vec();
            args[entered - 1] = result;
            result = self.dag.add(self.dag.symbol(parent), &args);
        }
        Step { position: ancestors.iter().map(|(_, entered)| entered - 1).collect(), result }
    }
}
