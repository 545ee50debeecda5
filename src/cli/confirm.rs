use super::exit::{Exit, print};
use super::options::{self, Threads};
use super::watch;
use crate::campaign::confirm::Request;
use crate::campaign::folder::Campaign;
use crate::error::{Error, Result};
use crate::jobs::job_list;
use crate::progress;
use crate::sat::solver::Solver;
use crate::wording::counted;
use std::path::PathBuf;
use std::time::Duration;

/// Have another solver refute a random sample of a campaign's refuted cubes, on the whole formula
#[derive(clap::Args)]
#[command(after_help = "Example:\n  neverhalt confirm S3-9 --sample 20 --solver kissat")]
pub struct Confirm {
    /// The folder that `split` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// How many cubes to draw
    #[arg(long, value_name = "K", default_value = "20", value_parser = options::count)]
    sample: usize,
    /// Another number draws another sample
    #[arg(long, value_name = "N", default_value = "1")]
    seed: u64,
    /// A name on PATH, a path, or `embedded`, perhaps with arguments [default: kissat, else another known solver]
    #[arg(long, value_name = "S")]
    solver: Option<String>,
    /// Leave a cube unconfirmed after this long
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = options::seconds)]
    cube_timeout: Duration,
    #[command(flatten)]
    threads: Threads,
    /// More arguments for the solver
    #[arg(last = true, value_name = "SOLVER_ARGS")]
    solver_args: Vec<String>,
}

impl Confirm {
    pub fn run(self) -> Result<Exit> {
        let (stop, campaign) = (watch::stop(None), Campaign::open(&self.folder)?);
        let solver = Solver::choose(self.solver.as_deref(), &self.solver_args)?.expecting_no_model();
        if solver.is_embedded() && self.solver.is_none() {
            return Err(Error::Program(
                "no outside solver was found; install Kissat, or settle for `--solver embedded`".into(),
            ));
        }
        progress::note(format!("solver: {}", solver.describe()));
        let (sample, seed, timeout, threads) = (self.sample, self.seed, self.cube_timeout, self.threads.count());
        let opinion = campaign.confirm(&Request { solver: &solver, sample, seed, timeout, threads }, &stop)?;
        if !opinion.missing_jobs.is_empty() {
            let (missing, jobs) = (&opinion.missing_jobs, counted(campaign.job_count(), "job"));
            progress::note(format!(
                "the campaign is not finished: {} of its {jobs} have not run, and no cube is drawn from them; missing jobs: {}",
                missing.len(),
                job_list::ranges(missing)
            ));
        }
        if opinion.out_of_time > 0 {
            progress::note(format!(
                "the campaign is not finished: {} ran out of time",
                counted(opinion.out_of_time, "cube")
            ));
        }
        if opinion.refuted == 0 {
            progress::note("no job has refuted a cube, so there is nothing to confirm");
            return Ok(if campaign.cubes.is_empty() { Exit::Done } else { Exit::NoProof });
        }
        print(format!(
            "{} confirms {} of {} drawn from {}, in {:.1} core-seconds\n",
            solver.name(),
            opinion.confirmed,
            opinion.drawn,
            counted(opinion.refuted, "refuted cube"),
            opinion.seconds
        ))?;
        if opinion.unanswered.is_empty() {
            return Ok(Exit::Done);
        }
        let cubes: Vec<String> = opinion.unanswered.iter().map(usize::to_string).collect();
        print(format!("it gave no answer for these cubes: {}\n", cubes.join(", ")))?;
        Ok(Exit::NoProof)
    }
}
