//! The transitions. A hypergraph with a hundred edges is unreadable, so they are tables.

use super::{Painter, escape};
use crate::automaton::{State, StateSet};
use crate::index::numbered;
use crate::rewriting::Notation;

/// So that a table stays about as wide as a page.
const ROWS_PER_LINE: usize = 6;

fn row(cells: String) -> String {
    format!("    <tr>{cells}</tr>\n")
}

fn note(text: String) -> String {
    format!("<td align=\"left\">{text} </td>")
}

fn table(rows: String) -> String {
    format!(
        "<td><table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"3\" color=\"#cccccc\">\n{rows}    </table></td>"
    )
}

impl Painter<'_> {
    pub fn automaton(&self) -> String {
        let applications = self.application_rows();
        let axes = if applications.is_some() { "row: function, column: argument; " } else { "" };
        let tables: String = applications.into_iter().chain([self.state_rows()]).map(|rows| row(table(rows))).collect();
        format!(
            "  subgraph cluster_automaton {{\n  label=<transitions<br/><font point-size=\"10\">{axes}&#91;q&#93; is the term of state q</font>>; color=white; sortv=1;\n  automaton [shape=plain, label=<<table border=\"0\" cellspacing=\"6\">\n{tables}  </table>>];\n  }}\n"
        )
    }

    fn application_rows(&self) -> Option<String> {
        let automaton = &self.claim.automaton;
        let mut rows = automaton.rows();
        rows.retain(|&(symbol, ..)| self.system.is_application(symbol));
        let inner = StateSet::first(automaton.states) - automaton.sink().into_iter().collect();
        let targets = |args: [State; 2]| rows.iter().find(|row| row.1 == args).map_or(StateSet::EMPTY, |row| row.2);
        let header = row(format!("<td>@</td>{}", inner.iter().map(|state| self.chip(state)).collect::<String>()));
        let line = |function| {
            let cells: String = inner.iter().map(|argument| self.chips(targets([function, argument]))).collect();
            row(self.chip(function) + &cells)
        };
        (!rows.is_empty()).then(|| header + &inner.iter().map(line).collect::<String>())
    }

    fn state_rows(&self) -> String {
        let other = if self.system.notation == Notation::Combinator { "constant" } else { "entered by" };
        let header = row(["state", other, "shortest term", " "].map(|title| note(format!("<i>{title}</i>"))).concat());
        let line = |state| {
            let notes = [self.entering(state), self.label(self.shortest.of_state[state]), self.remarks(state)];
            row(self.chip(state) + &notes.map(note).concat())
        };
        header + &State::all(self.claim.automaton.states).map(line).collect::<String>()
    }

    fn entering(&self, state: State) -> String {
        let mut spelled = Vec::new();
        for (symbol, args, targets) in self.claim.automaton.rows() {
            if targets.contains(state) && !self.system.is_application(symbol) {
                let args = if args.is_empty() { String::new() } else { format!("({})", numbered(args, ",")) };
                spelled.push(escape(self.system.signature.name(symbol)) + &args);
            }
        }
        spelled.chunks(ROWS_PER_LINE).map(|line| line.join("  ")).collect::<Vec<_>>().join("<br align=\"left\"/>")
    }

    fn remarks(&self, state: State) -> String {
        let (automaton, mut remarks) = (&self.claim.automaton, Vec::new());
        if automaton.finals.contains(state) {
            remarks.push(if automaton.has_sink { "final, sink" } else { "final" }.to_string());
        }
        let selected = self.claim.selected_rules().filter(|(_, states)| states.contains(state));
        let selected = numbered(selected.map(|(rule, _)| rule), ", ");
        if self.claim.selection.is_some() && !selected.is_empty() {
            remarks.push(format!("selects rule {selected}"));
        }
        remarks.join("; ")
    }
}
