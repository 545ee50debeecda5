//! What a name in a rewrite system may be. A sign in a name may be an operator, a bracket or a comment instead.

use super::margins::comment_mark;
use super::unicode::is_superscript;
use super::{HOW_TO_WRITE_TERMS, Notes};
use crate::error::{Parsed, Place, fail};
use crate::wording::excerpt;
use unicode_normalization::char::is_combining_mark;

pub const HOW_TO_KEEP: &str = "to keep it as a name, declare all symbols in `(SIG …)` or in ARI";
pub const QUOTES: &str = "\"`“”„‘«»";
pub const BRACKETS: &str = "[]{}⟨⟩〈〉⟦⟧";
const CONSTANTS: [&str; 12] =
    ["nil", "true", "false", "zero", "empty", "null", "none", "nothing", "leaf", "unit", "tt", "ok"];

pub fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || "_'′’″".contains(c) || is_combining_mark(c)
}

/// The stretches of a name between its signs.
pub fn parts(name: &str) -> impl Iterator<Item = &str> + Clone {
    name.split(|c| !is_word_character(c)).filter(|part| part.contains(char::is_alphanumeric))
}

pub fn is_usual_constant(name: &str) -> bool {
    CONSTANTS.iter().any(|constant| constant.eq_ignore_ascii_case(name))
}

/// `a^2` or `a²`, as opposed to `f^#` and the inverse `a⁻¹`.
pub fn is_power(name: &str) -> bool {
    let has_exponent = |(_, exponent): (&str, &str)| exponent.contains(char::is_alphanumeric);
    name.trim_end_matches("⁻¹").contains(is_superscript) || name.split_once('^').is_some_and(has_exponent)
}

/// What a word looks like, if it holds a sign that belongs to no name.
pub fn foreign_syntax(word: &str) -> Option<String> {
    let has = |signs: &str| word.contains(|c| signs.contains(c));
    let cause = if comment_mark(word).is_some_and(|mark| mark != "#") {
        "may start a comment, and comments stand outside the rules"
    } else if has(";") {
        "has a semicolon, which neither ends a rule nor starts a comment here"
    } else if has("{}") {
        "has a brace, and rules are written without a set around them"
    } else if has(BRACKETS) {
        "has a bracket: write a list in prefix form, as in `cons(x,nil)`, and a rule without a label"
    } else if has(QUOTES) || word.starts_with('\'') && word.len() > 1 {
        "has a quote, and names are written without quotes"
    } else if word.contains("...") || has("…⋯") {
        "leaves something out, and it must be written out"
    } else if is_power(word) {
        "may be a power, and a power must be written out"
    } else {
        return None;
    };
    Some(format!("{} {cause}", excerpt(word)))
}

pub fn infix(word: &str) -> String {
    format!("{} may be or hold an infix operator, which is not supported: {HOW_TO_WRITE_TERMS}", excerpt(word))
}

/// `x`, `xs'`, `@l2` or `first-half`, as opposed to `0`, `[]`, `x,` or `n-1`.
pub fn is_variable(name: &str) -> bool {
    let is_word = |word: &str| word.chars().all(|c| is_word_character(c) || c.is_numeric()) && !is_power(word);
    let starts_well = |word: &str| word.starts_with(|c: char| c.is_alphabetic() || c == '_');
    match name.strip_prefix(['@', '?', '$']) {
        Some(rest) => starts_well(rest) && rest.split('@').all(is_word),
        None if name.contains('-') => name.split('-').all(|part| starts_well(part) && is_word(part) && part.len() > 1),
        None => starts_well(name) && is_word(name),
    }
}

/// Refuses or notes a symbol of WST that may be something else.
pub fn check_symbol(
    name: &str,
    arity: usize,
    place: Place,
    is_variable: impl Fn(&str) -> bool,
    notes: &mut Notes,
) -> Parsed<()> {
    let refuse = |cause: String| fail(place, format!("{cause}; {HOW_TO_KEEP}"));
    if parts(name).next().is_none() && arity > 0 || ["[]", "{}"].contains(&name) {
        return Ok(());
    }
    if let Some(cause) = foreign_syntax(name) {
        return refuse(cause);
    }
    let after_number = name.trim_start_matches(|c: char| c.is_ascii_digit());
    if arity == 0 && after_number != name && is_variable(after_number) {
        return refuse(infix(name));
    }
    if name.chars().all(is_word_character) || parts(name).next().is_none() {
        return Ok(());
    }
    let is_within = |signs: &str| name.chars().all(|c| is_word_character(c) || signs.contains(c));
    let is_hyphenated = is_within("-.") && name.starts_with(char::is_alphabetic) && name.ends_with(is_word_character);
    let is_one_part = parts(name).count() == 1;
    // The database has `append#1`, `*top*_0`, `.0` and `f^#`.
    let is_marked = is_within("#@") && (arity > 0 || is_one_part)
        || arity > 0 && name.starts_with("*top*")
        || arity > 0 && is_one_part && name.starts_with(char::is_alphabetic) && is_within("?!*^#♯")
        || arity > 0 && is_one_part && !name.contains(char::is_alphabetic) && !name.starts_with(char::is_numeric);
    let is_negative = name.strip_prefix('-').is_some_and(super::words::is_number);
    if name.ends_with(['.', ':']) {
        refuse(format!("{} ends in punctuation, and a rule has neither a label nor a full stop", excerpt(name)))
    } else if parts(name).any(is_variable) || !(is_marked || is_hyphenated || is_negative) {
        refuse(infix(name))
    } else {
        let is_plain = is_marked || is_hyphenated && !name.contains('.') && parts(name).all(|part| part.len() > 1);
        if !is_plain {
            notes.push(format!("line {}: {} is read as one symbol, with no operator in it", place.line, excerpt(name)));
        }
        Ok(())
    }
}
