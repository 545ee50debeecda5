//! Results in every format, and certificates read back from the formats that people edit.

mod argument;
mod classes;
mod coq;
mod cpf;
mod dot;
pub mod graphviz;
pub mod growth;
pub mod json;
mod latex;
mod read_argument;
mod read_text;
mod resolve;
mod stored_counting;
mod stored_transport;
pub mod text;
mod timbuk;

use crate::error::{Error, Result};
use crate::files;
use crate::proof::Start;
use crate::proof::{Certificate, Claim};
use crate::rewriting::System;
use crate::rewriting::Variables;
use crate::search::Outcome;
use crate::syntax::read_term;
use resolve::Unchecked;
use std::path::Path;
use std::sync::Arc;

pub use dot::Picture;

/// How to write a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// A transition table, which `check` reads back
    Text,
    /// The certificate
    Json,
    /// A picture, for Graphviz
    Dot,
    /// The same picture, drawn by Graphviz
    Svg,
    /// A document in the style of the paper's appendix
    Latex,
    /// For tree-automata libraries
    Timbuk,
    /// A self-contained proof for Coq or Rocq
    Coq,
    /// CPF version 3, for CeTA
    Cpf,
    /// CPF version 2, for CeTA 2
    Cpf2,
}

/// `None` where the format has nothing to say without a proof.
pub fn render(outcome: &Outcome, format: Format, picture: Picture) -> Result<Option<String>> {
    let text = match (format, outcome.certificate()) {
        (Format::Text, _) => text::write(outcome),
        (Format::Json, _) => json::write(outcome),
        (_, None) => return Ok(None),
        (Format::Dot, Some(certificate)) => dot::write(certificate, picture),
        (Format::Svg, Some(certificate)) => graphviz::svg(&dot::write(certificate, picture))?,
        (Format::Latex, Some(certificate)) => latex::write(certificate),
        (Format::Coq, Some(certificate)) => coq::write(certificate)?,
        (Format::Cpf, Some(certificate)) => cpf::write(certificate, cpf::Version::Three)?,
        (Format::Cpf2, Some(certificate)) => cpf::write(certificate, cpf::Version::Two)?,
        (Format::Timbuk, Some(certificate)) => match certificate.claim() {
            Claim::Automaton(claim) => timbuk::write(certificate.system(), claim)?,
            Claim::Flow(claim) => timbuk::write_flow(certificate.system(), claim),
            other @ (Claim::Loop(_) | Claim::Counting(_) | Claim::Transport(_)) => {
                let summary = other.summary();
                return Err(Error::input(format!(
                    "this is {summary}, and Timbuk holds only automata; `prove --method weak` looks for one"
                )));
            }
        },
    };
    if matches!(format, Format::Text | Format::Json) && text.len() as u64 > files::MAX_DOCUMENT_BYTES {
        return Err(Error::input(format!("the result is past the limit of {} MiB", files::MAX_DOCUMENT_BYTES >> 20)));
    }
    Ok(Some(text))
}

pub fn suits_ceta(certificate: &Certificate) -> bool {
    cpf::write(certificate, cpf::Version::Three).is_ok()
}

/// What the user says about a file that does not say it itself.
#[derive(Default)]
pub struct Context {
    /// If the file names a problem too, the two must agree.
    pub system: Option<Arc<System>>,
    pub rules: Option<Vec<usize>>,
    pub sink: bool,
}

/// Reads JSON, Timbuk or our own text, and checks it. Its lower bound is passed on as recorded.
pub fn load(path: &Path, context: &Context) -> Result<Outcome> {
    read(&files::read_text(path)?, context).map_err(|error| match error {
        Error::Input(cause) => Error::in_file(path, cause),
        Error::Invalid(cause) => Error::Invalid(format!("{}: {cause}", crate::wording::display_name(path))),
        other => other,
    })
}

pub fn read(text: &str, context: &Context) -> Result<Outcome> {
    let stored = if text.trim_start().starts_with(['{', '[']) {
        json::read(text).map_err(Error::Input)?
    } else if timbuk::is_timbuk(text) {
        let system = context
            .system
            .as_ref()
            .ok_or(Error::input("Timbuk has no place for the rules: name them with --problem"))?;
        timbuk::read(text, system).map_err(Error::input)?
    } else {
        read_text::read(text).map_err(Error::input)?
    };
    check_stored(stored, context)
}

fn check_stored(mut stored: json::Stored, context: &Context) -> Result<Outcome> {
    let names_problem = stored.problem.rule.is_some() || stored.problem.system.is_some();
    let system = match &context.system {
        Some(given) if !names_problem => {
            stored.problem.with_free_variables(System::clone(given)).map_err(Error::Input)?
        }
        None if !names_problem => {
            return Err(Error::input("it names no `rule` and no `system`: add one, or use --problem"));
        }
        _ => stored.problem.parse().map_err(Error::Input)?,
    };
    if context.system.as_ref().is_some_and(|given| !given.has_same_rules(&system)) {
        return Err(Error::Invalid("rules: the certificate is about another problem".into()));
    }
    let is_terse = stored.format != 0 && stored.rewriting.is_none() && stored.bound_for.is_none();
    let changes_rules = context.rules.is_some() && context.rules != stored.rules_used && !system.is_single_combinator();
    let changes_kind = context.sink && stored.automaton.as_ref().is_some_and(|automaton| !automaton.sink);
    if stored.bound_for.is_none() && (changes_rules || changes_kind) {
        // It was about the automaton as the file has it.
        stored.lower_bound = None;
    }
    stored.rules_used = context.rules.clone().or(stored.rules_used);
    stored.automaton.iter_mut().for_each(|automaton| automaton.sink |= context.sink);

    let denies_normal_form = stored.no_normal_form == Some(true);
    let Unchecked { claim, term, bound } = stored.resolve(&system)?;
    let certificate = Certificate::check(system.clone(), claim)?;
    term.map_or(Ok(()), |term| check_named_term(&certificate, &term))?;
    if denies_normal_form && !certificate.excludes_normal_form() {
        return Err(Error::Invalid(
            "claim: this proof shows an infinite reduction, and not that there is no normal form".into(),
        ));
    }
    let outcome = Outcome { is_terse, ..Outcome::proved(certificate, bound) };
    if outcome.lower_bound() > outcome.states() {
        return Err(Error::Invalid("lower bound: it is above the size of the automaton itself".into()));
    }
    Ok(outcome)
}

/// Loops and flow proofs are built from the term that the file names. Beside the others it only stands.
fn check_named_term(certificate: &Certificate, text: &str) -> Result<()> {
    let (system, invalid) = (certificate.system(), |cause| Error::Invalid(format!("term: {cause}")));
    match (certificate.claim(), certificate.claim().start(system)) {
        (Claim::Automaton(claim), _) => {
            let term = read_term::ground(system, text).map_err(invalid)?;
            crate::proof::automaton::check_accepted(system, claim, &term.dag, term.root)
        }
        (Claim::Counting(_) | Claim::Transport(_), Start::Open(start, _)) => {
            let term = read_term::open_term(system, text, &mut Variables::default()).map_err(invalid)?;
            if start.matches(&term, &mut Vec::new()) {
                Ok(())
            } else {
                Err(invalid("the proof is about another one".into()))
            }
        }
        _ => Ok(()),
    }
}
