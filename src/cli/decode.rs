use super::exit::Exit;
use super::options::OutputOptions;
use crate::error::{Error, Result};
use crate::files;
use crate::pipeline::posed::{self, Loaded};
use crate::sat::output;
use crate::stop::Stop;
use std::path::PathBuf;

/// Turn a solver's output into a checked automaton and a shortest accepted term, or into checked weights
#[derive(clap::Args)]
#[command(after_help = "Example:\n  kissat cnf/P-4.cnf.gz | neverhalt decode cnf/P-4.map.json -")]
pub struct Decode {
    /// The formula's variable map
    map: PathBuf,
    /// What the solver printed, or `-` for standard input
    #[arg(value_name = "OUTPUT")]
    solver_output: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
}

impl Decode {
    pub fn run(self) -> Result<Exit> {
        let Loaded { formula, size, .. } = posed::load(&self.map)?;
        let in_output = |cause| Error::in_file(&self.solver_output, cause);
        let answer = output::parse(&files::read_bulk_text(&self.solver_output)?, size).map_err(in_output)?;
        let outcome = formula.outcome(answer, &Stop::default()).map_err(in_output)?.map_err(|error| match error {
            Error::Invalid(cause) => in_output(format!(
                "the model is incomplete or from another formula: its {} fails the check of {cause}",
                formula.noun()
            )),
            other => other,
        })?;
        self.output.show(&outcome)
    }
}
