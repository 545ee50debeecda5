//! The lines that hold a step, written and read. They are made from its JSON, field by field.
//!
//! A field that `PARAMETERS` does not list stays JSON, in a `data:` line. So a new processor needs no entry to be stored.

use super::item::{Item, joined};
use super::orders::{self, INTERPRETATION, PRECEDENCE};
use super::shapes::NONE;
use super::shapes::Shape::{self, Each, Flag, Name, Number, Numbers, Position, Record, Rows, Sums, Table};
use crate::certificate::printer::Printer;
use crate::proof::termination::Step;
use crate::proof::termination::order::Order;
use crate::wording::excerpt;
use serde_json::{Map, Value};

pub const REMOVED: &str = "removed";
pub const DATA: &str = "data";
const TAG: &str = "processor";
const ORDER: &str = "order";
const COLLAPSED: &str = "replaced by one argument";

/// Each processor in JSON, and in the text. One that is not here has its own name, with spaces for hyphens.
const TITLES: &[(&str, &str)] = &[
    ("unrestricted", "count every step"),
    ("reverse", "mirror the strings"),
    ("invert", "swap the sides"),
    ("disjoint", "set rules apart"),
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

/// A field of a step in JSON, its label in the text, and its shape. A field of another shape is `data`.
const PARAMETERS: &[(&str, &str, Shape)] = &[
    ("removed", REMOVED, Numbers),
    ("usable_only", "only usable rules", Flag),
    ("projection", "chosen argument", Table),
    ("application", "application", Name),
    ("arities", "more arguments", Table),
    ("joining_steps", "steps to join", Number),
    ("pair", "pair", Number),
    ("position", "position", Position),
    ("rule", "by rule", Number),
    ("mirrored", "read backwards", Flag),
    ("top", "top height", Number),
    ("paths", "path", Each(&Record(&[("rule", Number), ("height", Number), ("from", Numbers), ("to", Numbers)]))),
    ("cuts", "cut", Each(&Record(&[("rule", Number), ("prefix", Number), ("suffix", Number)]))),
    ("width", "letters in a tile", Number),
    ("overlaps", "overlap closures", Flag),
    ("first", "first part", Numbers),
    ("apart", "set apart", Numbers),
    ("closed", "put into contexts", Numbers),
    ("values", "number of values", Number),
    ("model", "table", Rows),
    (
        "transitions",
        "transition",
        Each(&Record(&[("symbol", Name), ("height", Number), ("from", Numbers), ("to", Number)])),
    ),
    ("empty_moves", "empty move", Each(&Numbers)),
    ("measure", "measure", Sums),
    ("strict", "falling pairs", Numbers),
    ("bounded", "bounded pairs", Numbers),
    ("before", "pairs before", Number),
    ("after", "pairs after", Number),
];

/// The step's title, and the items of each of its parameters, with its label.
pub fn write(printer: &Printer, step: &Step) -> (String, Vec<(&'static str, Vec<Item>)>) {
    let Ok(Value::Object(fields)) = serde_json::to_value(step) else { unreachable!("a step is an object") };
    let (mut title, mut parameters, mut data) = (String::new(), Vec::new(), Map::new());
    let parameter = |label, shape: Shape, value: &Value| {
        Some((label, shape.lines(printer, value)?.into_iter().map(|line| Item::labelled(label, line)).collect()))
    };
    for (field, value) in fields {
        let known = PARAMETERS.iter().find(|known| known.0 == field);
        if let Some(tag) = value.as_str().filter(|_| field == TAG) {
            title = TITLES.iter().find(|known| known.0 == tag).map_or(tag.replace('-', " "), |known| known.1.into());
        } else if let Some(lines) = known.and_then(|&(_, label, shape)| parameter(label, shape, &value)) {
            parameters.push(lines);
        } else if let (Step::RemoveRules { order, .. } | Step::RemovePairs { order, .. }, ORDER) = (step, &*field) {
            parameters.extend(parameter(COLLAPSED, Table, &value["collapsed"]));
            let Order { interpretation, path, .. } = order;
            parameters
                .extend(interpretation.iter().map(|own| (INTERPRETATION, orders::write_interpretation(printer, own))));
            parameters.extend(path.iter().map(|path| (PRECEDENCE, vec![orders::write_precedence(printer, path)])));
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
    // That a list is empty must be said as we say it.
    let (label, _) = item.split_once(':').filter(|(_, text)| text.trim() != NONE)?;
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
            (COLLAPSED, _) => {
                let mut table = Value::Null;
                Table.read_line(text, &mut table).ok_or_else(malformed)?;
                self.order.collapsed = serde_json::from_value(table).map_err(|_| malformed())?;
            }
            (DATA, _) => self.fields.extend(serde_json::from_str::<Map<String, Value>>(text).map_err(|_| malformed())?),
            (_, Some(&(field, _, shape))) => {
                shape.read_line(text, self.fields.entry(field).or_insert(Value::Null)).ok_or_else(malformed)?;
                if shape.has_many_lines() {
                    return Ok(());
                }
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
