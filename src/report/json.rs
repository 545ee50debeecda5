//! The JSON result. With the verdict `non-terminating` it is a certificate.

use crate::automaton::{Automaton, StateSet, Transition};
use crate::encoding::Method;
use crate::files;
use crate::index::{Numbered, from_one};
use crate::proof::Claim;
use crate::rewriting::Notation;
use crate::rewriting::System;
use crate::search::bound::Scope;
use crate::search::{Finding, Outcome};
use crate::syntax::stored::StoredProblem;
use serde::{Deserialize, Serialize};

const FORMAT: u64 = 1;
const FULL_TERM_SYMBOLS: u64 = 100_000;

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
    pub(super) term: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) lower_bound: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bound_for: Option<StoredScope>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) missing_jobs: Option<Vec<usize>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredScope {
    pub method: Method,
    pub rules: Vec<usize>,
    pub subsets: bool,
    /// For readers. It follows from the rules.
    #[serde(default)]
    pub signature: Vec<String>,
}

impl StoredScope {
    fn new(system: &System, scope: &Scope) -> Self {
        let signature =
            scope.signature(system).into_iter().map(|symbol| system.signature.name(symbol).into()).collect();
        Self { method: scope.method, rules: from_one(&scope.rules), subsets: scope.covers_subsets, signature }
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
    pub steps: Vec<StoredStep>,
    pub instance_at: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredStep {
    pub rule: usize,
    pub position: Vec<usize>,
    pub result: String,
}

pub fn write(outcome: &Outcome) -> String {
    files::readable_json(&Stored::new(outcome))
}

pub fn write_with_missing_jobs(outcome: &Outcome, jobs: Vec<usize>) -> String {
    files::readable_json(&Stored { missing_jobs: Some(jobs), ..Stored::new(outcome) })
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
            ..Self::default()
        };
        let certificate = match &outcome.finding {
            Finding::Proof(certificate) => certificate,
            Finding::NoAutomaton(reason) | Finding::Unknown(reason) => {
                return Self { reason: Some(reason.clone()), ..stored };
            }
        };
        stored.rules_used = (!system.is_single_combinator()).then(|| from_one(certificate.claim().rules_used()));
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
                stored.term = Some(system.ground_text(&term.dag, term.root, FULL_TERM_SYMBOLS));
            }
            Claim::Loop(looping) => {
                let text = |term| system.term_text(term, &looping.variables);
                let steps = looping.steps.iter().map(|step| StoredStep {
                    rule: step.rule.number(),
                    position: from_one(&step.position),
                    result: text(&step.result),
                });
                stored.looping =
                    Some(StoredLoop { steps: steps.collect(), instance_at: from_one(&looping.instance_at) });
                stored.term = Some(text(&looping.start));
            }
        }
        stored
    }
}
