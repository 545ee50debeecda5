//! The dependency graph has an edge where one pair may follow another in a chain (Arts and Giesl, 2000). An endless chain
//! stays in one strongly connected component in the end, so each component is a problem of its own.

use super::reach::{Apart, Reach};
use super::rules::Lookup;
use super::{Numbered, Problem};
use crate::error::Result;
use crate::proof::Budget;
use crate::rewriting::Term;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// A pair, ready to be held against those that may follow it.
pub struct Source<'a> {
    reach: Reach<'a>,
    pub pair: Apart,
    pub capped: Term,
    /// By place: the rules that may apply before the next pair.
    in_use: Vec<bool>,
}

impl<'a> Source<'a> {
    pub fn new(reach: Reach<'a>, pair: &Numbered) -> Result<Self> {
        let (pair, rules) = (Apart::new(pair), &reach.problem.rules);
        let (capped, calls) = reach.cap(&pair)?;
        let in_use = match rules.is_innermost() {
            true => reach.usable([(&pair.rhs, &calls)], |_, _| true)?,
            false => vec![true; rules.len()],
        };
        Ok(Self { reach, pair, capped, in_use })
    }

    /// What may rewrite to the left side of `next`, after this pair.
    pub fn origin_of(&self, next: &Numbered) -> Result<Term> {
        self.reach.cap_backwards(&next.lhs, &self.in_use)
    }

    fn meets(&self, next: &Numbered, origin: &Term) -> Result<bool> {
        Ok(self.reach.meet(&self.capped, &next.lhs, &[&self.pair.lhs, &next.lhs])?.is_possible()
            && self.reach.meet(origin, &self.pair.rhs, &[&self.pair.lhs])?.is_possible())
    }

    pub fn may_lead_to(&self, next: &Numbered) -> Result<bool> {
        Ok(self.capped.root() == next.lhs.root() && self.meets(next, &self.origin_of(next)?)?)
    }
}

/// For each pair, the places of those that may follow it.
pub fn edges(problem: &Problem, budget: &Budget) -> Result<Vec<Vec<usize>>> {
    let (pairs, lookup, mut edges) = (problem.needs_pairs("graph")?, Lookup::default(), Vec::new());
    // Under full rewriting they are the same after every pair.
    let mut origins: Vec<Option<Term>> = vec![None; pairs.len()];
    for pair in pairs {
        let (source, mut successors) = (Source::new(Reach { problem, budget }, pair)?, Vec::new());
        for next in lookup.compatible((pairs, |pair| &pair.lhs), &problem.symbols.signature, &source.capped) {
            let known = origins[next].take().filter(|_| !problem.rules.is_innermost());
            let origin = known.map_or_else(|| source.origin_of(&pairs[next]), Ok)?;
            successors.extend(source.meets(&pairs[next], &origin)?.then_some(next));
            origins[next] = Some(origin);
        }
        edges.push(successors);
    }
    Ok(edges)
}

pub struct Component {
    /// Their places, in order.
    pub pairs: Vec<usize>,
    pub has_cycle: bool,
}

/// No edge leads to an earlier component.
pub fn components(edges: &[Vec<usize>]) -> Vec<Component> {
    let mut graph = DiGraph::<(), ()>::new();
    edges.iter().for_each(|_| _ = graph.add_node(()));
    for (from, successors) in edges.iter().enumerate() {
        graph.extend_with_edges(successors.iter().map(|&to| (NodeIndex::new(from), NodeIndex::new(to))));
    }
    let component = |nodes: Vec<NodeIndex>| {
        let mut pairs: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
        pairs.sort_unstable();
        Component { has_cycle: pairs.len() > 1 || edges[pairs[0]].contains(&pairs[0]), pairs }
    };
    kosaraju_scc(&graph).into_iter().rev().map(component).collect()
}

/// The components that have a cycle, in the order of their first pairs.
pub(super) fn split(problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
    let (pairs, mut components) = (problem.needs_pairs("graph")?, components(&edges(problem, budget)?));
    components.retain(|component| component.has_cycle);
    components.sort_by_key(|component| component.pairs[0]);
    let of = |component: Component| problem.with_pairs(component.pairs.iter().map(|&at| pairs[at].clone()).collect());
    Ok(components.into_iter().map(of).collect())
}
