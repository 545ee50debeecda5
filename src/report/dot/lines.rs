//! An argument as a chain of boxes, one for each lemma or block.

use super::escape;
use crate::certificate::Line;

pub fn graph(lines: Vec<Line>) -> String {
    let line = |Line { depth, name, text, .. }: &Line| {
        format!("{}<i>{name}</i>: {}<br align=\"left\"/>", "    ".repeat(*depth), escape(text))
    };
    let paragraph = |(id, lines): (usize, &[Line])| {
        let edge = id.checked_sub(1).map_or(String::new(), |earlier| format!("  n{earlier} -> n{id};\n"));
        format!("  n{id} [shape=box, style=rounded, label=<{}>];\n{edge}", lines.iter().map(line).collect::<String>())
    };
    lines.split(|line| line.name.is_empty()).filter(|lines| !lines.is_empty()).enumerate().map(paragraph).collect()
}
