//! A chart, in SVG, of how terms grow as they are rewritten.

use crate::rewriting::step::Rewriter;
use crate::rewriting::{Ground, Strategy, System};
use quick_xml::escape::escape;
use std::sync::Arc;

/// About two for each point of the chart's width.
const STEPS: usize = 1000;
/// For one term, so that a chart of a hundred takes seconds at most.
const MAX_NODES: usize = 1_000_000;
const COLOURS: [&str; 10] =
    ["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#7f7f7f", "#bcbd22", "#17becf"];
/// What fits beside the chart.
const LEGEND_CHARACTERS: usize = 48;
/// The plot's place and size, in pixels, with room for the axes' labels.
const LEFT: f64 = 70.0;
const TOP: f64 = 40.0;
const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 340.0;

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

fn label(x: f64, y: f64, anchor: &str, colour: &str, text: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{}</text>\n", escape(text))
}

/// The first few terms are named in a legend, and each when the pointer is on its line.
pub fn svg(terms: &[(Arc<System>, Ground)], strategy: Strategy) -> String {
    let series: Vec<Vec<f64>> = terms.iter().map(|(system, term)| sizes(system, term, strategy)).collect();
    let decades = series.iter().flatten().fold(1.0, |most: f64, &size| most.max(size)).ceil();
    let x = |step: usize| LEFT + WIDTH * step as f64 / STEPS as f64;
    let y = |size: f64| TOP + HEIGHT * (1.0 - size / decades);
    let title = if terms.is_empty() { "No term is unknown" } else { "Symbols in the unknown terms" };
    let mut body = label(LEFT, TOP - 16.0, "start", "black", title);
    for decade in 0..=decades as u32 {
        let y = y(decade.into());
        body += &format!("<path d=\"M{LEFT} {y:.1}h{WIDTH}\" stroke=\"#dddddd\"/>\n");
        body += &label(
            LEFT - 8.0,
            y + 4.0,
            "end",
            "black",
            &if decade < 5 { 10u32.pow(decade).to_string() } else { format!("1e{decade}") },
        );
    }
    body.extend(
        (0..=STEPS)
            .step_by(STEPS / 5)
            .map(|step| label(x(step), TOP + HEIGHT + 18.0, "middle", "black", &step.to_string())),
    );
    body += &label(x(STEPS / 2), TOP + HEIGHT + 38.0, "middle", "black", &format!("leftmost {strategy} steps"));
    for (place, ((system, term), sizes)) in terms.iter().zip(&series).enumerate() {
        let (name, colour) = (system.readable(term), COLOURS.get(place).unwrap_or(&"#999999"));
        let points: String =
            sizes.iter().enumerate().map(|(step, &size)| format!("{:.1},{:.1} ", x(step), y(size))).collect();
        body += &format!(
            "<polyline fill=\"none\" stroke=\"{colour}\" points=\"{points}\"><title>{}</title></polyline>\n",
            escape(&name)
        );
        if place < COLOURS.len() {
            let short: String =
                name.chars().take(LEGEND_CHARACTERS).chain(name.chars().nth(LEGEND_CHARACTERS).map(|_| '…')).collect();
            body += &label(LEFT + WIDTH + 16.0, TOP + 10.0 + 18.0 * place as f64, "start", colour, &short);
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"920\" height=\"430\" font-family=\"Helvetica, sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}
