//! Right sides, downward only: `right(t,α,q)` demands a run of `t` to `q`.
//!
//! Subterms that differ only in the names of their variables are one *shape*, and share their
//! variables. A shape is taken apart one argument at a time, and what remains is a shape again.

use super::frame::Frame;
use super::layout::{Block, Layout, slot, term_meaning};
use super::tuples::Tuple;
use crate::automaton::State;
use crate::rewriting::{Symbol, Term};
use crate::sat::{ClauseOutput, Lit};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

/// A term, with the place in its user's key of each state that it needs.
pub struct Instance {
    target: Target,
    places: Vec<usize>,
}

enum Target {
    /// All arguments are variables, so the transition's variable serves.
    Row(Symbol),
    Shape(usize),
}

struct Shape {
    runs: Block,
    /// Which state the first argument that is no variable takes.
    picks: Block,
    /// That argument reaches the sink.
    picks_sink: Option<Block>,
    argument: Instance,
    /// The shape with a new last variable in place of that argument.
    remainder: Instance,
    /// The later arguments that are no variables.
    siblings: Vec<Instance>,
    /// Its picks demand nothing while this is false. Its key is at these places of the shape's.
    guard: Option<(Block, Vec<usize>)>,
}

#[derive(Default)]
pub struct RightSides {
    /// Every term has a run then, which has no variables.
    has_catch_all: bool,
    shapes: Vec<Shape>,
    known: FxHashMap<Term, usize>,
}

impl RightSides {
    pub fn new(has_catch_all: bool) -> Self {
        Self { has_catch_all, ..Self::default() }
    }

    /// Like `add`, for a whole right side, whose picks then wait for `guard`. That is keyed by these places of the
    /// caller's key. No other term shares the shape.
    pub fn add_guarded(
        &mut self,
        frame: &Frame,
        term: &Term,
        guard: (Block, Range<usize>),
        layout: &mut Layout,
    ) -> Instance {
        let key = term.renumber(&mut Vec::new());
        let shared = self.known.remove(&key);
        let instance = self.add(frame, term, layout);
        self.known.remove(&key);
        self.known.extend(shared.map(|shape| (key, shape)));
        if let Target::Shape(shape) = instance.target {
            let own = |place| instance.places.iter().position(|&own| own == place).expect("a kept variable occurs");
            self.shapes[shape].guard = Some((guard.0, guard.1.map(own).collect()));
        }
        instance
    }

    /// `term` is no variable, and its variables are places in the caller's key.
    pub fn add(&mut self, frame: &Frame, term: &Term, layout: &mut Layout) -> Instance {
        let symbol = term.root().expect("the caller deals with variables");
        let Some(index) = term.args().iter().position(|arg| arg.root().is_some()) else {
            return Instance { target: Target::Row(symbol), places: term.occurrences().collect() };
        };
        let mut places = Vec::new();
        let term = term.renumber(&mut places);
        if let Some(&shape) = self.known.get(&term) {
            return Instance { target: Target::Shape(shape), places };
        }
        let (question, length) = (&frame.question, places.len());
        let argument = self.add(frame, &term.args()[index], layout);
        let remainder = self.add(frame, &term.replace(&[index], Term::Var(length)), layout);
        let later = term.args()[index + 1..].iter().filter(|arg| arg.root().is_some());
        let siblings = later.map(|arg| self.add(frame, arg, layout)).collect();

        let key = question.substitutions(length);
        let must_reach = format!("{} must reach", term_meaning(&question.system, &term, Some));
        let (state, by) = (slot(length), format!("with argument {} in", index + 1));
        let runs = layout.block("right", key, &[question.states], format!("{must_reach} state {state}"));
        let meaning = format!("{must_reach} state {state} {by} state {}", slot(length + 1));
        let picks = layout.block("pick", key, &[question.states, question.inner_states()], meaning);
        let picks_sink =
            question.sink().map(|_| layout.block("pick", key, &[], format!("{must_reach} the sink {by} the sink")));
        self.shapes.push(Shape { runs, picks, picks_sink, argument, remainder, siblings, guard: None });
        self.known.insert(term, self.shapes.len() - 1);
        Instance { target: Target::Shape(self.shapes.len() - 1), places }
    }

    /// `None` if no such run can be demanded.
    pub fn reaches(&self, frame: &Frame, instance: &Instance, key: &[State], state: State) -> Option<Lit> {
        let own: Tuple = instance.places.iter().map(|&place| key[place]).collect();
        match instance.target {
            Target::Row(symbol) => frame.transition(symbol, &own, state),
            Target::Shape(shape) => self.shapes[shape].runs.keyed(&own, state),
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = (usize, Block)> {
        self.shapes.iter().map(|shape| shape.runs).enumerate()
    }

    /// right(f(…t…),α,q) → some pick(a), and pick(a) → right(t,α,a) ∧ right(f(…a…),α,q).
    /// The sink is also reached if `t` reaches it and the later arguments have any run, or with a catch-all if any
    /// argument reaches it.
    pub fn runs_are_demanded(
        &self,
        frame: &Frame,
        shape: usize,
        key: &[State],
        state: State,
        output: &mut dyn ClauseOutput,
    ) {
        let (shape, question) = (&self.shapes[shape], &frame.question);
        let inner = question.inner_states();
        let mut ways: SmallVec<[Lit; 16]> = smallvec::smallvec![!shape.runs.listed(key, state)];
        let mut extended: Tuple = key.iter().copied().chain([State::FIRST]).collect();
        let guard = shape
            .guard
            .as_ref()
            .map(|(block, places)| block.listed(&places.iter().map(|&place| key[place]).collect::<Tuple>(), 0usize));
        for picked in State::all(inner) {
            extended[key.len()] = picked;
            let below = self.reaches(frame, &shape.argument, key, picked);
            let rest = self.reaches(frame, &shape.remainder, &extended, state);
            if let (Some(below), Some(rest)) = (below, rest) {
                let pick = shape.picks.listed(key, state.index() * inner + picked.index());
                for demanded in [below, rest] {
                    match guard {
                        Some(guard) => output.add(&[!guard, !pick, demanded]),
                        None => output.add(&[!pick, demanded]),
                    }
                }
                ways.push(pick);
            }
        }
        if let Some(block) = shape.picks_sink.filter(|_| Some(state) == question.sink())
            && let Some(below) = self.reaches(frame, &shape.argument, key, state)
        {
            let pick = block.listed(key, 0usize);
            if self.has_catch_all {
                let mut clause: SmallVec<[Lit; 4]> = smallvec::smallvec![!pick, below];
                clause.extend(shape.siblings.iter().filter_map(|sibling| self.reaches(frame, sibling, key, state)));
                output.add(&clause);
            } else {
                output.add(&[!pick, below]);
                for sibling in &shape.siblings {
                    let runs = State::all(question.states).filter_map(|state| self.reaches(frame, sibling, key, state));
                    output.add(&std::iter::once(!pick).chain(runs).collect::<SmallVec<[Lit; 16]>>());
                }
            }
            ways.push(pick);
        }
        output.add(&ways);
    }
}
