//! The accepted term, with its subterms shared and coloured by the states of its run.

use super::{Painter, escape};
use crate::automaton::State;
use crate::automaton::StateSet;
use crate::rewriting::Node;

impl Painter<'_> {
    pub fn term(&self, root: Node) -> String {
        let dag = &self.shortest.dag;
        let mut text = String::new();
        let mut has_application = false;
        for node in dag.subterms(root) {
            let holders =
                State::all(self.claim.automaton.states).filter(|&state| self.shortest.of_state[state] == Some(node));
            let states: StateSet = holders.collect();
            let main_state =
                (states & self.claim.automaton.finals).iter().chain(states.iter()).next().unwrap_or(State::FIRST);
            let (name, id) = (escape(self.system.signature.name(dag.symbol(node))), node.index());
            let label = format!("{name} <font point-size=\"10\">→ {states}</font>");
            text += &format!(
                "  n{id} [shape=box, style=\"rounded,filled\", height=0.3, width=0.5, fillcolor=\"{}\", label=<{label}>];\n",
                self.colour(main_state)
            );
            let is_application = self.system.is_application(dag.symbol(node));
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
        format!(
            "  subgraph cluster_term {{\n  label=<shortest accepted term{key}>; color=white; sortv=2;\n{text}  }}\n"
        )
    }
}
