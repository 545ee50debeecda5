//! The colours and labels of states, which both pictures of an automaton share.

use super::escape;
use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{State, StateSet};
use crate::index::Numbered;
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::notation::View;
use crate::rewriting::{Node, System};

const COLOURS: [&str; 12] = [
    "#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#ffff99", "#8dd3c7", "#fccde5", "#d9c8a9", "#80b1d3", "#bcd35f",
    "#e6ab8e", "#c7c7e8",
];
pub const FINAL_COLOUR: &str = "#fb6a5a";
/// Longer terms would make a picture all label.
const LABEL_SYMBOLS: u64 = 25;

pub struct Painter<'a> {
    pub system: &'a System,
    pub claim: &'a AutomatonClaim,
    pub shortest: &'a ShortestTerms,
}

impl Painter<'_> {
    pub fn colour(&self, state: State) -> &'static str {
        match self.claim.automaton.finals.contains(state) {
            true => FINAL_COLOUR,
            false if self.is_commonplace(state) => "#eeeeee",
            false => COLOURS[state.index() % COLOURS.len()],
        }
    }

    /// A catch-all would drown the few transitions that matter.
    fn is_commonplace(&self, state: State) -> bool {
        let transitions = &self.claim.automaton.transitions;
        let entering = transitions.iter().filter(|transition| transition.to == state).count();
        entering > 20 && 2 * entering > transitions.len()
    }

    pub fn chip(&self, state: State) -> String {
        format!("<td bgcolor=\"{}\" width=\"18\">{}</td>", self.colour(state), state.number())
    }

    pub fn chips(&self, states: StateSet) -> String {
        if states.is_empty() {
            return "<td></td>".into();
        }
        let faint = |state: State| format!("<td width=\"18\"><font color=\"#aaaaaa\">{}</font></td>", state.number());
        let chips: String = states
            .iter()
            .map(|state| if self.is_commonplace(state) { faint(state) } else { self.chip(state) })
            .collect();
        format!(
            "<td><table border=\"0\" cellspacing=\"1\" cellpadding=\"1\" align=\"left\"><tr>{chips}</tr></table></td>"
        )
    }

    /// A long term is shown by the states whose terms are its arguments.
    pub fn label(&self, node: Option<Node>) -> String {
        let ShortestTerms { dag, of_state } = self.shortest;
        let Some(node) = node else { return "(none)".into() };
        let text = self.system.print(node, |part| match of_state.iter().position(|&term| term == Some(part)) {
            Some(state) if part != node && dag.size(node) > LABEL_SYMBOLS => {
                View::Text(format!("[{}]", State::new(state)))
            }
            _ => View::App(dag.symbol(part), dag.args(part).to_vec()),
        });
        escape(&text)
    }
}
