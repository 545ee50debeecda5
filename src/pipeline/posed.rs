//! A formula that an outside solver is asked, and what its answer means.

use crate::certificate::Outcome;
use crate::encoding::Formula;
use crate::encoding::layout::Layout;
use crate::encoding::map::Map;
use crate::encoding::weights::{self, WeightsFormula};
use crate::error::{Error, Result};
use crate::files;
use crate::proof::{Certificate, Claim};
use crate::rewriting::System;
use crate::sat::{Answer, Model, Size};
use crate::search::automata::prune;
use crate::stop::Stop;
use crate::wording::counted;
use std::path::Path;
use std::sync::Arc;

pub trait Posed {
    fn system(&self) -> &Arc<System>;

    fn layout(&self) -> &Layout;

    /// What a model holds, for messages.
    fn noun(&self) -> &'static str;

    /// The outer error says that the model breaks a clause. The inner result is the checker's.
    fn proof(&self, model: &Model, stop: &Stop) -> Result<Result<Certificate>, String>;

    /// What follows if it is unsatisfiable.
    fn refuted(&self) -> Outcome;

    fn unknown(&self, reason: &str) -> Outcome;

    fn outcome(&self, answer: Answer, stop: &Stop) -> Result<Result<Outcome>, String> {
        Ok(Ok(match answer {
            Answer::Satisfiable(model) => {
                return Ok(self.proof(&model, stop)?.map(|proof| Outcome::proved(proof, None)));
            }
            Answer::Unsatisfiable => self.refuted(),
            Answer::Unknown if stop.reached() => self.unknown(stop.reason()),
            Answer::Unknown => self.unknown("the solver gave up"),
        }))
    }
}

/// A variable map of either kind.
pub struct Loaded {
    pub formula: Box<dyn Posed>,
    pub size: Size,
    /// Of the uncompressed DIMACS text.
    pub sha256: String,
}

pub fn load(map: &Path) -> Result<Loaded> {
    let text = files::read_text(map)?;
    let loaded = if weights::map::is_for_weights(&text) {
        weights::map::parse(&text).map(|(formula, size, sha256)| Loaded { formula: Box::new(formula), size, sha256 })
    } else {
        Map::parse(&text).map(|Map { formula, size, sha256 }| Loaded { formula: Box::new(formula), size, sha256 })
    };
    loaded.map_err(|cause| Error::in_file(map, cause))
}

impl Posed for Formula {
    fn system(&self) -> &Arc<System> {
        &self.recipe.question.system
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn noun(&self) -> &'static str {
        "automaton"
    }

    fn proof(&self, model: &Model, stop: &Stop) -> Result<Result<Certificate>, String> {
        Ok(prune::and_check(self.system(), self.read_model(model)?, stop))
    }

    fn refuted(&self) -> Outcome {
        if self.recipe.skeleton.is_none() {
            return self.recipe.question.refuted();
        }
        let states = counted(self.recipe.question.states, "state");
        self.unknown(&format!("unsatisfiable for this skeleton only; other automata with {states} may exist"))
            .refuting()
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

    fn noun(&self) -> &'static str {
        "measure"
    }

    fn proof(&self, model: &Model, _: &Stop) -> Result<Result<Certificate>, String> {
        Ok(Certificate::check(self.system().clone(), Claim::Termination(self.read_model(model)?)))
    }

    fn refuted(&self) -> Outcome {
        let asked = self.question.describe();
        self.unknown(&format!(
            "unsatisfiable, so this formula has no proof by {asked}. That says nothing about termination"
        ))
        .refuting()
    }

    fn unknown(&self, reason: &str) -> Outcome {
        Outcome::unknown(self.system(), reason, None)
    }
}
