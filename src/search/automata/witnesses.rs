//! Terms with a given number of distinct subterms that the evaluator cannot normalise.
//!
//! Pick for each state of an automaton the first row that enters it from smaller states. The rows
//! below a final state spell a term with no innermost normal form, and with at most as many
//! distinct subterms as there are states. So these terms bound the size from below, and they are
//! the only skeletons worth trying.

use super::path::Path;
use super::tuning::{ROWS_PER_WORK, VISITS_PER_TERM, VISITS_PER_WORK};
use crate::encoding::Question;
use crate::encoding::cube::Cube;
use crate::encoding::rows::{self, Row, RowId};
use crate::rewriting::{Dag, Node};
use smallvec::SmallVec;
use std::sync::Arc;

pub enum Coverage {
    /// Only terms whose proper subterms all normalise.
    Minimal,
    /// All terms.
    Terms,
    /// All terms, and also the ways to spell a smaller term with some subterm held by two nodes.
    /// Only the smaller terms that are given here, with their subterms, are spelled again.
    Graphs(Arc<Dag>),
}

pub enum Next {
    /// The indices of its rows, in order. The last is the root.
    Found(Vec<RowId>),
    OutOfWork,
    Finished,
}

struct Level {
    row: usize,
    /// The nodes up to this one that have no parent yet.
    orphans: u64,
    /// Its place among the smaller terms, while each node up to this one has one.
    in_smaller: Option<Node>,
    /// Whether two nodes up to this one have the same row.
    repeats: bool,
}

/// A row's arguments, as a set.
pub fn children(row: &Row) -> u64 {
    row.args.iter().fold(0, |set, arg| set | 1 << arg.index())
}

pub fn max_arity(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.args.len()).max().unwrap_or(0).max(1)
}

/// Whether so many more nodes can bring the orphans under one root.
pub fn can_be_joined(orphans: u64, nodes_left: usize, max_arity: usize) -> bool {
    orphans.count_ones() as usize <= 1 + nodes_left * (max_arity - 1)
}

pub struct Witnesses {
    pub rows: Vec<Row>,
    children: Vec<u64>,
    /// The number of rows over the first so many nodes.
    rows_below: Vec<usize>,
    nodes: usize,
    max_arity: usize,
    coverage: Coverage,
    terms: Path,
    /// The beginnings that are still to go through. The last is the one in hand.
    prefixes: Vec<Cube>,
    path: Vec<Level>,
    next_row: usize,
    /// The terms that were shown to normalise.
    pub normalising: u64,
    visited: u64,
    /// The work of building the tables.
    setup: u64,
}

impl Witnesses {
    pub fn new(question: &Question, nodes: usize, coverage: Coverage) -> Self {
        let rows = rows::ordered(question, nodes - 1);
        Self {
            children: rows.iter().map(children).collect(),
            rows_below: (0..nodes).map(|count| rows::count(question, count)).collect(),
            max_arity: max_arity(&rows),
            setup: (rows.len() + question.system.rules.len() + question.system.signature.count()) as u64
                / ROWS_PER_WORK,
            rows,
            nodes,
            coverage,
            terms: Path::new(question),
            prefixes: vec![Cube::new()],
            path: Vec::new(),
            next_row: 0,
            normalising: 0,
            visited: 0,
        }
    }

    /// Only the graphs that start with one of these, each shorter than a graph.
    pub fn within(self, prefixes: &[Cube]) -> Self {
        Self { prefixes: prefixes.iter().rev().cloned().collect(), ..self }
    }

    pub fn work(&self) -> u64 {
        self.setup + self.visited / VISITS_PER_WORK + self.terms.work()
    }

    pub fn spell(&self, indices: &[RowId]) -> Vec<Row> {
        indices.iter().map(|&index| self.rows[index].clone()).collect()
    }

    /// Nodes take their rows in rising order, so each term is spelled once.
    pub fn next(&mut self, work_limit: u64) -> Next {
        while self.work() < work_limit {
            let Some(row) = self.next_fitting_row() else {
                match self.path.pop() {
                    Some(level) => {
                        self.terms.pop();
                        self.next_row = level.row + 1;
                    }
                    None if self.prefixes.len() <= 1 => return Next::Finished,
                    None => {
                        self.prefixes.pop();
                        self.next_row = 0;
                    }
                }
                continue;
            };
            if self.path.len() + 1 < self.nodes {
                self.descend(row);
            } else if self.terms.normalises(&self.rows, row) {
                self.normalising += 1;
            } else {
                return Next::Found(self.path.iter().map(|level| level.row).chain([row]).map(RowId::new).collect());
            }
        }
        Next::OutOfWork
    }

    fn orphans_with(&self, row: usize) -> u64 {
        self.path.last().map_or(0, |level| level.orphans) & !self.children[row] | 1 << self.path.len()
    }

    fn next_fitting_row(&mut self) -> Option<usize> {
        let (node, all) = (self.path.len(), self.rows_below[self.path.len()]);
        let given = self.prefixes.last()?.get(node).map(|row| row.index());
        let rows = given.map_or(self.next_row..all, |row| self.next_row.max(row)..row + 1);
        let found =
            rows.clone().find(|&row| can_be_joined(self.orphans_with(row), self.nodes - node - 1, self.max_arity));
        self.next_row = found.map_or(rows.end, |row| row + 1);
        self.visited += 1 + self.next_row.saturating_sub(rows.start) as u64;
        found
    }

    /// Gives the next node this row, unless all graphs that go on from there can be left out.
    fn descend(&mut self, row: usize) {
        let last = self.path.last();
        let repeats = last.is_some_and(|level| level.repeats || level.row == row);
        let in_smaller = self.find_in_smaller(row);
        // The graph would spell a smaller term, and one that is known to normalise.
        if repeats && in_smaller.is_none() {
            return;
        }
        self.visited += VISITS_PER_TERM;
        if !self.terms.push(&self.rows, row) && matches!(self.coverage, Coverage::Minimal) {
            return self.terms.pop();
        }
        self.path.push(Level { row, orphans: self.orphans_with(row), in_smaller, repeats });
        self.next_row = match self.coverage {
            // The root is the only possible parent of this node.
            _ if self.path.len() + 1 == self.nodes => self.rows_below[self.path.len() - 1],
            Coverage::Graphs(_) => row,
            Coverage::Minimal | Coverage::Terms => row + 1,
        };
    }

    fn find_in_smaller(&self, row: usize) -> Option<Node> {
        let Coverage::Graphs(smaller) = &self.coverage else { return None };
        if self.path.last().is_some_and(|level| level.in_smaller.is_none()) {
            return None;
        }
        let args: SmallVec<[Node; 4]> =
            self.rows[row].args.iter().filter_map(|&arg| self.path[arg].in_smaller).collect();
        smaller.find(self.rows[row].symbol, &args)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Method;
    use crate::encoding::{Skeleton, map};
    use crate::testing::question;

    /// The numbers of binary trees with so many distinct subtrees (OEIS A254789).
    #[test]
    fn every_term_is_spelled_once() {
        for (nodes, terms) in (1..).zip([1, 1, 3, 15, 111, 1119]) {
            let mut witnesses = Witnesses::new(&question("I x -> x", Method::Sink, 1), nodes, Coverage::Terms);
            assert!(matches!(witnesses.next(u64::MAX), Next::Finished));
            assert_eq!(witnesses.normalising, terms);
        }
    }

    /// A map stores only the term, so any other numbering would decode against the wrong formula.
    #[test]
    fn a_printed_skeleton_reads_back_with_the_same_states() {
        for source in ["M x -> x x", "(VAR x) (RULES f(a,x) -> f(g(b),x) g(b) -> a)"] {
            let question = question(source, Method::Sink, 6);
            let (mut witnesses, mut seen) = (Witnesses::new(&question, 6, Coverage::Terms), 0);
            while let Next::Found(indices) = witnesses.next(u64::MAX) {
                let skeleton = Skeleton { rows: witnesses.spell(&indices), exact: 2, catch_all: false };
                assert_eq!(
                    map::skeleton_from_text(&question, &map::skeleton_text(&question, &skeleton), 2, false),
                    Ok(skeleton)
                );
                seen += 1;
            }
            assert!(seen > 1000);
        }
    }
}
