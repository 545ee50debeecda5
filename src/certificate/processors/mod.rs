//! A proof by processors, as JSON and text store it.

mod left;
mod printer;

pub use left::ProblemsLeft;

use super::bound::Bound;
use super::envelope::Envelope;
use super::form::{Entry, Form, invalid_term};
use crate::error::{Parsed, Result};
use crate::proof::termination::{Proof, Step};
use crate::rewriting::System;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub struct ProcessorsForm {
    processors: Option<Vec<Step>>,
}

impl Form for ProcessorsForm {
    type Claim = Proof;
    const NAME: &str = "processors";
    const FIELDS: &[&str] = &["processor"];

    fn new(_: &System, claim: &Proof) -> Self {
        Self { processors: Some(claim.steps.clone()) }
    }

    fn resolve(&self, _: &System, _: &Envelope) -> Option<Result<Proof, String>> {
        Some(Ok(Proof { steps: self.processors.clone()? }))
    }

    fn check_term(_: &System, _: &Proof, _: &str) -> Result<()> {
        Err(invalid_term("the proof is about all terms".into()))
    }

    fn write(_: &System, claim: &Proof, _: Option<&Bound>) -> Vec<String> {
        let json = |step| serde_json::to_string(step).expect("stored types have string keys");
        claim.steps.iter().map(|step| format!("processor: {}", json(step))).collect()
    }

    fn read(&mut self, entry: Entry, _: &mut Envelope) -> Parsed<()> {
        self.processors.get_or_insert_default().push(serde_json::from_str(entry.value).or_else(|_| entry.malformed())?);
        Ok(())
    }
}
