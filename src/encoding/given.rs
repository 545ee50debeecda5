//! The demand that a given term is accepted. Runs are demanded downward, from the root.

use super::frame::Frame;
use super::layout::{Block, Layout, row_meaning, slot};
use super::tuples::Tuples;
use crate::automaton::State;
use crate::error::{Error, Result};
use crate::rewriting::{Ground, Node};
use crate::sat::{ClauseOutput, Lit};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Each gets a variable for every state, and clauses for every row.
const MAX_SUBTERMS: usize = 10_000;
/// Longer subterms are only numbered in the map.
const NAMED_SYMBOLS: u64 = 40;

struct Subterm {
    node: Node,
    reaches: Block,
    by_row: Block,
    /// With a sink: which argument takes the subterm there.
    sunk_by: Block,
}

pub struct GivenTerm {
    term: Arc<Ground>,
    subterms: Vec<Subterm>,
    places: FxHashMap<Node, usize>,
    /// Without a sink: the final state that the term reaches.
    accepted_in: Option<Block>,
}

impl GivenTerm {
    pub fn new(frame: &Frame, term: &Arc<Ground>, layout: &mut Layout) -> Result<Self> {
        let (question, nodes) = (&frame.question, term.subterms());
        if nodes.len() > MAX_SUBTERMS {
            return Err(Error::input(format!(
                "the term has more than the limit of {MAX_SUBTERMS} distinct subterms that can be encoded"
            )));
        }
        let subterm = |(&node, number): (&Node, usize)| {
            let name = match term.dag.size(node) {
                ..=NAMED_SYMBOLS => question.system.ground_text(&term.dag, node, u64::MAX).replace('{', "{{"),
                _ => format!("subterm {number}"),
            };
            let (symbol, states) = (term.dag.symbol(node), [question.states]);
            let key = question.rows(symbol, question.inner_states());
            let by_row =
                format!("{name} must reach state {} as {}", slot(key.length), row_meaning(&question.system, symbol));
            let sinkable = [if question.sink().is_some() { key.length } else { 0 }];
            Subterm {
                node,
                reaches: layout.block("term", Tuples::UNIT, &states, format!("{name} must reach state {{1}}")),
                by_row: layout.block("term-row", key, &states, by_row),
                sunk_by: layout.block(
                    "term-sink",
                    Tuples::UNIT,
                    &sinkable,
                    format!("argument {{1}} of {name} must reach the sink"),
                ),
            }
        };
        let subterms = nodes.iter().zip(1..).map(subterm).collect();
        let accepted_in = frame.finals.map(|_| {
            layout.block("term-final", Tuples::UNIT, &[question.states], "the term is accepted in state {1}".into())
        });
        Ok(Self { term: term.clone(), subterms, places: nodes.into_iter().zip(0..).collect(), accepted_in })
    }

    fn reaches(&self, node: Node, state: State) -> Lit {
        self.subterms[self.places[&node]].reaches.at(state)
    }

    pub fn is_accepted(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        let states = State::all(frame.question.states);
        frame.question.sink().into_iter().for_each(|sink| output.add(&[self.reaches(self.term.root, sink)]));
        if let Some((accepted_in, finals)) = self.accepted_in.zip(frame.finals) {
            output.add(&states.clone().map(|state| accepted_in.at(state)).collect::<Vec<_>>());
            for state in states.clone() {
                output.add(&[!accepted_in.at(state), finals.at(state)]);
                output.add(&[!accepted_in.at(state), self.reaches(self.term.root, state)]);
            }
        }
        for subterm in &self.subterms {
            if !output.is_closed() {
                states.clone().for_each(|state| self.run_is_demanded(frame, subterm, state, output));
            }
        }
    }

    fn run_is_demanded(&self, frame: &Frame, subterm: &Subterm, state: State, output: &mut dyn ClauseOutput) {
        let (symbol, args) = (self.term.dag.symbol(subterm.node), self.term.dag.args(subterm.node));
        let mut ways = vec![!subterm.reaches.at(state)];
        for row in subterm.by_row.key.iter() {
            let way = subterm.by_row.listed(&row, state);
            output.add(&[!way, frame.block(symbol).listed(&row, state)]);
            args.iter().zip(&row).for_each(|(&arg, &state)| output.add(&[!way, self.reaches(arg, state)]));
            ways.push(way);
        }
        // The sink's implied transitions need a run on every argument.
        for place in (0..args.len()).filter(|_| Some(state) == frame.question.sink()) {
            let way = subterm.sunk_by.at(place);
            output.add(&[!way, self.reaches(args[place], state)]);
            for &arg in args.iter().filter(|&&arg| arg != args[place]) {
                let runs = State::all(frame.question.states).map(|any| self.reaches(arg, any));
                output.add(&runs.chain([!way]).collect::<Vec<_>>());
            }
            ways.push(way);
        }
        output.add(&ways);
    }
}
