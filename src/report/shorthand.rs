//! What a page says once instead of many times: a repeated subterm, and the state that most transitions lead to.

use crate::automaton::{Automaton, State, StateSet};
use crate::encoding::tuples::Tuples;
use crate::rewriting::notation::View;
use crate::rewriting::{Ground, Node, Symbol, System};
use std::collections::BTreeMap;

/// Symbols. Such a term is taken in at a glance, and names would only hide it.
const SMALL_TERM: u64 = 21;
/// Symbols. A name is no shorter than a smaller subterm.
const LEAST_NAMED: u64 = 3;
/// Fewer entries take less room than the sentence that would replace them.
const LEAST_DEFAULTED: usize = 8;

/// Names for the repeated subterms of a large term.
pub struct Names<'a> {
    pub term: &'a Ground,
    /// Children first.
    pub of_node: BTreeMap<Node, String>,
}

impl<'a> Names<'a> {
    pub fn new(system: &System, term: &'a Ground) -> Self {
        let uses = term.dag.uses(term.root);
        let deserves_name =
            |node: &Node| term.size() > SMALL_TERM && term.dag.size(*node) >= LEAST_NAMED && uses.get(node) > Some(&1);
        let named = term.subterms().into_iter().filter(deserves_name);
        Self { term, of_node: named.zip(system.signature.unused_names("t")).collect() }
    }

    pub fn view(&self, node: Node, is_spelled_out: bool) -> View<Node> {
        match self.of_node.get(&node) {
            Some(name) if !is_spelled_out => View::Text(name.clone()),
            _ => View::App(self.term.dag.symbol(node), self.term.dag.args(node).to_vec()),
        }
    }
}

/// An automaton's transitions, without those that only name a catch-all state.
pub struct Transitions {
    /// One with no targets is an exception to its symbol's default.
    pub rows: Vec<(Symbol, Vec<State>, StateSet)>,
    /// The state that a symbol leads to from all other states but the sink, and how many rows that stands for.
    pub defaults: Vec<(Symbol, State, usize)>,
}

impl Transitions {
    pub fn new(automaton: &Automaton) -> Self {
        let inner = Vec::from_iter(State::all(automaton.states).filter(|&state| Some(state) != automaton.sink()));
        let (mut rows, mut defaults) = (Vec::new(), Vec::new());
        for listed in automaton.rows().chunk_by(|one, other| one.0 == other.0) {
            let (symbol, choices) = (listed[0].0, Tuples::new(listed[0].1.len(), inner.len(), None));
            let only = |state| listed.iter().filter(|(.., targets)| *targets == StateSet::single(state)).count();
            let commonest = State::all(automaton.states).map(|state| (only(state), state)).max();
            let is_most = |&(count, _): &(usize, State)| count >= LEAST_DEFAULTED && 2 * count as u64 > choices.count();
            let Some((count, state)) = commonest.filter(is_most) else {
                rows.extend(listed.iter().map(|&(_, args, targets)| (symbol, args.to_vec(), targets)));
                continue;
            };
            let by_args = BTreeMap::from_iter(listed.iter().map(|&(_, args, targets)| (args, targets)));
            for choice in choices.iter() {
                let args: Vec<State> = choice.iter().map(|&place| inner[place]).collect();
                let targets = by_args.get(&args[..]).copied().unwrap_or_default();
                rows.extend((targets != StateSet::single(state)).then_some((symbol, args, targets)));
            }
            defaults.push((symbol, state, count));
        }
        Self { rows, defaults }
    }
}
