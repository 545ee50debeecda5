use super::exit::Exit;
use super::options::OutputOptions;
use crate::error::Result;
use crate::pipeline::decode;
use crate::stop::Stop;
use crate::{files, progress};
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
        files::refuse_overlap(&[&self.map, &self.solver_output], self.output.file().as_slice())?;
        let outcome = decode::decode_file(&self.map, &self.solver_output, &Stop::new(), &progress::observer())?;
        self.output.show(&outcome)
    }
}
