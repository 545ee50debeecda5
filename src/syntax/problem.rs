//! What `PROBLEM` may be on a command line, and how stored files hold it.

use super::wst::{self, Flavour};
use super::{ari, catalogue, combinator};
use crate::error::{Error, Parsed, Result};
use crate::files;
use crate::rewriting::{Notation, System};
use crate::wording::excerpt;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

pub struct Problem {
    /// Fit to start a file name.
    pub name: String,
    pub system: Arc<System>,
}

/// Tells the formats apart by their first word.
pub fn parse(text: &str, flavour: Option<Flavour>) -> Parsed<System> {
    let first_line = text.lines().position(|line| !line.trim().is_empty() && !line.trim_start().starts_with(';'));
    let mut lines = text.lines().skip(first_line.unwrap_or(0)).map(str::trim);
    let Some(opening) = lines.next().and_then(|line| line.strip_prefix('(')) else { return combinator::parse(text) };
    let mut words = std::iter::once(opening)
        .chain(lines)
        .flat_map(|line| line.split(|c: char| c.is_whitespace() || c == '(' || c == ')'));
    match words.find(|word| !word.is_empty()).unwrap_or("") {
        "format" | "meta-info" | "fun" | "rule" => ari::parse(text),
        "VAR" | "RULES" | "COMMENT" | "STRATEGY" | "THEORY" | "EQUATIONS" | "CONDITIONTYPE" | "STARTTERM" | "SIG"
        | "from" => wst::parse(text, flavour),
        _ => combinator::parse(text),
    }
}

impl Problem {
    /// A catalogue name, a file (`-` is standard input), or the rules themselves.
    pub fn load(argument: &str) -> Result<Self> {
        let path = Path::new(argument);
        if let Some(entry) = catalogue::find(argument) {
            let system = combinator::parse(entry.rule).map_err(Error::input)?;
            Ok(Self { name: entry.name().into(), system: system.into() })
        } else if argument == "-" || path.exists() {
            Self::from_file(path, &files::read_text(path)?)
        } else if combinator::has_arrow(argument) || argument.contains("(format") {
            let system = parse(argument, None)
                .map_err(|error| Error::input(format!("in the rule {}: {error}", excerpt(argument))))?;
            Ok(Self { name: typed_name(&system), system: system.into() })
        } else {
            Err(Error::input(format!(
                "`{argument}` is not a file, a name from `neverhalt list`, or a rule such as 'S x y z -> x z (y z)'"
            )))
        }
    }

    pub fn from_file(path: &Path, text: &str) -> Result<Self> {
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let file_name = Path::new(file_name.trim_end_matches(".gz"));
        let flavour = match file_name.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "srs" => Some(Flavour::Strings),
            Some(extension) if extension == "trs" => Some(Flavour::Terms),
            _ => None,
        };
        let system = parse(text, flavour).map_err(|error| Error::in_file(path, error))?;
        Ok(Self {
            name: file_safe(&file_name.file_stem().unwrap_or_default().to_string_lossy()),
            system: system.into(),
        })
    }
}

fn typed_name(system: &System) -> String {
    let combinators = system.signature.symbols().filter(|&symbol| !system.is_application(symbol));
    let name: String = match system.notation {
        Notation::Combinator => {
            combinators.map(|symbol| catalogue::plain_name(system.signature.name(symbol))).collect()
        }
        Notation::Prefix => "system".into(),
    };
    // Another rule under a catalogue name must not overwrite that combinator's files.
    let sides =
        |system: &System| system.rules.iter().map(|rule| (rule.lhs.clone(), rule.rhs.clone())).collect::<Vec<_>>();
    let listed = catalogue::find(&name).and_then(|entry| combinator::parse(entry.rule).ok());
    let suffix = if listed.is_some_and(|listed| sides(&listed) != sides(system)) { "_variant" } else { "" };
    file_safe(&name) + suffix
}

fn file_safe(name: &str) -> String {
    let safe: String =
        name.chars().take(50).map(|c| if c.is_alphanumeric() || "-.".contains(c) { c } else { '_' }).collect();
    let safe = safe.trim_start_matches(['-', '.']);
    if safe.is_empty() { "problem".into() } else { safe.into() }
}

/// The problem inside a certificate, a map or a campaign: combinator rules or an ARI text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct StoredProblem {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub system: Option<String>,
}

impl StoredProblem {
    pub fn new(system: &System) -> Self {
        match system.notation {
            Notation::Combinator => Self { rule: Some(system.source()), system: None },
            Notation::Prefix => Self { rule: None, system: Some(system.source()) },
        }
    }

    pub fn parse(&self) -> Result<Arc<System>, String> {
        match (&self.rule, &self.system) {
            (Some(rule), None) => {
                combinator::parse(rule).map(Arc::new).map_err(|error| format!("in `rule`: {}", error.cause))
            }
            (None, Some(system)) => ari::parse(system).map(Arc::new).map_err(|error| format!("in `system`, {error}")),
            _ => Err("exactly one of the fields `rule` and `system` is needed".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_found_however_they_are_spelled() {
        for spelling in ["Phi2", "phi2", "Φ₂", "PHI_2", "Φ₂ a b c d e → a (b d e) (c d e)"] {
            assert_eq!(Problem::load(spelling).unwrap().name, "Phi2");
        }
        assert_eq!(Problem::load("S x -> x x").unwrap().name, "S_variant");
        assert_eq!(Problem::load("../a x -> x x").unwrap().name, "_a");
    }

    #[test]
    fn the_catalogue_is_written_as_it_prints() {
        for entry in &catalogue::ENTRIES {
            assert_eq!(Problem::load(entry.name()).unwrap().system.source(), entry.rule);
        }
    }
}
