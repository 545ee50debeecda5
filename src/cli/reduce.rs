use super::exit::{Exit, print};
use super::{options, watch};
use crate::certificate::{self, Context};
use crate::error::{Error, Result};
use crate::proof::Certificate;
use crate::report::trace::{self, Trace};
use crate::rewriting::Strategy;
use std::path::PathBuf;

/// Rewrite a term, and show the first steps and then its growth
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt reduce S 'S a b c'
  neverhalt reduce P --certificate solutions/P.json --steps 1000")]
pub struct Reduce {
    /// A name from `neverhalt list`, rules, or a file
    problem: String,
    #[command(flatten)]
    rewriting: options::Rewriting,
    /// Names that the problem lacks stand for constants [default: the certificate's term]
    #[arg(required_unless_present_any = ["certificate", "named_term"])]
    term: Option<String>,
    /// The term, as `prove` takes it
    #[arg(long = "term", value_name = "TERM", conflicts_with = "term")]
    named_term: Option<String>,
    /// Stop after this many steps
    #[arg(long, value_name = "K", default_value = "100")]
    steps: u64,
    /// Print the term for this many steps, with its redex between « and »
    #[arg(long, value_name = "K", default_value = "8")]
    show: u64,
    /// Which of the allowed redexes to contract [default: innermost, or that of a flow proof]
    #[arg(long, value_enum)]
    strategy: Option<Strategy>,
    /// Use this proof's rules, and show whether its automaton accepts each term
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

impl Reduce {
    pub fn run(mut self) -> Result<Exit> {
        self.term = self.term.or(self.named_term.take());
        watch::mind_the_pipe();
        let given = self.rewriting.load_for_terms(&self.problem)?;
        let context = Context::of(Some(&given));
        let outcome = self.certificate.as_deref().map(|path| certificate::load(path, &context)).transpose()?;
        let certificate = outcome.as_ref().and_then(|outcome| outcome.certificate());
        let mut system = certificate.map_or(&given.system, Certificate::system).as_ref().clone();
        let term = match (&self.term, certificate) {
            (None, Some(certificate)) => trace::grounded(certificate.claim().start(certificate.system()), &mut system)?,
            (text, _) => options::read_term(&mut system, text.as_deref().unwrap_or(""))?,
        };
        // A reader that has seen enough is no error.
        watch::fall_back_on(|stop| if stop.is_cancelled() { Ok(Exit::Done) } else { Err(Error::Stopped) });

        let Self { steps, show, .. } = self;
        let strategy = system.relation.order(self.strategy).map_err(Error::Input)?;
        let trace = Trace { system: &system, steps, show, strategy, has_own_term: self.term.is_some() };
        let is_accepted = trace.write(term, certificate, &|line| print(line).map(drop))?;
        Ok(if is_accepted { Exit::Done } else { Exit::NoProof })
    }
}
