//! Progress on standard error. Bars and status lines show on a terminal only.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::Write;

pub fn bar(length: u64, unit: &'static str) -> ProgressBar {
    styled(ProgressBar::new(length), "{bar:30} {human_pos}/{human_len} {msg}, {eta} left").with_message(unit)
}

pub fn status_line() -> ProgressBar {
    styled(ProgressBar::new_spinner(), "{spinner} {elapsed} {wide_msg}")
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are constants");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A line of diagnostics. A closed standard error is no reason to stop.
pub fn note(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}
