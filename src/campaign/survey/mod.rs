//! Classifies many terms: each has a normal form, has a checked proof, or stays unknown.

mod audit;
mod cores;
pub mod folder;
mod judge;
mod part;
mod quick;
mod reducer;
mod summary;
mod terms;

pub use judge::Detail;
pub use summary::Summary;

use crate::error::{Error, Result};
use crate::files::Lines;
use crate::parallel;
use crate::progress;
use crate::rewriting::{Strategy, System};
use crate::search::Plan;
use crate::stop::Stop;
use crate::wording::display_name;
use judge::{Earlier, Judge, Judged};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use terms::Batch;

/// How many batches for each thread may wait for a slow one before them, when they hold only counts,
const WINDOW_FOR_COUNTS: usize = 1024;
/// and when they hold results.
const WINDOW_FOR_RESULTS: usize = 64;
/// A pipe may have no end, so after a time limit its lines are marked only for this long.
const PIPE_MARKING: Duration = Duration::from_millis(100);

pub enum Source {
    Leaves(usize),
    File(PathBuf),
}

pub struct Survey {
    pub system: Arc<System>,
    pub strategy: Option<Strategy>,
    pub effort: f64,
    /// A term that would stay unknown gets a search for a proof of termination.
    pub decides: bool,
}

impl Survey {
    fn judge(&self, leaves: Option<usize>, detail: Detail, stop: &Stop) -> Result<Judge> {
        let plan = Plan { strategy: self.strategy, effort: self.effort, decides: self.decides, ..Plan::default() };
        Judge::new(&self.system, plan, leaves, detail, stop.memory_limit())
    }

    /// Keeps nothing. `show` gets the results as JSON lines, in order. At a time limit, the rest of a file is marked
    /// as not finished.
    pub fn run(
        &self,
        source: &Source,
        detail: Detail,
        threads: usize,
        stop: &Stop,
        mut show: impl FnMut(&str) -> Result<()>,
    ) -> Result<Summary> {
        let (leaves, name) = match source {
            Source::Leaves(leaves) => (Some(*leaves), Path::new("")),
            Source::File(path) => (None, path.as_path()),
        };
        let judge = self.judge(leaves, detail, stop)?;
        let stop = &stop.hand_over_memory();
        let total = judge.all_terms.as_ref().map(terms::AllTerms::count);
        let batches: Box<dyn Iterator<Item = Result<Batch>> + Send> = match total {
            Some(total) => Box::new(terms::by_number(0..total, total).map(Ok)),
            None => {
                let mut batches = terms::by_line(&self.system, Lines::open(name)?, 0);
                let has_end = name != Path::new("-") && name.is_file();
                let mut stopped_at = None;
                let mut reads_on = move || {
                    let is_late =
                        stop.reached() && stopped_at.get_or_insert_with(Instant::now).elapsed() > PIPE_MARKING;
                    !stop.is_cancelled() && (has_end || !is_late)
                };
                Box::new(std::iter::from_fn(
                    move || if reads_on() { batches.next() } else { Some(Err(Error::Stopped)) },
                ))
            }
        };
        let (mut summary, bar) = (Summary::empty(self.decides), progress::count(total, "terms"));
        let window = threads * if detail == Detail::Counts { WINDOW_FOR_COUNTS } else { WINDOW_FOR_RESULTS };
        let consume = |judged: Judged| {
            let known_notes = summary.notes.len();
            summary.add(&judged.summary);
            bar.inc(judged.summary.terms);
            if judged.results.is_empty() {
                return Ok(());
            }
            bar.suspend(|| {
                judged
                    .complaints
                    .iter()
                    .for_each(|complaint| progress::note(format!("error: {}: {complaint}", display_name(name))));
                let notes = summary.notes[known_notes..].iter();
                notes.for_each(|(line, note)| progress::note(format!("{}: line {line}: {note}", display_name(name))));
                show(&judged.results)
            })
        };
        let work = |batch, stop: &Stop| judge.batch(batch, &Earlier::default(), stop);
        parallel::map_in_order(batches, [threads, window], stop, work, consume)?;
        Ok(summary)
    }
}
