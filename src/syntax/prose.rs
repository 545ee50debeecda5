//! Sentences with formulas in them, from a PDF, a web page or LaTeX. Those differ in fonts, spaces, hyphens and braces,
//! so none of these is kept.

use super::catalogue::plain_name;
use super::{Notes, unicode};
use crate::error::Parsed;
use regex::{Captures, Regex};
use std::sync::LazyLock;

static LATEX: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\\(?:begin|end|label)\{[^}\n]*\}|\\([A-Za-z]+|.)|%.*|[&$~]").expect("a constant"));
/// With the macros of Nakano and Iwami (2024).
const COMMANDS: [(&str, &str); 11] = [
    ("to rightarrow tto rightsquigarrow leadsto", "→"),
    ("lor vee", "∨"),
    ("A", "@"),
    ("Phi cPh", "Φ"),
    ("Sigma", "Σ"),
    ("Delta", "Δ"),
    ("Dsink", "Δsink,"),
    ("cup", "∪"),
    ("tuple langle", "⟨"),
    ("TDAS", "TDAS"),
    (
        "rangle ab allowbreak quad qquad subsection displaystyle scriptstyle text textsf mathbf mathbfcal mathcal \
         mathsf boldsymbol \\ ( ) [ ] { } , ; !",
        "",
    ),
];

/// What is left to read.
pub struct Prose {
    text: String,
    /// Where each line starts.
    starts: Vec<usize>,
    at: usize,
}

impl Prose {
    pub fn new(text: &str) -> Parsed<Self> {
        let typeset =
            LATEX.replace_all(text, |found: &Captures| typeset(found.get(1).map_or("", |name| name.as_str())));
        let plain = plain_name(&unicode::normalise(&typeset, &mut Notes::new())?).replace("->", "→");
        let (mut text, mut starts, mut is_after_gap) = (String::new(), vec![0], false);
        for c in plain.chars() {
            if c.is_whitespace() {
                starts.extend((c == '\n').then_some(text.len()));
                is_after_gap = true;
            } else if !"-{}".contains(c) {
                // Two numbers must not become one.
                if is_after_gap && c.is_ascii_digit() && text.ends_with(|last: char| last.is_ascii_digit()) {
                    text.push(' ');
                }
                text.push(c);
                is_after_gap = false;
            }
        }
        Ok(Self { text, starts, at: 0 })
    }

    /// Reads past `pattern`, which is anchored. Returns the line and the groups, of which a missing one is empty.
    pub fn take<const GROUPS: usize>(&mut self, pattern: &Regex) -> Option<(usize, [String; GROUPS])> {
        let (line, rest) = self.rest()?;
        let found = pattern.captures(rest)?;
        let groups = std::array::from_fn(|index| found.get(index + 1).map_or("", |group| group.as_str()).into());
        self.at += found[0].len();
        Some((line, groups))
    }

    /// The end of what was just taken.
    pub fn put_back(&mut self, end: &str) {
        self.at -= end.len();
    }

    /// With its line. `None` at the end.
    pub fn rest(&self) -> Option<(usize, &str)> {
        let line = self.starts.partition_point(|&start| start <= self.at);
        Some((line, &self.text[self.at..])).filter(|(_, rest)| !rest.is_empty())
    }
}

/// An unknown command stays, and so is refused later.
fn typeset(command: &str) -> String {
    let known = COMMANDS.iter().find(|(names, _)| names.split(' ').any(|name| name == command));
    match (known, command.strip_prefix('c')) {
        (Some((_, sign)), _) => format!(" {sign}"),
        _ if command.trim().is_empty() => " ".into(),
        (_, Some(letter)) if letter.len() == 1 && letter.starts_with(char::is_uppercase) => letter.into(),
        _ => format!("\\{command}"),
    }
}
