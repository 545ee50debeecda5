//! What a name may be, in the notations that people type, and the words and brackets of such a text.

use super::sexpr::too_deep;
use super::unicode::is_script;
use crate::error::{Parsed, Place, fail};
use crate::wording::excerpt;
use unicode_normalization::char::is_combining_mark;

/// `x`, `B'`, `C*`, `Φ₂`, `is-zero`.
pub fn is_name(word: &str) -> bool {
    let is_inside =
        |c: char| c != 'λ' && (c.is_alphanumeric() || "_'*".contains(c) || is_script(c) || is_combining_mark(c));
    word.starts_with(|c: char| c == '_' || c.is_alphabetic() && !is_script(c) && !is_combining_mark(c))
        && word
            .split('-')
            .all(|part| part.starts_with(|c: char| c.is_alphanumeric() || c == '_') && part.chars().all(is_inside))
}

pub fn is_number(word: &str) -> bool {
    !word.is_empty() && word.chars().all(|c| c.is_ascii_digit())
}

pub fn not_a_name<T>(word: &str, place: Place) -> Parsed<T> {
    fail(
        place,
        format!(
            "{} is not a name, which is a letter followed by letters, digits, `_`, `'` or `*`; infix operators are \
             not supported, and `#` starts a comment",
            excerpt(word)
        ),
    )
}

/// The words of `text`, as slices of it. Each of the `signs` is a word by itself.
pub fn split<'a>(text: &'a str, signs: &'a str) -> impl Iterator<Item = &'a str> + Clone {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let first = rest.chars().next()?;
        let end = rest.find(|c: char| c.is_whitespace() || signs.contains(c)).unwrap_or(rest.len());
        let word;
        (word, rest) = rest.split_at(end.max(first.len_utf8()));
        Some(word)
    })
}

/// Each `(` and `[` must be closed by its own kind, and hold something.
pub fn check_brackets(text: &str, start: Place, max_depth: usize) -> Parsed<()> {
    let mut open = Vec::new();
    for (at, bracket) in text.match_indices(['(', ')', '[', ']']) {
        let place = || start.after(&text[..at]);
        if "([".contains(bracket) {
            open.push((at, bracket));
            if open.len() > max_depth {
                return too_deep(place(), max_depth);
            }
            continue;
        }
        match (open.pop(), bracket) {
            (None, _) => return fail(place(), format!("`{bracket}` closes nothing")),
            (Some((_, other @ "(")), "]") | (Some((_, other @ "[")), ")") => {
                return fail(place(), format!("`{bracket}` cannot close `{other}`"));
            }
            (Some((from, _)), _) if text[from + 1..at].trim_start().is_empty() => {
                return fail(place(), "expected a term, but found nothing");
            }
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |(at, bracket)| fail(start.after(&text[..at]), format!("`{bracket}` is never closed")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn published_names_are_names_and_signs_are_not() {
        for name in ["B'", "C**", "Φ₂", "S1", "ι", "W¹", "Y_0", "is-zero", "_", "Ê"] {
            assert!(is_name(name), "{name}");
        }
        for word in ["", "--", "%", "*", "•", "1", "1.", "y.", "λ", "xλ", "a-", "a--b", "$W", "²", "x+y", "'x"] {
            assert!(!is_name(word), "{word}");
        }
    }

    #[test]
    fn a_bracket_error_has_its_column() {
        for (text, column) in [("Φ (K)) K", 6), ("S (K (K)", 3), ("s[k)", 4), ("S ( )", 5), ("(((S)))", 3)] {
            assert_eq!(check_brackets(text, Place::start_of(1), 2).unwrap_err().column, Some(column), "{text}");
        }
    }
}
