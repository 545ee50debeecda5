//! A proof by processors: its dependency graph, with a frame around each component. With no pairs, it is a tree of its steps.

use super::escape;
use crate::certificate::processors::{Item, NO_STEPS, Section, members, nodes, sections};
use crate::proof::Budget;
use crate::proof::termination::{MAX_WORK, Problem, Proof, Step, graph};
use crate::rewriting::System;
use crate::wording::counted;
use std::collections::BTreeSet;
use std::fmt::Write;

const BREAK: &str = "<br align=\"left\"/>";
const COMPONENT_COLOUR: &str = "#a6cee3";
/// Past these, Graphviz takes minutes and the picture is a blot. Then a component is one node.
const MAX_PAIRS: usize = 150;
const MAX_EDGES: usize = 400;
/// In one box, and in one of its lines.
const MAX_LINES: usize = 40;
const MAX_CHARACTERS: usize = 120;

/// The lines of a box, cut down to what a picture can hold.
fn label(lines: impl IntoIterator<Item = String>) -> String {
    let mut lines = lines.into_iter();
    let line = |line: String| {
        let more = if line.chars().nth(MAX_CHARACTERS).is_some() { "…" } else { "" };
        format!("{}{more}{BREAK}", escape(&String::from_iter(line.chars().take(MAX_CHARACTERS))))
    };
    let shown: String = lines.by_ref().take(MAX_LINES).map(line).collect();
    match lines.count() {
        0 => shown,
        more => format!("{shown}and {}{BREAK}", counted(more, "more line")),
    }
}

fn heading(section: &Section) -> String {
    format!("step {}: {}", section.number, section.title)
}

pub fn graph(system: &System, proof: &Proof) -> String {
    let nodes = nodes(system, proof);
    let sections = sections(system, &nodes);
    let with_pairs = sections.iter().filter(|section| *section.step == Step::Pairs && !section.left[0].0.is_solved());
    let graphs: String = with_pairs.map(|section| dependencies(section, &sections[section.number..])).collect();
    if !graphs.is_empty() {
        return format!(
            "{graphs}  steps [shape=box, style=rounded, label=<{}>];\n",
            label(sections.iter().map(heading))
        );
    }
    let step = |section: &Section| {
        let (number, items) = (section.number, label(section.items.iter().flat_map(Item::lines)));
        let next = section.left.iter().filter_map(|&(_, next)| next).map(|next| format!("  s{number} -> s{next};\n"));
        let label = format!("<b>{}</b>{BREAK}{items}", escape(&heading(section)));
        format!(
            "  s{number} [shape=box, style=rounded, fontname=Courier, label=<{label}>];\n{}",
            String::from_iter(next)
        )
    };
    let empty = sections.is_empty().then(|| format!("  steps [shape=box, label=<steps: {NO_STEPS}>];\n"));
    sections.iter().map(step).chain(empty).collect()
}

/// Of the pairs that `section` makes.
fn dependencies(section: &Section, later: &[Section]) -> String {
    let (problem, id) = (section.left[0].0, section.number);
    let pairs = problem.pairs.as_deref().unwrap_or_default();
    let Ok(edges) = graph::edges(problem, &Budget::of(MAX_WORK)) else { return String::new() };
    let is_small = pairs.len() <= MAX_PAIRS && edges.iter().map(Vec::len).sum::<usize>() <= MAX_EDGES;
    let (mut text, mut node_of) = (String::new(), vec![None; pairs.len()]);
    for graph::Component { pairs: places, has_cycle } in graph::components(&edges) {
        let mut boxes = String::new();
        for group in places.chunks(if is_small { 1 } else { places.len() }).filter(|_| is_small || has_cycle) {
            group.iter().for_each(|&place| node_of[place] = Some(group[0]));
            let lines = group.iter().map(|&at| format!("({}) {}", pairs[at].number, section.printer.rule(&pairs[at])));
            let colour = if has_cycle { COMPONENT_COLOUR } else { "#eeeeee" };
            let style = format!("shape=box, style=\"rounded,filled\", fillcolor=\"{colour}\"");
            _ = writeln!(boxes, "  p{id}_{} [{style}, label=<{}>];", group[0], label(lines));
        }
        if !has_cycle {
            text += &boxes;
            continue;
        }
        let component = problem.with_pairs(places.iter().map(|&at| pairs[at].clone()).collect());
        let own_step =
            later.iter().find(|other| *other.step != Step::Graph && has_same_pairs(other.problem, &component));
        let title = label(std::iter::once(format!("component: {}", members(&component))).chain(own_step.map(heading)));
        _ = writeln!(
            text,
            "  subgraph cluster_{id}_{} {{\n  label=<{title}>; color=\"#888888\";\n{boxes}  }}",
            places[0]
        );
    }
    let all = edges.iter().enumerate().flat_map(|(from, next)| next.iter().map(move |&to| (from, to)));
    let drawn = BTreeSet::from_iter(all.filter_map(|(from, to)| node_of[from].zip(node_of[to])));
    text.extend(drawn.into_iter().map(|(from, to)| format!("  p{id}_{from} -> p{id}_{to};\n")));
    let hidden = node_of.iter().filter(|node| node.is_none()).count();
    text.extend(
        (hidden > 0)
            .then(|| format!("  rest{id} [shape=plain, label=<and {} on no cycle>];\n", counted(hidden, "pair"))),
    );
    text
}

fn has_same_pairs(one: &Problem, other: &Problem) -> bool {
    one.pairs.iter().flatten().map(|pair| pair.number).eq(other.pairs.iter().flatten().map(|pair| pair.number))
}
