//! A *guided* formula also demands that one of the cubes holds. Every automaton, renamed, satisfies a cube that the
//! evaluator cannot refute, so the demand loses none and names none.
//!
//! Cubes share their beginnings, and form a tree. For `O x y -> y (x y)` and 3 states there is one path: the first row
//! that enters state 1 is `O`, the first that enters 2 is `1 1`, and the first that enters the sink is `2 2`.
//! A node of the tree implies its parent, its own row, and one of its children.

#[cfg(test)]
mod tests;

use super::cube::Cube;
use super::frame::Frame;
use super::layout::{Block, Layout};
use super::rows::{self, RowId};
use super::tuples::Tuples;
use super::{Encoding, Question};
use crate::automaton::{Automaton, Method, State, StateSet, Transition};
use crate::error::{Error, Result};
use crate::rewriting::Relation;
use crate::sat::{ClauseOutput, Lit};
use crate::wording::counted;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Which cubes guide a formula. With any field set it asks a narrower question than the plain formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Guidance {
    /// Only the cubes for so many states, so that the automaton accepts a term with at most so many distinct subterms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subterms: Option<usize>,
    /// Only one row enters each of the first so many states.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<usize>,
    /// One state holds every term, and a row that has it as an argument enters no other. So it needs no variables.
    pub catch_all: bool,
}

impl Guidance {
    pub fn is_narrow(self) -> bool {
        self != Self::default()
    }

    /// The question that has the variables. The catch-all is added to its automaton afterwards.
    pub fn spelled(self, question: &Question) -> Question {
        question.with_states(question.states - usize::from(self.catch_all))
    }

    /// The question whose cubes are used.
    pub fn listed(self, question: &Question) -> Question {
        self.subterms.map_or_else(|| self.spelled(question), |states| question.with_states(states))
    }

    pub(super) fn fits(self, question: &Question, encoding: Encoding) -> Result<()> {
        let (system, least) = (&question.system, self.subterms.unwrap_or(1).saturating_add(self.catch_all.into()));
        let cause = if question.method != Method::Sink || encoding != Encoding::Compact {
            "a guided formula needs --method sink and the compact encoding".into()
        } else if question.term.is_some() {
            "a guided formula takes no term; --skeleton starts from one".into()
        } else if question.width.is_some() {
            "a guided formula numbers its states in its own way, so it takes no --width".into()
        } else if self.subterms == Some(0) || least > question.states {
            format!(
                "these subterms and the catch-all, if there is one, need at least {}",
                counted(least.max(1), "state")
            )
        } else if self.exact.is_some_and(|exact| exact >= self.spelled(question).states) {
            format!("at most {} can be exact", counted(self.spelled(question).states - 1, "state"))
        } else if self.catch_all && system.relation != Relation::Full {
            "a guided formula has a catch-all only under full rewriting".into()
        } else if self.catch_all && question.rules.iter().any(|&rule| system.rules[rule].rhs.root().is_none()) {
            "a rule whose right side is a variable allows no catch-all".into()
        } else {
            return Ok(());
        };
        Err(Error::Input(cause))
    }

    /// A state's first row is over the states before it, so no later row may enter an exact state, and no two of those.
    pub(super) fn first_states_are_exact(self, frame: &Frame, output: &mut dyn ClauseOutput) {
        for state in State::all(self.exact.unwrap_or(0)) {
            let rows = rows::ordered(&frame.question, frame.question.inner_states());
            let misses: Vec<Lit> = rows.iter().map(|row| !frame.block(row.symbol).listed(&row.args, state)).collect();
            let (early, late) = misses.split_at(rows::count(&frame.question, state.index()));
            late.iter().for_each(|&miss| output.add(&[miss]));
            for (place, &miss) in early.iter().enumerate() {
                early[..place].iter().for_each(|&other| output.add(&[other, miss]));
            }
        }
    }

    /// What an unsatisfiable narrow formula rules out.
    pub fn describe(self) -> String {
        let term =
            self.subterms.map(|most| format!("accept a term with at most {}", counted(most, "distinct subterm")));
        let catch_all = self.catch_all.then(|| "have a catch-all that leads only to itself".to_string());
        let exact = self.exact.map(|exact| format!("begin with {}", counted(exact, "exact state")));
        format!("automata that {}", term.into_iter().chain(exact).chain(catch_all).collect::<Vec<_>>().join(" and "))
    }
}

/// Puts a catch-all just before the sink.
pub fn add_catch_all(question: &Question, automaton: &mut Automaton) {
    let (catch_all, sink) = (State::new(automaton.states - 1), State::new(automaton.states));
    automaton.transitions.iter_mut().filter(|own| own.to == catch_all).for_each(|own| own.to = sink);
    let rows = rows::ordered(question, automaton.states).into_iter();
    automaton.transitions.extend(rows.map(|row| Transition { symbol: row.symbol, args: row.args, to: catch_all }));
    automaton
        .transitions
        .sort_by(|one, other| (one.symbol, &one.args, one.to).cmp(&(other.symbol, &other.args, other.to)));
    (automaton.states, automaton.finals) = (automaton.states + 1, StateSet::single(sink));
}

/// How much the cubes add to a formula. A map stores this, so that `decode` need not list them again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extent {
    pub cubes: u64,
    /// Of the tree, with its root.
    pub nodes: u64,
    pub clauses: u64,
}

struct Node {
    parent: usize,
    /// The first row that enters the state. The root has none.
    first: Option<(RowId, State)>,
    children: Vec<usize>,
}

pub struct Tree {
    nodes: Vec<Node>,
    cubes: usize,
}

impl Tree {
    pub fn new(frame: &Frame, cubes: &[Cube]) -> Self {
        let mut nodes = vec![Node { parent: 0, first: None, children: Vec::new() }];
        let mut known = FxHashMap::default();
        for cube in cubes {
            let mut parent = 0;
            for (place, &row) in cube.iter().enumerate() {
                let state = State::new(if place + 1 == cube.len() { frame.question.states - 1 } else { place });
                parent = *known.entry((parent, row, state)).or_insert_with(|| {
                    let node = nodes.len();
                    nodes[parent].children.push(node);
                    nodes.push(Node { parent, first: Some((row, state)), children: Vec::new() });
                    node
                });
            }
        }
        Self { nodes, cubes: cubes.len() }
    }
}

/// The variables and clauses that follow those of the automaton.
pub struct Guide {
    pub extent: Extent,
    /// A guide that is read from a map has none, and no clauses.
    tree: Option<Tree>,
    /// For each state: none of the first so many rows enters it.
    unentered: Vec<Block>,
    nodes: Block,
    /// For each transition, one variable that forbids it when true, and one that does when false.
    hints: [Block; 2],
}

impl Guide {
    pub fn of_tree(frame: &Frame, tree: Tree, layout: &mut Layout) -> Self {
        let extent = Extent { cubes: tree.cubes as u64, nodes: tree.nodes.len() as u64, clauses: 0 };
        let mut guide = Self { tree: Some(tree), ..Self::of_extent(frame, extent, layout) };
        let mut counter = crate::sat::Counter::default();
        guide.emit(frame, &mut counter);
        guide.extent.clauses = counter.0 as u64;
        guide
    }

    pub fn of_extent(frame: &Frame, extent: Extent, layout: &mut Layout) -> Self {
        let mut block = |name, size, meaning: String| layout.block(name, Tuples::UNIT, &[size], meaning);
        let unentered = State::all(frame.question.states).map(|state| {
            let meaning = format!("none of the first {{1}} rows may enter state {state}");
            block("unentered", rows::count(&frame.question, state.index()).saturating_sub(1), meaning)
        });
        let unentered = unentered.collect();
        let nodes =
            block("cube", extent.nodes as usize, "the cube that holds passes node {1} of the cubes' tree".into());
        let hints = ["must be false", "may be true"]
            .map(|what| block("hint", frame.transitions().count(), format!("variable {{1}} {what}")));
        Self { extent, tree: None, unentered, nodes, hints }
    }

    pub fn emit(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        let Some(tree) = &self.tree else { return };
        let rows = rows::ordered(&frame.question, frame.question.inner_states());
        let enters = |row: usize, state| frame.block(rows[row].symbol).listed(&rows[row].args, state);
        for (state, unentered) in State::all(frame.question.states).zip(&self.unentered) {
            for row in 0..rows::count(&frame.question, state.index()).saturating_sub(1) {
                output.add(&[!unentered.at(row), !enters(row, state)]);
                row.checked_sub(1).into_iter().for_each(|last| output.add(&[!unentered.at(row), unentered.at(last)]));
            }
        }
        self.some_cube_holds(tree, enters, output);
        self.transitions_are_decided_first(frame, output);
    }

    fn some_cube_holds(&self, tree: &Tree, enters: impl Fn(usize, State) -> Lit, output: &mut dyn ClauseOutput) {
        output.add(&[self.nodes.at(0usize)]);
        for (place, node) in tree.nodes.iter().enumerate() {
            let is_left = !self.nodes.at(place);
            if let Some((row, state)) = node.first {
                output.add(&[is_left, self.nodes.at(node.parent)]);
                output.add(&[is_left, enters(row.index(), state)]);
                let earlier = row.index().checked_sub(1).map(|last| self.unentered[state.index()].at(last));
                earlier.into_iter().for_each(|unentered| output.add(&[is_left, unentered]));
            }
            if node.first.is_none() || !node.children.is_empty() {
                let children = node.children.iter().map(|&child| self.nodes.at(child));
                output.add(&std::iter::once(is_left).chain(children).collect::<Vec<_>>());
            }
        }
    }

    /// These clauses restrict nothing. Solvers begin with the last variables, and whichever value they prefer, they then
    /// begin with a sparse automaton. Otherwise they guess millions of auxiliary variables first, for minutes.
    fn transitions_are_decided_first(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        for (hints, allowing) in self.hints.iter().zip([false, true]) {
            for (place, (_, transition)) in frame.transitions().enumerate() {
                output.add(&[hints.at(place).with_sign(allowing), !transition]);
            }
        }
    }
}
