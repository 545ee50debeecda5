//! Results as they are stored. This layer is trusted too: what `check` believes is what these readers hand to the
//! checker. Each kind of proof has one file, with its writers and its readers side by side.

mod automaton;
mod bound;
pub mod classes;
pub mod counting;
pub mod derived;
mod envelope;
mod flow;
mod form;
pub mod json;
mod kinds;
mod looping;
mod outcome;
pub mod termination;
pub mod text;
pub mod timbuk;
pub mod transport;

pub use bound::{Bound, Scope, UNCHECKED};
pub use envelope::count;
pub use form::Line;
pub use outcome::{Finding, Outcome, Verdict};

use crate::error::{Error, Result};
use crate::files;
use crate::proof::{Certificate, Conclusion};
use crate::rewriting::{Relation, System};
use crate::syntax::problem::Problem;
use crate::wording::excerpt;
use envelope::Envelope;
use kinds::Forms;
use std::path::Path;
use std::sync::Arc;

/// What the user says about a file that does not say it itself.
#[derive(Default)]
pub struct Context {
    /// If the file names a problem too, the two must agree.
    pub system: Option<Arc<System>>,
    /// Likewise.
    pub relation: Option<Relation>,
    pub rules: Option<Vec<usize>>,
    pub sink: bool,
}

impl Context {
    pub fn of(problem: Option<&Problem>) -> Self {
        let system = problem.map(|problem| problem.system.clone());
        Self { system, relation: problem.and_then(Problem::named_relation), ..Self::default() }
    }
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
    let (mut envelope, mut forms) = parse(text, context)?;
    let is_terse = envelope.format != 0 && envelope.problem.rewriting.is_none() && envelope.bound_for.is_none();
    let system = problem(&envelope, context)?;
    follow_the_user(&mut envelope, &mut forms, &system, context);

    let certificate = check(&envelope, &forms, &system)?;
    let bound = envelope.bound(&system, certificate.claim()).map_err(Error::Invalid)?;
    let outcome = Outcome { is_terse, ..Outcome::proved(certificate, bound) };
    if outcome.lower_bound() > outcome.states() {
        return Err(Error::Invalid("lower bound: it is above the size of the automaton itself".into()));
    }
    Ok(outcome)
}

// A derived proof holds a whole certificate.

fn read_inner(text: &str) -> Result<Certificate> {
    Ok(read(text, &Context::default())?.certificate().expect("reading fails on anything but a proof").clone())
}

fn as_json(certificate: &Certificate) -> serde_json::Value {
    json::value(&Outcome::proved(certificate.clone(), None))
}

fn as_text(certificate: &Certificate) -> String {
    text::write(&Outcome::proved(certificate.clone(), None))
}

fn parse(text: &str, context: &Context) -> Result<(Envelope, Forms)> {
    if text.trim_start().starts_with(['{', '[']) {
        return json::read(text).map_err(Error::Input);
    }
    if !timbuk::is_timbuk(text) {
        return text::read(text).map_err(Error::input);
    }
    let system =
        context.system.as_ref().ok_or(Error::input("Timbuk has no place for the rules: name them with --problem"))?;
    let mut forms = Forms::default();
    forms.automaton.automaton = Some(timbuk::read(text, system).map_err(Error::input)?);
    Ok((Envelope { verdict: Verdict::NonTerminating.to_string(), ..Envelope::default() }, forms))
}

fn problem(Envelope { problem, .. }: &Envelope, context: &Context) -> Result<Arc<System>> {
    let mut system = match (problem.rule.is_some() || problem.system.is_some(), &context.system) {
        (true, _) => problem.parse().map_err(Error::Input)?,
        (false, Some(given)) => problem.complete(System::clone(given)).map_err(Error::Input)?,
        (false, None) => return Err(Error::input("it names no `rule` and no `system`: add one, or use --problem")),
    };
    if context.system.as_ref().is_some_and(|given| !given.has_same_rules(&system)) {
        return Err(Error::Invalid("rules: the certificate is about another problem".into()));
    }
    if let Some(asked) = context.relation.filter(|&asked| asked != system.relation) {
        let own = system.relation;
        if problem.rewriting.is_some() || own.is_in_the_rules() || asked.is_in_the_rules() {
            return Err(Error::Invalid(format!(
                "rewriting: the certificate is about {own} rewriting, and not {asked}"
            )));
        }
        Arc::make_mut(&mut system).relation = asked;
    }
    Ok(system)
}

/// `--rules` and `--sink` take precedence over the file.
fn follow_the_user(envelope: &mut Envelope, forms: &mut Forms, system: &System, context: &Context) {
    let automaton = &mut forms.automaton.automaton;
    let changes_rules =
        context.rules.is_some() && context.rules != envelope.rules_used && !system.is_single_combinator();
    let changes_kind = context.sink && automaton.as_ref().is_some_and(|automaton| !automaton.sink);
    if envelope.bound_for.is_none() && (changes_rules || changes_kind) {
        // It was about the automaton as the file has it.
        envelope.lower_bound = None;
    }
    envelope.rules_used = context.rules.clone().or(envelope.rules_used.take());
    automaton.iter_mut().for_each(|automaton| automaton.sink |= context.sink);
}

/// The file's one proof must be valid, and must show what the file says that it does.
fn check(envelope: &Envelope, forms: &Forms, system: &Arc<System>) -> Result<Certificate> {
    let verdict = excerpt(&envelope.verdict);
    let promises_proof =
        [Verdict::NonTerminating, Verdict::Terminating].iter().any(|own| envelope.verdict == own.to_string());
    let claim = match <[_; 1]>::try_from(forms.resolve(system, envelope)) {
        Ok([claim]) => claim.map_err(Error::Invalid)?,
        Err(claims) if claims.is_empty() && !promises_proof => {
            return Err(Error::Invalid(format!("verdict: it is {verdict}, so there is no proof to check")));
        }
        Err(_) => {
            return Err(Error::input(format!("a certificate needs exactly one of `{}`", kinds::NAMES.join("`, `"))));
        }
    };
    let certificate =
        Certificate::check_with(system.clone(), claim, envelope.measure(system).map_err(Error::Invalid)?)?;
    if envelope.verdict != Verdict::of(&certificate).to_string() {
        let cause = if promises_proof { "and the proof shows the opposite" } else { "so there is no proof to check" };
        return Err(Error::Invalid(format!("verdict: it is {verdict}, {cause}")));
    }
    envelope.term.iter().try_for_each(|term| kinds::check_term(system, certificate.claim(), term))?;
    if envelope.no_normal_form == Some(true) && !certificate.excludes_normal_form() {
        let shown = if certificate.conclusion().denies_termination() { "an infinite reduction" } else { "termination" };
        return Err(Error::Invalid(format!("claim: this proof shows {shown}, and not that there is no normal form")));
    }
    let is_too_wide = envelope.is_about_every_term && certificate.claim().is_about_given_term();
    if envelope.every_reduction_ends == Some(true)
        && (is_too_wide || certificate.conclusion() != Conclusion::EveryReductionEnds)
    {
        return Err(Error::Invalid("claim: this proof does not show that every reduction ends".into()));
    }
    Ok(certificate)
}
