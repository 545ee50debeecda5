//! A loop, as a chain of terms.

use super::escape;
use crate::proof::looping::{Loop, Path};
use crate::rewriting::System;

pub fn graph(system: &System, looping: &Loop) -> String {
    let chain = |path: Path, prefix: char| {
        let terms = std::iter::once(path.start).chain(path.steps.iter().map(|step| &step.result));
        let label = |term| escape(&system.term_text(term, &looping.variables));
        let nodes = terms
            .enumerate()
            .map(|(id, term)| format!("  {prefix}{id} [shape=box, style=rounded, label=<{}>];\n", label(term)));
        let edges = path
            .steps
            .iter()
            .enumerate()
            .map(|(id, step)| format!("  {prefix}{id} -> {prefix}{} [label=\" rule {}\"];\n", id + 1, step.rule));
        let back = format!(
            "  {prefix}{} -> n0 [style=dashed, constraint={}, label=\" contains an instance of\"];\n",
            path.steps.len(),
            prefix != 'n'
        );
        nodes.chain(edges).chain([back]).collect::<String>()
    };
    looping.path_in().map(|path| chain(path, 'm')).unwrap_or_default() + &chain(looping.path(), 'n')
}
