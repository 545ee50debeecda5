//! A proof by processors, as JSON and text store it. The text has a section for each step:
//!
//! ```text
//! step 2: subterm criterion
//!   chosen argument: add# 1
//!   (3) add#(s(x), y) > add#(x, y), as s(x) contains x
//!   removed: 3
//!   left: nothing
//! ```
//!
//! `parameters` writes and reads the lines that hold the step, here `chosen argument` and `removed`. The others follow from
//! them, and `reading` holds them against the checked proof.

mod item;
mod orders;
mod parameters;
mod reading;
mod sections;
mod shapes;
mod values;
mod workings;

pub use item::{AS, Item, Piece};
pub(super) use reading::{Written, heading};
pub use sections::{Section, members, sections};

use super::bound::Bound;
use super::envelope::Envelope;
use super::form::{Entry, Form, invalid_term};
use crate::error::{Parsed, Result};
use crate::proof::termination::{Node, Proof, Step};
use crate::rewriting::System;
use serde::{Deserialize, Serialize};

/// The name of every line from the first step on.
pub(super) const FIELD: &str = "steps";
pub const NO_STEPS: &str = "none, as no rule is strict";

#[derive(Default, Serialize, Deserialize)]
pub struct ProcessorsForm {
    processors: Option<Vec<Step>>,
    #[serde(skip)]
    written: Written,
}

/// The proof must have been checked.
pub fn nodes<'a>(system: &System, proof: &'a Proof) -> Vec<Node<'a>> {
    proof.tree(system).expect("the checker has accepted it")
}

impl ProcessorsForm {
    /// After the last line of a text.
    pub(super) fn complete(&mut self) -> Parsed<()> {
        let steps = self.written.steps()?;
        self.processors.iter_mut().for_each(|own| own.clone_from(&steps));
        Ok(())
    }
}

impl Form for ProcessorsForm {
    type Claim = Proof;
    const NAME: &str = "processors";
    const FIELDS: &[&str] = &[FIELD];

    fn new(_: &System, claim: &Proof) -> Self {
        Self { processors: Some(claim.steps.clone()), ..Self::default() }
    }

    fn resolve(&self, _: &System, _: &Envelope) -> Option<Result<Proof, String>> {
        Some(Ok(Proof { steps: self.processors.clone()? }))
    }

    fn check_term(_: &System, _: &Proof, _: &str) -> Result<()> {
        Err(invalid_term("the proof is about all terms".into()))
    }

    fn write(system: &System, claim: &Proof, _: Option<&Bound>) -> Vec<String> {
        let nodes = nodes(system, claim);
        let sections = sections(system, &nodes);
        let mut lines = Vec::from_iter(
            sections.is_empty().then(|| [String::new(), format!("{FIELD}: {NO_STEPS}")]).into_iter().flatten(),
        );
        let main = sections.iter().map(|section| (section, "", &section.items));
        let long = sections.iter().filter(|section| !section.appendix.is_empty());
        for (section, part, items) in main.chain(long.map(|section| (section, reading::CONTINUED, &section.appendix))) {
            lines.extend([String::new(), format!("step {}{part}: {}", section.number, section.title)]);
            lines.extend(items.iter().flat_map(Item::lines).map(|line| format!("  {line}")));
        }
        lines
    }

    fn read(&mut self, entry: Entry, _: &mut Envelope) -> Parsed<()> {
        self.processors = Some(Vec::new());
        if entry.value == NO_STEPS { Ok(()) } else { entry.malformed() }
    }

    fn read_row(&mut self, Entry { name, value, line }: Entry) -> Option<Parsed<()>> {
        (name == FIELD).then(|| {
            self.processors = Some(Vec::new());
            self.written.add(value, line)
        })
    }
}
