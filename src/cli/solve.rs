use super::exit::Exit;
use super::options::{OutputOptions, SolverOptions};
use super::watch;
use crate::error::Result;
use crate::pipeline::solve::{Job, Paths, Solved};
use crate::progress;
use std::path::PathBuf;

/// Run a solver on a formula, keep its output, and decode it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt solve cnf/P-4.cnf.gz
  neverhalt solve cnf/P3-5.cnf.gz --solver kissat --proof P3-5.drat --verify drat-trim -- --unsat")]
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
    /// Have this DRAT or LRAT checker test that proof. Only then is a refutation not `unchecked`
    #[arg(long, value_name = "CHECKER", requires = "proof")]
    verify: Option<String>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

impl Solve {
    pub fn run(self) -> Result<Exit> {
        let stop = watch::stop(self.solver.timeout);
        let paths = Paths::new(&self.cnf, self.map, self.log, self.proof);
        paths.refuse_overlap(self.output.file())?;
        self.output.prepare()?;
        let job = Job::new(paths, self.solver.choose()?, self.verify.as_deref(), &progress::observer())?;
        self.output.fall_back_on_unknown(job.loaded.formula.system(), None);
        let Solved { outcome, loss } = job.run(&stop, &progress::observer(), watch::stand_down)?;
        let shown = self.output.show_found(&outcome);
        loss.map_or(shown, Err)
    }
}
