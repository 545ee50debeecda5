//! What the charts in SVG share.

use crate::wording::printable;
use quick_xml::escape::escape;

pub const COLOURS: [&str; 10] =
    ["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#7f7f7f", "#bcbd22", "#17becf"];
/// The plot's place and size, in pixels, with room for the axes' labels.
pub const LEFT: f64 = 70.0;
pub const TOP: f64 = 40.0;
pub const WIDTH: f64 = 520.0;
pub const HEIGHT: f64 = 340.0;
/// Of the whole picture, unless its legend needs more.
pub const PAGE: [f64; 2] = [920.0, 430.0];

pub fn label(x: f64, y: f64, anchor: &str, colour: &str, text: &str) -> String {
    let text = printable(text);
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{}</text>\n", escape(&text))
}

pub fn title(text: &str) -> String {
    label(LEFT, TOP - 16.0, "start", "black", text)
}

/// A line across the plot, with its value on the left.
pub fn level(y: f64, value: &str) -> String {
    format!("<path d=\"M{LEFT} {y:.1}h{WIDTH}\" stroke=\"#dddddd\"/>\n")
        + &label(LEFT - 8.0, y + 4.0, "end", "black", value)
}

/// A value below the plot.
pub fn tick(x: f64, value: &str) -> String {
    label(x, TOP + HEIGHT + 18.0, "middle", "black", value)
}

/// What the values below the plot mean.
pub fn caption(text: &str) -> String {
    label(LEFT + WIDTH / 2.0, TOP + HEIGHT + 38.0, "middle", "black", text)
}

/// It shows its name when the pointer is on it.
pub fn line(points: impl Iterator<Item = (f64, f64)>, colour: &str, name: &str) -> String {
    let (points, name): (String, _) = (points.map(|(x, y)| format!("{x:.1},{y:.1} ")).collect(), printable(name));
    format!(
        "<polyline fill=\"none\" stroke=\"{colour}\" points=\"{points}\"><title>{}</title></polyline>\n",
        escape(&name)
    )
}

pub fn page([width, height]: [f64; 2], body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" font-family=\"Helvetica, sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}
