use super::exit::Exit;
use super::options::{self, OutputOptions, Threads};
use super::watch;
use crate::error::Result;
use crate::library::{self, Options};
use crate::rewriting::Strategy;
use std::time::Duration;

/// Search for a proof of termination and for one of non-termination, check it, and print it
///
/// The exit code is 0 with either proof, and with a normal form in a format that holds it.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt decide J
  neverhalt decide 'Zxy = x(xy)' --format coq -o Z.v
  neverhalt decide BCKW --term 'WB(WB)(WB)(WB)(WB)CC'")]
pub struct Decide {
    /// A name from `neverhalt list`, rules such as 'S x y z -> x z (y z)', or a file (rules, ARI, WST or XTC)
    problem: String,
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
    /// Give up after this long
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
        let stop = watch::stop(self.timeout);
        self.output.refuse_overlap(options::problem_file(&self.problem))?;
        self.output.fall_back_on_unread();
        let problem = self.rewriting.load(&self.problem)?;
        self.output.prepare()?;
        self.output.fall_back_on_unknown(&problem.system, None);
        let threads = self.threads.count();
        let Self { term, strategy, effort, only_termination, ceta, .. } = self;
        let options =
            Options { term, strategy, effort, threads, only_termination, for_ceta: ceta, ..Options::default() };
        let outcome = library::decide_observed(&problem, &options, &stop, &self.output.observer())?;
        self.output.show_found(&outcome)
    }
}
