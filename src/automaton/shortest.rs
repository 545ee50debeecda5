//! A term with the fewest symbols for each state, by Knuth's generalisation of Dijkstra's algorithm (1977).

use super::{Automaton, StateSet};
use crate::automaton::State;
use crate::rewriting::{Dag, Node};

#[derive(Clone, Debug)]
pub struct ShortestTerms {
    pub dag: Dag,
    /// `None` for a state that no term reaches.
    pub of_state: Vec<Option<Node>>,
}

impl ShortestTerms {
    /// The sink's implied transitions only lengthen a term that has reached it, so they play no part.
    pub fn new(automaton: &Automaton) -> Self {
        let mut dag = Dag::default();
        let mut of_state: Vec<Option<Node>> = vec![None; automaton.states];
        loop {
            let unsettled = automaton.transitions.iter().filter(|transition| of_state[transition.to].is_none());
            let ready = unsettled.filter_map(|transition| {
                let args: Vec<Node> = transition.args.iter().map(|&state| of_state[state]).collect::<Option<_>>()?;
                Some((transition, args))
            });
            let size = |args: &[Node]| args.iter().fold(0u64, |size, &arg| size.saturating_add(dag.size(arg)));
            let Some((transition, args)) = ready.min_by_key(|(_, args)| size(args)) else {
                return Self { dag, of_state };
            };
            of_state[transition.to] = Some(dag.add(transition.symbol, &args));
        }
    }

    pub fn reachable(&self) -> StateSet {
        State::all(self.of_state.len()).filter(|&state| self.of_state[state].is_some()).collect()
    }

    pub fn among(&self, states: StateSet) -> Option<Node> {
        states.iter().filter_map(|state| self.of_state[state]).min_by_key(|&node| self.dag.size(node))
    }
}
