//! Progress on standard error. Bars and status lines show on a terminal only.

use crate::search::Event;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::Write;
use std::time::Duration;

pub fn bar(length: u64, unit: &'static str) -> ProgressBar {
    styled(ProgressBar::new(length), "{bar:30} {human_pos}/{human_len} {msg}, {eta} left").with_message(unit)
}

/// A bar, or a counter where the total is not known.
pub fn count(total: Option<u64>, unit: &'static str) -> ProgressBar {
    total.map_or_else(
        || styled(ProgressBar::new_spinner(), "{spinner} {elapsed} {human_pos} {msg}").with_message(unit),
        |total| bar(total, unit),
    )
}

/// Shows how many units are done, and of how many.
pub fn share(unit: &'static str) -> impl Fn(u64, u64) {
    let bar = bar(0, unit);
    move |done, total| {
        bar.set_length(total);
        bar.set_position(done);
    }
}

/// Shows what a search tells.
pub fn observer() -> impl Fn(Event) + Sync {
    let status = status_line();
    if !status.is_hidden() {
        status.enable_steady_tick(Duration::from_millis(200));
    }
    move |event| match event {
        Event::Status(message) => status.set_message(message),
        Event::Note(message) => status.suspend(|| note(message)),
        Event::Answer(_) => {}
    }
}

/// An observer for work that has a bar of its own.
pub fn notes(event: Event) {
    if let Event::Note(message) = event {
        note(message);
    }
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
