//! Operators and forms as text: `max(1, f[1]+2, a[2]-1); -inf`, or `1 + 2*f + a`.

use crate::proof::combinator_termination::weights::{Arithmetic, Entry, Operator};
use std::fmt::Display;

const UNBOUNDED: &str = "any";
const MINUS_INFINITY: &str = "-inf";

/// What each place of a form multiplies. The first is the constant.
pub fn places<'a>(names: impl IntoIterator<Item = &'a str>, dimension: usize) -> Vec<String> {
    let entry = |name: &str, entry| if dimension == 1 { name.into() } else { format!("{name}[{entry}]") };
    let entries = names.into_iter().flat_map(|name| (1..=dimension).map(move |number| entry(name, number)));
    std::iter::once(String::new()).chain(entries).collect()
}

pub fn form_text(arithmetic: Arithmetic, coefficients: &[Option<impl Display>], places: &[String]) -> String {
    let part = |(coefficient, place): (&Option<_>, &String)| {
        let number: String = ToString::to_string(coefficient.as_ref()?);
        Some(match (arithmetic, &number[..]) {
            _ if place.is_empty() => number,
            (Arithmetic::Max, "0") | (Arithmetic::Sum, "1") => place.clone(),
            (Arithmetic::Max, _) if number.starts_with('-') => format!("{place}{number}"),
            (Arithmetic::Max, _) => format!("{place}+{number}"),
            (Arithmetic::Sum, _) => format!("{number}*{place}"),
        })
    };
    let parts: Vec<String> = coefficients.iter().zip(places).filter_map(part).collect();
    match (arithmetic, parts.len()) {
        (Arithmetic::Max, 0) => MINUS_INFINITY.into(),
        (Arithmetic::Sum, 0) => "0".into(),
        (Arithmetic::Max, 2..) => format!("max({})", parts.join(", ")),
        _ => parts.join(" + "),
    }
}

pub fn text(arithmetic: Arithmetic, dimension: usize, operator: &Operator) -> String {
    let places = places(["f", "a"], dimension);
    let entry =
        |entry: &Option<Entry>| entry.as_ref().map_or(UNBOUNDED.into(), |entry| form_text(arithmetic, entry, &places));
    operator.iter().map(entry).collect::<Vec<_>>().join("; ")
}

pub fn parse(arithmetic: Arithmetic, dimension: usize, text: &str) -> Option<Operator> {
    let places = places(["f", "a"], dimension);
    let entry =
        |text: &str| if text == UNBOUNDED { Some(None) } else { parse_entry(arithmetic, text, &places).map(Some) };
    text.replace(char::is_whitespace, "").split(';').map(entry).collect()
}

fn parse_entry(arithmetic: Arithmetic, text: &str, places: &[String]) -> Option<Entry> {
    let mut entry = vec![None; places.len()];
    let parts: Vec<&str> = match (arithmetic, text) {
        (Arithmetic::Max, MINUS_INFINITY) | (Arithmetic::Sum, "0") => Vec::new(),
        (Arithmetic::Max, _) => {
            text.strip_prefix("max(").map_or(Some(text), |rest| rest.strip_suffix(')'))?.split(',').collect()
        }
        (Arithmetic::Sum, _) => text.split('+').collect(),
    };
    for part in parts {
        let weight = |place: &String| match arithmetic {
            _ if place.is_empty() => part.parse().ok(),
            _ if part == place => Some(i32::from(arithmetic == Arithmetic::Sum)),
            Arithmetic::Max => part.strip_prefix(place).filter(|rest| rest.starts_with(['+', '-']))?.parse().ok(),
            Arithmetic::Sum => part.strip_suffix(place)?.strip_suffix('*')?.parse().ok(),
        };
        let (place, weight) = places.iter().enumerate().find_map(|(index, place)| Some((index, weight(place)?)))?;
        if entry[place].replace(weight).is_some() {
            return None;
        }
    }
    Some(entry)
}
