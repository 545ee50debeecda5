//! Terms with a given number of distinct subterms that the evaluator cannot normalise.
//!
//! Pick for each state of an automaton the first row that enters it from smaller states. The rows
//! below a final state spell a term with no innermost normal form, and with at most as many
//! distinct subterms as there are states. So these terms bound the size from below, and they are
//! the only skeletons worth trying.

use crate::encoding::Question;
use crate::encoding::rows::{self, Row, RowId};
use crate::rewriting::Node;
use crate::rewriting::evaluate::Evaluator;
use smallvec::SmallVec;

/// Rewrite steps after which a term counts as a candidate. More would weed out few, and the
/// divergent terms, which use it all, take most of the time.
pub const FUEL: u64 = 400;
/// These make the units of work about as long as a solver's.
const VISITS_PER_WORK: u64 = 8;
const VISITS_PER_LOOKUP: u64 = 4;
const WORK_PER_STEP: u64 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    /// Only terms whose proper subterms all normalise.
    Minimal,
    /// All terms.
    Terms,
    /// All terms, and also the ways to spell a smaller term with some subterm held by two nodes.
    Graphs,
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
    normal_form: Option<Node>,
}

pub struct Witnesses {
    pub rows: Vec<Row>,
    /// Each row's arguments, as a set.
    children: Vec<u64>,
    /// The number of rows over the first so many nodes.
    rows_below: Vec<usize>,
    nodes: usize,
    max_arity: usize,
    coverage: Coverage,
    evaluator: Evaluator,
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
            children: rows.iter().map(|row| row.args.iter().fold(0, |set, arg| set | 1 << arg.index())).collect(),
            rows_below: (0..nodes).map(|count| rows::count(question, count)).collect(),
            max_arity: rows.iter().map(|row| row.args.len()).max().unwrap_or(0).max(1),
            setup: (rows.len() + question.system.rules.len() + question.system.signature.count()) as u64
                / VISITS_PER_WORK,
            rows,
            nodes,
            coverage,
            evaluator: Evaluator::new(&question.system, &question.rules),
            path: Vec::new(),
            next_row: 0,
            normalising: 0,
            visited: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.setup + self.visited / VISITS_PER_WORK + WORK_PER_STEP * self.evaluator.steps
    }

    pub fn spell(&self, indices: &[RowId]) -> Vec<Row> {
        indices.iter().map(|&index| self.rows[index].clone()).collect()
    }

    /// Nodes take their rows in rising order, so each term is spelled once.
    pub fn next(&mut self, work_limit: u64) -> Next {
        while self.work() < work_limit {
            let node = self.path.len();
            let row = self.next_row;
            self.next_row += 1;
            self.visited += 1;
            if row >= self.rows_below[node] {
                let Some(level) = self.path.pop() else { return Next::Finished };
                self.next_row = level.row + 1;
                continue;
            }
            let orphans = self.path.last().map_or(0, |level| level.orphans) & !self.children[row] | 1 << node;
            let nodes_left = self.nodes - node - 1;
            if orphans.count_ones() as usize > 1 + nodes_left * (self.max_arity - 1) {
                continue;
            }
            self.visited += VISITS_PER_LOOKUP;
            if nodes_left == 0 {
                if !self.root_normalises(row) {
                    return Next::Found(self.path.iter().map(|level| level.row).chain([row]).map(RowId::new).collect());
                }
                self.normalising += 1;
                continue;
            }
            if self.evaluator.is_crowded() {
                self.start_afresh();
            }
            let normal_form = self.normalise(row);
            if normal_form.is_some() || self.coverage != Coverage::Minimal {
                self.path.push(Level { row, orphans, normal_form });
                self.next_row = if self.coverage == Coverage::Graphs { row } else { row + 1 };
                if nodes_left == 1 {
                    // The root is the only possible parent of this node.
                    self.next_row = self.rows_below[node];
                }
            }
        }
        Next::OutOfWork
    }

    fn normal_arguments(&self, row: usize) -> Option<SmallVec<[Node; 4]>> {
        let mut args = SmallVec::new();
        for &arg in &self.rows[row].args {
            args.push(self.path[arg].normal_form?);
        }
        Some(args)
    }

    fn normalise(&mut self, row: usize) -> Option<Node> {
        let args = self.normal_arguments(row)?;
        self.evaluator.normalise(self.rows[row].symbol, &args, FUEL)
    }

    /// Most roots are no redex, and need not be stored.
    fn root_normalises(&mut self, row: usize) -> bool {
        let symbol = self.rows[row].symbol;
        self.normal_arguments(row).is_some_and(|args| {
            !self.evaluator.is_redex(symbol, &args) || self.evaluator.normalise(symbol, &args, FUEL).is_some()
        })
    }

    fn start_afresh(&mut self) {
        self.evaluator.forget();
        for node in 0..self.path.len() {
            self.path[node].normal_form = self.path[node].normal_form.and_then(|_| self.normalise(self.path[node].row));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encoding::{Method, Skeleton, map};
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
