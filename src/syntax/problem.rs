//! A problem, from a name, a file or a text.

use super::restrictions::Read;
use super::{Notes, catalogue, combinator, detect, lambda, unicode};
use crate::error::{Error, Result};
use crate::files;
use crate::rewriting::{Ground, Notation, Relation, RuleId, System, on_large_stack};
use crate::syntax::typed_term;
use crate::wording::{display_name, excerpt};
use std::path::Path;
use std::sync::Arc;

/// The rules of one or more combinators, or a rewrite system.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Fit to start a file name.
    pub(crate) name: String,
    pub(crate) system: Arc<System>,
    /// Otherwise its rewriting is full only for want of another relation.
    names_relation: bool,
    has_lambda: bool,
    notes: Notes,
}

impl Problem {
    /// Reads a name from the catalogue, such as `S4`, several names, such as `S,K,B`, or rules in any notation.
    ///
    /// A text that has two readings is refused.
    pub fn parse(text: &str) -> Result<Self> {
        let mut notes = Notes::new();
        let listed = match catalogue::find(text) {
            Some(entry) => Some(entry.rule.into()),
            None => catalogue::find_several(text, &mut notes).transpose().map_err(Error::Input)?,
        };
        let Read { system, names_relation, has_lambda } = on_large_stack(|| {
            detect::parse(&files::tidy(listed.unwrap_or_else(|| text.into())), None, &mut notes)
                .map_err(|error| Error::input(format!("in the rule {}: {error}", excerpt(text))))
        })?;
        Ok(Self { name: typed_name(&system), system: system.into(), names_relation, has_lambda, notes })
    }

    /// Reads a file, which may be gzipped or UTF-16. `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let file_name = Path::new(file_name.trim_end_matches(".gz"));
        let extension = file_name.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        let mut notes = Notes::new();
        let text = files::read_noting(path, &mut notes)?;
        let Read { system, names_relation, has_lambda } = on_large_stack(|| {
            detect::parse(&text, extension.as_deref(), &mut notes).map_err(|error| Error::in_file(path, error))
        })?;
        Ok(Self {
            name: file_safe(&file_name.file_stem().unwrap_or_default().to_string_lossy()),
            system: system.into(),
            names_relation,
            has_lambda,
            notes: notes.iter().map(|note| format!("{}: {note}", display_name(path))).collect(),
        })
    }

    /// The same rules, under this relation. It is refused if the problem names another, or lacks the weak rules or the
    /// replacement map for it.
    pub fn with_rewriting(mut self, relation: Relation) -> Result<Self> {
        match self.named_relation() {
            Some(own) if own != relation => {
                return Err(Error::input(format!(
                    "the problem is about {own} rewriting, and not {relation} rewriting"
                )));
            }
            None if relation.is_in_the_rules() => {
                return Err(Error::input(format!("{relation} rewriting must be written in the problem itself")));
            }
            _ => {}
        }
        self.system = on_large_stack(|| Ok(System { relation, ..System::clone(&self.system) }))?.into();
        Ok(Self { names_relation: true, ..self })
    }

    pub(crate) fn named_relation(&self) -> Option<Relation> {
        self.names_relation.then_some(self.system.relation)
    }

    /// What the reader had to decide or leave out. Show these to whoever wrote the problem.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// For whoever asks about a term.
    pub(crate) fn note_on_terms(&self) -> Option<&'static str> {
        self.has_lambda.then_some(lambda::WEAK_REDUCTION)
    }

    /// The problem with the term's free variables and the notes on reading it, and the term.
    pub(crate) fn with_term(&self, text: &str) -> Result<(Self, Arc<Ground>)> {
        let mut notes = Notes::from_iter(self.note_on_terms().map(String::from));
        let (system, term) = typed_term::read_question(&self.system, text, &mut notes)
            .map_err(|cause| Error::input(format!("in the term: {cause}")))?;
        Ok((Self { name: self.name.clone(), system, notes, ..*self }, term.into()))
    }

    /// From rule numbers as users give them.
    pub(crate) fn chosen_rules(&self, numbers: &Option<Vec<usize>>) -> Result<Option<Vec<RuleId>>> {
        numbers.as_deref().map(|numbers| self.system.rule_indices(numbers)).transpose().map_err(Error::Input)
    }

    /// What `PROBLEM` may be on a command line.
    pub(crate) fn load(argument: &str) -> Result<Self> {
        let path = Path::new(argument);
        let plain = unicode::normalise(argument, &mut Notes::new()).unwrap_or(argument.into());
        // Scripts may well have a file called `sk`.
        let is_listed =
            catalogue::find_reserved(&plain).is_some() || catalogue::find(&plain).is_some() && !path.is_file();
        let has_rule =
            combinator::has_arrow(&plain) || plain.contains('↦') || lambda::find_abstraction(&plain).is_some();
        let how_to_ask = "to ask about a term, name its rules first, as in `SKI --term 'SII(SII)'`";
        if is_listed {
            let listed = Self::parse(&plain)?;
            if path.is_file() && Self::read(path).is_ok_and(|file| !file.system.has_same_rules(&listed.system)) {
                return Err(Error::input(format!(
                    "`{argument}` is both a file and a name from the catalogue: write `./{argument}` for the file, \
                     or '{listed}' for the combinator"
                )));
            }
            Ok(listed)
        } else if argument == "-" || path.exists() {
            Self::read(path)
        } else if catalogue::find_several(&plain, &mut Notes::new()).is_some() {
            Self::parse(&plain)
        } else if has_rule || plain.contains("(format") {
            Self::parse(argument)
        } else if plain.contains(['(', '[']) {
            Self::parse(argument).map_err(|error| Error::input(format!("{error}; {how_to_ask}")))
        } else {
            Err(Error::input(format!(
                "`{argument}` is not a file, a name from `neverhalt list`, or a rule such as 'S x y z -> x z (y z)'; \
                 {how_to_ask}"
            )))
        }
    }
}

/// The rules, in a form that `parse` reads back. That form cannot say innermost or outermost.
impl std::fmt::Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&unambiguous_source(&self.system))
    }
}

/// `a b -> b b` might be a string rule, and `a b = b b` might not.
pub fn unambiguous_source(system: &System) -> String {
    let source = system.source();
    let is_refused =
        system.notation == Notation::Combinator && detect::parse(&source, None, &mut Notes::new()).is_err();
    if is_refused { source.replace(" -> ", " = ") } else { source }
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
    let listed = catalogue::find_reserved(&name).and_then(|entry| combinator::parse(entry.rule).ok());
    let suffix = if listed.is_some_and(|listed| sides(&listed) != sides(system)) { "_variant" } else { "" };
    file_safe(&name) + suffix
}

fn file_safe(name: &str) -> String {
    let safe: String =
        name.chars().take(50).map(|c| if c.is_alphanumeric() || "-.".contains(c) { c } else { '_' }).collect();
    let safe = safe.trim_start_matches(['-', '.']);
    if safe.is_empty() { "problem".into() } else { safe.into() }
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
        assert_eq!(file_safe("../a"), "_a");
    }

    #[test]
    fn several_names_give_their_rules_together() {
        let rules = "S x y z -> x z (y z); K x y -> x; I* x y -> x y";
        for names in
            ["S,K,I*", "s, k, i*", "S K I*", "{𝐒, 𝐊, 𝐈∗}", "SK,K,I*", "starling kestrel identity bird once removed"]
        {
            assert_eq!(Problem::load(names).unwrap().to_string(), rules, "{names}");
        }
        assert!(Problem::load("B M").unwrap().notes()[0].contains("not as a term"));
        for (text, cause) in [("S,K,Nope", "`Nope` is not a name"), ("S K K", "--term"), ("S K a", "--term")] {
            assert!(Problem::load(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }

    #[test]
    fn the_catalogue_is_written_as_it_prints() {
        for entry in catalogue::entries() {
            assert!(entry.bird.is_empty() || catalogue::find(entry.bird).is_some_and(|found| found.rule == entry.rule));
            assert_eq!(Problem::load(&entry.name()).unwrap().system.source(), entry.rule);
        }
    }
}
