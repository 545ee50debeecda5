//! Classifies many terms: each has a normal form, has a checked proof, or stays unknown.

pub mod folder;
mod judge;
mod summary;
mod terms;

pub use judge::Detail;
pub use summary::Summary;

use super::pipeline;
use crate::error::Result;
use crate::files::Lines;
use crate::progress;
use crate::rewriting::{Strategy, System};
use crate::stop::Stop;
use crate::wording::display_name;
use judge::{Judge, Judged};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use terms::Batch;

/// How many batches for each thread may wait for a slow one before them, when they hold only counts,
const WINDOW_FOR_COUNTS: usize = 1024;
/// and when they hold results.
const WINDOW_FOR_RESULTS: usize = 64;

pub enum Source {
    Leaves(usize),
    File(PathBuf),
}

pub struct Survey {
    pub system: Arc<System>,
    pub strategy: Option<Strategy>,
    pub effort: f64,
}

impl Survey {
    /// Keeps nothing. `show` gets the results as JSON lines, in order.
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
        let judge = Judge::new(&self.system, self.strategy, self.effort, leaves, detail)?;
        let total = judge.all_terms.as_ref().map(terms::AllTerms::count);
        let batches: Box<dyn Iterator<Item = Result<Batch>> + Send> = match total {
            Some(total) => Box::new(terms::by_number(0..total, total).map(Ok)),
            None => Box::new(terms::by_line(Lines::open(name)?, 0)),
        };
        let (mut summary, bar) = (Summary::default(), progress::count(total, "terms"));
        let window = threads * if detail == Detail::Counts { WINDOW_FOR_COUNTS } else { WINDOW_FOR_RESULTS };
        let consume = |judged: Judged| {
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
                show(&judged.results)
            })
        };
        pipeline::map_in_order(batches, [threads, window], stop, |batch, stop| judge.batch(batch, stop), consume)?;
        Ok(summary)
    }
}
