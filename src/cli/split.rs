use super::exit::{Exit, print};
use super::options::{self, Threads};
use super::watch;
use crate::automaton::Method;
use crate::campaign::collect::Tally;
use crate::campaign::export::{self, CubeFormat};
use crate::campaign::folder::{Campaign, Settings};
use crate::encoding::Question;
use crate::error::Result;
use crate::jobs::{job_list, ownership};
use crate::progress;
use crate::wording::counted;
use std::path::{Path, PathBuf};

/// Cut "is there a sink automaton with N states?" into independent jobs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt split S3 --states 9 --jobs 16 -o S3-9 && parallel < S3-9/jobs.txt
  neverhalt split --refine S3-9 --jobs 16")]
pub struct Split {
    /// A name from `neverhalt list`, rules, or a file
    #[arg(required_unless_present = "refine")]
    problem: Option<String>,
    #[command(flatten)]
    rewriting: options::Rewriting,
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
    #[arg(long, value_name = "DIR", conflicts_with_all = ["problem", "rewriting", "rules", "states", "output", "cubes"])]
    refine: Option<PathBuf>,
    /// With --refine: halve each such cube this many times
    #[arg(long, value_name = "H", default_value = "4", value_parser = clap::value_parser!(u8).range(1..=12))]
    halvings: u8,
    /// What jobs.txt calls neverhalt [default: the campaign's own, or this program's absolute path]
    #[arg(long, value_name = "PATH")]
    program: Option<String>,
    #[command(flatten)]
    threads: Threads,
}

impl Split {
    pub fn run(self) -> Result<Exit> {
        for folder in self.refine.iter().chain(&self.output) {
            job_list::refuse_foreign(folder)?;
            job_list::command(folder, self.program.as_deref())?;
        }
        let campaign = match (&self.refine, &self.problem, self.states, &self.output) {
            (Some(folder), ..) => self.refine(folder)?,
            (None, Some(problem), Some(states), Some(folder)) => self.create(problem, states, folder)?,
            _ => unreachable!("clap demands one or the other"),
        };
        job_list::write(&campaign.folder, campaign.job_count(), campaign.manifest.program.as_deref())?;
        print(format!("{}\n", campaign.folder.join("jobs.txt").display()))
    }

    fn create(&self, problem: &str, states: usize, folder: &Path) -> Result<Campaign> {
        let problem = self.rewriting.load(problem)?;
        options::note_rules_left_out(&problem.system, &self.rules);
        let question = Question::new(&problem.system, problem.chosen_rules(&self.rules)?, Method::Sink, states)?;
        if self.cubes.is_some() && !ownership::is_campaign(folder) {
            ownership::refuse_foreign(folder, &ownership::FOR_SOLVERS)?;
        }
        let stop = watch::stop(None);
        let campaign = Campaign::create(folder, question, self.jobs, self.settings(), self.threads.count(), &stop)?;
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
        campaign.with_settings(self.settings())
    }

    fn settings(&self) -> Settings {
        Settings { cube_seconds: self.cube_timeout, program: self.program.clone() }
    }
}
