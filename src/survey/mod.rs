//! Classifies many terms: each has a normal form, has a checked proof, or stays unknown.

mod audit;
mod backlog;
mod cores;
pub mod folder;
mod judge;
mod part;
mod quick;
mod reducer;
mod summary;
mod terms;

pub use backlog::Backlog;
pub use summary::Summary;

use crate::error::Result;
use crate::report::growth;
use crate::rewriting::{Strategy, System};
use crate::search::Plan;
use crate::stop::Stop;
use crate::syntax::stored::StoredProblem;
use crate::syntax::typed_term;
use crate::wording::display_name;
use crate::{files, parallel, progress};
use judge::{Detail, Earlier, Judge, Judged};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many batches for each thread may wait for a slow one before them, when they hold only counts,
const WINDOW_FOR_COUNTS: usize = 1024;
/// and when they hold results.
const WINDOW_FOR_RESULTS: usize = 64;

pub enum Source {
    Leaves(usize),
    File(PathBuf),
}

#[derive(Clone)]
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

    /// `body` is a summary, or holds several.
    pub fn json(&self, body: impl serde::Serialize, missing_jobs: &[usize]) -> String {
        #[derive(serde::Serialize)]
        struct Stored<'a, B> {
            format: u64,
            #[serde(flatten)]
            problem: StoredProblem,
            strategy: Option<Strategy>,
            #[serde(flatten)]
            body: B,
            #[serde(skip_serializing_if = "<[usize]>::is_empty")]
            missing_jobs: &'a [usize],
        }
        let problem = StoredProblem::new(&self.system);
        files::readable_json(&Stored { format: 1, problem, strategy: self.strategy, body, missing_jobs })
    }

    pub fn chart(&self, summary: &Summary) -> String {
        let read = |term: &String| typed_term::read_question(&self.system, term, &mut Vec::new()).ok();
        let terms: Vec<_> = summary.first_unknown.iter().filter_map(read).collect();
        growth::svg(&terms, self.strategy.unwrap_or(Strategy::Innermost))
    }

    pub fn keep_summary(&self, folder: &Path, summary: &Summary, missing_jobs: &[usize]) -> Result<()> {
        files::write(&folder.join("summary.json"), &self.json(summary, missing_jobs))?;
        files::write(&folder.join("growth.svg"), &self.chart(summary))
    }

    /// All terms with so many leaves. It keeps nothing.
    pub fn count(&self, leaves: usize, threads: usize, stop: &Stop) -> Result<Summary> {
        let judge = self.judge(Some(leaves), Detail::Counts, stop)?;
        let stop = &stop.hand_over_memory();
        let total = judge.all_terms.as_ref().map_or(0, terms::AllTerms::count);
        let (mut summary, bar) = (Summary::empty(self.decides), progress::bar(total, "terms"));
        let work = |batch, stop: &Stop| judge.batch(batch, &Earlier::default(), stop);
        let consume = |judged: Judged| {
            summary.add(&judged.summary);
            bar.inc(judged.summary.terms);
            Ok(())
        };
        let batches = terms::by_number(0..total, total).map(Ok);
        parallel::map_in_order(batches, [threads, threads * WINDOW_FOR_COUNTS], stop, work, consume)?;
        Ok(summary)
    }

    /// `show` gets a table, row by row. Returns the sum of all sizes, and JSON with the summary of each.
    pub fn count_each(
        &self,
        sizes: std::ops::RangeInclusive<usize>,
        threads: usize,
        stop: &Stop,
        show: impl Fn(String) -> Result<()>,
    ) -> Result<(Summary, String)> {
        terms::AllTerms::new(&self.system, *sizes.end())?;
        let columns = ["leaves", "terms", "normalising", "terminating", "non_terminating", "unknown"];
        let columns = || columns.into_iter().filter(|&name| self.decides || name != "terminating");
        let row = |cell: &dyn Fn(&str) -> String| {
            columns().map(|name| format!("{:>1$}", cell(name), name.len().max(10))).collect::<Vec<_>>().join("  ")
                + "\n"
        };
        show(summary::strategy_line(self.strategy) + &row(&|name| name.replace('_', "-")))?;
        let (mut total, mut rows) = (Summary::default(), Vec::new());
        for leaves in sizes {
            let summary = self.count(leaves, threads, stop)?;
            total.add(&summary);
            let mut fields = serde_json::json!(summary);
            fields["leaves"] = leaves.into();
            show(row(&|name| fields[name].to_string()))?;
            rows.push(fields);
        }
        Ok((total, self.json(serde_json::json!({"sizes": rows}), &[])))
    }

    /// The lines of a file. `show` gets the results as JSON lines, in order. At a time limit, the rest is marked as
    /// not finished.
    pub fn answer(
        &self,
        backlog: &Backlog,
        threads: usize,
        stop: &Stop,
        mut show: impl FnMut(&str) -> Result<()>,
    ) -> Result<Summary> {
        let judge = self.judge(None, Detail::All, stop)?;
        let stop = &stop.hand_over_memory();
        let (name, bar) = (display_name(&backlog.path), progress::count(None, "terms"));
        let work = |batch, stop: &Stop| judge.batch(batch, &Earlier::default(), stop);
        let consume = |judged: Judged| {
            backlog.answer(|summary| {
                let known_notes = summary.notes.len();
                summary.add(&judged.summary);
                bar.inc(judged.summary.terms);
                bar.suspend(|| {
                    judged
                        .complaints
                        .iter()
                        .for_each(|complaint| progress::note(format!("error: {name}: {complaint}")));
                    let notes = summary.notes[known_notes..].iter();
                    notes.for_each(|(line, note)| progress::note(format!("{name}: line {line}: {note}")));
                    show(&judged.results)
                })
            })
        };
        parallel::map_in_order(backlog.batches(stop), [threads, threads * WINDOW_FOR_RESULTS], stop, work, consume)?;
        backlog.summary()
    }
}
