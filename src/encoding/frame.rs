//! The variables that spell out an automaton, which every encoding shares, and condition 1.

use super::layout::{Block, Layout, row_meaning, slot};
use super::tuples::Tuples;
use super::{Question, rows};
use crate::automaton::{Automaton, Method, State, StateSet, Transition};
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::Symbol;
use crate::sat::{ClauseOutput, Lit};

pub struct Frame {
    pub question: Question,
    pub symbols: Vec<Symbol>,
    /// By symbol index.
    transitions: Vec<Option<Block>>,
    /// Only an automaton without a sink chooses its final states.
    pub finals: Option<Block>,
    /// For weak closure, one block for each of the question's rules.
    selection: Vec<Block>,
    /// When states are sorted: for each but the last, whether one of the first so many rows enters it.
    entered: Vec<Block>,
}

impl Frame {
    /// The paper's encoding has variables for the sink's implied transitions, so there
    /// `argument_states` counts the sink too.
    pub fn new(question: &Question, argument_states: usize, sorts_states: bool, layout: &mut Layout) -> Self {
        let (system, states) = (&question.system, question.states);
        let symbols = question.symbols();
        let mut transitions = vec![None; system.signature.count()];
        for &symbol in &symbols {
            let key = question.rows(symbol, argument_states);
            let meaning = format!("{} -> {}", row_meaning(system, symbol), slot(key.length));
            transitions[symbol.index()] = Some(layout.block("transition", key, &[states], meaning));
        }
        let mut block = |name, size, meaning| layout.block(name, Tuples::UNIT, &[size], meaning);
        let finals = question.sink().is_none().then(|| block("final", states, "state {1} is final".into()));
        let selectable = question.rules.iter().filter(|_| question.method == Method::Weak);
        let selection = selectable
            .map(|rule| block("selected", states, format!("rule {rule} is selected at state {{1}}")))
            .collect();
        let sorted = if sorts_states { question.inner_states().saturating_sub(1) } else { 0 };
        let meaning = |state| format!("one of the first {{1}} rows enters state {}", state + 1);
        let entered = (0..sorted).map(|state| block("entered", rows::count(question, state), meaning(state))).collect();
        Self { question: question.clone(), symbols, transitions, finals, selection, entered }
    }

    pub fn block(&self, symbol: Symbol) -> &Block {
        self.transitions[symbol.index()].as_ref().expect("the symbol occurs in the question's rules")
    }

    /// `None` if the row is too wide to have transitions.
    pub fn transition(&self, symbol: Symbol, args: &[State], to: State) -> Option<Lit> {
        self.block(symbol).keyed(args, to)
    }

    /// Every transition that is not implied, with its variable.
    pub fn transitions(&self) -> impl Iterator<Item = (Transition, Lit)> {
        self.rows().flat_map(move |(symbol, args)| {
            State::all(self.question.states)
                .map(move |to| (Transition { symbol, args: args.to_vec(), to }, self.block(symbol).listed(&args, to)))
        })
    }

    fn rows(&self) -> impl Iterator<Item = (Symbol, super::tuples::Tuple)> {
        let inner = self.question.inner_states();
        self.symbols
            .iter()
            .flat_map(move |&symbol| self.question.rows(symbol, inner).iter().map(move |args| (symbol, args)))
    }

    /// `None` where every rule is selected everywhere. `place` is the rule's place in the question.
    pub fn selected(&self, place: usize, state: State) -> Option<Lit> {
        self.selection.get(place).map(|block| block.at(state))
    }

    /// Each state is entered by a row over smaller states, and some state is final.
    pub fn every_state_is_reachable(&self, output: &mut dyn ClauseOutput) {
        let rows = rows::ordered(&self.question, self.question.states - 1);
        let enters = |row: usize, state| self.block(rows[row].symbol).listed(&rows[row].args, state);
        for state in State::all(self.question.states) {
            output.add(
                &(0..rows::count(&self.question, state.index())).map(|row| enters(row, state)).collect::<Vec<_>>(),
            );
        }
        if let Some(finals) = self.finals {
            output.add(&State::all(self.question.states).map(|state| finals.at(state)).collect::<Vec<_>>());
        }
        // Sorted by first row: entered(q,j) → entered(q,j-1) ∨ row j enters q; row j enters q+1 → entered(q,j).
        for (state, entered) in self.entered.iter().enumerate() {
            for row in 0..rows::count(&self.question, state) {
                let earlier = row.checked_sub(1).map(|earlier| entered.at(earlier));
                output.add(
                    &[!entered.at(row), enters(row, State::new(state))].into_iter().chain(earlier).collect::<Vec<_>>(),
                );
                output.add(&[!enters(row, State::new(state + 1)), entered.at(row)]);
            }
        }
    }

    /// The automaton that an assignment spells out.
    pub fn read(&self, mut is_true: impl FnMut(Lit) -> bool) -> AutomatonClaim {
        let Question { states, ref rules, method, .. } = self.question;
        let mut transitions = Vec::new();
        for (symbol, args) in self.rows() {
            let targets = State::all(states).filter(|&to| is_true(self.block(symbol).listed(&args, to)));
            transitions.extend(targets.map(|to| Transition { symbol, args: args.to_vec(), to }));
        }
        let mut chosen =
            |block: &Block| State::all(states).filter(|&state| is_true(block.at(state))).collect::<StateSet>();
        let finals = self.finals.as_ref().map_or(StateSet::single(State::new(states - 1)), &mut chosen);
        let selection = (method == Method::Weak).then(|| self.selection.iter().map(chosen).collect());
        let automaton = Automaton { states, finals, has_sink: self.finals.is_none(), transitions };
        AutomatonClaim { automaton, rules: rules.clone(), selection, given: self.question.term.clone() }
    }
}
