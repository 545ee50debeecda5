use super::exit::{Exit, print};
use super::options::{self, Threads};
use super::watch;
use crate::automaton::shortest::ShortestTerms;
use crate::certificate;
use crate::certificate::outside::OutsideChecker;
use crate::certificate::{Context, Outcome, UNCHECKED, spare, text};
use crate::error::{Error, Result};
use crate::jobs::ownership;
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::{Ground, Notation, System};
use crate::survey::Survey;
use crate::survey::folder::Folder;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Source {
    /// JSON, Timbuk, neverhalt's own text output, or an automaton pasted from the paper; `-` is standard input
    pub certificate: PathBuf,
    /// The problem, for a file that names none. A file that names one must name this one
    #[arg(long, visible_alias = "rule", value_name = "PROBLEM")]
    problem: Option<String>,
    #[command(flatten)]
    rewriting: options::Rewriting,
    /// The rules that the automaton uses, numbered from 1
    #[arg(long, value_name = "1,2,…", value_delimiter = ',')]
    rules: Option<Vec<usize>>,
    /// The final state is a sink whose transitions the file leaves out
    #[arg(long)]
    sink: bool,
}

impl Source {
    pub fn load(self) -> Result<Outcome> {
        certificate::load(&self.certificate, &self.context()?)
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.problem.as_deref().and_then(options::problem_file).into_iter().chain([&*self.certificate])
    }

    pub fn context(&self) -> Result<Context> {
        let problem = self.problem.as_deref().map(|problem| self.rewriting.load(problem)).transpose()?;
        let Context { system, relation, .. } = Context::of(problem.as_ref());
        Ok(Context {
            system,
            relation: relation.or(self.rewriting.rewriting),
            rules: self.rules.clone(),
            sink: self.sink,
            ..Context::default()
        })
    }
}

/// Check a certificate, a hand-written automaton or a survey's folder, with no solver
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  neverhalt check solutions/S4.json\n  neverhalt check P.timbuk --problem P\n  neverhalt check sk-10"
)]
pub struct Check {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    threads: Threads,
}

impl Check {
    fn survey(self) -> Result<Exit> {
        let Context { system: given, relation, rules, sink, .. } = self.source.context()?;
        let path = self.source.certificate;
        if !ownership::is_survey(&path) {
            return Err(Error::in_file(&path, "this folder holds no survey; `collect` checks a campaign or a census"));
        }
        if rules.is_some() || sink {
            return Err(Error::input("--rules and --sink are for an automaton, and not for a survey"));
        }
        let (stop, folder) = (watch::stop(None), Folder::open(&path)?);
        let Survey { system, strategy, .. } = &folder.survey;
        if given
            .is_some_and(|given| !given.has_same_rules(system) || certificate::added_symbol(system, &given).is_some())
            || relation.is_some_and(|asked| asked != system.relation)
        {
            return Err(Error::Invalid("rules: the survey is about another problem".into()));
        }
        let summary = folder.audit(self.threads.count(), &stop)?;
        let system = system.as_written();
        let rules: String = system.rule_ids().map(|rule| format!("rule: {}\n", system.rule_text(rule))).collect();
        let valid =
            "valid: every proof holds, every other term halts or is listed as unknown, and each is counted once";
        print(format!("{valid}\n{rules}{}", summary.text(*strategy)))
    }

    pub fn run(self) -> Result<Exit> {
        if self.source.certificate.is_dir() {
            return self.survey();
        }
        let context = Context { keeps_term: true, ..self.source.context()? };
        let outcome = certificate::load(&self.source.certificate, &context)?;
        let certificate = outcome.certificate().expect("loading fails on anything but a proof");
        let system = &*certificate.system().as_written();
        let rules: String =
            certificate.rules_used().into_iter().map(|rule| format!("rule: {}\n", system.rule_text(rule))).collect();
        let about_relation = text::rewriting_line(system).into_iter().chain(text::carrying_lines(system, certificate));
        let checker = OutsideChecker::of(certificate);
        let rewriting: String =
            about_relation.chain(checker.map(OutsideChecker::line)).map(|line| line + "\n").collect();
        let what = if certificate.conclusion().denies_termination() { "non-termination" } else { "termination" };
        let mut term = text::term_as(system, certificate).map_or(String::new(), |term| format!("term: {term}\n"));
        term.extend(certificate.claim().as_automaton().and_then(|claim| shorter_term(system, claim)));
        term.extend(spare::line(system).filter(|_| spare::is_in(system, &term)).map(|line| line + "\n"));
        let (summary, claim) = (certificate.claim().summary(), text::claim(certificate));
        let other_checker = outcome.stated_checker.filter(|&stated| Some(stated) != checker);
        let other_checker = other_checker.map(|_| "the outside checker that the file names".to_string());
        let unchecked: String =
            outcome.unchecked.iter().chain(&other_checker).map(|what| format!("{UNCHECKED}: {what}\n")).collect();
        print(format!("valid: {summary} proves {what}\n{rules}{term}claim: {claim}\n{rewriting}{unchecked}"))
    }
}

/// A line, if the automaton accepts a shorter term than the given one.
fn shorter_term(system: &System, claim: &AutomatonClaim) -> Option<String> {
    let (given, shortest) = (claim.given.as_ref()?, ShortestTerms::new(&claim.automaton));
    let own = Ground::extract(&shortest.dag, shortest.among(claim.automaton.finals)?);
    (own.size() < given.size()).then(|| {
        let sizes = match system.notation {
            Notation::Combinator => format!(", with {} leaves in place of {}", own.leaves(), given.leaves()),
            Notation::Prefix => String::new(),
        };
        format!("shorter: the automaton also accepts {}{sizes}\n", system.readable(&own))
    })
}
