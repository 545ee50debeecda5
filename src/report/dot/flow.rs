//! A flow proof: its classes and its fixed point as tables, and its term.

use super::painter::FINAL_COLOUR;
use super::{Picture, escape, term};
use crate::certificate::classes::Description;
use crate::proof::flow::FlowClaim;
use crate::rewriting::System;

const WAITING_COLOUR: &str = "#a6cee3";
const ACTIVE_COLOUR: &str = "#fdbf6f";
/// So that a table stays about as wide as a page.
const PARTS_PER_LINE: usize = 8;

pub fn graph(system: &System, claim: &FlowClaim, picture: Picture) -> String {
    let classes = (picture != Picture::Term).then(|| tables(&Description::new(system, claim)));
    let term = (picture != Picture::Automaton)
        .then(|| term::graph(system, &claim.term, "the term", |_| (String::new(), WAITING_COLOUR)));
    classes.into_iter().chain(term).collect()
}

fn tables(description: &Description) -> String {
    const BREAK: &str = "<br align=\"left\"/>";
    let row = |class| {
        let colour = match description.is_active(class) {
            _ if description.has_no_normal_form(class) => FINAL_COLOUR,
            true => ACTIVE_COLOUR,
            false => WAITING_COLOUR,
        };
        let parts: Vec<String> = description.parts[class].iter().map(|&part| escape(&description.part(part))).collect();
        let parts: String = parts.chunks(PARTS_PER_LINE).map(|line| line.join("  |  ") + BREAK).collect();
        let example = escape(&description.example(class).unwrap_or("…".into()));
        format!(
            "    <tr><td bgcolor=\"{colour}\">{class}</td><td align=\"left\">{parts}</td><td align=\"left\">{example} </td></tr>\n"
        )
    };
    let rows: String = description.classes().map(row).collect();
    let findings: String = description.findings().iter().map(|finding| escape(finding) + BREAK).collect();
    format!(
        "  subgraph cluster_classes {{\n  label=<classes<br/><font point-size=\"10\">blue: waiting, orange: active, red: no normal form</font>>; color=white; sortv=1;\n  \
         classes [shape=plain, label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"3\" color=\"#cccccc\">\n    \
         <tr><td><i>class</i></td><td><i>made of</i></td><td><i>such as</i></td></tr>\n{rows}    \
         <tr><td colspan=\"3\" align=\"left\">{findings} </td></tr>\n  </table>>];\n  }}\n"
    )
}
