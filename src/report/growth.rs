//! A chart, in SVG, of how terms grow as they are rewritten.

use super::chart::{self, COLOURS, HEIGHT, LEFT, PAGE, TOP, WIDTH, label};
use crate::rewriting::step::Rewriter;
use crate::rewriting::{Ground, Strategy, System};
use std::sync::Arc;

/// About two for each point of the chart's width.
const STEPS: usize = 1000;
/// For one term, so that a chart of a hundred takes seconds at most.
const MAX_NODES: usize = 1_000_000;
/// What fits beside the chart.
const LEGEND_CHARACTERS: usize = 48;

/// The decimal logarithm of the symbols after each step, for as long as they can be counted.
fn sizes(system: &System, term: &Ground, strategy: Strategy) -> Vec<f64> {
    let (mut rewriter, mut next) = (Rewriter::new(system, system.usable_rules(), term.dag.clone()), Some(term.root));
    let mut sizes = Vec::new();
    while let Some(node) = next.filter(|&node| {
        sizes.len() <= STEPS && rewriter.dag.size(node) < u64::MAX && rewriter.dag.node_count() < MAX_NODES
    }) {
        sizes.push((rewriter.dag.size(node) as f64).log10());
        next = rewriter.step(node, strategy, |_, _| true).map(|step| step.result);
    }
    sizes
}

/// The first few terms are named in a legend, and each when the pointer is on its line.
pub fn svg(terms: &[(Arc<System>, Ground)], strategy: Strategy) -> String {
    let series: Vec<Vec<f64>> = terms.iter().map(|(system, term)| sizes(system, term, strategy)).collect();
    let decades = series.iter().flatten().fold(1.0, |most: f64, &size| most.max(size)).ceil();
    let x = |step: usize| LEFT + WIDTH * step as f64 / STEPS as f64;
    let y = |size: f64| TOP + HEIGHT * (1.0 - size / decades);
    let title = if terms.is_empty() { "No term is unknown" } else { "Symbols in the unknown terms" };
    let mut body = chart::title(title);
    for decade in 0..=decades as u32 {
        let value = if decade < 5 { 10u32.pow(decade).to_string() } else { format!("1e{decade}") };
        body += &chart::level(y(decade.into()), &value);
    }
    body.extend((0..=STEPS).step_by(STEPS / 5).map(|step| chart::tick(x(step), &step.to_string())));
    body += &chart::caption(&format!("leftmost {strategy} steps"));
    for (place, ((system, term), sizes)) in terms.iter().zip(&series).enumerate() {
        let (name, colour) = (system.readable(term), COLOURS.get(place).unwrap_or(&"#999999"));
        body += &chart::line(sizes.iter().enumerate().map(|(step, &size)| (x(step), y(size))), colour, &name);
        if place < COLOURS.len() {
            let short: String =
                name.chars().take(LEGEND_CHARACTERS).chain(name.chars().nth(LEGEND_CHARACTERS).map(|_| '…')).collect();
            body += &label(LEFT + WIDTH + 16.0, TOP + 10.0 + 18.0 * place as f64, "start", colour, &short);
        }
    }
    chart::page(PAGE, &body)
}
