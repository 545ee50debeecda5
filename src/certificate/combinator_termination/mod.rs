//! A termination proof, as JSON and text store it.

pub mod operators;
mod reading;
mod stored;
pub mod types;
mod writing;

pub use writing::argument;

use super::bound::Bound;
use super::envelope::Envelope;
use super::form::{Entry, Form, argument_text};
use crate::error::{Parsed, Result};
use crate::proof::combinator_termination::TerminationClaim;
use crate::rewriting::System;
use serde::{Deserialize, Serialize};
use stored::StoredTermination;

#[derive(Default, Serialize, Deserialize)]
pub struct TerminationForm {
    termination: Option<StoredTermination>,
}

impl Form for TerminationForm {
    type Claim = TerminationClaim;
    const NAME: &str = "termination";
    const FIELDS: &[&str] = &[
        "method",
        "reduce at",
        "reduct",
        "case",
        "unfold at",
        "round",
        "measure",
        "result",
        "rank",
        "factors",
        "weight",
        "precedence",
        "falls",
        "stays",
        "because",
        "typing",
        "arguments",
        "that is",
    ];

    fn new(system: &System, claim: &TerminationClaim) -> Self {
        Self { termination: Some(StoredTermination::new(system, claim)) }
    }

    fn resolve(&self, system: &System, envelope: &Envelope) -> Option<Result<TerminationClaim, String>> {
        Some(self.termination.as_ref()?.claim(system, envelope))
    }

    /// The claim is built from that term.
    fn check_term(_: &System, _: &TerminationClaim, _: &str) -> Result<()> {
        Ok(())
    }

    fn write(system: &System, claim: &TerminationClaim, _: Option<&Bound>) -> Vec<String> {
        argument_text(system, claim, argument(system, claim))
    }

    fn read(&mut self, entry: Entry, _: &mut Envelope) -> Parsed<()> {
        reading::read(self.termination.get_or_insert_default(), entry).map_or_else(|| entry.malformed(), Ok)
    }
}
