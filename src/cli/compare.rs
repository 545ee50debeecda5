use super::exit::{Exit, print};
use super::{options, watch};
use crate::error::Result;
use crate::pipeline::compare::{self, Comparison, Request, Standings};
use crate::stop::Stop;
use crate::{memory, progress};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Copy, clap::ValueEnum)]
enum TableFormat {
    Text,
    Json,
}

/// Run each solver on each formula, check every model, and score the solvers as the SAT Competition does
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt compare cnf --solver kissat --solver cadical --timeout 60 -o race
  neverhalt compare cnf --solver kissat --solver 'kissat --seed=1' --jobs 16 -o race && parallel < race/jobs.txt

Run it again to resume. --memory is for each run. The exit code is 1 if an answer is wrong.")]
pub struct Compare {
    /// DIMACS files, packed or not, or folders of them
    #[arg(value_name = "FORMULA", required = true)]
    formulas: Vec<PathBuf>,
    /// A name on PATH, a path, or `embedded`, perhaps with arguments. Give it once for each solver
    #[arg(long = "solver", value_name = "S", required = true)]
    solvers: Vec<String>,
    /// The limit for each run [default: 5000, or the folder's own]
    #[arg(long, value_name = "SECONDS", value_parser = options::positive)]
    timeout: Option<f64>,
    /// The folder for the logs, results.csv and cactus.svg
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: TableFormat,
    /// How many runs to do at a time. They may slow each other down
    #[arg(long, value_name = "T", default_value = "1", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: u16,
    /// Run nothing, but deal the runs out to at most this many jobs in DIR/jobs.txt
    #[arg(long, value_name = "K", value_parser = options::count, conflicts_with_all = ["threads", "format"])]
    jobs: Option<usize>,
    /// What jobs.txt calls neverhalt [default: the folder's own, or this program's absolute path]
    #[arg(long, value_name = "PATH", requires = "jobs")]
    program: Option<String>,
}

/// A run that passes the limit on memory is a result, so only a signal may end the command.
pub fn stop_for_runs() -> Stop {
    watch::stand_down();
    watch::stop(None)
}

pub fn exit(standings: &Standings) -> Exit {
    if standings.is_clean() { Exit::Done } else { Exit::NoProof }
}

impl Compare {
    pub fn run(self) -> Result<Exit> {
        let stop = stop_for_runs();
        let request = Request {
            formulas: self.formulas,
            solvers: self.solvers,
            folder: self.output,
            timeout: self.timeout.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
            // This machine's default is not for the machines that run the jobs.
            memory: stop.memory_limit().filter(|&bytes| bytes != memory::default_limit()),
            jobs: self.jobs,
            program: self.program,
        };
        if request.jobs.is_some() {
            Comparison::create(&request, &stop, &progress::observer())?;
            return print(format!("{}\n", request.folder.join("jobs.txt").display()));
        }
        let threads = usize::from(self.threads).min(memory::max_threads());
        let standings = compare::compare(&request, threads, &stop, &progress::observer())?;
        progress::note(format!("results.csv, cactus.svg and the logs are in {}", request.folder.display()));
        print(match self.format {
            TableFormat::Text => standings.text(),
            TableFormat::Json => standings.json(),
        })?;
        Ok(exit(&standings))
    }
}
