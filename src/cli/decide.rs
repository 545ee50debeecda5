use super::exit::{Exit, print};
use super::options::{self, OutputOptions, Threads};
use super::watch;
use crate::batch::{self, Answer, Batch, Summary};
use crate::error::{Error, Result};
use crate::library::{self, Options};
use crate::progress;
use crate::report::Format;
use crate::rewriting::Strategy;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// Search for a proof of termination and for one of non-termination, check it, and print it
///
/// The exit code is 0 with either proof, and with a normal form in a format that holds it.
///
/// Several problems, or a folder, get a line each and a summary. Then the exit code is 0 if all are decided, 2 if one
/// cannot be read, and otherwise 1.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt decide J
  neverhalt decide problems/ --timeout 10
  neverhalt decide 'Zxy = x(xy)' --format coq -o Z.v
  neverhalt decide BCKW --term 'WB(WB)(WB)(WB)(WB)CC'")]
pub struct Decide {
    /// A name from `neverhalt list`, rules such as 'S x y z -> x z (y z)', a file (rules, ARI, WST or XTC), or a folder of files
    #[arg(value_name = "PROBLEM", required = true)]
    problems: Vec<String>,
    #[command(flatten)]
    rewriting: options::Rewriting,
    /// Does this term have a normal form? It need not be computed
    #[arg(long, value_name = "TERM")]
    term: Option<String>,
    /// As for `prove`. With innermost, `terminating` always means that every reduction ends
    #[arg(long, value_enum, requires = "term")]
    strategy: Option<Strategy>,
    /// Only a proof that CeTA can check, for --format cpf
    #[arg(long, conflicts_with = "term")]
    ceta: bool,
    /// Do not search for an endless reduction
    #[arg(long, conflicts_with = "term")]
    only_termination: bool,
    /// Scales the work before the search gives up. With --timeout it gives up only when the time is over
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = options::positive)]
    effort: f64,
    /// Give up on a problem after this long
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: OutputOptions,
}

impl Decide {
    pub fn run(mut self) -> Result<Exit> {
        self.output.decides = true;
        let (term, threads) = (self.term.take(), self.threads.count());
        let Self { strategy, effort, only_termination, ceta, .. } = self;
        let options =
            Options { term, strategy, effort, threads, only_termination, for_ceta: ceta, ..Options::default() };
        for name in self.problems.iter().filter(|name| Path::new(name).is_dir() && !batch::is_folder(name)) {
            progress::note(format!(
                "note: {name} is taken for the name of a combinator; for the folder, write ./{name}"
            ));
        }
        match &self.problems[..] {
            [problem] if !batch::is_folder(problem) => self.one(problem, &options),
            _ => self.many(&options),
        }
    }

    fn one(&self, problem: &str, options: &Options) -> Result<Exit> {
        let stop = watch::stop(self.timeout);
        self.output.refuse_overlap(options::problem_file(problem))?;
        self.output.fall_back_on_unread();
        let problem = self.rewriting.load(problem)?;
        self.output.prepare()?;
        self.output.fall_back_on_unknown(&problem.system, None);
        let outcome = library::decide_observed(&problem, options, &stop, &self.output.observer())?;
        self.output.show_found(&outcome)
    }

    fn many(&self, options: &Options) -> Result<Exit> {
        if !matches!(self.output.format, Format::Text | Format::Json) {
            return Err(Error::input(
                "for several problems, the format is `text` or `json`; `export` takes a line of the JSON",
            ));
        }
        let (stop, batch) = (watch::stop(None), Batch::new(&self.problems, self.rewriting.rewriting, self.timeout));
        self.output.refuse_overlap(batch.files())?;
        self.output.prepare()?;
        let report = Arc::new(Report { output: self.output.clone(), kept: Mutex::default() });
        let for_overrun = report.clone();
        watch::fall_back_on(move |_| for_overrun.finish().and(Err(Error::Stopped)));
        let ran = batch.decide(options, &stop, |answer| report.add(answer));
        watch::stand_down();
        let exit = report.finish();
        ran.and(exit)
    }
}

/// Standard output gets each line at once. A file is written whole, when the run ends or is cut short.
struct Report {
    output: OutputOptions,
    kept: Mutex<(String, Summary)>,
}

impl Report {
    fn add(&self, answer: &Answer) -> Result<()> {
        let line = if self.output.format == Format::Json { answer.json() } else { answer.text() };
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.1.add(answer);
        if self.output.file().is_some() {
            kept.0 += &line;
            return Ok(());
        }
        // A slow reader must not keep the watch from ending the run.
        drop(kept);
        print(line).map(drop)
    }

    fn finish(&self) -> Result<Exit> {
        let (mut text, summary) = self.kept.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if self.output.format == Format::Text {
            text += &format!("{summary}\n");
        }
        self.output.write(&text)?;
        if self.output.format == Format::Json || self.output.file().is_some() {
            progress::note(summary);
        }
        Ok(if summary.is_decided()? { Exit::Done } else { Exit::NoProof })
    }
}
