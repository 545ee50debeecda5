//! An order, written and read.
//!
//! ```text
//! interpretation: natural numbers
//! [add](x, y) = 2*x + y
//! precedence: mul(2,1) > add(1,2) > s(1) = 0
//! ```
//!
//! The numbers after a symbol of the precedence are its status. The levels are read as 0, 1, 2 and so on.

use super::item::{Item, Piece, joined, unquoted, words};
use super::values;
use crate::certificate::printer::Printer;
use crate::proof::termination::order::{Arithmetic, Interpretation, Precedence, Value};
use crate::wording::excerpt;
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub const INTERPRETATION: &str = "interpretation";
pub const PRECEDENCE: &str = "precedence";

fn domain(arithmetic: Arithmetic, dimension: usize) -> String {
    let kind = if arithmetic == Arithmetic::Arctic { "arctic" } else { "natural" };
    if dimension == 1 { format!("{kind} numbers") } else { format!("{kind} vectors of dimension {dimension}") }
}

pub fn argument_name(arity: usize, number: usize) -> String {
    if arity <= 3 { ["x", "y", "z"][number - 1].into() } else { format!("x{number}") }
}

/// `[add](x, y) =`
pub fn head(printer: &Printer, name: &str) -> (usize, [Piece; 2]) {
    let signature = &printer.0.signature;
    let arity = signature.find(name).map_or(0, |symbol| signature.arity(symbol));
    let names = Vec::from_iter((1..=arity).map(|number| argument_name(arity, number)));
    let arguments = if arity == 0 { String::new() } else { format!("({})", names.join(", ")) };
    (arity, [Piece::Term(format!("[{}]{arguments}", printer.name(name))), Piece::Sum("=".into())])
}

pub fn write_interpretation(printer: &Printer, interpretation: &Interpretation) -> Vec<Item> {
    let Interpretation { arithmetic, dimension, symbols } = interpretation;
    let definition = |(name, value): (&String, &Value)| {
        let (arity, head) = head(printer, name);
        Item::of(head.into_iter().chain(values::write(value, *arithmetic, &|number| argument_name(arity, number))))
    };
    let heading = Item::words(INTERPRETATION, domain(*arithmetic, *dimension));
    std::iter::once(heading).chain(symbols.iter().map(definition)).collect()
}

/// It has no symbols yet.
pub fn read_interpretation(text: &str) -> Option<Interpretation> {
    let words = Vec::from_iter(text.split_whitespace());
    let arithmetic = if *words.first()? == "arctic" { Arithmetic::Arctic } else { Arithmetic::Natural };
    let dimension = words.last()?.parse().unwrap_or(1);
    (words.join(" ") == domain(arithmetic, dimension)).then(|| Interpretation {
        arithmetic,
        dimension,
        symbols: BTreeMap::new(),
    })
}

/// The symbol, its arguments and its value.
pub fn split_definition(text: &str) -> Option<(String, Vec<&str>, &str)> {
    let (head, value) = text.strip_prefix('[')?.rsplit_once('=')?;
    let (name, arguments) = match head.trim_end().strip_suffix(')') {
        Some(call) => call.rsplit_once("](").map(|(name, list)| (name, list.split(',').map(str::trim).collect()))?,
        None => (head.trim_end().strip_suffix(']')?, Vec::new()),
    };
    Some((unquoted(name), arguments, value.trim()))
}

pub fn read_definition(text: &str, interpretation: &mut Interpretation) -> Result<(), String> {
    let (name, arguments, value) = split_definition(text).ok_or("expected a line such as `[f](x, y) = 2*x + y`")?;
    let value = values::read(value, interpretation.arithmetic, interpretation.dimension, &arguments)?;
    let repeated = format!("{} has a value already", excerpt(&name));
    interpretation.symbols.insert(name, value).map_or(Ok(()), |_| Err(repeated))
}

pub fn write_precedence(printer: &Printer, path: &BTreeMap<String, Precedence>) -> Item {
    let (mut symbols, mut pieces, mut above) = (Vec::from_iter(path), Vec::new(), None);
    symbols.sort_by_key(|(_, own)| Reverse(own.level));
    for (name, Precedence { level, status }) in symbols {
        pieces.extend(above.replace(level).map(|above| Piece::Sum(if above == level { "=" } else { ">" }.into())));
        let status = if status.is_empty() { String::new() } else { format!("({})", joined(status, ",")) };
        pieces.push(Piece::Term(printer.name(name) + &status));
    }
    Item::labelled(PRECEDENCE, pieces)
}

pub fn read_precedence(text: &str) -> Option<BTreeMap<String, Precedence>> {
    let (words, mut path, mut level) = (Vec::from_iter(words(text)), BTreeMap::new(), 0);
    (words.is_empty() || words.len() % 2 == 1).then_some(())?;
    for pair in words.rchunks(2) {
        let symbol = pair[pair.len() - 1];
        let (name, status) = match symbol.strip_suffix(')').and_then(|call| call.rsplit_once('(')) {
            Some((name, status)) => (name, status.split(',').map(|number| number.parse().ok()).collect::<Option<_>>()?),
            None => (symbol, Vec::new()),
        };
        path.insert(unquoted(name), Precedence { level, status }).is_none().then_some(())?;
        match pair {
            [">", _] => level += 1,
            ["=", _] | [_] => {}
            _ => return None,
        }
    }
    Some(path)
}
