//! Completes an automaton for match-bounds. It starts with the state 0, and wherever a state holds a left side but not the right
//! side, it adds transitions that spell the right side. For `a a -> a b a`, the loop `a0` gets the path `a1 b1 a1`, and where that
//! meets itself, the path `a2 b2 a2`.
//!
//! New paths bring new left sides, so this ends only if enough of them are shared. Sharing may add terms that no reduction
//! reaches, and so heights that none has.

use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::bounds::{Automaton, Bounds, State, Transition};
use crate::proof::termination::contexts::symbols_in_use;
use crate::proof::termination::{Problem, Step};
use crate::rewriting::{Symbol, Term};
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use crate::search::termination::goal::{Goal, Sought};
use rustc_hash::{FxHashMap, FxHashSet};

/// Hardly any system with a bound needs a greater one.
const MAX_HEIGHT: u32 = 8;
/// With the empty moves. Larger automata were not seen to close.
const MAX_TRANSITIONS: usize = 8_000;
/// For one rule in one pass, since that cannot be interrupted.
const MAX_WORK: usize = 20_000_000;
/// The checker's operations are small, and so many make a unit of work.
const OPERATIONS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// One path for each rule and height, which empty moves enter and leave.
    ByRule,
    /// A path for each of the places on other paths at which a left side may begin and end, too.
    ByPlace,
}

/// It spells a right side. These are the states of its variables, and that of its root.
type Path = (Vec<State>, State);

struct Completion {
    problem: Problem,
    sharing: Sharing,
    automaton: Automaton,
    found: Bounds,
    /// For each state, its number on its path.
    places: Vec<u32>,
    /// By rule, height and perhaps places.
    paths: FxHashMap<(usize, u32, Vec<u32>), Path>,
    empty_moves: FxHashSet<[State; 2]>,
    /// The place of the next rule, and how many before it have had no gap.
    turn: usize,
    closed: usize,
    work: Work,
    is_over: bool,
}

pub fn seek(goal: &Goal, sharing: Sharing) -> Sought {
    let (automaton, paths, empty_moves) = Default::default();
    let mut completion = Completion {
        problem: goal.problem.clone(),
        sharing,
        automaton,
        found: Bounds { transitions: Vec::new(), empty_moves: Vec::new() },
        places: vec![0],
        paths,
        empty_moves,
        turn: 0,
        closed: 0,
        work: goal.size as Work,
        is_over: Bounds::admit(&goal.problem).is_err(),
    };
    for symbol in symbols_in_use(&goal.problem) {
        completion.add(symbol, 0, vec![0; goal.problem.symbols.arity(symbol)], 0);
    }
    Box::new(completion)
}

impl Completion {
    fn new_state(&mut self) -> State {
        self.places.push(0);
        self.places.len() as State - 1
    }

    fn add(&mut self, symbol: Symbol, height: u32, from: Vec<State>, to: State) {
        let name = self.problem.symbols.name(symbol).into();
        self.found.transitions.push(Transition { symbol: name, height, from: from.clone(), to });
        self.automaton.add(Transition { symbol, height, from, to });
    }

    fn link(&mut self, states: [State; 2]) {
        if states[0] != states[1] && self.empty_moves.insert(states) {
            self.found.empty_moves.push(states);
            self.automaton.add_empty_move(states);
        }
    }

    /// Adds transitions by which the term is in a new state, and returns that.
    fn spell(&mut self, term: &Term, height: u32, entries: &[State]) -> State {
        match term {
            Term::Var(variable) => entries[*variable],
            Term::App(symbol, args) => {
                let from = args.iter().map(|arg| self.spell(arg, height, entries)).collect();
                let to = self.new_state();
                self.add(*symbol, height, from, to);
                to
            }
        }
    }

    /// Lets `state` hold the right side at this height, with its variables in these states.
    fn fill(&mut self, rhs: &Term, state: State, height: u32, variables: &[State]) {
        if let Term::Var(variable) = rhs {
            return self.link([variables[*variable], state]);
        }
        let ends = variables.iter().chain([&state]).filter(|_| self.sharing == Sharing::ByPlace);
        let key = (self.turn, height, ends.map(|&end| self.places[end as usize]).collect());
        if !self.paths.contains_key(&key) {
            let first = self.places.len();
            let entries: Vec<State> = variables.iter().map(|_| self.new_state()).collect();
            let root = self.spell(rhs, height, &entries);
            self.places[first..].iter_mut().zip(1..).for_each(|(place, number)| *place = number);
            self.paths.insert(key.clone(), (entries, root));
        }
        let (entries, root) = self.paths[&key].clone();
        rhs.occurrences().for_each(|variable| self.link([variables[variable], entries[variable]]));
        self.link([root, state]);
    }

    /// Fills the gaps of the next rule. It returns false if the automaton has grown too far.
    fn take_turn(&mut self, budget: &Budget) -> Result<bool> {
        let rule = self.problem.rules[self.turn].clone();
        let gaps = self.automaton.gaps(&rule, budget)?;
        self.closed = if gaps.is_empty() { self.closed + 1 } else { 0 };
        for (state, (height, variables)) in gaps {
            if height > MAX_HEIGHT || self.found.transitions.len() + self.empty_moves.len() > MAX_TRANSITIONS {
                return Ok(false);
            }
            // What was added for another gap may have filled this one.
            if !self.automaton.states_of(&rule.rhs, height, &variables, budget)?.contains(&state) {
                self.fill(&rule.rhs, state, height, &variables);
            }
        }
        self.turn = (self.turn + 1) % self.problem.rules.len();
        Ok(true)
    }
}

impl Search for Completion {
    type Find = Vec<Step>;

    fn next(&mut self, work_limit: Work) -> Option<Vec<Step>> {
        while self.work < work_limit && !self.is_over {
            let budget = Budget::of(MAX_WORK);
            self.is_over = !self.take_turn(&budget).unwrap_or(false);
            self.work += (1 + budget.spent().min(MAX_WORK) / OPERATIONS) as Work;
            if self.closed == self.problem.rules.len() {
                self.is_over = true;
                return Some(vec![Step::MatchBounds(self.found.clone())]);
            }
        }
        None
    }

    fn work(&self) -> Work {
        self.work
    }

    fn is_exhausted(&self) -> bool {
        self.is_over
    }
}
