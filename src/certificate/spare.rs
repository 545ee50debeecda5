//! The line that introduces the spare constant, which the user did not write.

use crate::rewriting::System;
use crate::rewriting::notation::Style;

pub const FIELD: &str = "notation";

/// For a system as it is shown.
pub(super) fn in_words(system: &System) -> Option<String> {
    let spare = system.symbol_text(system.spare_constant?);
    let letters = system.signature.symbols().filter(|&symbol| Some(symbol) != system.spare_constant);
    let letters: Vec<_> = letters.take(2).map(|letter| system.symbol_text(letter)).collect();
    if system.spelling.shown() != Style::Strings || letters.is_empty() {
        return Some(format!("{spare} is a spare constant, which no rule mentions; it is added to build terms from"));
    }
    let term = letters.iter().rfold(spare.to_string(), |rest, letter| format!("({letter} {rest})"));
    Some(format!("the string {} is the term {term}, where the spare constant {spare} marks its end", letters.join(" ")))
}

pub fn line(system: &System) -> Option<String> {
    in_words(system).map(|words| format!("{FIELD}: {words}"))
}

pub fn is_in(system: &System, text: &str) -> bool {
    let mut words = text.split(|c: char| c.is_whitespace() || "(),".contains(c));
    system.spare_constant.is_some() && words.any(|word| word == system.closed_end())
}
