//! A formula that an outside solver is asked, and what its answer means.

use crate::certificate::Outcome;
use crate::encoding::Formula;
use crate::encoding::layout::Layout;
use crate::encoding::map::{self, Map};
use crate::encoding::matrices::{self, MatricesFormula};
use crate::encoding::weights::{self, WeightsFormula};
use crate::error::{Error, Result};
use crate::files;
use crate::proof::{Certificate, Claim};
use crate::rewriting::System;
use crate::sat::{Model, Size};
use crate::search::automata::prune;
use crate::search::second_look;
use crate::stop::Stop;
use crate::wording::counted;
use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub trait Posed: Send + Sync {
    fn system(&self) -> &Arc<System>;

    fn layout(&self) -> &Layout;

    /// Gives `Error::Invalid` if the model breaks a clause, or the checker refuses what it holds.
    fn proof(&self, model: &Model) -> Result<Certificate>;

    /// A checked proof that the formula has a model, if a short search finds one.
    fn second_look(&self, stop: &Stop) -> Option<Certificate>;

    /// What follows if it is unsatisfiable.
    fn refuted(&self) -> Outcome;

    fn unknown(&self, reason: &str) -> Outcome {
        Outcome::unknown(self.system(), reason, None)
    }
}

/// A variable map of any kind.
pub struct Loaded {
    pub formula: Box<dyn Posed>,
    pub size: Size,
    /// Of the uncompressed DIMACS text.
    pub sha256: String,
}

impl Loaded {
    pub fn parse(text: &str) -> Result<Self, String> {
        let fields: serde_json::Value = serde_json::from_str(text).unwrap_or_default();
        let method = fields["method"].as_str().unwrap_or_default();
        if method == weights::map::METHOD {
            weights::map::parse(text).map(|(formula, size, sha256)| Self { formula: Box::new(formula), size, sha256 })
        } else if let Some(arithmetic) = matrices::map::arithmetic_of(method) {
            let (formula, size, sha256) = matrices::map::parse(text, arithmetic)?;
            Ok(Self { formula: Box::new(formula), size, sha256 })
        } else {
            Map::parse(text).map(|Map { formula, size, sha256 }| Self { formula: Box::new(formula), size, sha256 })
        }
    }

    pub fn read(map: &Path) -> Result<Self> {
        Self::parse(&files::read_text(map)?).map_err(|cause| Error::in_file(map, cause))
    }
}

/// Where a formula's map lies. For `x.cnf.xz`, releases that wrote no xz named it `x.cnf.xz.map.json`.
pub fn map_beside(cnf: &Path) -> PathBuf {
    let (usual, mut early) = (map::sidecar(cnf, "map.json"), cnf.as_os_str().to_owned());
    early.push(".map.json");
    if !usual.exists() && Path::new(&early).exists() { early.into() } else { usual }
}

/// The map beside it if the file is a formula, however packed. Otherwise the path itself.
pub fn map_of(path: &Path) -> PathBuf {
    // A pipe can be read only once.
    let file = (path != Path::new("-") && path.is_file()).then(|| files::open(path).ok()).flatten();
    let lines =
        file.into_iter().flat_map(|file| file.take(files::MAX_DOCUMENT_BYTES).split(b'\n')).map_while(Result::ok);
    let mut lines = lines.map(|line| String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim().to_owned());
    let header = lines.find(|line| !line.is_empty() && !line.starts_with('c')).unwrap_or_default();
    if header.split_whitespace().take(2).eq(["p", "cnf"]) { map_beside(path) } else { path.into() }
}

/// A model that leaves variables out can pass the test of the clauses, and still be none.
fn blame_the_model(error: Error, noun: &str) -> Error {
    match error {
        Error::Invalid(cause) => Error::Invalid(format!(
            "the model is incomplete or from another formula, and no proof: its {noun} fails the check of {cause}"
        )),
        other => other,
    }
}

impl Posed for Formula {
    fn system(&self) -> &Arc<System> {
        &self.recipe.question.system
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn proof(&self, model: &Model) -> Result<Certificate> {
        // Pruning has its own limit, and a model that comes as the time ends deserves it too.
        prune::and_check(self.system(), self.read_model(model)?, &Stop::new())
            .map_err(|error| blame_the_model(error, "automaton"))
    }

    fn second_look(&self, stop: &Stop) -> Option<Certificate> {
        second_look::automaton(&self.recipe, stop)
    }

    fn refuted(&self) -> Outcome {
        let (recipe, states) = (&self.recipe, counted(self.recipe.question.states, "state"));
        let narrow = recipe
            .guidance
            .filter(|guidance| guidance.is_narrow())
            .map(|guidance| format!("only for {}", guidance.describe()));
        let mut outcome = match narrow.or(recipe.skeleton.as_ref().map(|_| "for this skeleton only".into())) {
            Some(part) => {
                self.unknown(&format!("unsatisfiable {part}; other automata with {states} may exist")).refuting()
            }
            None => recipe.question.refuted(),
        };
        outcome.support.rests_on_evaluator = recipe.guidance.is_some();
        outcome
    }

    fn unknown(&self, reason: &str) -> Outcome {
        Outcome::unknown(self.system(), reason, None).about(&self.recipe.question.term)
    }
}

impl Posed for WeightsFormula {
    fn system(&self) -> &Arc<System> {
        &self.question.system
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn proof(&self, model: &Model) -> Result<Certificate> {
        Certificate::check(self.system().clone(), Claim::Termination(self.read_model(model)?))
            .map_err(|error| blame_the_model(error, "measure"))
    }

    fn second_look(&self, stop: &Stop) -> Option<Certificate> {
        self.proof(&second_look::model(self.size(), |output| self.emit(output), stop)?).ok()
    }

    fn refuted(&self) -> Outcome {
        no_proof_by(self, &self.question.describe())
    }
}

impl Posed for MatricesFormula {
    fn system(&self) -> &Arc<System> {
        &self.question.system
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn proof(&self, model: &Model) -> Result<Certificate> {
        Certificate::check(self.system().clone(), Claim::Processors(self.read_model(model)?))
            .map_err(|error| blame_the_model(error, "interpretation"))
    }

    fn second_look(&self, stop: &Stop) -> Option<Certificate> {
        self.proof(&second_look::model(self.size(), |output| self.emit(output), stop)?).ok()
    }

    fn refuted(&self) -> Outcome {
        no_proof_by(self, &self.question.describe())
    }
}

/// What follows if a formula for termination is unsatisfiable.
fn no_proof_by(formula: &dyn Posed, asked: &str) -> Outcome {
    let reason = format!("unsatisfiable, so this formula has no proof by {asked}. That says nothing about termination");
    formula.unknown(&reason).refuting()
}
