//! The tree automaton as a data structure.

mod method;
pub mod shortest;
mod states;

use crate::rewriting::{Dag, Node, RuleId, Signature, Symbol, System};
pub use method::Method;
pub use states::{MAX_STATES, State, StateSet};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Transition {
    pub symbol: Symbol,
    pub args: Vec<State>,
    pub to: State,
}

/// A nondeterministic bottom-up tree automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    pub states: usize,
    pub finals: StateSet,
    /// The one final state is a sink: every symbol with it among its arguments leads to it.
    /// Those transitions are implied.
    pub has_sink: bool,
    pub transitions: Vec<Transition>,
}

impl Automaton {
    pub fn sink(&self) -> Option<State> {
        self.finals.iter().next().filter(|_| self.has_sink)
    }

    /// The states of a term, from its root symbol and the states of its arguments.
    pub fn step(&self, symbol: Symbol, args: &[StateSet]) -> StateSet {
        let applies = |transition: &&Transition| {
            transition.symbol == symbol && transition.args.iter().zip(args).all(|(&state, set)| set.contains(state))
        };
        let listed = self.transitions.iter().filter(applies).map(|transition| transition.to);
        let all_have_runs = args.iter().all(|set| !set.is_empty());
        let implied = self.sink().filter(|&sink| all_have_runs && args.iter().any(|set| set.contains(sink)));
        listed.chain(implied).collect()
    }

    /// `known` keeps the states of the nodes met so far, for the next call on the same `dag`.
    pub fn accepts(&self, dag: &Dag, term: Node, known: &mut Vec<StateSet>) -> bool {
        for node in dag.nodes_from(known.len()) {
            let args: Vec<StateSet> = dag.args(node).iter().map(|arg| known[arg.index()]).collect();
            known.push(self.step(dag.symbol(node), &args));
        }
        !(known[term.index()] & self.finals).is_empty()
    }

    /// The symbols of the transitions and of these rules.
    pub fn symbols(&self, system: &System, rules: &[RuleId]) -> Vec<Symbol> {
        let mut symbols = system.symbols_of(rules);
        symbols.retain(|&symbol| Some(symbol) != system.spare_constant);
        symbols.extend(self.transitions.iter().map(|transition| transition.symbol));
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// The listed transitions, grouped by symbol and arguments.
    pub fn rows(&self) -> Vec<(Symbol, &[State], StateSet)> {
        let mut rows = std::collections::BTreeMap::<_, StateSet>::new();
        for Transition { symbol, args, to } in &self.transitions {
            rows.entry((args.len(), *symbol, &args[..])).or_default().insert(*to);
        }
        rows.into_iter().map(|((_, symbol, args), targets)| (symbol, args, targets)).collect()
    }

    /// The transitions that the sink implies for these symbols.
    pub fn implied_transitions(&self, signature: &Signature, symbols: &[Symbol]) -> Result<Vec<Transition>, String> {
        let Some(sink) = self.sink() else { return Ok(Vec::new()) };
        let mut transitions = all_transitions_into(sink, self.states, signature, symbols)?;
        transitions.retain(|transition| transition.args.contains(&sink));
        Ok(transitions)
    }
}

/// One transition into `to` for each symbol and each choice of arguments below `states`.
pub fn all_transitions_into(
    to: State,
    states: usize,
    signature: &Signature,
    symbols: &[Symbol],
) -> Result<Vec<Transition>, String> {
    /// Transitions. More would make a file that no checker reads in reasonable time.
    const MAX_WRITTEN_OUT: usize = 1_000_000;
    let mut transitions = Vec::new();
    for &symbol in symbols {
        let arity = signature.arity(symbol) as u32;
        let count = states.saturating_pow(arity);
        if count > MAX_WRITTEN_OUT - transitions.len() {
            return Err(format!("writing out the sink takes more than the limit of {MAX_WRITTEN_OUT} transitions"));
        }
        let digits =
            |number: usize| (0..arity).rev().map(|place| State::new(number / states.pow(place) % states)).collect();
        transitions.extend((0..count).map(|number| Transition { symbol, args: digits(number), to }));
    }
    Ok(transitions)
}
