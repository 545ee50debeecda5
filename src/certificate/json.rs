//! The JSON result. With a proof, it is a certificate.

use super::envelope::{Envelope, FORMAT};
use super::kinds::{self, Forms};
use super::outcome::Outcome;
use crate::files::{self, checksum};
use crate::wording::excerpt;
use serde_json::{Map, Value};

/// These are not written when they are empty or `false`.
const OMISSIBLE: [&str; 12] = [
    "free_variables",
    "measure",
    "accepting_term",
    "reading",
    "values",
    "counts",
    "steps",
    "cases",
    "rounds",
    "types",
    "arguments",
    "collapsed",
];

/// The proof's fields stand before `term`.
pub fn value(outcome: &Outcome) -> Value {
    let mut result = serde_json::to_value(Envelope::new(outcome)).expect("stored types have string keys");
    let proof = outcome.certificate().map(|certificate| kinds::json(&outcome.system, certificate.claim()));
    if let (Value::Object(fields), Some(Value::Object(proof))) = (&mut result, proof) {
        let first = fields.keys().position(|name| name == "term").unwrap_or(fields.len());
        proof.into_iter().zip(first..).for_each(|((name, value), place)| _ = fields.shift_insert(place, name, value));
    }
    result
}

pub fn write(outcome: &Outcome) -> String {
    files::readable_json(&value(outcome))
}

pub fn write_on_one_line(outcome: &Outcome) -> String {
    // A survey writes millions that have no proof.
    let line = match outcome.certificate() {
        Some(_) => serde_json::to_string(&value(outcome)),
        None => serde_json::to_string(&Envelope::new(outcome)),
    };
    line.expect("stored types have string keys") + "\n"
}

pub fn write_with_work_left(outcome: &Outcome, missing_jobs: Vec<usize>, cubes_out_of_time: usize) -> String {
    let (missing_jobs, cubes_out_of_time) = (Some(missing_jobs), Some(cubes_out_of_time));
    files::readable_json(&Envelope { missing_jobs, cubes_out_of_time, ..Envelope::new(outcome) })
}

/// With the fields that no reader has taken.
pub(super) fn read(text: &str) -> Result<(Envelope, Forms, Vec<String>), String> {
    let malformed = |error| format!("not a certificate: {error}");
    let envelope: Envelope = files::parse_versioned(text, "certificate", FORMAT)?;
    let forms = Forms::from_json(text).map_err(malformed)?;
    let mut stated: Map<String, Value> = serde_json::from_str(text).map_err(malformed)?;
    let mut unchecked = Vec::new();
    if !checksum::unseal(&mut stated) {
        unchecked.push("the checksum, which is not that of the other fields".into());
    }
    let parts = forms.to_json().into_iter().chain(serde_json::to_value(&envelope));
    let taken = parts.flat_map(|part| if let Value::Object(fields) = part { fields } else { Map::new() }).collect();
    list_unknown(&stated.into(), &Value::Object(taken), &mut unchecked);
    Ok((envelope, forms, unchecked))
}

fn list_unknown(stated: &Value, taken: &Value, unchecked: &mut Vec<String>) {
    let is_empty = |value: &Value| {
        *value == false || value.as_array().is_some_and(Vec::is_empty) || value.as_object().is_some_and(Map::is_empty)
    };
    match (stated, taken) {
        (Value::Array(stated), Value::Array(taken)) => {
            stated.iter().zip(taken).for_each(|(stated, taken)| list_unknown(stated, taken, unchecked));
        }
        (Value::Object(stated), Value::Object(taken)) => {
            for (name, value) in stated {
                match taken.get(name) {
                    Some(taken) => list_unknown(value, taken, unchecked),
                    None if value.is_null() || is_empty(value) && OMISSIBLE.contains(&name.as_str()) => {}
                    None => unchecked.push(format!("the unknown field {}", excerpt(name))),
                }
            }
        }
        _ => {}
    }
}
