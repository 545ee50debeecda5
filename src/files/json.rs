//! Stored JSON files.

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// Any JSON in which no object has a key twice. Readers differ on which of the two counts.
struct DistinctKeys;

impl<'de> Deserialize<'de> for DistinctKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

macro_rules! accept {
    ($($method:ident($($value:ty)?)),*) => {
        $(fn $method<E>(self $(, _: $value)?) -> Result<Self, E> {
            Ok(self)
        })*
    };
}

impl<'de> Visitor<'de> for DistinctKeys {
    type Value = Self;

    accept!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("JSON")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self, A::Error> {
        let mut keys = std::collections::BTreeSet::new();
        while let Some(key) = fields.next_key::<String>()? {
            if let Some(key) = keys.replace(key) {
                return Err(A::Error::custom(format!("duplicate field {}", crate::wording::excerpt(&key))));
            }
            fields.next_value::<Self>()?;
        }
        Ok(self)
    }
}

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
    serde_json::from_str::<DistinctKeys>(text).map_err(malformed)?;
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
