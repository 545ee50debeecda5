//! Which rule can lead to which: the estimated dependency graph of Arts and Giesl, rule by rule.
//! An infinite reduction ends up going round one of its cycles.

use super::unify::compatible;
use super::{Position, System, Term};
use crate::rewriting::RuleId;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::BTreeSet;

pub struct Dependencies {
    rules_by_root: Vec<Vec<RuleId>>,
    /// By rule: the positions of its right side that may become a redex, each with the rules that may apply.
    calls: Vec<Vec<(Position, Vec<RuleId>)>>,
    /// The strongly connected components that have a cycle, smallest first.
    pub cycles: Vec<Vec<RuleId>>,
    /// By rule: its place in `cycles`.
    pub cycle_of: Vec<Option<usize>>,
}

impl Dependencies {
    pub fn new(system: &System, rules: &[RuleId]) -> Self {
        let mut rules_by_root = vec![Vec::new(); system.signature.count()];
        for &rule in rules {
            system.rules[rule].lhs.root().into_iter().for_each(|root| rules_by_root[root.index()].push(rule));
        }
        let count = system.rules.len();
        let mut this =
            Self { rules_by_root, calls: vec![Vec::new(); count], cycles: Vec::new(), cycle_of: vec![None; count] };
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = (0..count).map(|_| graph.add_node(())).collect();
        for &index in rules {
            let (rule, mut calls) = (&system.rules[index], Vec::new());
            rule.rhs.for_each_position(&mut |position, subterm| {
                // A part of the left side terminates already, in a minimal infinite reduction.
                if !rule.lhs.subterms().skip(1).any(|part| part == subterm) {
                    calls.push((position.clone(), this.may_become_redex(system, subterm).collect()));
                }
            });
            this.calls[index] = calls;
            graph.extend_with_edges(
                this.callees(index).collect::<BTreeSet<_>>().into_iter().map(|callee| (nodes[index], nodes[callee])),
            );
        }
        let has_cycle =
            |component: &Vec<NodeIndex>| component.len() > 1 || graph.contains_edge(component[0], component[0]);
        this.cycles = kosaraju_scc(&graph)
            .into_iter()
            .filter(has_cycle)
            .map(|component| component.into_iter().map(|node| RuleId::new(node.index())).collect())
            .collect();
        this.cycles.sort_by_key(Vec::len);
        for (place, cycle) in this.cycles.iter_mut().enumerate() {
            cycle.sort_unstable();
            cycle.iter().for_each(|&rule| this.cycle_of[rule] = Some(place));
        }
        this
    }

    pub fn rules_with_root_of(&self, term: &Term) -> &[RuleId] {
        term.root().map_or(&[], |root| &self.rules_by_root[root.index()])
    }

    /// The rules that may apply at the root of an instance of `term`, after steps below the root.
    pub fn may_become_redex(&self, system: &System, term: &Term) -> impl Iterator<Item = RuleId> {
        let capped = self.cap_arguments(system, term);
        self.rules_with_root_of(term).iter().copied().filter(move |&rule| compatible(&capped, &system.rules[rule].lhs))
    }

    /// Puts a variable for each proper subterm that rewriting may change.
    fn cap_arguments(&self, system: &System, term: &Term) -> Term {
        let cap = |arg: &Term| {
            let capped = self.cap_arguments(system, arg);
            let may_change =
                self.rules_with_root_of(arg).iter().any(|&rule| compatible(&capped, &system.rules[rule].lhs));
            if may_change { Term::Var(0) } else { capped }
        };
        term.root().map_or(Term::Var(0), |root| Term::App(root, term.args().iter().map(cap).collect()))
    }

    /// The positions of a rule's right side at which its cycle may go on.
    pub fn recursive_positions(&self, rule: RuleId) -> Vec<&Position> {
        let stays = |callee: RuleId| self.cycle_of[rule].is_some() && self.cycle_of[callee] == self.cycle_of[rule];
        self.calls[rule]
            .iter()
            .filter(|(_, callees)| callees.iter().copied().any(stays))
            .map(|(position, _)| position)
            .collect()
    }

    fn callees(&self, rule: RuleId) -> impl Iterator<Item = RuleId> {
        self.calls[rule].iter().flat_map(|(_, callees)| callees).copied()
    }

    /// These rules, and all that they can lead to.
    pub fn with_callees(&self, rules: &[RuleId]) -> Vec<RuleId> {
        let mut reached: BTreeSet<RuleId> = rules.iter().copied().collect();
        let mut pending = rules.to_vec();
        while let Some(rule) = pending.pop() {
            pending.extend(self.callees(rule).filter(|&callee| reached.insert(callee)));
        }
        reached.into_iter().collect()
    }
}
