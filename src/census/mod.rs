//! Every non-erasing combinator of a given size, tried with the default search.

mod entry;
mod rules;

use crate::error::{Error, Result};
use crate::jobs::{job_list, ownership};
use crate::stop::Stop;
use crate::{files, progress};
use entry::{Entry, FORMAT};
pub use entry::{Line, Settings, Standing};
use rules::rules;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u64,
    #[serde(flatten)]
    settings: Settings,
}

pub struct Census {
    folder: PathBuf,
    pub settings: Settings,
    /// By leaves, then by shape, then by variables. So a census starts with any that has fewer leaves.
    rules: Vec<String>,
}

impl Census {
    /// An existing census with as many variables is resumed. It may get more leaves, or more effort.
    pub fn create(folder: &Path, settings: Settings) -> Result<Self> {
        let rules = rules(settings.variables, settings.leaves)?;
        if ownership::is_campaign(folder)
            || ownership::is_census(folder) && Self::open(folder)?.settings.variables != settings.variables
        {
            return Err(Error::in_file(
                folder,
                "this folder holds a campaign, or a census with another number of variables",
            ));
        }
        if !ownership::is_census(folder) {
            ownership::refuse_foreign(folder, &["census.csv", "certificates", "open", "survey.json"])?;
        }
        let manifest =
            Manifest { format: FORMAT, settings: Settings { jobs: settings.jobs.min(rules.len()), ..settings } };
        files::write(&folder.join("census.json"), &files::readable_json(&manifest))?;
        Ok(Self { folder: folder.into(), settings: manifest.settings, rules })
    }

    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join("census.json");
        let Manifest { settings, .. } = files::parse_versioned(&files::read_text(&path)?, "census", FORMAT)
            .map_err(|cause| Error::in_file(&path, cause))?;
        let rules =
            rules(settings.variables, settings.leaves).map_err(|error| Error::in_file(&path, error.to_string()))?;
        Ok(Self { folder: folder.into(), settings, rules })
    }

    /// Rules are numbered from 1.
    fn entry(&self, number: usize) -> Entry<'_> {
        Entry::new(&self.folder, number, &self.rules[number - 1], &self.settings)
    }

    pub fn run_job(&self, job: usize, stop: &Stop) -> Result<()> {
        (job..=self.rules.len()).step_by(self.settings.jobs).try_for_each(|number| self.entry(number).settle(stop))
    }

    fn note_absent_results(&self) {
        let (present, absent): (Vec<usize>, Vec<usize>) = (1..=self.rules.len())
            // These take no time, and an older census has no file for them.
            .filter(|&number| !self.entry(number).only_shrinks())
            .partition(|&number| self.entry(number).has_file());
        if !absent.is_empty() && (!present.is_empty() || self.folder.join("census.csv").exists()) {
            progress::note(format!(
                "{}: missing, and done now: rules {}",
                self.folder.display(),
                job_list::ranges(&absent)
            ));
        }
    }

    pub fn run(&self, threads: usize, stop: &Stop) -> Result<()> {
        ["certificates", "open"].iter().for_each(|kind| files::unfinished::sweep(&self.folder.join(kind)));
        self.note_absent_results();
        let (next, bar) = (AtomicUsize::new(1), progress::bar(self.rules.len() as u64, "rules"));
        let work = || {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            numbers
                .take_while(|&number| number <= self.rules.len())
                .try_for_each(|number| self.entry(number).settle(stop).map(|()| bar.inc(1)))
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(|worker| worker.join().expect("a worker does not panic"))
        })
    }

    /// Checks every certificate again, and writes `census.csv`. Returns its lines and its text.
    pub fn collect(&self) -> Result<(Vec<Line>, String)> {
        let lines: Vec<Line> = (1..=self.rules.len()).map(|number| self.entry(number).line("ignored")).collect();
        let mut table = csv::Writer::from_writer(Vec::new());
        lines.iter().try_for_each(|line| table.serialize(line)).map_err(Error::input)?;
        let text = String::from_utf8_lossy(&table.into_inner().map_err(Error::input)?).into_owned();
        files::write(&self.folder.join("census.csv"), &text)?;
        Ok((lines, text))
    }
}
