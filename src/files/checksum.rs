//! Checksums, so that damage to a stored result cannot pass for another result.

use super::json::readable_json;
use super::read::read_text;
use crate::error::{Error, Result};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::path::Path;

const FIELD: &str = "sha256";

pub fn hex(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn sha256(text: &str) -> String {
    hex(Sha256::new_with_prefix(text))
}

/// The JSON object, with a last field that holds the checksum of the others.
pub fn sealed(json: &str) -> String {
    let mut object: Value = serde_json::from_str(json).expect("this program wrote it");
    let checksum = sha256(&object.to_string());
    object[FIELD] = checksum.into();
    readable_json(&object)
}

/// The text of a JSON file. If it has a checksum, it must match. Files of earlier releases have none.
pub fn read_sealed(path: &Path) -> Result<String> {
    let text = read_text(path)?;
    let mut object: serde_json::Map<String, Value> =
        serde_json::from_str(&text).map_err(|error| Error::in_file(path, format!("it is damaged: {error}")))?;
    if unseal(&mut object) { Ok(text) } else { Err(Error::in_file(path, "it is damaged: its checksum does not match")) }
}

/// Takes the checksum out. `false` if there is one that does not match.
pub fn unseal(object: &mut serde_json::Map<String, Value>) -> bool {
    object.shift_remove(FIELD).is_none_or(|checksum| checksum == sha256(&Value::from(object.clone()).to_string()))
}
