//! The lines that hold a step, written and read. They are made from its JSON, field by field.
//!
//! A field that `PARAMETERS` does not list stays JSON, in a `data:` line. So a new processor needs no entry to be stored.

use super::item::{Item, Piece, joined, unquoted, words};
use super::orders::{self, INTERPRETATION, PRECEDENCE};
use super::printer::Printer;
use crate::proof::termination::Step;
use crate::proof::termination::order::Order;
use crate::wording::excerpt;
use serde_json::{Map, Value};
use std::collections::BTreeMap;

pub const REMOVED: &str = "removed";
pub const DATA: &str = "data";
const TAG: &str = "processor";
const ORDER: &str = "order";
const COLLAPSED: &str = "replaced by one argument";

/// Each processor in JSON, and in the text. One that is not here has its own name, with spaces for hyphens.
const TITLES: &[(&str, &str)] = &[
    ("unrestricted", "count every step"),
    ("reverse", "mirror the strings"),
    ("innermost", "switch to innermost rewriting"),
    ("pairs", "dependency pairs"),
    ("graph", "dependency graph"),
    ("subterm", "subterm criterion"),
    ("size-change", "size-change principle"),
    ("usable-rules", "keep the usable rules"),
    ("narrow", "narrow a pair"),
    ("rewrite", "rewrite a pair"),
    ("instantiate", "instantiate a pair"),
    ("instantiate-forward", "instantiate a pair forwards"),
    ("forward-closures", "match-bounds on forward closures"),
    ("match-bounds", "match-bounds"),
    ("drop", "drop common letters"),
    ("tile", "sparse tiling"),
    ("split", "split the rules"),
    ("label", "semantic labelling"),
];

#[derive(Clone, Copy)]
enum Shape {
    Number,
    /// `1 2 5`, or `none`.
    Numbers,
    /// `1.2`, or `root`.
    Position,
    /// `yes` or `no`.
    Flag,
    Name,
    /// A number for each of some symbols: `f 1, g 2`.
    Table,
}

/// A field of a step in JSON, its label in the text, and its shape. A field of another shape is `data`.
const PARAMETERS: &[(&str, &str, Shape)] = &[
    ("removed", REMOVED, Shape::Numbers),
    ("usable_only", "only usable rules", Shape::Flag),
    ("projection", "chosen argument", Shape::Table),
    ("application", "application", Shape::Name),
    ("arities", "more arguments", Shape::Table),
    ("joining_steps", "steps to join", Shape::Number),
    ("pair", "pair", Shape::Number),
    ("position", "position", Shape::Position),
    ("rule", "by rule", Shape::Number),
];

impl Shape {
    fn write(self, printer: &Printer, value: &Value) -> Option<Vec<Piece>> {
        let list = |separator, empty: &str| {
            let numbers: Vec<u64> = value.as_array()?.iter().map(Value::as_u64).collect::<Option<_>>()?;
            Some(if numbers.is_empty() { empty.into() } else { joined(numbers, separator) })
        };
        Some(vec![Piece::Words(match self {
            Self::Number => value.as_u64()?.to_string(),
            Self::Numbers => list(" ", "none")?,
            Self::Position => list(".", "root")?,
            Self::Flag => if value.as_bool()? { "yes" } else { "no" }.into(),
            Self::Name => return Some(vec![Piece::Term(printer.name(value.as_str()?))]),
            Self::Table => return Some(write_table(printer, &serde_json::from_value(value.clone()).ok()?)),
        })])
    }

    fn read(self, text: &str) -> Option<Value> {
        let list = |separators: &[char]| {
            let numbers = text.split(separators).filter(|word| !word.is_empty());
            numbers.map(|word| word.parse::<u64>().ok().map(Value::from)).collect()
        };
        match (self, text) {
            (Self::Number, _) => text.parse::<u64>().ok().map(Value::from),
            (Self::Numbers, "none") | (Self::Position, "root") => Some(Value::Array(Vec::new())),
            (Self::Numbers, _) => list(&[' ', '\t', ',']),
            (Self::Position, _) => list(&['.']),
            (Self::Flag, _) => ["no", "yes"].contains(&text).then(|| (text == "yes").into()),
            (Self::Name, _) => Some(unquoted(text).into()),
            (Self::Table, _) => serde_json::to_value(read_table(text)?).ok(),
        }
    }
}

fn write_table(printer: &Printer, table: &BTreeMap<String, usize>) -> Vec<Piece> {
    let entry = |((name, number), count): ((&String, &usize), usize)| {
        [
            Piece::Term(printer.name(name)),
            Piece::Words(format!("{number}{}", if count < table.len() { "," } else { "" })),
        ]
    };
    table.iter().zip(1..).flat_map(entry).collect()
}

fn read_table(text: &str) -> Option<BTreeMap<String, usize>> {
    let (words, mut table) = (Vec::from_iter(words(text)), BTreeMap::new());
    for entry in words.chunks(2) {
        table.insert(unquoted(entry[0]), entry.get(1)?.trim_end_matches(',').parse().ok()?).is_none().then_some(())?;
    }
    Some(table)
}

/// The step's title, and the items of each of its parameters, with its label.
pub fn write(printer: &Printer, step: &Step) -> (String, Vec<(&'static str, Vec<Item>)>) {
    let Ok(Value::Object(fields)) = serde_json::to_value(step) else { unreachable!("a step is an object") };
    let (mut title, mut parameters, mut data) = (String::new(), Vec::new(), Map::new());
    for (field, value) in fields {
        let known = PARAMETERS.iter().filter(|known| known.0 == field);
        if let Some(tag) = value.as_str().filter(|_| field == TAG) {
            title = TITLES.iter().find(|known| known.0 == tag).map_or(tag.replace('-', " "), |known| known.1.into());
        } else if let Some((label, pieces)) = { known }.find_map(|own| Some((own.1, own.2.write(printer, &value)?))) {
            parameters.push((label, vec![Item::labelled(label, pieces)]));
        } else if let Some(order) =
            (field == ORDER).then(|| serde_json::from_value::<Order>(value.clone()).ok()).flatten()
        {
            let collapsed = || (COLLAPSED, vec![Item::labelled(COLLAPSED, write_table(printer, &order.collapsed))]);
            parameters.extend((!order.collapsed.is_empty()).then(collapsed));
            parameters
                .extend(order.interpretation.map(|own| (INTERPRETATION, orders::write_interpretation(printer, &own))));
            parameters.extend(order.path.map(|path| (PRECEDENCE, vec![orders::write_precedence(printer, &path)])));
        } else {
            data.insert(field, value);
        }
    }
    if !data.is_empty() {
        // The reader takes a no-break space for a space.
        let json = Value::Object(data).to_string().replace('\u{a0}', "\\u00a0");
        parameters.push((DATA, vec![Item::words(DATA, json)]));
    }
    (title, parameters)
}

/// What a parameter is about, if the item is one that may be spelled in several ways.
pub fn subject(item: &str) -> Option<String> {
    if let Some((name, arguments, _)) = orders::split_definition(item) {
        return Some(format!("[{name}]{}", arguments.join(",")));
    }
    let (label, _) = item.split_once(':')?;
    ([COLLAPSED, PRECEDENCE].contains(&label) || PARAMETERS.iter().any(|own| own.1 == label)).then(|| label.into())
}

/// A step that is being read.
#[derive(Default)]
pub struct Draft {
    fields: Map<String, Value>,
    order: Order,
    labels: Vec<String>,
}

impl Draft {
    pub fn new(title: &str) -> Self {
        let title = joined(title.split_whitespace(), " ");
        let tag = TITLES.iter().find(|known| known.1 == title).map_or(title.replace(' ', "-"), |known| known.0.into());
        Self { fields: Map::from_iter([(TAG.into(), tag.into())]), ..Self::default() }
    }

    /// An item that is no parameter is passed over. It is held against the proof once that is checked.
    pub fn read(&mut self, item: &str) -> Result<(), String> {
        if item.starts_with('[') {
            let interpretation =
                self.order.interpretation.as_mut().ok_or("a line `interpretation:` must come first")?;
            return orders::read_definition(item, interpretation);
        }
        let Some((label, text)) = item.split_once(':').map(|(label, text)| (label, text.trim())) else { return Ok(()) };
        let malformed = || format!("{} is malformed, or repeats a name", excerpt(item));
        match (label, PARAMETERS.iter().find(|known| known.1 == label)) {
            (INTERPRETATION, _) => {
                self.order.interpretation = Some(orders::read_interpretation(text).ok_or_else(malformed)?)
            }
            (PRECEDENCE, _) => self.order.path = Some(orders::read_precedence(text).ok_or_else(malformed)?),
            (COLLAPSED, _) => self.order.collapsed = read_table(text).ok_or_else(malformed)?,
            (DATA, _) => self.fields.extend(serde_json::from_str::<Map<String, Value>>(text).map_err(|_| malformed())?),
            (_, Some(&(field, _, shape))) => {
                _ = self.fields.insert(field.into(), shape.read(text).ok_or_else(malformed)?)
            }
            _ => return Ok(()),
        }
        if self.labels.iter().any(|seen| seen == label) {
            return Err(format!("this step has `{label}:` already; keep one"));
        }
        self.labels.push(label.into());
        Ok(())
    }

    pub fn finish(mut self) -> Result<Step, String> {
        if self.order != Order::default() {
            self.fields.insert(ORDER.into(), serde_json::to_value(self.order).expect("stored types have string keys"));
        }
        serde_json::from_value(self.fields.into()).map_err(|error| {
            let error = error.to_string();
            let missing = error.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`'));
            match missing.map(|field| (field, PARAMETERS.iter().find(|known| known.0 == field))) {
                Some((_, Some((_, label, _)))) => format!("this step needs a line `{label}:`"),
                Some((ORDER, _)) => format!("this step needs a line `{INTERPRETATION}:` or `{PRECEDENCE}:`"),
                Some(_) => format!("this step needs a line `{DATA}:`, and has a {error}"),
                None if error.starts_with("unknown variant") => {
                    "this is no kind of step that this release knows".into()
                }
                None => crate::wording::printable(&error),
            }
        })
    }
}
