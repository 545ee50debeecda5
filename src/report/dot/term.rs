//! The accepted term, with its subterms shared and coloured by the states of its run.

use super::{Painter, escape};
use crate::automaton::{State, StateSet};
use crate::rewriting::{Ground, Node, System};

impl Painter<'_> {
    pub fn term(&self, term: &Ground) -> String {
        let (automaton, mut runs) = (&self.claim.automaton, Vec::new());
        let is_given = self.claim.given.is_some();
        automaton.accepts(&term.dag, term.root, &mut runs);
        graph(self.system, term, if is_given { "the term" } else { "shortest accepted term" }, |node| {
            let holders = State::all(automaton.states).filter(|&state| self.shortest.of_state[state] == Some(node));
            let states: StateSet = if is_given { runs[node.index()] } else { holders.collect() };
            let main_state = (states & automaton.finals).iter().chain(states.iter()).next().unwrap_or(State::FIRST);
            (format!(" <font point-size=\"10\">→ {states}</font>"), self.colour(main_state))
        })
    }
}

/// `paint` gives a subterm's remark and its colour.
pub fn graph(
    system: &System,
    Ground { dag, root }: &Ground,
    title: &str,
    paint: impl Fn(Node) -> (String, &'static str),
) -> String {
    let mut text = String::new();
    let mut has_application = false;
    for node in dag.subterms(*root) {
        let (name, id, (remark, colour)) = (escape(system.signature.name(dag.symbol(node))), node.index(), paint(node));
        text += &format!(
            "  n{id} [shape=box, style=\"rounded,filled\", height=0.3, width=0.5, fillcolor=\"{colour}\", label=<{name}{remark}>];\n"
        );
        let is_application = system.is_application(dag.symbol(node));
        has_application |= is_application;
        for (index, arg) in dag.args(node).iter().enumerate() {
            let style = match index {
                0 if is_application => "penwidth=1.8".into(),
                _ if is_application => "style=dashed, color=\"#555555\"".into(),
                _ if dag.args(node).len() == 1 => String::new(),
                _ => format!("label=\" {}\"", index + 1),
            };
            text += &format!("  n{id} -> n{} [{style}];\n", arg.index());
        }
    }
    let key =
        if has_application { "<br/><font point-size=\"10\">solid: function, dashed: argument</font>" } else { "" };
    format!("  subgraph cluster_term {{\n  label=<{title}{key}>; color=white; sortv=2;\n{text}  }}\n")
}
