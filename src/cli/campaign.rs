use super::options::{self, OutputOptions, Threads};
use super::{Exit, print};
use crate::campaign::census::{self, Settings, Status};
use crate::campaign::collect::Tally;
use crate::campaign::export::{self, CubeFormat};
use crate::campaign::folder::Campaign;
use crate::campaign::{ranges, write_job_list};
use crate::encoding::{Method, Question};
use crate::error::{Error, Result};
use crate::progress;
use crate::report::{Format, json};
use crate::stop::Stop;
use crate::syntax::problem::Problem;
use crate::wording::counted;
use std::path::{Path, PathBuf};

const DEFAULT_CUBE_SECONDS: f64 = 600.0;

/// Cut "is there a sink automaton with N states?" into independent jobs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt split S3 --states 9 --jobs 16 -o S3-9 && parallel < S3-9/jobs.txt
  neverhalt split --refine S3-9 --jobs 16")]
pub struct Split {
    /// A name from `neverhalt list`, rules, or a file
    #[arg(required_unless_present = "refine")]
    problem: Option<String>,
    /// Use only these rules, numbered from 1
    #[arg(long, value_name = "1,2,…", value_delimiter = ',')]
    rules: Option<Vec<usize>>,
    /// The number of states
    #[arg(long, value_name = "N", value_parser = options::states, required_unless_present = "refine")]
    states: Option<usize>,
    /// Deal the cubes out to at most this many jobs
    #[arg(long, value_name = "K", value_parser = options::count)]
    jobs: usize,
    /// The campaign's folder
    #[arg(short, long, value_name = "DIR", required_unless_present = "refine")]
    output: Option<PathBuf>,
    /// A job leaves a cube open after this long [default: 600, or the campaign's own]
    #[arg(long, value_name = "SECONDS", value_parser = options::positive)]
    cube_timeout: Option<f64>,
    /// Also write the cubes for outside solvers
    #[arg(long, value_enum, value_name = "FORMAT")]
    cubes: Option<CubeFormat>,
    /// Add jobs to this campaign, for pieces of the cubes that ran out of time
    #[arg(long, value_name = "DIR", conflicts_with_all = ["problem", "rules", "states", "output", "cubes"])]
    refine: Option<PathBuf>,
    /// With --refine: halve each such cube this many times
    #[arg(long, value_name = "H", default_value = "4", value_parser = clap::value_parser!(u8).range(1..=12))]
    halvings: u8,
    /// What jobs.txt calls neverhalt [default: this program's absolute path]
    #[arg(long, value_name = "PATH")]
    program: Option<String>,
}

impl Split {
    pub fn run(self) -> Result<Exit> {
        let campaign = match (&self.refine, &self.problem, self.states, &self.output) {
            (Some(folder), ..) => self.refine(folder)?,
            (None, Some(problem), Some(states), Some(folder)) => self.create(problem, states, folder)?,
            _ => unreachable!("clap demands one or the other"),
        };
        write_job_list(&campaign.folder, campaign.job_count(), self.program.as_deref())?;
        print(format!("{}\n", campaign.folder.join("jobs.txt").display()))
    }

    fn create(&self, problem: &str, states: usize, folder: &Path) -> Result<Campaign> {
        let system = Problem::load(problem)?.system;
        let rules = options::rule_indices(&system, &self.rules)?;
        options::note_rules_left_out(&system, &rules);
        let question = Question::new(&system, rules, Method::Sink, states)?;
        let stop = Stop::on_signal_or_after(None);
        let campaign =
            Campaign::create(folder, question, self.jobs, self.cube_timeout.unwrap_or(DEFAULT_CUBE_SECONDS), &stop)?;
        let (evaluated, jobs) =
            (counted(campaign.manifest.settled_by_evaluator, "cube"), counted(campaign.job_count(), "job"));
        progress::note(format!("the evaluator refuted {evaluated}; the other {} make {jobs}", campaign.cubes.len()));
        self.cubes.iter().try_for_each(|&format| export::write(&campaign, format, &stop))?;
        Ok(campaign)
    }

    fn refine(&self, folder: &Path) -> Result<Campaign> {
        let mut campaign = Campaign::open(folder)?;
        let (pieces, before) = (Tally::new(&campaign).pieces(self.halvings), campaign.job_count());
        campaign.add_jobs(&pieces, self.jobs);
        progress::note(format!(
            "{} of cubes that ran out of time make {}",
            counted(pieces.len(), "piece"),
            counted(campaign.job_count() - before, "new job")
        ));
        let seconds = self.cube_timeout.unwrap_or(campaign.manifest.cube_seconds);
        campaign.with_cube_seconds(seconds)
    }
}

/// Run one job of a campaign or a census, unless its result is there. The lines of jobs.txt do this
#[derive(clap::Args)]
#[command(after_help = "Example:\n  neverhalt job S3-9 7")]
pub struct Job {
    /// The folder that `split` or `census --jobs` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Its line in jobs.txt
    #[arg(value_parser = options::count)]
    number: usize,
}

impl Job {
    pub fn run(self) -> Result<Exit> {
        let stop = Stop::on_signal_or_after(None);
        let within = |jobs| {
            if self.number <= jobs {
                Ok(self.number)
            } else {
                Err(Error::in_file(&self.folder, format!("it has only {}", counted(jobs, "job"))))
            }
        };
        if census::is_census(&self.folder) {
            let census = census::Census::open(&self.folder)?;
            census.run_job(within(census.settings.jobs)?, &stop)?;
        } else {
            let campaign = Campaign::open(&self.folder)?;
            campaign.run_job(within(campaign.job_count())?, &stop)?;
        }
        Ok(Exit::Done)
    }
}

/// Read the jobs' results: a certificate, a refutation, or which jobs are missing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  neverhalt collect S3-9 --format json")]
pub struct Collect {
    /// The folder that `split` or `census --jobs` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
}

impl Collect {
    pub fn run(self) -> Result<Exit> {
        if census::is_census(&self.folder) {
            if self.output.format != Format::Text {
                return Err(Error::in_file(&self.folder, "a census is collected as CSV, so --format does not apply"));
            }
            return show_census(&census::Census::open(&self.folder)?, |table| self.output.write(table));
        }
        let campaign = Campaign::open(&self.folder)?;
        let tally = Tally::new(&campaign);
        let outcome = tally.outcome(&campaign);
        if self.output.format == Format::Json && outcome.verdict_name() == "unknown" {
            self.output.write(&json::write_with_missing_jobs(&outcome, tally.missing_jobs))?;
            return Ok(Exit::NoProof);
        }
        self.output.show(&outcome)
    }
}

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
        let earlier_jobs = census::Census::open(&folder).map_or(1, |earlier| earlier.settings.jobs);
        let census = census::Census::create(
            &folder,
            Settings { variables, leaves, effort, jobs: self.jobs.unwrap_or(earlier_jobs) },
        )?;
        if self.jobs.is_some() {
            write_job_list(&folder, census.settings.jobs, self.program.as_deref())?;
            return print(format!("{}\n", folder.join("jobs.txt").display()));
        }
        census.run(self.threads.count(), &Stop::on_signal_or_after(None))?;
        show_census(&census, |table| print(table))
    }
}

fn show_census(census: &census::Census, write: impl Fn(&str) -> Result<Exit>) -> Result<Exit> {
    let (lines, table) = census.collect()?;
    write(&table)?;
    let with = |status| lines.iter().filter(move |line| line.status == status);
    let [terminating, proved, open] =
        [Status::Terminating, Status::NonTerminating, Status::Open].map(|status| with(status).count());
    progress::note(format!(
        "{}: {terminating} terminating, {proved} non-terminating, {open} open",
        counted(lines.len(), "rule")
    ));
    let missing: std::collections::BTreeSet<usize> =
        with(Status::Missing).map(|line| (line.number - 1) % census.settings.jobs.max(1) + 1).collect();
    if missing.is_empty() {
        return Ok(Exit::Done);
    }
    progress::note(format!("missing jobs: {}", ranges(&Vec::from_iter(missing))));
    Ok(Exit::NoProof)
}
