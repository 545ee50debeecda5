//! A formula for matrices on disk: the DIMACS file, and the variable map beside it.

use super::{MatricesFormula, MatricesQuestion};
use crate::encoding::layout::Description;
use crate::encoding::map::{self, FORMAT};
use crate::error::Result;
use crate::files;
use crate::proof::termination::order::Arithmetic;
use crate::rewriting::notation::Style;
use crate::sat::{Size, dimacs};
use crate::stop::Stop;
use crate::syntax::stored::StoredProblem;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
struct StoredMap {
    format: u64,
    #[serde(flatten)]
    problem: StoredProblem,
    /// How the user wrote the rules, and so how the proof is shown.
    #[serde(default)]
    notation: Style,
    method: String,
    dimension: usize,
    rounds: usize,
    variables: u64,
    clauses: u64,
    sha256: String,
    blocks: Vec<Description>,
}

/// `None` if the method asks for no matrices.
pub fn arithmetic_of(method: &str) -> Option<Arithmetic> {
    match method {
        "matrices" => Some(Arithmetic::Natural),
        "arctic" => Some(Arithmetic::Arctic),
        _ => None,
    }
}

/// Writes the formula to `cnf`, and its map beside it. Returns the map that was there, if it was another.
pub fn write(formula: &MatricesFormula, cnf: &Path, stop: &Stop) -> Result<Option<String>> {
    let (question @ MatricesQuestion { system, dimension, rounds, .. }, size) = (&formula.question, formula.size());
    let purpose = format!("A model is a termination proof: {}", question.describe());
    let options = format!("--method {} --dimension {dimension} --rounds {rounds}", question.method());
    let preamble = map::preamble(system, &purpose, &options, size);
    map::write_both(cnf, |file| {
        let sha256 = dimacs::write(file, cnf, &preamble, size.clauses, stop, &|_| {}, |writer| formula.emit(writer))?;
        Ok(files::readable_json(&StoredMap {
            format: FORMAT,
            problem: StoredProblem::new(system),
            notation: system.spelling.typed(),
            method: question.method().into(),
            dimension: *dimension,
            rounds: *rounds,
            variables: size.variables,
            clauses: size.clauses,
            sha256,
            blocks: formula.layout.blocks.clone(),
        }))
    })
}

/// With the formula's size, and the checksum of its text. `arithmetic` is that of the map's method.
pub fn parse(text: &str, arithmetic: Arithmetic) -> Result<(MatricesFormula, Size, String), String> {
    let StoredMap { problem, notation, dimension, rounds, variables, clauses, sha256, blocks, .. } =
        files::parse_versioned(text, "variable map", FORMAT)?;
    let system = Arc::unwrap_or_clone(problem.parse()?).typed_in(notation).into();
    let question = MatricesQuestion { system, arithmetic, dimension, rounds };
    let formula = MatricesFormula::new(question).map_err(|error| error.to_string())?;
    let size = formula.size();
    map::check_extent((&formula.layout, size), (&blocks, Size { variables, clauses }))?;
    Ok((formula, size, sha256))
}
