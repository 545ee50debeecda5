//! Stored JSON files.

/// Parses a stored JSON file, after making sure that this release knows its format version.
pub fn parse_versioned<T: serde::de::DeserializeOwned>(text: &str, kind: &str, version: u64) -> Result<T, String> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u64,
    }
    let malformed = |error: serde_json::Error| format!("not a {kind}: {error}");
    let Versioned { format } = serde_json::from_str(text).map_err(malformed)?;
    if format != version {
        return Err(format!("this {kind} has format {format}, and this release reads format {version}"));
    }
    serde_json::from_str(text).map_err(malformed)
}

/// JSON with one line for each list item, which suits both readers and `diff`.
pub fn readable_json(value: &impl serde::Serialize) -> String {
    use serde_json::Value;
    fn spread(value: &Value, indent: &str) -> String {
        let inner = format!("{indent}  ");
        let lines = |items: Vec<String>| format!("\n{inner}{}\n{indent}", items.join(&format!(",\n{inner}")));
        match value {
            Value::Object(fields) => {
                let field =
                    |(key, value): (&String, _)| format!("{}: {}", Value::from(key.as_str()), spread(value, &inner));
                format!("{{{}}}", lines(fields.iter().map(field).collect()))
            }
            Value::Array(items) if items.iter().any(Value::is_object) => {
                format!("[{}]", lines(items.iter().map(Value::to_string).collect()))
            }
            _ => value.to_string(),
        }
    }
    spread(&serde_json::to_value(value).expect("stored types have string keys"), "") + "\n"
}
