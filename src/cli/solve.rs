use super::Exit;
use super::options::{OutputOptions, SolverOptions};
use crate::encoding::map::{self, Map};
use crate::error::{Error, Result};
use crate::files::{self, PendingFile};
use crate::progress;
use crate::sat::{Answer, dimacs, output};
use crate::search::Outcome;
use crate::search::plain::{self, Scratch};
use crate::stop::Stop;
use std::path::PathBuf;

/// Run a solver on a formula, keep its output, and decode it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt solve cnf/P-4.cnf.gz
  neverhalt solve cnf/P3-5.cnf.gz --solver kissat --proof P3-5.drat -- --unsat")]
pub struct Solve {
    /// A formula that `encode` wrote
    cnf: PathBuf,
    /// Its variable map [default: NAME.map.json beside it]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Where to keep the solver's output [default: NAME.out beside the formula]
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// If the formula is unsatisfiable, keep the solver's proof: LRAT if the name ends in .lrat, else DRAT
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

impl Solve {
    pub fn run(self) -> Result<Exit> {
        std::fs::metadata(&self.cnf).map_err(|error| Error::in_file(&self.cnf, error))?;
        let map_path = self.map.unwrap_or_else(|| map::sidecar(&self.cnf, "map.json"));
        let Map { formula, size, sha256 } = Map::load(&map_path)?;
        let solver = self.solver.choose()?;
        let stop = Stop::on_signal_or_after(self.solver.timeout);
        let log = self.log.unwrap_or_else(|| map::sidecar(&self.cnf, "out"));
        self.output.prepare()?;
        files::probe(&log)?;
        let proof = self.proof.as_deref().map(PendingFile::create).transpose()?;

        let mut scratch = Scratch::new()?;
        match dimacs::unpack(&self.cnf, &mut scratch.file, &stop) {
            Ok(checksum) if checksum == sha256 => {}
            Ok(_) => {
                return Err(Error::in_file(
                    &self.cnf,
                    format!(
                        "its checksum is not the one in {}: it was changed, or is another formula",
                        map_path.display()
                    ),
                ));
            }
            Err(Error::Stopped) => {
                return self.output.show(&Outcome::of_answer(&formula.recipe, Answer::Unknown, &stop)?);
            }
            Err(error) => return Err(error),
        }
        let solved = plain::solve(
            &formula,
            size,
            &scratch.cnf,
            &solver,
            proof.as_ref().map(PendingFile::temporary_path),
            &stop,
        )?;
        if let Some(output) = solved.output {
            files::write(&log, &output)?;
            progress::note(format!("its output is in {}", log.display()));
        }
        match proof {
            Some(proof) if solved.is_unsatisfiable => proof.commit()?,
            Some(_) => progress::note("no refutation was found, so no proof file was written"),
            None => {}
        }
        self.output.show_found(&solved.outcome)
    }
}

/// Turn a solver's output into a checked automaton and a shortest accepted term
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
        let Map { formula, size, .. } = Map::load(&self.map)?;
        let in_output = |cause| Error::in_file(&self.solver_output, cause);
        let answer = output::parse(&files::read_bulk_text(&self.solver_output)?, size).map_err(in_output)?;
        let answer = answer.try_map(|model| formula.read_model(&model).map_err(in_output))?;
        let outcome = Outcome::of_answer(&formula.recipe, answer, &Stop::default()).map_err(|error| match error {
            Error::Invalid(cause) => in_output(format!(
                "the model is incomplete or from another formula: its automaton fails the check of {cause}"
            )),
            other => other,
        })?;
        self.output.show(&outcome)
    }
}
