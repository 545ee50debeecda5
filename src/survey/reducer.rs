//! Graph reduction, after Turner: a redex is overwritten by its result. No survey uses it, so it can check one.

use crate::rewriting::{Combinators, Dag, Ground, Node, Symbol, Term};
use rustc_hash::FxHashMap;

/// Cells visited for one term, which is a few tenths of a second and 300 MB.
const FUEL: u64 = 20_000_000;
/// Evaluations inside each other, which fit on the stack.
const MAX_NESTING: usize = 100_000;

type Cell = usize;

#[derive(Clone, Copy)]
enum Shape {
    Constant(Symbol),
    Apply(Cell, Cell),
    /// It has been rewritten to this.
    Moved(Cell),
}

pub struct Reducer<'a> {
    combinators: &'a Combinators,
    /// A redex's arguments are normalised first.
    is_innermost: bool,
    /// With the leaves of its normal form, or 0 while they are not known.
    cells: Vec<(Shape, u128)>,
    /// The applications above each head that is being evaluated.
    spines: Vec<Cell>,
    fuel: u64,
}

impl<'a> Reducer<'a> {
    pub fn new(combinators: &'a Combinators, is_innermost: bool) -> Self {
        Self { combinators, is_innermost, cells: Vec::new(), spines: Vec::new(), fuel: 0 }
    }

    /// Of the normal form of what `build` makes. `None` past the limits.
    pub fn leaves(&mut self, build: impl FnOnce(&mut Self) -> Cell) -> Option<u128> {
        self.cells.clear();
        self.spines.clear();
        self.fuel = FUEL;
        let root = build(self);
        self.normalise(root, 0)
    }

    pub fn constant(&mut self, constant: Symbol) -> Cell {
        self.add(Shape::Constant(constant))
    }

    pub fn apply(&mut self, function: Cell, argument: Cell) -> Cell {
        self.add(Shape::Apply(function, argument))
    }

    /// The term's table must hold nothing but its subterms.
    pub fn normal_form(&mut self, Ground { dag, root }: &Ground) -> Option<Ground> {
        let copy = |reducer: &mut Self| {
            for node in dag.nodes_from(0) {
                match dag.args(node) {
                    [function, argument] => reducer.apply(function.index(), argument.index()),
                    _ => reducer.constant(dag.symbol(node)),
                };
            }
            root.index()
        };
        self.leaves(copy)?;
        let (mut dag, mut nodes, mut path) = (Dag::default(), FxHashMap::<Cell, Node>::default(), vec![root.index()]);
        while let Some(&cell) = path.last() {
            let known = |cell| nodes.get(&cell).copied().ok_or(cell);
            let node = match self.cells[cell].0 {
                Shape::Constant(constant) => Ok(dag.add(constant, &[])),
                Shape::Moved(next) => known(next),
                Shape::Apply(function, argument) => known(function)
                    .and_then(|function| Ok(dag.add(self.combinators.apply, &[function, known(argument)?]))),
            };
            match node {
                Ok(node) => _ = (nodes.insert(cell, node), path.pop()),
                Err(needed) => path.push(needed),
            }
        }
        Some(Ground { root: nodes[&root.index()], dag })
    }

    fn add(&mut self, shape: Shape) -> Cell {
        self.cells.push((shape, 0));
        self.cells.len() - 1
    }

    fn argument(&self, application: Cell) -> Cell {
        if let Shape::Apply(_, argument) = self.cells[application].0 {
            argument
        } else {
            unreachable!("it is on a spine")
        }
    }

    fn instance(&mut self, term: &Term) -> Cell {
        match (term, term.args()) {
            (Term::Var(variable), _) => self.argument(self.spines[self.spines.len() - 1 - variable]),
            (_, [function, argument]) => {
                let (function, argument) = (self.instance(function), self.instance(argument));
                self.apply(function, argument)
            }
            (Term::App(constant, _), _) => self.constant(*constant),
        }
    }

    /// Normalises the arguments of the spine's applications from this one on, and adds up their leaves.
    fn normalise_arguments(&mut self, first: usize, nesting: usize) -> Option<u128> {
        (first..self.spines.len()).rev().try_fold(0u128, |leaves, place| {
            leaves.checked_add(self.normalise(self.argument(self.spines[place]), nesting + 1)?)
        })
    }

    fn normalise(&mut self, root: Cell, nesting: usize) -> Option<u128> {
        if self.cells[root].1 > 0 {
            return Some(self.cells[root].1);
        }
        let (below, mut cell) = (Some(self.spines.len()).filter(|_| nesting < MAX_NESTING)?, root);
        loop {
            self.fuel = self.fuel.checked_sub(1)?;
            match self.cells[cell].0 {
                Shape::Moved(next) => cell = next,
                Shape::Apply(function, _) => {
                    self.spines.push(cell);
                    cell = function;
                }
                Shape::Constant(head) => {
                    let first = self.combinators.arity(head).and_then(|arity| self.spines.len().checked_sub(arity));
                    let Some(first) = first.filter(|&first| first >= below) else { break };
                    if self.is_innermost {
                        self.normalise_arguments(first, nesting)?;
                    }
                    let (redex, result) = (
                        self.spines.get(first).copied().unwrap_or(cell),
                        self.instance(&self.combinators.rule(head).rhs),
                    );
                    self.cells[redex].0 = Shape::Moved(result);
                    self.spines.truncate(first);
                    cell = result;
                }
            }
        }
        self.cells[root].1 = self.normalise_arguments(below, nesting)?.checked_add(1)?;
        self.spines.truncate(below);
        Some(self.cells[root].1)
    }
}

#[cfg(test)]
mod tests {
    use super::super::quick::{Quick, Tables};
    use super::super::terms::AllTerms;
    use super::*;
    use crate::rewriting::Strategy;
    use crate::rewriting::step::Rewriter;
    use crate::testing::system;

    #[test]
    fn graph_reduction_and_the_tables_agree_with_plain_steps() {
        let system = system("S x y z -> x z (y z); K x y -> x; W x y -> x y y; I = W K");
        let (combinators, all_terms) = (Combinators::of(&system).unwrap(), AllTerms::new(&system, 5).unwrap());
        let [tables, no_tables] = [None, Some(0)].map(|memory| Tables::new(&combinators, &all_terms, memory));
        let mut settled = 0;
        for number in (0..all_terms.count()).step_by(3) {
            let leaves = Quick::new(&combinators, &all_terms, &tables).leaves(number);
            assert_eq!(leaves, Quick::new(&combinators, &all_terms, &no_tables).leaves(number));
            let (Some(leaves), term) = (leaves, all_terms.term(number)) else { continue };
            let mut rewriter = Rewriter::new(&system, system.usable_rules(), term.dag.clone());
            let step = |&node: &Node| Some(rewriter.step(node, Strategy::Innermost, |_, _| true)?.result);
            let last = std::iter::successors(Some(term.root), step).last().unwrap();
            let expected = Ground::extract(&rewriter.dag, last);
            assert_eq!(expected.leaves(), leaves.into());
            for is_innermost in [false, true] {
                assert!(Reducer::new(&combinators, is_innermost).normal_form(&term).unwrap() == expected);
            }
            settled += 1;
        }
        assert!(settled > all_terms.count() / 4);
    }
}
