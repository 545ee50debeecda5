//! A proof that rests on another, as JSON and text store it. The other is a whole certificate inside it.

use super::bound::Bound;
use super::envelope::Envelope;
use super::form::{Entry, Form, Line, argument_text, formula, number, numbers, words};
use crate::error::{Parsed, Result, fail};
use crate::index::{Numbered, from_one, numbered};
use crate::proof::derived::{Derived, Reading};
use crate::rewriting::{Dag, Position, System, Variables};
use crate::syntax::read_term;
use crate::wording::excerpt;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// What each line of the inner text starts with.
const MARGIN: &str = ">";

#[derive(Default, Serialize, Deserialize)]
pub struct DerivedForm {
    derived: Option<StoredDerived>,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredDerived {
    steps: Vec<StoredStep>,
    at: Vec<usize>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    reading: BTreeMap<String, String>,
    known: Value,
    /// In its place, from a text.
    #[serde(skip)]
    known_text: Option<String>,
    /// What the known proof says that is unchecked, once it has been read.
    #[serde(skip)]
    unchecked: OnceCell<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
struct StoredStep {
    rule: usize,
    position: Vec<usize>,
}

impl Form for DerivedForm {
    type Claim = Derived;
    const NAME: &str = "derived";
    const FIELDS: &[&str] = &["rewrite", "reaches", "part at", "read", "known"];

    fn new(system: &System, claim: &Derived) -> Self {
        let step = |(rule, position): &(_, Position)| StoredStep {
            rule: Numbered::number(rule),
            position: from_one(position),
        };
        let steps = claim.steps.iter().map(step).collect();
        let known = super::as_json(&claim.known);
        Self {
            derived: Some(StoredDerived {
                steps,
                at: from_one(&claim.at),
                reading: reading(system, claim).collect(),
                known,
                ..StoredDerived::default()
            }),
        }
    }

    fn resolve(&self, system: &System, envelope: &Envelope) -> Option<Result<Derived, String>> {
        Some(self.derived.as_ref()?.resolve(system, envelope))
    }

    /// The claim is built from that term.
    fn check_term(_: &System, _: &Derived, _: &str) -> Result<()> {
        Ok(())
    }

    fn write(system: &System, claim: &Derived, _: Option<&Bound>) -> Vec<String> {
        let mut lines = argument_text(system, claim, argument(system, claim));
        let known = super::as_text(&claim.known);
        let known = known.lines().map(|line| format!("{MARGIN} {line}").trim_end().into());
        lines.splice(lines.len() - 2..lines.len() - 2, ["".into(), "known:".into()].into_iter().chain(known));
        lines
    }

    fn read(&mut self, entry @ Entry { name, value, line }: Entry, _: &mut Envelope) -> Parsed<()> {
        let derived = self.derived.get_or_insert_default();
        match (name, &value.splitn(4, ' ').collect::<Vec<_>>()[..]) {
            ("reaches" | "known", _) => {}
            ("rewrite", ["rule", rule, "at", position]) => {
                derived.steps.push(StoredStep { rule: number(rule, line)?, position: numbers(position, line)? });
            }
            ("part at", _) => derived.at = numbers(value, line)?,
            ("read", [constant, "=", meaning @ ..]) if !derived.reading.contains_key(*constant) => {
                _ = derived.reading.insert(constant.to_string(), meaning.join(" "))
            }
            _ => return entry.malformed(),
        }
        Ok(())
    }

    fn read_row(&mut self, Entry { name, value, line }: Entry) -> Option<Parsed<()>> {
        let known = &mut self.derived.as_mut().filter(|_| name == "known")?.known_text;
        let margins = value.chars().filter(|c| !c.is_whitespace()).take_while(|&c| MARGIN.contains(c)).count();
        let Some(row) = value.strip_prefix(MARGIN).filter(|_| margins <= 2) else {
            return Some(fail(line, format!("each line of the known proof starts with one `{MARGIN}`, or two")));
        };
        known.get_or_insert_default().extend([row.strip_prefix(' ').unwrap_or(row), "\n"]);
        Some(Ok(()))
    }
}

impl DerivedForm {
    pub fn unchecked(&self) -> impl Iterator<Item = String> {
        let inner = self.derived.iter().filter_map(|derived| derived.unchecked.get()).flatten();
        inner.map(|what| format!("in the known proof, {what}"))
    }
}

impl StoredDerived {
    fn resolve(&self, system: &System, envelope: &Envelope) -> Result<Derived, String> {
        let position = |numbers: &[usize]| {
            let position: Option<Position> = numbers.iter().map(|number| number.checked_sub(1)).collect();
            position.ok_or("steps: arguments are numbered from 1".to_string())
        };
        let step = |step: &StoredStep| Ok((system.rule_indices(&[step.rule])?[0], position(&step.position)?));
        let text = match &self.known_text {
            Some(text) => text.clone(),
            None if self.known.is_object() && self.known["derived"]["known"]["derived"].is_null() => {
                self.known.to_string()
            }
            None => return Err("known: it is no certificate, or is nested too deep".into()),
        };
        let (known, unchecked) = super::read_inner(&text).map_err(|error| format!("known: {error}"))?;
        self.unchecked.get_or_init(|| unchecked);
        let meaning = |(name, text): (&String, &String)| {
            let constant =
                known.system().signature.find(name).ok_or(format!("{} is no known combinator", excerpt(name)))?;
            Ok((constant, read_term::open_term(system, text, &mut Variables::default())?))
        };
        let reading = self.reading.iter().map(meaning).collect::<Result<BTreeMap<_, _>, String>>();
        Ok(Derived {
            term: envelope.ground_term(system)?,
            steps: self.steps.iter().map(step).collect::<Result<_, String>>()?,
            at: position(&self.at)?,
            reading: Some(Reading(reading.map_err(|cause| format!("reading: {cause}"))?))
                .filter(|reading| !reading.0.is_empty()),
            known: known.into(),
            denies_normal_form: envelope.no_normal_form == Some(true),
        })
    }
}

/// Each name, with what it stands for.
fn reading<'a>(system: &'a System, claim: &'a Derived) -> impl Iterator<Item = (String, String)> + 'a {
    let other = claim.known.system();
    let meanings = claim.reading.iter().flat_map(|reading| &reading.0);
    let constants = meanings.filter(|(constant, _)| other.signature.arity(**constant) == 0);
    constants.map(|(&constant, meaning)| (other.signature.name(constant).into(), system.term_text(meaning, &[])))
}

/// Without the known proof. The claim must have been checked.
pub fn argument(system: &System, claim: &Derived) -> Vec<Line> {
    let position = |position: &[usize]| if position.is_empty() { "root".into() } else { numbered(position, ".") };
    let mut lines = vec![words(0, "", "")];
    lines.extend(claim.steps.iter().map(|(rule, at)| words(0, "rewrite", format!("rule {rule} at {}", position(at)))));
    if let Some(reached) = claim.reached(system).ok().filter(|_| !claim.steps.is_empty()) {
        let mut dag = Dag::default();
        let root = dag.instantiate(&reached, &[]);
        lines.push(formula(0, "reaches", system.ground_text(&dag, root, crate::rewriting::notation::READABLE_SYMBOLS)));
    }
    lines.push(words(0, "part at", position(&claim.at)));
    lines.extend(reading(system, claim).map(|(name, meaning)| formula(0, "read", format!("{name} = {meaning}"))));
    lines
}
