//! Left sides, upward only: a run of a subterm to `q` forces `left(t,α,q)`.
//! `α` covers only the variables that the rule keeps.

use super::frame::Frame;
use super::layout::{Block, Layout, slot, term_meaning};
use super::tuples::{Tuple, Tuples, raised};
use crate::automaton::State;
use crate::rewriting::{Symbol, Term};
use crate::sat::{ClauseOutput, Lit};
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Arg {
    /// A variable, with its place in the key.
    Kept(usize),
    Erased,
    /// A subterm, with its part of the key.
    Node(usize, Range<usize>),
}

struct Node {
    symbol: Symbol,
    args: Vec<Arg>,
    targets: usize,
    /// `None` when all arguments are kept variables: then the transition's variable serves.
    runs: Option<Block>,
}

#[derive(Default)]
pub struct LeftSides {
    nodes: Vec<Node>,
    known: FxHashMap<(Symbol, Vec<Arg>, usize), usize>,
}

impl LeftSides {
    /// Returns the node for `term`, whose runs may end in the first `targets` states.
    pub fn add(&mut self, frame: &Frame, term: &Term, kept: &[usize], targets: usize, layout: &mut Layout) -> usize {
        let question = &frame.question;
        let kept_in = |term: &Term| term.occurrences().filter(|variable| kept.contains(variable)).collect::<Vec<_>>();
        let mut length = 0;
        let mut args = Vec::new();
        for arg in term.args() {
            let part = length..length + kept_in(arg).len();
            length = part.end;
            args.push(match arg {
                Term::Var(_) if part.is_empty() => Arg::Erased,
                Term::Var(_) => Arg::Kept(part.start),
                Term::App(..) => Arg::Node(self.add(frame, arg, kept, question.inner_states(), layout), part),
            });
        }
        let symbol = term.root().expect("a left side is no variable");
        *self.known.entry((symbol, args.clone(), targets)).or_insert_with(|| {
            let runs = args.iter().any(|arg| !matches!(arg, Arg::Kept(_))).then(|| {
                let slots = kept_in(term);
                let shown =
                    term_meaning(&question.system, term, |variable| slots.iter().position(|&kept| kept == variable));
                layout.block(
                    "left",
                    question.substitutions(length),
                    &[targets],
                    format!("{shown} may reach state {}", slot(length)),
                )
            });
            self.nodes.push(Node { symbol, args, targets, runs });
            self.nodes.len() - 1
        })
    }

    /// `None` if no such run can exist.
    pub fn reaches(&self, frame: &Frame, node: usize, key: &[State], state: State) -> Option<Lit> {
        let node = &self.nodes[node];
        node.runs.as_ref().unwrap_or_else(|| frame.block(node.symbol)).keyed(key, state)
    }

    /// The argument that is no variable and has the most kept ones, with its part of the key.
    pub fn largest_argument(&self, node: usize) -> Option<(usize, Range<usize>)> {
        let nodes = self.nodes[node].args.iter().filter_map(|arg| match arg {
            Arg::Node(child, part) if !part.is_empty() => Some((*child, part.clone())),
            _ => None,
        });
        nodes.max_by_key(|(_, part)| part.len())
    }

    /// Each node that has variables of its own, with their block and its number of targets.
    pub fn blocks(&self) -> impl Iterator<Item = (usize, Block, usize)> {
        self.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, node.runs?, node.targets)))
    }

    /// left(t1,α,a1) ∧ … ∧ f(a1,…) -> q → left(f(t1,…),α,q)
    pub fn runs_are_noticed(
        &self,
        frame: &Frame,
        index: usize,
        key: &[State],
        state: State,
        output: &mut dyn ClauseOutput,
    ) {
        let node = &self.nodes[index];
        let Some(result) = self.reaches(frame, index, key, state) else { return };
        let fixed = |arg: &Arg| if let Arg::Kept(place) = arg { key[*place] } else { State::FIRST };
        let mut row: Tuple = node.args.iter().map(fixed).collect();
        let open: smallvec::SmallVec<[usize; 8]> =
            (0..row.len()).filter(|&place| !matches!(node.args[place], Arg::Kept(_))).collect();
        let rows = frame.block(node.symbol).key;
        let spare_width = rows.width.map(|width| width.saturating_sub(raised(&row)));
        let mut clause = smallvec::SmallVec::<[Lit; 8]>::new();
        'rows: for choice in Tuples::new(open.len(), rows.states, spare_width).iter() {
            open.iter().zip(choice).for_each(|(&place, state)| row[place] = state);
            let Some(transition) = frame.transition(node.symbol, &row, state) else { continue };
            clause.clear();
            for (arg, &state) in node.args.iter().zip(&row) {
                if let Arg::Node(child, part) = arg {
                    let Some(below) = self.reaches(frame, *child, &key[part.clone()], state) else { continue 'rows };
                    clause.push(!below);
                }
            }
            clause.extend([!transition, result]);
            output.add(&clause);
        }
    }
}
