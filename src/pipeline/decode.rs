//! From what a solver printed to a checked proof, or to a refutation that nothing speaks against.

use super::posed::{Loaded, Posed, map_beside};
use crate::certificate::Outcome;
use crate::encoding::map;
use crate::error::{Error, Result};
use crate::files;
use crate::sat::output::{self, Log, Status};
use crate::sat::{Answer, Model};
use crate::search::{Event, Observer};
use crate::stop::Stop;
use crate::syntax::catalogue;
use crate::wording::excerpt;
use std::path::Path;

/// A model that passes counts, whatever else the log says. `Error::Invalid` means that a model was offered and is none,
/// and `Error::Input` that there is no answer to read.
pub fn answer<P>(test: impl Fn(&Model) -> Result<P>, log: &Log) -> Result<Answer<P>> {
    let mut first_failure = None;
    for candidate in &log.models {
        let failure = match candidate.model().map_err(Error::Input).and_then(&test) {
            Ok(proof) => return Ok(Answer::Satisfiable(proof)),
            Err(Error::Invalid(cause)) => Error::Invalid(candidate.explain(cause)),
            Err(other) => other,
        };
        first_failure.get_or_insert(failure);
    }
    match log.status.clone().map_err(Error::Input)? {
        Status::Satisfiable => Err(first_failure.expect("that status comes with a model")),
        Status::Unsatisfiable => Ok(Answer::Unsatisfiable),
        Status::Unknown => Ok(Answer::Unknown),
    }
}

/// What follows from a solver's word that the formula is unsatisfiable. `Error::Invalid` if that is false.
pub fn refutation(formula: &dyn Posed, stop: &Stop) -> Result<Outcome> {
    let Some(certificate) = formula.second_look(stop) else { return Ok(formula.refuted()) };
    Err(Error::Invalid(format!(
        "it says unsatisfiable, but this formula has a model: a short search has found {}, so the output is wrong or from another formula",
        certificate.claim().summary()
    )))
}

/// Decodes a text. With the map's path, the names that the solver has echoed are held against it.
pub fn decode(loaded: &Loaded, text: &str, map: Option<&Path>, stop: &Stop, observer: Observer) -> Result<Outcome> {
    let (formula, log) = (&*loaded.formula, output::parse(text, loaded.size));
    let outcome = answer(|model| formula.proof(model), &log).and_then(|answer| match answer {
        Answer::Satisfiable(certificate) => Ok(Outcome::proved(certificate, None)),
        Answer::Unknown => Ok(formula.unknown("the solver gave up")),
        Answer::Unsatisfiable => {
            map.map_or(Ok(()), |map| compare_names(&log, map, &loaded.sha256, observer))?;
            refutation(formula, stop)
        }
    });
    outcome.map_err(|error| if let Error::Invalid(cause) = error { Error::Input(cause) } else { error })
}

/// Decodes the file `output`, or standard input for `-`.
pub fn decode_file(map: &Path, output: &Path, stop: &Stop, observer: Observer) -> Result<Outcome> {
    let loaded = Loaded::read(map)?;
    decode(&loaded, &files::read_bulk_text(output)?, Some(map), stop, observer)
        .map_err(|error| if let Error::Input(cause) = error { Error::in_file(output, cause) } else { error })
}

/// The `x` of `x.map.json`.
pub fn map_stem(map: &Path) -> Option<&str> {
    map.file_name()?.to_str()?.strip_suffix(".map.json")
}

/// People and clusters rename files, so another name is refused only if it is known to be another formula's.
fn compare_names(log: &Log, map: &Path, sha256: &str, observer: Observer) -> Result<()> {
    let (own, mut doubt, mut is_named) = (map_stem(map).unwrap_or_default(), None, false);
    for (line, name) in &log.formulas {
        let (path, stem) = (Path::new(name), map::stem(Path::new(name)));
        let places = [map_beside(path), map.with_file_name(format!("{stem}.map.json"))];
        let known = places.iter().filter(|place| place.is_file()).find_map(|place| Loaded::read(place).ok());
        let said = format!("line {line}: the solver read {}", excerpt(name));
        if known.as_ref().map_or(stem == own, |other| other.sha256 == sha256) {
            is_named = true;
        } else if known.is_some() || is_default_name(&stem) && is_default_name(own) {
            return Err(Error::Input(format!("{said}, which is another formula than that of {}", map.display())));
        } else {
            doubt.get_or_insert(said);
        }
    }
    if let Some(said) = doubt.filter(|_| !is_named) {
        observer(Event::Note(format!("{said}; make sure that this is the formula of {}", map.display())));
    }
    Ok(())
}

/// As `encode` names the formula for a rule of the catalogue.
fn is_default_name(stem: &str) -> bool {
    let mut parts = stem.split('-');
    parts.next().is_some_and(|name| catalogue::entries().any(|entry| entry.name() == name))
        && parts.next().is_some_and(|size| ["weights", "matrices"].contains(&size) || size.parse::<usize>().is_ok())
}
