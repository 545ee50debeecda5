//! Types as text: `(a -> b) -> a -> *`, where `*` is any term that halts.

use crate::proof::combinator_termination::types::Type;
use crate::rewriting::{Term, Variables};
use crate::wording::excerpt;

/// Symbols in one type. It also bounds the nesting.
const MAX_SYMBOLS: usize = 10_000;

pub fn text(of: &Type) -> String {
    match of {
        &Type::Var(variable @ ..26) => char::from(b'a' + variable as u8).into(),
        Type::Var(variable) => format!("t{}", variable + 1),
        Type::Halts => "*".into(),
        Type::Arrow(from, to) if matches!(**from, Type::Arrow(..)) => format!("({}) -> {}", text(from), text(to)),
        Type::Arrow(from, to) => format!("{} -> {}", text(from), text(to)),
    }
}

pub fn parse(text: &str, variables: &mut Variables) -> Result<Type, String> {
    let spaced = text.replace('(', " ( ").replace(')', " ) ").replace("->", " -> ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    if words.len() > 2 * MAX_SYMBOLS {
        return Err(format!("a type has more than the limit of {MAX_SYMBOLS} symbols"));
    }
    match arrows(&words, variables) {
        Some((parsed, [])) => Ok(parsed),
        _ => Err(format!("expected a type such as `(a -> b) -> *`, not {}", excerpt(text))),
    }
}

/// The longest type at the start, and the words after it.
fn arrows<'a>(words: &'a [&'a str], variables: &mut Variables) -> Option<(Type, &'a [&'a str])> {
    let (first, rest) = match words.split_first()? {
        (&"(", rest) => arrows(rest, variables).and_then(|(inner, rest)| Some((inner, rest.strip_prefix(&[")"])?)))?,
        (&"*", rest) => (Type::Halts, rest),
        (name, rest) => match variables.term(name) {
            Term::Var(variable) if name.chars().all(char::is_alphanumeric) => (Type::Var(variable), rest),
            _ => return None,
        },
    };
    let Some(rest) = rest.strip_prefix(&["->"]) else { return Some((first, rest)) };
    arrows(rest, variables).map(|(result, rest)| (Type::arrow(first, result), rest))
}
