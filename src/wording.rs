//! Pieces of messages.

use std::path::Path;

/// The user's text inside a message: on one line, and short.
pub fn excerpt(text: &str) -> String {
    /// Characters: what fits on a line beside the cause.
    const SHOWN: usize = 60;
    let start: String = text.chars().take(SHOWN).map(visible).collect();
    let more = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{start}{more}`")
}

/// The user's text on one line, whole.
pub fn printable(text: &str) -> String {
    text.chars().map(visible).collect()
}

fn visible(c: char) -> char {
    match c {
        '\t' | '\n' => ' ',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    }
}

/// "1 state", "2,048 states".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

pub fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}
