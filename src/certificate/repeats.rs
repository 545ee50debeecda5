//! The lines of a text that may stand only once. A second one would take the place of the first, unseen.

use super::form::Entry;
use crate::error::{Parsed, fail};
use rustc_hash::FxHashMap;

/// Each line, with the lines that start a new part of the proof, in which it may stand again.
const ONCE: &[(&[&str], &[&str])] = &[
    (&["format", "rule", "system", "free variables", "rewriting", "verdict", "claim", "checked", "carried over"], &[]),
    (&["rules used", "lower bound", "bound for", "given", "term", "states", "final", "strategy", "loop"], &[]),
    (&["part at", "known", "direction", "pivot", "start", "exponent", "again", "outside checker"], &[]),
    (&["instance at"], &["loop"]),
    (&["from", "to"], &["lemma"]),
    (&["in"], &["use", "again"]),
    (&["letters", "image"], &["block"]),
    (&["factors", "precedence"], &["round"]),
    (&["arguments"], &["typing"]),
];

/// The line at which each name was met.
#[derive(Default)]
pub struct Seen<'a>(FxHashMap<&'a str, usize>);

impl<'a> Seen<'a> {
    pub fn add(&mut self, Entry { name, line, .. }: Entry<'a>) -> Parsed<()> {
        for (names, _) in ONCE.iter().filter(|(_, openers)| openers.contains(&name)) {
            self.0.retain(|seen, _| !names.contains(seen));
        }
        if ONCE.iter().any(|(names, _)| names.contains(&name))
            && let Some(first) = self.0.insert(name, line)
        {
            let advice = if name == "rule" { "put all rules on one line, with `;` between them" } else { "keep one" };
            return fail(line, format!("line {first} has `{name}:` already; {advice}"));
        }
        Ok(())
    }
}
