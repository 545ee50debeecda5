//! Pictures, through Graphviz: the automaton, and the term with its subterms shared.

use super::text;
use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{State, StateSet};
use crate::error::{Error, Result};
use crate::index::{Numbered, numbered};
use crate::proof::automaton::AutomatonClaim;
use crate::proof::looping::Loop;
use crate::proof::{Certificate, Claim};
use crate::rewriting::notation::View;
use crate::rewriting::{Node, RuleId, System};
use crate::wording::excerpt;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;

const COLOURS: [&str; 12] = [
    "#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#ffff99", "#8dd3c7", "#fccde5", "#d9c8a9", "#80b1d3", "#bcd35f",
    "#e6ab8e", "#c7c7e8",
];
const FINAL_COLOUR: &str = "#fb6a5a";
/// Longer terms would make a picture all label.
const LABEL_SYMBOLS: u64 = 25;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Picture {
    /// The two side by side
    Both,
    /// The transitions, as a table with a colour for each state
    Automaton,
    /// The term with its subterms shared, coloured by the states of its run
    Term,
}

/// For Graphviz's HTML-like labels. A backslash would start one of its own escapes.
fn escape(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c == '\\' {
                r"\\".into()
            } else if "<>&\"'[]".contains(c) {
                format!("&#{};", c as u32)
            } else {
                c.to_string()
            }
        })
        .collect()
}

pub fn write(certificate: &Certificate, picture: Picture) -> String {
    let system = &**certificate.system();
    let rules = certificate
        .claim()
        .rules_used()
        .into_iter()
        .map(|rule| escape(&system.rule_text(rule).replacen(" -> ", " → ", 1)));
    let title = format!("<b>{}</b><br/>{}<br/> ", rules.collect::<Vec<_>>().join("<br/>"), text::summary(certificate));
    let body = match certificate.claim() {
        Claim::Loop(looping) => loop_graph(system, looping),
        Claim::Automaton(claim) => {
            let term = claim.term();
            let (shortest, term) = (ShortestTerms::new(&claim.automaton), term.root);
            let painter = Painter { system, claim, shortest: &shortest };
            let automaton = (picture != Picture::Term).then(|| painter.automaton());
            automaton.into_iter().chain((picture != Picture::Automaton).then(|| painter.term(term))).collect()
        }
    };
    format!(
        "digraph proof {{\n  graph [label=<{title}>, labelloc=t, fontname=Helvetica, bgcolor=white, pad=0.2, pack=20, packmode=\"array_ut2\", nodesep=0.35, ranksep=0.22];\n  \
         node [fontname=Helvetica, fontsize=12];\n  edge [fontname=Helvetica, fontsize=10, arrowsize=0.6];\n{body}}}\n"
    )
}

struct Painter<'a> {
    system: &'a System,
    claim: &'a AutomatonClaim,
    shortest: &'a ShortestTerms,
}

impl Painter<'_> {
    fn colour(&self, state: State) -> &'static str {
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

    fn chip(&self, state: State) -> String {
        format!("<td bgcolor=\"{}\" width=\"18\">{}</td>", self.colour(state), state.number())
    }

    fn chips(&self, states: StateSet) -> String {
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
    fn label(&self, node: Option<Node>) -> String {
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

    /// A hypergraph with a hundred edges is unreadable, so the transitions are a table.
    fn automaton(&self) -> String {
        let automaton = &self.claim.automaton;
        let rows = automaton.rows();
        let row = |cells: String| format!("    <tr>{cells}</tr>\n");
        let note = |text: String| format!("<td align=\"left\">{text} </td>");
        let table = |rows: String| {
            format!(
                "<td><table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"3\" color=\"#cccccc\">\n{rows}    </table></td>"
            )
        };
        let inner = StateSet::first(automaton.states) - automaton.sink().into_iter().collect();
        let mut tables = Vec::new();

        if let Some(&(application, ..)) = rows.iter().find(|&&(symbol, ..)| self.system.is_application(symbol)) {
            let targets = |args: [State; 2]| {
                rows.iter().find(|row| row.0 == application && row.1 == args).map_or(StateSet::EMPTY, |row| row.2)
            };
            let header = row(format!("<td>@</td>{}", inner.iter().map(|state| self.chip(state)).collect::<String>()));
            let line = |function| {
                row(self.chip(function)
                    + &inner.iter().map(|argument| self.chips(targets([function, argument]))).collect::<String>())
            };
            tables.push(header + &inner.iter().map(line).collect::<String>());
        }
        let listed = |state: State| {
            let entering = rows
                .iter()
                .filter(|&&(symbol, _, targets)| targets.contains(state) && !self.system.is_application(symbol));
            let spelled = entering.map(|&(symbol, args, _)| {
                escape(self.system.signature.name(symbol))
                    + &if args.is_empty() { String::new() } else { format!("({})", numbered(args, ",")) }
            });
            spelled
                .collect::<Vec<_>>()
                .chunks(6)
                .map(|line| line.join("  "))
                .collect::<Vec<_>>()
                .join("<br align=\"left\"/>")
        };
        let remarks = |state: State| {
            let selected: Vec<RuleId> = self
                .claim
                .selected_rules()
                .filter(|(_, states)| states.contains(state))
                .map(|(rule, _)| rule)
                .collect();
            let role = automaton
                .finals
                .contains(state)
                .then(|| if automaton.has_sink { "final, sink" } else { "final" }.to_string());
            let selects = (self.claim.selection.is_some() && !selected.is_empty())
                .then(|| format!("selects rule {}", numbered(selected, ", ")));
            role.into_iter().chain(selects).collect::<Vec<_>>().join("; ")
        };
        let other =
            if self.system.notation == crate::rewriting::Notation::Combinator { "constant" } else { "entered by" };
        let header = row(["state", other, "shortest term", " "].map(|title| note(format!("<i>{title}</i>"))).concat());
        let line = |state| {
            row(self.chip(state)
                + &note(listed(state))
                + &note(self.label(self.shortest.of_state[state]))
                + &note(remarks(state)))
        };
        tables.push(header + &State::all(automaton.states).map(line).collect::<String>());

        let key = if tables.len() > 1 {
            "row: function, column: argument; &#91;q&#93; is the term of state q"
        } else {
            "&#91;q&#93; is the term of state q"
        };
        let tables: String = tables.into_iter().map(|rows| row(table(rows))).collect();
        format!(
            "  subgraph cluster_automaton {{\n  label=<transitions<br/><font point-size=\"10\">{key}</font>>; color=white; sortv=1;\n  automaton [shape=plain, label=<<table border=\"0\" cellspacing=\"6\">\n{tables}  </table>>];\n  }}\n"
        )
    }

    fn term(&self, root: Node) -> String {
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

fn loop_graph(system: &System, looping: &Loop) -> String {
    let terms = std::iter::once(&looping.start).chain(looping.steps.iter().map(|step| &step.result));
    let nodes = terms.enumerate().map(|(id, term)| {
        format!(
            "  n{id} [shape=box, style=rounded, label=<{}>];\n",
            escape(&system.term_text(term, &looping.variables))
        )
    });
    let edges = looping
        .steps
        .iter()
        .enumerate()
        .map(|(id, step)| format!("  n{id} -> n{} [label=\" rule {}\"];\n", id + 1, step.rule.number()));
    let back = format!(
        "  n{} -> n0 [style=dashed, constraint=false, label=\" contains an instance of\"];\n",
        looping.steps.len()
    );
    nodes.chain(edges).chain([back]).collect()
}

pub fn find_graphviz() -> Result<PathBuf> {
    which::which("dot").map_err(|_| {
        Error::Program("SVG needs Graphviz's `dot`, which is not on PATH; `--format dot` needs nothing".into())
    })
}

pub fn svg(graph: &str) -> Result<String> {
    let failed = |cause: String| Error::Program(format!("Graphviz failed: {cause}"));
    let program = find_graphviz()?;
    let run = || {
        let mut input = tempfile::tempfile()?;
        input.write_all(graph.as_bytes())?;
        input.rewind()?;
        Command::new(program).arg("-Tsvg").stdin(input).output()
    };
    let output = run().map_err(|error| failed(error.to_string()))?;
    if !output.status.success() {
        return Err(failed(excerpt(&String::from_utf8_lossy(&output.stderr))));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
