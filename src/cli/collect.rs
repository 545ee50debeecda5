use super::census::show_census;
use super::exit::Exit;
use super::options::OutputOptions;
use crate::campaign::collect::Tally;
use crate::campaign::folder::Campaign;
use crate::campaign::{census, ownership};
use crate::error::Error;
use crate::error::Result;
use crate::report::Format;
use crate::report::json;
use crate::search::Verdict;
use std::path::PathBuf;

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
        if ownership::is_census(&self.folder) {
            if self.output.format != Format::Text {
                return Err(Error::in_file(&self.folder, "a census is collected as CSV, so --format does not apply"));
            }
            return show_census(&census::Census::open(&self.folder)?, |table| self.output.write(table));
        }
        let campaign = Campaign::open(&self.folder)?;
        let tally = Tally::new(&campaign);
        let outcome = tally.outcome(&campaign);
        if self.output.format == Format::Json && outcome.verdict() == Verdict::Unknown {
            self.output.write(&json::write_with_missing_jobs(&outcome, tally.missing_jobs))?;
            return Ok(Exit::NoProof);
        }
        self.output.show(&outcome)
    }
}
