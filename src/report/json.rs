//! The JSON result. With the verdict `non-terminating` it is a certificate.

use crate::automaton::{Automaton, StateSet, Transition};
use crate::encoding::Method;
use crate::files;
use crate::index::{Numbered, from_one};
use crate::proof::Claim;
use crate::proof::Start;
use crate::proof::flow::Class;
use crate::proof::flow::Part;
use crate::proof::looping::LoopStep;
use crate::proof::looping::Path;
use crate::report::stored_counting::StoredCounting;
use crate::report::stored_transport::StoredTransport;
use crate::rewriting::APPLY;
use crate::rewriting::Notation;
use crate::rewriting::Strategy;
use crate::rewriting::System;
use crate::rewriting::Term;
use crate::search::bound::Scope;
use crate::search::{Finding, Outcome};
use crate::syntax::stored::StoredProblem;
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::Value;

const FORMAT: u64 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct Stored {
    pub(super) format: u64,
    #[serde(flatten)]
    pub(super) problem: StoredProblem,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rewriting: Option<String>,
    pub(super) verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rules_used: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) automaton: Option<StoredAutomaton>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) selection: Option<Vec<Selected>>,
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    pub(super) looping: Option<StoredLoop>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) lead_in: Option<StoredLoop>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) flow: Option<StoredFlow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) counting: Option<StoredCounting>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) transport: Option<StoredTransport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) term: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) given: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) no_normal_form: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) normal_form: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) leaves: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) lower_bound: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bound_for: Option<StoredScope>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) missing_jobs: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cubes_out_of_time: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredScope {
    pub method: Method,
    pub rules: Vec<usize>,
    pub subsets: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub accepting_term: bool,
    /// For readers. It follows from the rules.
    #[serde(default)]
    pub signature: Vec<String>,
}

impl StoredScope {
    fn new(system: &System, scope: &Scope) -> Self {
        let signature =
            scope.signature(system).into_iter().map(|symbol| system.signature.name(symbol).into()).collect();
        Self {
            method: scope.method,
            rules: from_one(&scope.rules),
            subsets: scope.covers_subsets,
            accepting_term: scope.term.is_some(),
            signature,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct StoredAutomaton {
    pub states: usize,
    #[serde(rename = "final")]
    pub finals: Vec<usize>,
    #[serde(default)]
    pub sink: bool,
    pub transitions: Vec<StoredTransition>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredTransition {
    pub symbol: String,
    pub args: Vec<usize>,
    pub to: usize,
    /// Where a text file has it.
    #[serde(skip)]
    pub line: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Selected {
    pub rule: usize,
    pub states: Vec<usize>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct StoredLoop {
    /// Only after a lead-in. Otherwise it is `term`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    pub steps: Vec<StoredStep>,
    pub instance_at: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredStep {
    pub rule: usize,
    pub position: Vec<usize>,
    pub result: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredFlow {
    pub strategy: Strategy,
    pub states: usize,
    pub transitions: Vec<StoredTransition>,
}

/// A number, or a string of digits where JSON readers would lose some.
pub fn count(number: &BigUint) -> Value {
    u64::try_from(number).map_or_else(|_| number.to_string().into(), Value::from)
}

pub fn write_on_one_line(outcome: &Outcome) -> String {
    serde_json::to_string(&Stored::new(outcome)).expect("stored types have string keys") + "\n"
}

pub fn write(outcome: &Outcome) -> String {
    files::readable_json(&Stored::new(outcome))
}

pub fn write_with_work_left(outcome: &Outcome, missing_jobs: Vec<usize>, cubes_out_of_time: usize) -> String {
    let (missing_jobs, cubes_out_of_time) = (Some(missing_jobs), Some(cubes_out_of_time));
    files::readable_json(&Stored { missing_jobs, cubes_out_of_time, ..Stored::new(outcome) })
}

pub fn read(text: &str) -> Result<Stored, String> {
    files::parse_versioned(text, "certificate", FORMAT)
}

impl Stored {
    pub fn new(outcome: &Outcome) -> Self {
        let system = &*outcome.system;
        let mut stored = Self {
            format: FORMAT,
            problem: StoredProblem::new(system),
            verdict: outcome.verdict().to_string(),
            lower_bound: outcome.lower_bound(),
            rewriting: (system.notation == Notation::Prefix && !outcome.is_terse).then(|| "full".into()),
            bound_for: outcome
                .bound
                .as_ref()
                .filter(|_| !outcome.is_terse)
                .map(|bound| StoredScope::new(system, &bound.scope)),
            term: outcome.asked.as_ref().map(|term| system.in_full(term)),
            ..Self::default()
        };
        let certificate = match &outcome.finding {
            Finding::Proof(certificate) => certificate,
            Finding::NormalForm(term) => {
                return Self { normal_form: Some(system.in_full(term)), leaves: Some(count(&term.leaves())), ..stored };
            }
            Finding::NoAutomaton(reason) | Finding::Unknown(reason) => {
                return Self { reason: Some(reason.clone()), ..stored };
            }
        };
        stored.rules_used = (!system.is_single_combinator()).then(|| from_one(certificate.rules_used()));
        stored.no_normal_form = certificate.claim().is_about_given_term().then(|| certificate.excludes_normal_form());
        if let Start::Open(term, variables) = certificate.claim().start(system) {
            stored.term = Some(system.term_text(&term, &variables));
        }
        let numbers = |states: StateSet| states.iter().map(|state| state.number()).collect();
        match certificate.claim() {
            Claim::Automaton(claim) => {
                let term = claim.term();
                let Automaton { states, finals, has_sink, transitions } = &claim.automaton;
                let transition = |Transition { symbol, args, to }: &Transition| StoredTransition {
                    symbol: system.signature.name(*symbol).into(),
                    args: from_one(args),
                    to: to.number(),
                    line: None,
                };
                let transitions = transitions.iter().map(transition).collect();
                stored.automaton =
                    Some(StoredAutomaton { states: *states, finals: numbers(*finals), sink: *has_sink, transitions });
                let selected = claim
                    .selected_rules()
                    .map(|(rule, states)| Selected { rule: rule.number(), states: numbers(states) });
                stored.selection = claim.selection.is_some().then(|| selected.collect());
                stored.term = Some(system.in_full(&term));
                stored.given = claim.given.is_some().then_some(true);
            }
            Claim::Loop(looping) => {
                let text = |term: &Term| system.term_text(term, &looping.variables);
                let step = |step: &LoopStep| StoredStep {
                    rule: step.rule.number(),
                    position: from_one(&step.position),
                    result: text(&step.result),
                };
                let path = |path: Path| StoredLoop {
                    start: None,
                    steps: path.steps.iter().map(step).collect(),
                    instance_at: from_one(path.instance_at),
                };
                stored.looping = Some(StoredLoop {
                    start: looping.lead_in.as_ref().map(|_| text(&looping.start)),
                    ..path(looping.path())
                });
                stored.lead_in = looping.path_in().map(path);
            }
            Claim::Counting(claim) => stored.counting = Some(StoredCounting::new(system, claim)),
            Claim::Transport(claim) => stored.transport = Some(StoredTransport::new(system, claim)),
            Claim::Flow(claim) => {
                let transition = |&(part, to): &(Part, Class)| {
                    let (symbol, args) = match part {
                        Part::Constant(symbol) => (system.signature.name(symbol), Vec::new()),
                        Part::Apply(function, argument) => (APPLY, from_one([function, argument])),
                    };
                    StoredTransition { symbol: symbol.into(), args, to: to.number(), line: None }
                };
                let transitions = claim.transitions.iter().map(transition).collect();
                stored.flow = Some(StoredFlow { strategy: claim.strategy, states: claim.classes, transitions });
                stored.term = Some(system.in_full(&claim.term));
            }
        }
        stored
    }
}
