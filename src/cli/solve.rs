use super::exit::Exit;
use super::options::{OutputOptions, SolverOptions};
use super::watch;
use crate::encoding::map;
use crate::error::{Error, Result};
use crate::files::{self};
use crate::pipeline::plain::{self, Scratch};
use crate::pipeline::posed::{self, Loaded};
use crate::progress;
use crate::sat::dimacs;
use crate::sat::proof_file::ProofFile;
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
    /// If the formula is unsatisfiable, keep the solver's proof: LRAT for NAME.lrat, else DRAT. Add .gz or .xz to pack it
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

impl Solve {
    pub fn run(self) -> Result<Exit> {
        let stop = watch::stop(self.solver.timeout);
        std::fs::metadata(&self.cnf).map_err(|error| Error::in_file(&self.cnf, error))?;
        let map_path = self.map.unwrap_or_else(|| map::sidecar(&self.cnf, "map.json"));
        let Loaded { formula, size, sha256 } = posed::load(&map_path)?;
        let solver = self.solver.choose()?;
        let log = self.log.unwrap_or_else(|| map::sidecar(&self.cnf, "out"));
        self.output.prepare()?;
        files::probe(&log)?;
        let proof = self.proof.as_deref().map(ProofFile::create).transpose()?;

        self.output.fall_back_on_unknown(formula.system(), None);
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
                return self.output.show_found(&formula.unknown(stop.reason()));
            }
            Err(error) => return Err(error),
        }
        let solved = plain::solve(&*formula, size, &scratch.cnf, &solver, proof.as_ref(), &stop)?;
        watch::stand_down();
        // Each of the three is worth having without the others.
        let logged = solved.output.map_or(Ok(()), |output| {
            files::write(&log, &output).map(|()| progress::note(format!("its output is in {}", log.display())))
        });
        let kept = match proof {
            Some(proof) if solved.is_unsatisfiable => proof.commit(),
            Some(_) => {
                progress::note("no refutation was found, so no proof file was written");
                Ok(())
            }
            None => Ok(()),
        };
        let shown = self.output.show_found(&solved.outcome);
        if let (Err(error), Err(_)) = (&logged, &kept) {
            progress::note(format!("error: {error}"));
        }
        kept.and(logged).and(shown)
    }
}
