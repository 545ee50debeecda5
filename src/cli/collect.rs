use super::census::show_census;
use super::compare;
use super::exit::Exit;
use super::options::OutputOptions;
use super::survey::{SurveyFormat, show_folder};
use crate::campaign::collect::Tally;
use crate::campaign::folder::Campaign;
use crate::census;
use crate::certificate::{Verdict, json};
use crate::error::{Error, Result};
use crate::jobs::ownership;
use crate::pipeline::compare::{Comparison, Standings};
use crate::progress;
use crate::report::Format;
use crate::survey::folder::Folder;
use std::path::PathBuf;

/// Read the jobs' results: a certificate, a refutation, or which jobs are missing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  neverhalt collect S3-9 --format json")]
pub struct Collect {
    /// The folder that `split`, `census`, `survey` or `compare` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
}

impl Collect {
    fn survey(&self) -> Result<Exit> {
        let format = match self.output.format {
            Format::Text => SurveyFormat::Text,
            Format::Json => SurveyFormat::Json,
            Format::Svg => SurveyFormat::Svg,
            _ => return Err(Error::in_file(&self.folder, "a survey is collected as text, json or svg")),
        };
        let folder = Folder::open(&self.folder)?;
        if self.output.file().is_none() {
            return show_folder(&folder, None, format, &|text| self.output.write(text));
        }
        let gathered = std::cell::RefCell::new(String::new());
        let exit = show_folder(&folder, None, format, &|text| {
            gathered.borrow_mut().push_str(text);
            Ok(Exit::Done)
        });
        if exit.is_ok() || !gathered.borrow().is_empty() {
            self.output.write(&gathered.borrow())?;
        }
        exit
    }

    fn comparison(&self) -> Result<Exit> {
        let render = match self.output.format {
            Format::Text => Standings::text,
            Format::Json => Standings::json,
            Format::Svg => Standings::svg,
            _ => return Err(Error::in_file(&self.folder, "a comparison is collected as text, json or svg")),
        };
        let standings = Comparison::open(&self.folder)?.collect(&compare::stop_for_runs(), &progress::observer())?;
        self.output.write(&render(&standings)).map(|_| compare::exit(&standings))
    }

    pub fn run(self) -> Result<Exit> {
        self.output.refuse_overlap(ownership::records(&self.folder).iter().map(PathBuf::as_path))?;
        if ownership::is_census(&self.folder) {
            if self.output.format != Format::Text {
                return Err(Error::in_file(&self.folder, "a census is collected as CSV, so --format does not apply"));
            }
            return show_census(&census::Census::open(&self.folder)?, |table| self.output.write(table));
        }
        if ownership::is_survey(&self.folder) {
            return self.survey();
        }
        if ownership::is_comparison(&self.folder) {
            return self.comparison();
        }
        let campaign = Campaign::open(&self.folder)?;
        let tally = Tally::new(&campaign);
        let outcome = tally.outcome(&campaign);
        if self.output.format == Format::Json && outcome.verdict() == Verdict::Unknown {
            self.output.write(&json::write_with_work_left(&outcome, tally.missing_jobs, tally.out_of_time.len()))?;
            return Ok(Exit::NoProof);
        }
        self.output.show(&outcome)
    }
}
