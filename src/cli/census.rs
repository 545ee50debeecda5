use super::exit::{Exit, print};
use super::options::{self, Threads};
use super::watch;
use crate::census::{self, Settings, Standing};
use crate::certificate::UNCHECKED;
use crate::error::Result;
use crate::jobs::job_list;
use crate::progress;
use crate::wording::counted;
use std::path::PathBuf;

/// Try every non-erasing combinator of a size, and print a CSV table
///
/// Run it again to resume, or to retry the open rules with more effort.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  neverhalt census --variables 3 --leaves 4")]
pub struct Census {
    /// The number of variables
    #[arg(long, value_name = "M")]
    variables: usize,
    /// The most leaves on the right side
    #[arg(long, value_name = "K")]
    leaves: usize,
    /// The folder for census.csv and the certificates [default: census-M-K]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The work for each rule, as a share of what `prove` spends
    #[arg(long, value_name = "FACTOR", default_value = "0.01", value_parser = options::positive)]
    effort: f64,
    /// Only write this many jobs to DIR/jobs.txt; `collect DIR` makes the table
    #[arg(long, value_name = "J", value_parser = options::count, conflicts_with = "threads")]
    jobs: Option<usize>,
    /// With --jobs: what jobs.txt calls neverhalt [default: this program's absolute path]
    #[arg(long, value_name = "PATH", requires = "jobs")]
    program: Option<String>,
    #[command(flatten)]
    threads: Threads,
}

impl Census {
    pub fn run(self) -> Result<Exit> {
        let Self { variables, leaves, effort, .. } = self;
        let folder = self.output.unwrap_or_else(|| format!("census-{variables}-{leaves}").into());
        if self.jobs.is_some() {
            job_list::refuse_foreign(&folder)?;
        }
        let earlier_jobs = census::Census::open(&folder).map_or(1, |earlier| earlier.settings.jobs);
        let census = census::Census::create(
            &folder,
            Settings {
                variables,
                leaves,
                effort,
                jobs: self.jobs.unwrap_or(earlier_jobs),
                flow: true,
                termination: true,
                loops: true,
                processors: true,
            },
        )?;
        if self.jobs.is_some() {
            job_list::write(&folder, census.settings.jobs, self.program.as_deref())?;
            return print(format!("{}\n", folder.join("jobs.txt").display()));
        }
        watch::mind_the_pipe();
        census.run(self.threads.count(), &watch::stop(None))?;
        show_census(&census, |table| print(table))
    }
}

pub fn show_census(census: &census::Census, write: impl Fn(&str) -> Result<Exit>) -> Result<Exit> {
    let (lines, table) = census.collect()?;
    write(&table)?;
    let with = |status| lines.iter().filter(move |line| line.status == status);
    let [terminating, proved, open] =
        [Standing::Terminating, Standing::NonTerminating, Standing::Open].map(|status| with(status).count());
    progress::note(format!(
        "{}: {terminating} terminating, {proved} non-terminating, {open} open",
        counted(lines.len(), "rule")
    ));
    if lines.iter().any(census::Line::has_bound) {
        progress::note(format!("the lower bounds are {UNCHECKED}: no proof checker has seen them"));
    }
    let missing: std::collections::BTreeSet<usize> = lines
        .iter()
        .filter(|line| line.is_due)
        .map(|line| (line.number - 1) % census.settings.jobs.max(1) + 1)
        .collect();
    if missing.is_empty() {
        return Ok(Exit::Done);
    }
    progress::note(format!("missing jobs: {}", job_list::ranges(&Vec::from_iter(missing))));
    Ok(Exit::NoProof)
}
