//! An expression as people write it, and as files store it: `max(x1 + 2*x2 + 1, x2 - 3)`.
//!
//! `x1.2` is the second entry of the first argument, and `x1` alone is its first. `-inf` is the maximum of nothing.

use super::expression::{Expression, Sum, Summand};
use crate::wording::excerpt;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt::{self, Write};

const LEAST: &str = "-inf";

impl Expression {
    /// `name` is asked for an argument, counted from 1.
    pub fn text(&self, name: &dyn Fn(usize) -> String, shows_entries: bool) -> String {
        let sum = |sum: &Sum| {
            let mut text = String::new();
            for &Summand { argument, entry, factor } in &sum.summands {
                text += if text.is_empty() { "" } else { " + " };
                _ = if factor == 1 { Ok(()) } else { write!(text, "{factor}*") };
                text += &name(argument);
                _ = if shows_entries { write!(text, ".{entry}") } else { Ok(()) };
            }
            match sum.constant {
                constant if text.is_empty() => constant.to_string(),
                0 => text,
                constant => format!("{text} {} {}", if constant < 0 { '-' } else { '+' }, constant.unsigned_abs()),
            }
        };
        match &self.0[..] {
            [] => LEAST.into(),
            [only] => sum(only),
            sums => format!("max({})", Vec::from_iter(sums.iter().map(sum)).join(", ")),
        }
    }

    /// `argument` gives the number for a name.
    pub fn read(text: &str, argument: &dyn Fn(&str) -> Option<usize>) -> Result<Self, String> {
        let text = text.trim();
        let sums = match text.strip_prefix("max(").and_then(|rest| rest.strip_suffix(')')) {
            _ if text == LEAST => Some(Vec::new()),
            Some(sums) => sums.split(',').map(|sum| read_sum(sum, argument)).collect(),
            None => read_sum(text, argument).map(|sum| vec![sum]),
        };
        sums.map(Self)
            .ok_or_else(|| format!("{} is no sum of arguments and numbers, nor a maximum of sums", excerpt(text)))
    }
}

fn read_sum(text: &str, argument: &dyn Fn(&str) -> Option<usize>) -> Option<Sum> {
    let (mut sum, signed) = (Sum::default(), text.trim().replace('-', "+-"));
    for part in signed.split('+').skip(usize::from(text.trim().starts_with('-'))).map(str::trim) {
        let number = part.strip_prefix('-').map_or_else(|| part.parse(), |rest| format!("-{}", rest.trim()).parse());
        if let Ok(number) = number {
            sum.constant = sum.constant.checked_add(number)?;
            continue;
        }
        let (factor, variable) = part.split_once('*').unwrap_or(("1", part));
        let (name, entry) = variable.trim().split_once('.').unwrap_or((variable.trim(), "1"));
        let (entry, factor) = (entry.parse().ok()?, factor.trim().parse().ok()?);
        sum.summands.push(Summand { argument: argument(name)?, entry, factor });
    }
    Some(sum)
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&|argument| format!("x{argument}"), self.summands().any(|one| one.entry != 1)))
    }
}

impl std::str::FromStr for Expression {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::read(text, &|name| name.strip_prefix('x')?.parse().ok())
    }
}

impl Serialize for Expression {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Expression {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_reads_back() {
        let least = format!("x1 - {}", i128::MIN.unsigned_abs());
        for text in ["max(x1 + 2*x2 + 1, x2 - 3)", "x2.1 + 3*x1.2", "0", "-4", "-inf", "max(-1, x1)", &least] {
            assert_eq!(text.parse::<Expression>().unwrap().to_string(), text);
        }
        let summands = vec![Summand { argument: 2, entry: 3, factor: 4 }];
        assert_eq!(" -1+4 * x2.3+6".parse(), Ok(Expression(vec![Sum { constant: 5, summands }])));
    }

    #[test]
    fn other_text_is_refused() {
        let overflow = format!("{} + 1", i128::MAX);
        for text in ["", "1 2", "x1 - x2", "-2*x1", "x1*x2", "y", "x1 +", "max()", "max(1, max(2))", "1.5", &overflow] {
            assert!(text.parse::<Expression>().is_err(), "{text}");
        }
    }
}
