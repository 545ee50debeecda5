//! Size-change termination by subterms (Lee, Jones and Ben-Amram, 2001; Thiemann and Giesl, 2005).
//!
//! The *graph* of a pair says which arguments on its right are subterms of which on its left. If every composition of graphs
//! that repeats itself takes some argument to a proper subterm of itself, there is no endless minimal chain.

use super::order::Comparison;
use super::{Numbered, Problem, demand, subterm};
use crate::error::Result;
use crate::proof::Budget;
use crate::rewriting::Symbol;
use rustc_hash::FxHashSet;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Graph {
    from: Option<Symbol>,
    to: Option<Symbol>,
    /// In order: an argument on the left, one on the right, and whether that is a proper subterm.
    pub edges: Vec<(usize, usize, bool)>,
}

impl Graph {
    pub fn of(pair: &Numbered) -> Self {
        let mut edges = Vec::new();
        for (left, large) in pair.lhs.args().iter().enumerate() {
            for (right, small) in pair.rhs.args().iter().enumerate() {
                let comparison = subterm::compare(large, small);
                edges.extend((comparison != Comparison::Unknown).then_some((
                    left,
                    right,
                    comparison == Comparison::Greater,
                )));
            }
        }
        Self { from: pair.lhs.root(), to: pair.rhs.root(), edges }
    }

    fn then(&self, next: &Self, budget: &Budget) -> Result<Self> {
        budget.spend(4 + self.edges.len() * next.edges.len())?;
        let mut edges = Vec::new();
        for &(left, middle, falls) in &self.edges {
            let onwards = next.edges.iter().filter(|edge| edge.0 == middle);
            edges.extend(onwards.map(|&(_, right, falls_later)| (left, right, falls || falls_later)));
        }
        edges.sort_unstable_by_key(|&(left, right, falls)| (left, right, !falls));
        edges.dedup_by_key(|&mut (left, right, _)| (left, right));
        Ok(Self { from: self.from, to: next.to, edges })
    }
}

pub(super) fn close(problem: &Problem, budget: &Budget) -> Result<Problem> {
    let pairs = problem.needs_pairs("size-change")?;
    problem.needs_minimal_chains("size-change")?;
    pairs.iter().try_for_each(|pair| budget.spend(pair.lhs.size() * pair.rhs.args().len()))?;
    let graphs: Vec<Graph> = pairs.iter().map(|pair| Graph::of(pair)).collect();
    let (mut seen, mut pending) = (FxHashSet::default(), std::collections::VecDeque::from(graphs.clone()));
    while let Some(graph) = pending.pop_front() {
        if !seen.insert(graph.clone()) {
            continue;
        }
        let repeats = graph.from == graph.to && graph.then(&graph, budget)? == graph;
        let descends = graph.edges.iter().any(|&(left, right, falls)| left == right && falls);
        demand(
            !repeats || descends,
            "size-change",
            "some cycle of pairs takes no argument to a proper subterm of itself",
        )?;
        for next in graphs.iter().filter(|next| next.from == graph.to) {
            pending.push_back(graph.then(next, budget)?);
        }
    }
    Ok(problem.with_pairs(Vec::new()))
}
