//! A formula for weights on disk: the DIMACS file, and the variable map beside it.

use super::{WeightsFormula, WeightsQuestion};
use crate::encoding::layout::Description;
use crate::encoding::map::{self, FORMAT};
use crate::error::Result;
use crate::files;
use crate::sat::{Size, dimacs};
use crate::stop::Stop;
use crate::syntax::stored::StoredProblem;
use serde::{Deserialize, Serialize};
use std::path::Path;

pub const METHOD: &str = "weights";

#[derive(Serialize, Deserialize)]
struct StoredMap {
    format: u64,
    #[serde(flatten)]
    problem: StoredProblem,
    method: String,
    dimension: usize,
    rounds: usize,
    splits: usize,
    variables: u64,
    clauses: u64,
    sha256: String,
    blocks: Vec<Description>,
}

/// Writes the formula to `cnf`, and its map beside it. Returns the map that was there, if it was another.
pub fn write(formula: &WeightsFormula, cnf: &Path, stop: &Stop) -> Result<Option<String>> {
    let (question @ WeightsQuestion { system, dimension, rounds, splits }, size) = (&formula.question, formula.size());
    let purpose = format!("A model is a termination proof: {}", question.describe());
    let options = format!("--method {METHOD} --dimension {dimension} --rounds {rounds} --splits {splits}");
    let preamble = map::preamble(system, &purpose, &options, size);
    map::write_both(cnf, |file| {
        let sha256 = dimacs::write(file, cnf, &preamble, size.clauses, stop, &|_| {}, |writer| formula.emit(writer))?;
        Ok(files::readable_json(&StoredMap {
            format: FORMAT,
            problem: StoredProblem::new(system),
            method: METHOD.into(),
            dimension: *dimension,
            rounds: *rounds,
            splits: *splits,
            variables: size.variables,
            clauses: size.clauses,
            sha256,
            blocks: formula.layout.blocks.clone(),
        }))
    })
}

/// With the formula's size, and the checksum of its text.
pub fn parse(text: &str) -> Result<(WeightsFormula, Size, String), String> {
    let StoredMap { problem, dimension, rounds, splits, variables, clauses, sha256, blocks, .. } =
        files::parse_versioned(text, "variable map", FORMAT)?;
    let question = WeightsQuestion { system: problem.parse()?, dimension, rounds, splits };
    let formula = WeightsFormula::new(question).map_err(|error| error.to_string())?;
    let size = formula.size();
    map::check_extent((&formula.layout, size), (&blocks, Size { variables, clauses }))?;
    Ok((formula, size, sha256))
}
