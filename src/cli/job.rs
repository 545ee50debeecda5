use super::exit::Exit;
use super::options::{self};
use super::{compare, watch};
use crate::campaign::folder::Campaign;
use crate::census;
use crate::error::{Error, Result};
use crate::jobs::ownership;
use crate::pipeline::compare::Comparison;
use crate::progress;
use crate::survey::folder::Folder;
use crate::wording::counted;
use std::path::PathBuf;

/// Run one job of a campaign, a census, a survey or a comparison, unless its result is there. The lines of jobs.txt do this
#[derive(clap::Args)]
#[command(after_help = "Example:\n  neverhalt job S3-9 7")]
pub struct Job {
    /// The folder that `split`, `census`, `survey` or `compare` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Its line in jobs.txt
    #[arg(value_parser = options::count)]
    number: usize,
}

impl Job {
    pub fn run(self) -> Result<Exit> {
        let stop = watch::stop(None);
        let within = |jobs| {
            if self.number <= jobs {
                Ok(self.number)
            } else {
                Err(Error::in_file(&self.folder, format!("it has only {}", counted(jobs, "job"))))
            }
        };
        if ownership::is_census(&self.folder) {
            let census = census::Census::open(&self.folder)?;
            census.run_job(within(census.settings.jobs)?, &stop)?;
        } else if ownership::is_comparison(&self.folder) {
            let folder = std::path::absolute(&self.folder).map_err(|error| Error::in_file(&self.folder, error))?;
            let comparison = Comparison::open(&folder)?;
            // On a machine without that directory, solvers on PATH are still found.
            let _ = std::env::set_current_dir(&comparison.manifest.directory);
            let job = Some(within(comparison.manifest.jobs)?);
            comparison.run(job, 1, &compare::stop_for_runs(), &progress::observer())?;
        } else if ownership::is_survey(&self.folder) {
            let survey = Folder::open(&self.folder)?;
            survey.run(Some(within(survey.jobs())?), 1, &stop)?;
        } else {
            let campaign = Campaign::open(&self.folder)?;
            campaign.run_job(within(campaign.job_count())?, &stop)?;
        }
        Ok(Exit::Done)
    }
}
