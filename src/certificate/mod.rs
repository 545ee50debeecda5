//! Results as they are stored. This layer is trusted too: what `check` believes is what these readers hand to the
//! checker. Each kind of proof has one file, with its writers and its readers side by side.

mod appendix;
mod automaton;
mod bound;
pub mod ceta;
pub mod classes;
pub mod combinator_termination;
pub mod counting;
pub mod derived;
mod envelope;
mod flow;
mod form;
pub mod json;
mod kinds;
mod looping;
mod outcome;
pub mod outside;
pub mod printer;
mod problems_left;
pub mod processors;
mod remarks;
mod repeats;
pub mod spare;
mod statements;
pub mod text;
pub mod timbuk;
pub mod transport;

pub use bound::{Bound, Scope, UNCHECKED};
pub use envelope::count;
pub use form::Line;
pub use outcome::{Finding, Outcome, Verdict};

use crate::error::{Error, Result};
use crate::files;
use crate::proof::automaton::AutomatonClaim;
use crate::proof::{Certificate, Claim};
use crate::rewriting::notation::Style;
use crate::rewriting::{Ground, Notation, Relation, System};
use crate::syntax::problem::Problem;
use crate::wording::excerpt;
use appendix::Pasted;
use envelope::Envelope;
use kinds::Forms;
use std::path::Path;
use std::sync::Arc;

/// What the user says about a file that does not say it itself.
#[derive(Clone, Default)]
pub struct Context {
    /// If the file names a problem too, the two must agree.
    pub system: Option<Arc<System>>,
    /// Likewise.
    pub relation: Option<Relation>,
    pub rules: Option<Vec<usize>>,
    pub sink: bool,
    /// A file that names no relation is about that of its rules, and is not tried under `relation`.
    pub is_exact: bool,
    /// A term beside an automaton counts as given, though the file does not say so.
    pub keeps_term: bool,
}

impl Context {
    /// For a file in a folder, which must be about the folder's own rules and relation.
    pub fn exactly(system: &Arc<System>) -> Self {
        Self { system: Some(system.clone()), relation: Some(system.relation), is_exact: true, ..Self::default() }
    }

    pub fn of(problem: Option<&Problem>) -> Self {
        let system = problem.map(|problem| problem.system.clone());
        Self { system, relation: problem.and_then(Problem::named_relation), ..Self::default() }
    }
}

/// Reads JSON, Timbuk, our own text or the paper's, and checks it. Each line and field is verified, refused, or listed as unchecked.
pub fn load(path: &Path, context: &Context) -> Result<Outcome> {
    read(&files::read_text(path)?, context).map_err(|error| match error {
        Error::Input(cause) => Error::in_file(path, cause),
        Error::Invalid(cause) => Error::Invalid(format!("{}: {cause}", crate::wording::display_name(path))),
        other => other,
    })
}

pub fn read(text: &str, context: &Context) -> Result<Outcome> {
    let layout = Layout::of(text);
    let parsed = parse(text, layout, context);
    if parsed.is_err() && layout == Layout::Text && appendix::is_pasted(text) {
        return read_pasted(text, context);
    }
    checked(parsed?, (layout == Layout::Text).then_some(text), context)
}

fn read_pasted(text: &str, context: &Context) -> Result<Outcome> {
    let Pasted { envelope, forms, own_lines, assumed_sink } =
        appendix::read(text, context.system.as_deref()).map_err(Error::input)?;
    let context = Context { keeps_term: true, ..context.clone() };
    checked((envelope, forms, Vec::new()), Some(&own_lines), &context).map_err(|error| match (error, assumed_sink) {
        (Error::Invalid(cause), Some(sink)) => Error::Invalid(format!(
            "{cause}; state {sink} is taken for the final sink, and a line such as `final: 1 (sink)` names another"
        )),
        (error, _) => error,
    })
}

/// The lines of a `text` are held against the proof too.
fn checked(parsed: (Envelope, Forms, Vec<String>), text: Option<&str>, context: &Context) -> Result<Outcome> {
    let (mut envelope, mut forms, mut unchecked) = parsed;
    unchecked.extend(envelope.unchecked_bound());
    let lacks_bound_status = envelope.format != 0 && envelope.bound_status.is_none();
    let is_terse = envelope.format != 0 && envelope.problem.rewriting.is_none() && envelope.bound_for.is_none();
    let system = problem(&envelope, context)?;
    let overruled = follow_the_user(&mut envelope, &mut forms, &system, context);

    let certificate = check(&envelope, &forms, &system)?;
    // An ARI file names no strategy, and termination under one says nothing about its rules as they stand.
    let is_for_full = context.system.as_ref().is_some_and(|given| given.relation == Relation::Full);
    let (own, is_by_processors) = (system.relation, matches!(certificate.claim(), Claim::Processors(_)));
    if is_by_processors && is_for_full && context.relation.is_none() && own != Relation::Full {
        return Err(Error::Invalid(format!(
            "rewriting: the certificate shows only that {own} rewriting terminates; if that is the question, add --rewriting {own}"
        )));
    }
    if let Some(text) = text {
        unchecked.extend(remarks::verify(&text::with_plain_spaces(text), &certificate, !overruled.is_empty())?);
    }
    unchecked.extend(overruled.into_iter().flatten().chain(forms.derived.unchecked()));
    let bound = envelope.bound(&system, certificate.claim()).map_err(Error::Invalid)?;
    let stated_checker = envelope.outside_checker;
    let outcome =
        Outcome { is_terse, lacks_bound_status, unchecked, stated_checker, ..Outcome::proved(certificate, bound) };
    if outcome.lower_bound() > outcome.states() {
        return Err(Error::Invalid("lower bound: it is above the size of the automaton itself".into()));
    }
    let given = context.keeps_term.then(|| about_stated_term(&envelope, &outcome));
    let Some(given) = given.flatten() else { return Ok(outcome) };
    let measure = envelope.measure(&system).map_err(Error::Invalid)?;
    let certificate = Certificate::check_with(system, Claim::Automaton(given), measure)?;
    Ok(Outcome { finding: Finding::Proof(certificate), ..outcome })
}

/// The automaton with the file's term as given, unless it would show that term anyway.
fn about_stated_term(envelope: &Envelope, outcome: &Outcome) -> Option<AutomatonClaim> {
    let claim = outcome.certificate()?.claim().as_automaton().filter(|claim| claim.given.is_none())?;
    let (stated, own) = (envelope.ground_term(&outcome.system).ok()?, claim.term());
    (*stated != Ground::extract(&own.dag, own.root)).then(|| AutomatonClaim { given: Some(stated), ..claim.clone() })
}

// A derived proof holds a whole certificate.

fn read_inner(text: &str) -> Result<(Certificate, Vec<String>)> {
    let outcome = read(text, &Context::default())?;
    Ok((outcome.certificate().expect("reading fails on anything but a proof").clone(), outcome.unchecked))
}

fn as_json(certificate: &Certificate) -> serde_json::Value {
    json::value(&Outcome::proved(certificate.clone(), None))
}

fn as_text(certificate: &Certificate) -> String {
    text::write(&Outcome::proved(certificate.clone(), None))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    Json,
    Timbuk,
    Text,
}

impl Layout {
    fn of(text: &str) -> Self {
        match text.trim_start().starts_with(['{', '[']) {
            true => Self::Json,
            false if timbuk::is_timbuk(text) => Self::Timbuk,
            false => Self::Text,
        }
    }
}

/// With what the reader has passed over.
fn parse(text: &str, layout: Layout, context: &Context) -> Result<(Envelope, Forms, Vec<String>)> {
    match layout {
        Layout::Json => json::read(text).map_err(Error::Input),
        Layout::Text => text::read(text).map(|(envelope, forms)| (envelope, forms, Vec::new())).map_err(Error::input),
        Layout::Timbuk => {
            let no_rules = || Error::input("Timbuk has no place for the rules: name them with --problem");
            let (automaton, unchecked) =
                timbuk::read(text, context.system.as_ref().ok_or_else(no_rules)?).map_err(Error::input)?;
            let mut forms = Forms::default();
            forms.automaton.automaton = Some(automaton);
            Ok((Envelope { verdict: Verdict::NonTerminating.to_string(), ..Envelope::default() }, forms, unchecked))
        }
    }
}

/// With one more symbol, a rule with a fresh variable has more steps. A constant that no rule mentions adds none, as
/// it stands for a variable. The spare constant is one, and so is a name that a term has brought.
pub fn added_symbol<'a>(system: &'a System, given: &System) -> Option<&'a str> {
    let (own, known) = (&system.signature, &given.signature);
    let is_known = |symbol| {
        let same_name = known.find(own.name(symbol)).filter(|&other| Some(other) != given.spare_constant);
        same_name.is_some_and(|other| known.arity(other) == own.arity(symbol))
    };
    let added = own.symbols().find(|&symbol| own.arity(symbol) > 0 && !is_known(symbol));
    added.filter(|_| system.notation == Notation::Prefix).map(|symbol| own.name(symbol))
}

fn problem(Envelope { problem, style, .. }: &Envelope, context: &Context) -> Result<Arc<System>> {
    let mut system = match (problem.rule.is_some() || problem.system.is_some(), &context.system) {
        (true, _) => problem.parse().map_err(Error::Input)?,
        (false, Some(given)) => problem.complete(System::clone(given)).map_err(Error::Input)?,
        (false, None) => return Err(Error::input("it names no `rule` and no `system`: add one, or use --problem")),
    };
    if context.system.as_ref().is_some_and(|given| !given.has_same_rules(&system)) {
        return Err(Error::Invalid("rules: the certificate is about another problem".into()));
    }
    if let Some(added) = context.system.as_ref().and_then(|given| added_symbol(&system, given)) {
        return Err(Error::Invalid(format!(
            "symbols: the certificate is about another problem, which also has {}",
            excerpt(added)
        )));
    }
    if let Some(asked) = context.relation.filter(|&asked| asked != system.relation) {
        let own = system.relation;
        if problem.rewriting.is_some() || context.is_exact || own.is_in_the_rules() || asked.is_in_the_rules() {
            return Err(Error::Invalid(format!(
                "rewriting: the certificate is about {own} rewriting, and not {asked}"
            )));
        }
        Arc::make_mut(&mut system).relation = asked;
    }
    let of_user = context.system.as_ref().filter(|_| *style == Style::Stored).map(|given| given.spelling.typed());
    Ok(Arc::unwrap_or_clone(system).typed_in(of_user.unwrap_or(*style)).into())
}

/// `--rules` and `--sink` take precedence over a file's automaton. Returns an item for each that changes it, with the
/// file's statement if that goes unchecked.
fn follow_the_user(
    envelope: &mut Envelope,
    forms: &mut Forms,
    system: &System,
    context: &Context,
) -> Vec<Option<String>> {
    let Some(automaton) = &mut forms.automaton.automaton else { return Vec::new() };
    let changes_rules = context.rules.is_some() && context.rules != envelope.rules_used;
    let changes_kind = context.sink && !automaton.sink;
    if envelope.bound_for.is_none() && (changes_rules && !system.is_single_combinator() || changes_kind) {
        // It was about the automaton as the file has it.
        envelope.lower_bound = None;
    }
    let own_rules = envelope.rules_used.as_ref().map(|_| "the file's rules used, since --rules names others".into());
    envelope.rules_used = context.rules.clone().or(envelope.rules_used.take());
    automaton.sink |= context.sink;
    changes_rules.then_some(own_rules).into_iter().chain(changes_kind.then_some(None)).collect()
}

/// The file's one proof must be valid, and must show what the file says that it does.
fn check(envelope: &Envelope, forms: &Forms, system: &Arc<System>) -> Result<Certificate> {
    let claim = match <[_; 1]>::try_from(forms.resolve(system, envelope)) {
        Ok([claim]) => claim.map_err(Error::Invalid)?,
        Err(claims) if claims.is_empty() && !envelope.promises_proof() => {
            let verdict = excerpt(&envelope.verdict);
            return Err(Error::Invalid(format!("verdict: it is {verdict}, so there is no proof to check")));
        }
        Err(_) => {
            return Err(Error::input(format!("a certificate needs exactly one of `{}`", kinds::NAMES.join("`, `"))));
        }
    };
    let certificate =
        Certificate::check_with(system.clone(), claim, envelope.measure(system).map_err(Error::Invalid)?)?;
    statements::verify(envelope, &certificate)?;
    Ok(certificate)
}
