//! What other programs call. Nothing here prints, exits or handles a signal.

use crate::automaton::{MAX_STATES, Method};
use crate::certificate;
use crate::certificate::{Context, Finding, Outcome};
use crate::error::{Error, Result};
use crate::files;
use crate::report::{self, Format, Picture};
use crate::rewriting::{Combinators, Notation, Strategy, on_large_stack};
use crate::search::{self, Event, Observer, Plan, ProofKind, Query};
use crate::stop::Stop;
use crate::syntax::problem::Problem;
use std::ops::RangeInclusive;

/// What [`prove`] or [`decide`] looks for, and how hard.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Only this kind of proof. By default, any.
    pub method: Option<ProofKind>,
    /// Ask about this term, and not about the rules.
    pub term: Option<String>,
    /// For the term. For combinators it is outermost by default, whose proof rules out a normal form.
    pub strategy: Option<Strategy>,
    /// Only these rules, numbered from 1.
    pub rules: Option<Vec<usize>>,
    /// Only automata with so many states.
    pub states: Option<RangeInclusive<usize>>,
    /// Only a proof that [`Format::Cpf`] can hold. It does not go with a term.
    pub for_ceta: bool,
    /// For [`decide`] about the rules: search only for a proof of termination.
    pub only_termination: bool,
    /// 1 by default. The result does not depend on it.
    pub threads: usize,
    /// Scales the work before the search gives up, or stops shrinking a proof. 1 by default.
    pub effort: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: None,
            term: None,
            strategy: None,
            rules: None,
            states: None,
            for_ceta: false,
            only_termination: false,
            threads: 1,
            effort: 1.0,
        }
    }
}

impl Options {
    /// Most terms are settled with no solver, and some kinds of proof never need one.
    pub(crate) fn starts_with_solver(&self) -> bool {
        self.term.is_none() && self.method.is_none_or(|kind| kind.as_method().is_some())
    }

    /// Whether an outside solver must take the search's place, in a build without the embedded one.
    pub(crate) fn needs_plain_loop(&self) -> bool {
        let wants_automaton = self.states.is_some() || self.rules.is_some() || self.term.is_none();
        let suits = self.method.map_or(wants_automaton, |kind| kind.as_method().is_some());
        !crate::sat::embedded::IS_BUILT && suits && !self.for_ceta && self.strategy.is_none()
    }

    /// For combinators whose application is spelled out, scripts rely on a proof that CPF or Timbuk can hold. These
    /// options find one, if the engines for combinators have found another.
    pub(crate) fn narrowed_for(&self, format: Format, outcome: &Outcome) -> Option<Self> {
        let (proof, system) = (outcome.certificate()?, &outcome.system);
        let is_spelled_out = system.notation == Notation::Prefix && Combinators::in_any_notation(system).is_ok();
        let fits = match format {
            Format::Cpf | Format::Cpf2 => report::suits_ceta(proof),
            Format::Timbuk => proof.claim().as_automaton().is_some(),
            _ => true,
        };
        (is_spelled_out && !fits && self.method.is_none()).then(|| match self.term {
            None if format != Format::Timbuk => Self { for_ceta: true, ..self.clone() },
            _ if Method::default_for(system.relation) == Method::Sink => {
                Self { method: Some(ProofKind::Sink), ..self.clone() }
            }
            _ => Self { method: Some(ProofKind::Weak), ..self.clone() },
        })
    }
}

/// Searches for a proof of non-termination, and checks it.
///
/// When `stop` comes first, the outcome is the best that is known by then. When the rules turn out to terminate, it
/// stops with the verdict `Unknown`.
pub fn prove(problem: &Problem, options: &Options, stop: &Stop) -> Result<Outcome> {
    prove_observed(problem, options, stop, &|_| {})
}

/// Like [`prove`], and it also searches for a proof of termination.
///
/// It takes no method, rules or states.
pub fn decide(problem: &Problem, options: &Options, stop: &Stop) -> Result<Outcome> {
    decide_observed(problem, options, stop, &|_| {})
}

pub(crate) fn decide_observed(
    problem: &Problem,
    options: &Options,
    stop: &Stop,
    observer: Observer,
) -> Result<Outcome> {
    if options.method.is_some() || options.rules.is_some() || options.states.is_some() {
        return Err(Error::input("deciding takes any proof and all rules; `prove` can be told which"));
    }
    search(problem, options, true, stop, observer)
}

pub(crate) fn prove_observed(problem: &Problem, options: &Options, stop: &Stop, observer: Observer) -> Result<Outcome> {
    search(problem, options, false, stop, observer)
}

fn search(problem: &Problem, options: &Options, decides: bool, stop: &Stop, observer: Observer) -> Result<Outcome> {
    let Options { method, term, strategy, rules, states, for_ceta, only_termination, threads, effort } =
        options.clone();
    if states.as_ref().is_some_and(|states| states.is_empty() || *states.start() == 0 || *states.end() > MAX_STATES) {
        return Err(Error::input(format!("the states must be a range within 1 to {MAX_STATES}")));
    }
    if !(effort > 0.0 && effort.is_finite()) {
        return Err(Error::input("the effort must be a number above 0"));
    }
    if for_ceta && (term.is_some() || method == Some(ProofKind::Flow)) {
        return Err(Error::input("CeTA checks no claim about a given term, and no flow proof"));
    }
    if only_termination && (!decides || term.is_some()) {
        return Err(Error::input("only `decide` searches for termination alone, and not for that of a given term"));
    }
    let is_wanted = if for_ceta { report::suits_ceta } else { Plan::default().is_wanted };
    let plan = Plan {
        kind: method,
        rules: problem.chosen_rules(&rules)?,
        sizes: states,
        strategy,
        is_wanted,
        decides,
        only_termination,
        for_ceta: for_ceta && decides,
        threads,
        effort,
    };
    if method == Some(ProofKind::Loop) && plan.wants_only_automata() {
        return Err(Error::input("a loop has no states, and is sought among all rules"));
    }
    if method == Some(ProofKind::Flow) {
        Combinators::in_any_notation(&problem.system)
            .map_err(|cause| Error::input(format!("--method flow: {cause}")))?;
        if plan.wants_only_automata() {
            return Err(Error::input("a flow proof uses all rules, and as many classes as it needs"));
        }
    }
    on_large_stack(|| match term {
        None if strategy.is_some() => Err(Error::input("a strategy needs a term")),
        None => search::prove(&Query::new(&problem.system, None, &plan, stop), observer),
        Some(text) => {
            let (problem, term) = problem.with_term(&text)?;
            problem.notes().iter().for_each(|note| observer(Event::Note(note.clone())));
            search::prove(&Query::new(&problem.system, Some(&term), &plan, stop), observer)
        }
    })
}

/// Checks a certificate in JSON, text or Timbuk, with no solver.
///
/// With a `problem`, the certificate must be about it. A wrong proof gives [`Error::Invalid`].
pub fn check(certificate: &str, problem: Option<&Problem>) -> Result<Outcome> {
    let context = Context::of(problem);
    on_large_stack(|| certificate::read(&files::tidy(certificate.into()), &context))
}

impl Outcome {
    /// The outcome in a format. Without a proof, only text and JSON have something to say.
    pub fn render(&self, format: Format) -> Result<String> {
        on_large_stack(|| report::render(self, format, Picture::Both))?
            .ok_or(Error::input("there is no proof to write"))
    }

    /// The term that the outcome is about.
    pub fn term(&self) -> Option<String> {
        self.certificate()
            .and_then(certificate::text::term)
            .or_else(|| Some(self.system.readable(self.asked.as_ref()?)))
    }

    /// With the verdict `Normalises`. A huge one is written with `let`.
    pub fn normal_form(&self) -> Option<String> {
        if let Finding::NormalForm(term) = &self.finding { Some(self.system.in_full(term)) } else { None }
    }
}
