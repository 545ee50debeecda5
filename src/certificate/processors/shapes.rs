//! The shapes that a parameter of a step may have, each written from JSON and read into it.

use super::item::{Piece, joined, unquoted, words};
use super::orders::argument_name;
use crate::certificate::printer::Printer;
use serde_json::{Map, Value};

/// An empty list.
pub const NONE: &str = "none";

#[derive(Clone, Copy)]
pub enum Shape {
    Number,
    /// `1 2 5`
    Numbers,
    /// `1.2`, or `root`.
    Position,
    /// `yes` or `no`.
    Flag,
    Name,
    /// A number for each of some symbols: `f 1, g 2`.
    Table,
    /// These fields: `rule 3, prefix 1, suffix 0`.
    Record(&'static [(&'static str, Shape)]),
    /// A line for each member of a list.
    Each(&'static Shape),
    /// A line for each symbol, with its numbers: `f = 0 1 1 0`.
    Rows,
    /// A line for each symbol, with its constant and its factors: `f(x, y) = x - y + 2`.
    Sums,
}

/// `x - 2*y + 1`
pub fn signed_sum(summands: impl IntoIterator<Item = (String, i128)>, constant: i128) -> String {
    let mut text = String::new();
    for (name, factor) in summands.into_iter().chain([(String::new(), constant)]).filter(|(_, factor)| *factor != 0) {
        text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(factor < 0)];
        text += &match factor.unsigned_abs() {
            size if name.is_empty() => size.to_string(),
            1 => name,
            size => format!("{size}*{name}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}

/// The constant, and a factor for each name.
fn read_signed_sum(text: &str, names: &[String]) -> Option<Vec<i64>> {
    let (mut numbers, signed) = (vec![0i64; 1 + names.len()], text.replace('-', "+-"));
    for part in signed.split('+').skip(usize::from(text.starts_with('-'))).map(str::trim) {
        let (sign, part) = part.strip_prefix('-').map_or((1, part), |rest| (-1, rest.trim()));
        let (factor, name) =
            part.split_once('*').unwrap_or(if part.starts_with(char::is_numeric) { (part, "") } else { ("1", part) });
        let place = if factor == part { 0 } else { 1 + names.iter().position(|own| own == name.trim())? };
        numbers[place] += sign * i64::from(factor.trim().parse::<u32>().ok()?);
    }
    Some(numbers)
}

fn arguments(arity: usize) -> Vec<String> {
    (1..=arity).map(|number| argument_name(arity, number)).collect()
}

/// With a comma after each part but the last.
fn with_commas(mut parts: Vec<Vec<Piece>>) -> Vec<Piece> {
    for part in parts.iter_mut().rev().skip(1) {
        if let Some(Piece::Words(text) | Piece::Term(text)) = part.last_mut() {
            text.push(',');
        }
    }
    parts.concat()
}

impl Shape {
    pub fn has_many_lines(self) -> bool {
        matches!(self, Self::Each(_) | Self::Rows | Self::Sums)
    }

    /// `None` if the value has another shape.
    pub fn lines(self, printer: &Printer, value: &Value) -> Option<Vec<Vec<Piece>>> {
        let definition = |(name, numbers): (&String, &Value)| {
            let (head, value) = if let Self::Rows = self {
                (printer.name(name), Self::Numbers.write(printer, numbers)?.pop()?)
            } else {
                let numbers: Vec<i128> =
                    numbers.as_array()?.iter().map(|own| own.as_i64().map(i128::from)).collect::<Option<_>>()?;
                let names = arguments(numbers.len().checked_sub(1)?);
                let list = if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) };
                let sum = signed_sum(names.into_iter().zip(numbers[1..].iter().copied()), numbers[0]);
                (printer.name(name) + &list, Piece::Sum(sum))
            };
            Some(vec![Piece::Term(head), Piece::Sum("=".into()), value])
        };
        let lines: Vec<_> = match self {
            Self::Each(member) => {
                value.as_array()?.iter().map(|own| member.write(printer, own)).collect::<Option<_>>()?
            }
            Self::Rows | Self::Sums => value.as_object()?.iter().map(definition).collect::<Option<_>>()?,
            _ => vec![self.write(printer, value)?],
        };
        Some(if lines.is_empty() { vec![vec![Piece::Words(NONE.into())]] } else { lines })
    }

    fn write(self, printer: &Printer, value: &Value) -> Option<Vec<Piece>> {
        let list = |separator, empty: &str| {
            let numbers: Vec<u64> = value.as_array()?.iter().map(Value::as_u64).collect::<Option<_>>()?;
            Some(if numbers.is_empty() { empty.into() } else { joined(numbers, separator) })
        };
        let entry = |(name, number): (&String, &Value)| {
            Some(vec![Piece::Term(printer.name(name)), Piece::Words(number.as_u64()?.to_string())])
        };
        let field = |&(name, shape): &(&str, Self)| {
            Some([vec![Piece::Words(name.into())], shape.write(printer, value.get(name)?)?].concat())
        };
        Some(vec![Piece::Words(match self {
            Self::Number => value.as_u64()?.to_string(),
            Self::Numbers => list(" ", NONE)?,
            Self::Position => list(".", "root")?,
            Self::Flag => if value.as_bool()? { "yes" } else { "no" }.into(),
            Self::Name => return Some(vec![Piece::Term(printer.name(value.as_str()?))]),
            Self::Table => return value.as_object()?.iter().map(entry).collect::<Option<_>>().map(with_commas),
            Self::Record(fields) if value.as_object()?.len() == fields.len() => {
                return fields.iter().map(field).collect::<Option<_>>().map(with_commas);
            }
            _ => return None,
        })])
    }

    /// Adds one line to what the earlier ones have given. `None` if it is malformed, or repeats a name.
    pub fn read_line(self, text: &str, whole: &mut Value) -> Option<()> {
        if whole.is_null() {
            *whole = if let Self::Each(_) = self { Value::Array(Vec::new()) } else { Map::new().into() };
        }
        match self {
            _ if !self.has_many_lines() => *whole = self.read(text)?,
            _ if text == NONE => {}
            Self::Each(member) => whole.as_array_mut()?.push(member.read(text)?),
            _ => {
                let (head, value) = text.rsplit_once('=').map(|(head, value)| (head.trim(), value.trim()))?;
                let (name, numbers) = if let Self::Rows = self {
                    (head, Self::Numbers.read(value)?)
                } else {
                    let call = head.strip_suffix(')').and_then(|call| call.rsplit_once('('));
                    let names = Vec::from_iter(
                        call.iter().flat_map(|(_, list)| list.split(',')).map(|own| own.trim().to_string()),
                    );
                    (names == arguments(names.len())).then_some(())?;
                    (call.map_or(head, |(name, _)| name), read_signed_sum(value, &names)?.into())
                };
                whole.as_object_mut()?.insert(unquoted(name), numbers).is_none().then_some(())?
            }
        }
        Some(())
    }

    fn read(self, text: &str) -> Option<Value> {
        let list = |separators: &[char]| {
            let numbers = text.split(separators).filter(|word| !word.is_empty());
            numbers.map(|word| word.parse::<u64>().ok().map(Value::from)).collect()
        };
        match (self, text) {
            (Self::Number, _) => text.parse::<u64>().ok().map(Value::from),
            (Self::Numbers, NONE) | (Self::Position, "root") => Some(Value::Array(Vec::new())),
            (Self::Numbers, _) => list(&[' ', '\t', ',']),
            (Self::Position, _) => list(&['.']),
            (Self::Flag, "yes" | "no") => Some((text == "yes").into()),
            (Self::Name, _) => Some(unquoted(text).into()),
            (Self::Table | Self::Record(_), _) => {
                let (words, mut fields) = (Vec::from_iter(words(text)), Map::new());
                for part in words.split_inclusive(|word| word.ends_with(',')) {
                    let shape = match self {
                        Self::Record(known) => known.iter().find(|known| known.0 == part[0])?.1,
                        _ => Self::Number,
                    };
                    let value = shape.read(part[1..].join(" ").trim_end_matches(','))?;
                    fields.insert(unquoted(part[0]), value).is_none().then_some(())?;
                }
                Some(fields.into())
            }
            _ => None,
        }
    }
}
