//! The graphs with a given number of nodes, in families that can be searched apart.

use super::tuning::{GRAPHS_PER_FAMILY, MAX_FAMILIES, MAX_PREFIXES};
use super::witnesses::{self, Coverage, Witnesses};
use crate::encoding::Question;
use crate::encoding::cube::Cube;
use crate::encoding::rows::{self, RowId};
use crate::rewriting::{Dag, Node};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

/// The graphs that start with one of some prefixes.
pub struct Family {
    nodes: usize,
    prefixes: Vec<Cube>,
    smaller: Arc<Dag>,
}

impl Family {
    /// Lists those whose terms the evaluator cannot normalise.
    pub fn witnesses(&self, question: &Question) -> Witnesses {
        Witnesses::new(question, self.nodes, Coverage::Graphs(self.smaller.clone())).within(&self.prefixes)
    }
}

/// In the order of their graphs. `smaller` must hold the term of every cube with fewer nodes.
pub fn families(question: &Question, nodes: usize, smaller: &Arc<Dag>) -> Vec<Family> {
    let wanted = (count(question, nodes) / GRAPHS_PER_FAMILY).clamp(1, MAX_FAMILIES) as usize;
    let mut prefixes = vec![Cube::new()];
    for node in 0..nodes.saturating_sub(2) {
        let rows = rows::count(question, node);
        if prefixes.len() >= wanted || prefixes.len().saturating_mul(rows) > MAX_PREFIXES {
            break;
        }
        let longer = |prefix: Cube| {
            let from = prefix.last().map_or(0, |row| row.index());
            (from..rows).map(move |row| [&prefix[..], &[RowId::new(row)]].concat())
        };
        prefixes = prefixes.into_iter().flat_map(longer).collect();
    }
    let family = |prefixes: &[Cube]| Family { nodes, prefixes: prefixes.to_vec(), smaller: smaller.clone() };
    prefixes.chunks(prefixes.len().div_ceil(wanted).max(1)).map(family).collect()
}

/// The cubes' terms, with their subterms.
pub fn terms_of(question: &Question, cubes: &[Cube]) -> Arc<Dag> {
    let rows = rows::ordered(question, cubes.iter().map(|cube| cube.len() - 1).max().unwrap_or(0));
    let mut dag = Dag::default();
    for cube in cubes {
        let mut nodes: Vec<Node> = Vec::new();
        for row in cube.iter().map(|&row| &rows[row]) {
            let args: SmallVec<[Node; 4]> = row.args.iter().map(|&arg| nodes[arg]).collect();
            nodes.push(dag.add(row.symbol, &args));
        }
    }
    dag.into()
}

/// How many graphs there are. It saturates.
pub fn count(question: &Question, nodes: usize) -> u64 {
    let rows = rows::ordered(question, nodes - 1);
    let max_arity = witnesses::max_arity(&rows);
    // By the nodes that have no parent yet, and then by the last row.
    let mut beginnings = FxHashMap::from_iter([(0u64, FxHashMap::from_iter([(0, 1u64)]))]);
    for node in 0..nodes {
        let usable = &rows[..rows::count(question, node)];
        for (orphans, by_last_row) in std::mem::take(&mut beginnings) {
            let mut ways = 0u64;
            for (index, row) in usable.iter().enumerate() {
                ways = ways.saturating_add(by_last_row.get(&index).copied().unwrap_or(0));
                let orphans = orphans & !witnesses::children(row) | 1 << node;
                if ways > 0 && witnesses::can_be_joined(orphans, nodes - node - 1, max_arity) {
                    let count = beginnings.entry(orphans).or_default().entry(index).or_default();
                    *count = ways.saturating_add(*count);
                }
            }
        }
    }
    beginnings.values().flat_map(|by_last_row| by_last_row.values().copied()).fold(0, u64::saturating_add)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Method;
    use crate::rewriting::innermost::Innermost;
    use crate::search::automata::tuning::FUEL;
    use crate::search::automata::witnesses::Next;
    use crate::testing::{question, random_combinator, random_system};

    /// Every rising sequence of rows in which each node but the last has a parent.
    fn all_graphs(question: &Question, nodes: usize) -> Vec<Cube> {
        let rows = rows::ordered(question, nodes - 1);
        let mut graphs = vec![Cube::new()];
        for node in 0..nodes {
            let longer = |graph: Cube| {
                let from = graph.last().map_or(0, |row| row.index());
                (from..rows::count(question, node)).map(move |row| [&graph[..], &[RowId::new(row)]].concat())
            };
            graphs = graphs.into_iter().flat_map(longer).collect();
        }
        let has_parent =
            |graph: &Cube, node| graph.iter().flat_map(|&row| &rows[row].args).any(|arg| arg.index() == node);
        graphs.retain(|graph| (0..nodes - 1).all(|node| has_parent(graph, node)));
        graphs
    }

    fn normalises(question: &Question, graph: &Cube) -> bool {
        let rows = rows::ordered(question, graph.len() - 1);
        let (mut evaluator, mut values) = (Innermost::new(&question.system, &question.rules), Vec::new());
        graph.iter().all(|&row| {
            let args: Vec<Node> = rows[row].args.iter().map(|&arg| values[arg]).collect();
            evaluator.normalise(rows[row].symbol, &args, 5 * FUEL).map(|value| values.push(value)).is_some()
        })
    }

    #[test]
    fn only_graphs_that_normalise_are_left_out() {
        let mut random = fastrand::Rng::with_seed(13);
        let (mut repeating, mut left_out) = (0, 0);
        for round in 0..30 {
            let (source, largest) = match round % 2 {
                0 => (random_combinator(&mut random, 1 + round % 3), 5),
                _ => (random_system(&mut random, &[("a", 0), ("g", 1), ("f", 2)]), 4),
            };
            let (question, mut cubes) = (question(&source, Method::Sink, 1), Vec::new());
            for nodes in 1..=largest {
                let (graphs, smaller) = (all_graphs(&question, nodes), terms_of(&question, &cubes));
                assert_eq!(count(&question, nodes), graphs.len() as u64, "{source}");
                let mut prefixes: Vec<Cube> = graphs.iter().map(|graph| graph[..nodes / 2].to_vec()).collect();
                prefixes.dedup();
                let mut witnesses = Family { nodes, prefixes, smaller }.witnesses(&question);
                while let Next::Found(cube) = witnesses.next(u64::MAX) {
                    assert!(graphs.contains(&cube) && !cubes.contains(&cube), "{source}");
                    repeating += usize::from(cube.windows(2).any(|pair| pair[0] == pair[1]));
                    cubes.push(cube);
                }
                for graph in graphs.iter().filter(|graph| !cubes.contains(graph)) {
                    assert!(normalises(&question, graph), "{source}: {graph:?}");
                    left_out += 1;
                }
            }
        }
        assert!(repeating > 100 && left_out > 100);
    }

    #[test]
    fn the_families_hold_every_graph_once() {
        let question = question("I x -> x", Method::Sink, 1);
        let families = families(&question, 8, &Arc::default());
        let terms_in = |family: &Family| {
            let mut witnesses = family.witnesses(&question);
            assert!(matches!(witnesses.next(u64::MAX), Next::Finished));
            witnesses.normalising
        };
        // The binary trees with 8 distinct subtrees (OEIS A254789).
        assert_eq!((families.len() > 1, families.iter().map(terms_in).sum::<u64>()), (true, 230_943));
    }
}
