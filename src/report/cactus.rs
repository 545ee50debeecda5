//! A cactus plot, in SVG: how many formulas each solver solves within a given time for each.

use super::chart::{self, COLOURS, HEIGHT, LEFT, PAGE, TOP, WIDTH, label};
use crate::wording::counted;

/// Every plot holds this text.
pub const MARK: &str = "<desc>A cactus plot by neverhalt</desc>\n";
/// It marks wrong answers, so no solver has it.
const RED: &str = COLOURS[3];
/// Around the origin. They tell curves apart where colours do not.
const MARKERS: [&str; 5] = [
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "m-3-3h6v6h-6z",
    "m0-4.5l4 7h-8z",
    "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z",
    "m0 4.5l4-7h-8z",
];
/// Starting a process takes about this many seconds, so shorter times say nothing.
const SHORTEST: f64 = 0.01;
/// Of values along either axis.
const MAX_TICKS: usize = 8;
/// In pixels: the room for one value on the time axis, for a line of the legend, and for a wide character.
const TICK_WIDTH: f64 = 40.0;
const LINE_HEIGHT: f64 = 15.0;
const CHARACTER_WIDTH: f64 = 7.5;
/// A longer name goes on in the next line, since solvers' names may differ anywhere.
const LEGEND_CHARACTERS: usize = 48;

pub struct Curve {
    pub name: String,
    /// Chooses the colour and the marker.
    pub style: usize,
    /// In seconds, for each formula that was solved.
    pub times: Vec<f64>,
    pub par2: Option<f64>,
    /// How many of its answers were.
    pub wrong: usize,
}

impl Curve {
    fn colour(&self) -> &'static str {
        let mut colours = COLOURS.into_iter().filter(|&colour| colour != RED).cycle();
        if self.wrong > 0 { RED } else { colours.nth(self.style).expect("a cycle has no end") }
    }

    fn draw(&self, corners: &[(f64, f64)], marked: &[(f64, f64)]) -> String {
        let (colour, marker) = (self.colour(), MARKERS[self.style % MARKERS.len()]);
        let dashes = if self.wrong > 0 { " stroke-dasharray=\"5 4\"" } else { "" };
        let line = chart::line(corners.iter().copied(), colour, &self.name);
        let markers: String = marked.iter().map(|(x, y)| format!("M{x:.1} {y:.1}{marker}")).collect();
        format!(
            "<g stroke-width=\"1.5\"{dashes}>{line}</g>\n<path d=\"{markers}\" fill=\"none\" stroke=\"{colour}\"/>\n"
        )
    }
}

/// With the size of the page that it needs.
fn legend(curves: &[Curve]) -> (String, [f64; 2]) {
    let (left, mut y, mut body, mut widest) = (LEFT + WIDTH + 24.0, TOP + 4.0, String::new(), 0);
    let text_left = left + 36.0;
    for curve in curves {
        body += &curve.draw(&[(left, y - 4.0), (left + 28.0, y - 4.0)], &[(left + 14.0, y - 4.0)]);
        for part in curve.name.chars().collect::<Vec<_>>().chunks(LEGEND_CHARACTERS) {
            body += &label(text_left, y, "start", "black", &String::from_iter(part));
            (y, widest) = (y + LINE_HEIGHT, widest.max(part.len()));
        }
        let par2 = curve.par2.map_or("not finished".into(), |par2| format!("PAR-2 {par2:.2} s"));
        body += &label(text_left, y, "start", "#666666", &format!("{} solved, {par2}", curve.times.len()));
        if curve.wrong > 0 {
            y += LINE_HEIGHT;
            let warning = format!("{}: disqualified", counted(curve.wrong, "WRONG answer"));
            body += &format!("<g font-weight=\"bold\">{}</g>\n", label(text_left, y, "start", RED, &warning));
        }
        y += 1.6 * LINE_HEIGHT;
    }
    (body, [PAGE[0].max(text_left + CHARACTER_WIDTH * widest as f64).ceil(), PAGE[1].max(y).ceil()])
}

/// Time is on a logarithmic scale, which ends at the limit.
pub fn svg(curves: &[Curve], formulas: usize, limit: f64) -> String {
    let fastest = curves.iter().flat_map(|curve| &curve.times).fold(limit, |least, &time| least.min(time));
    let (first, last) = (fastest.max(SHORTEST).min(limit / 10.0).log10().floor(), limit.log10());
    let x = |time: f64| LEFT + WIDTH * ((time.log10() - first) / (last - first)).clamp(0.0, 1.0);
    let y = |solved: usize| TOP + HEIGHT * (1.0 - solved as f64 / formulas as f64);
    let mut body = MARK.to_string() + &chart::title(&format!("Formulas solved, out of {formulas}"));
    let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    let step = steps.find(|step| formulas / step <= MAX_TICKS).expect("the steps grow");
    body.extend((0..=formulas).step_by(step).map(|solved| chart::level(y(solved), &solved.to_string())));
    let powers = (first as i32..=last as i32).step_by(1 + (last - first) as usize / MAX_TICKS);
    let decades = powers.map(|power| 10f64.powi(power)).filter(|&time| x(time) + TICK_WIDTH < x(limit));
    for time in decades.chain([limit]) {
        body += &format!("<path d=\"M{:.1} {TOP}v{HEIGHT}\" stroke=\"#dddddd\"/>\n", x(time));
        body += &chart::tick(x(time), &(time as f32).to_string());
    }
    body += &chart::caption("seconds for each formula, up to the limit");
    if curves.iter().all(|curve| curve.times.is_empty()) {
        body += &label(LEFT + WIDTH / 2.0, TOP + HEIGHT / 2.0 - 8.0, "middle", "black", "No formula was solved");
    }
    // The best is drawn last, and so on top.
    for curve in curves.iter().rev() {
        let mut times = curve.times.clone();
        times.sort_by(f64::total_cmp);
        let marked: Vec<(f64, f64)> = times.iter().zip(1..).map(|(&time, solved)| (x(time), y(solved))).collect();
        let stairs = marked.iter().enumerate().flat_map(|(before, &corner)| [(corner.0, y(before)), corner]);
        let corners: Vec<_> = [(LEFT, y(0))].into_iter().chain(stairs).chain([(x(limit), y(times.len()))]).collect();
        body += &curve.draw(&corners, &marked);
    }
    let (legend, size) = legend(curves);
    chart::page(size, &(body + &legend))
}
