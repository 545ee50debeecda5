//! A loop, as a chain of terms.

use super::escape;
use crate::index::Numbered;
use crate::proof::looping::Loop;
use crate::rewriting::System;

pub fn graph(system: &System, looping: &Loop) -> String {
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
