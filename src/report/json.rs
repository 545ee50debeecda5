//! The JSON result. With the verdict `non-terminating` it is a certificate.

use super::Unchecked;
use crate::automaton::check::Proof;
use crate::automaton::proof::{AutomatonClaim, Claim, Loop, LoopStep};
use crate::automaton::{Automaton, MAX_STATES, State, StateSet, Transition};
use crate::error::{Error, Result, excerpt};
use crate::files;
use crate::rewriting::notation::from_one;
use crate::rewriting::problem::StoredProblem;
use crate::rewriting::{Position, System, Variables, read_term};
use crate::search::{Outcome, Verdict};
use serde::{Deserialize, Serialize};

const FORMAT: u64 = 1;
const FULL_TERM_SYMBOLS: u64 = 100_000;

#[derive(Default, Serialize, Deserialize)]
pub struct Stored {
    pub(super) format: u64,
    #[serde(flatten)]
    pub(super) problem: StoredProblem,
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
    pub(super) cycle: Option<StoredLoop>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) term: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) lower_bound: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) missing_jobs: Option<Vec<usize>>,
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
            verdict: outcome.verdict_name().into(),
            lower_bound: outcome.lower_bound,
            ..Self::default()
        };
        let certificate = match &outcome.verdict {
            Verdict::NonTerminating(certificate) => certificate,
            Verdict::NoAutomaton(reason) | Verdict::Unknown(reason) => {
                return Self { reason: Some(reason.clone()), ..stored };
            }
        };
        stored.rules_used = (!system.is_single_combinator()).then(|| from_one(&certificate.claim().rules_used()));
        let numbers = |states: StateSet| states.iter().map(|state| state + 1).collect();
        match certificate.proof() {
            Proof::Automaton { claim, shortest, term } => {
                let Automaton { states, finals, has_sink, transitions } = &claim.automaton;
                let transition = |Transition { symbol, args, to }: &Transition| StoredTransition {
                    symbol: system.signature.name(*symbol).into(),
                    args: from_one(args),
                    to: to + 1,
                    line: None,
                };
                let transitions = transitions.iter().map(transition).collect();
                stored.automaton =
                    Some(StoredAutomaton { states: *states, finals: numbers(*finals), sink: *has_sink, transitions });
                let selected =
                    claim.selected_rules().map(|(rule, states)| Selected { rule: rule + 1, states: numbers(states) });
                stored.selection = claim.selection.is_some().then(|| selected.collect());
                stored.term = Some(system.ground_text(&shortest.dag, term, FULL_TERM_SYMBOLS));
            }
            Proof::Loop(cycle) => {
                let text = |term| system.term_text(term, &cycle.variables);
                let steps = cycle.steps.iter().map(|step| StoredStep {
                    rule: step.rule + 1,
                    position: from_one(&step.position),
                    result: text(&step.result),
                });
                stored.cycle = Some(StoredLoop { steps: steps.collect(), instance_at: from_one(&cycle.instance_at) });
                stored.term = Some(text(&cycle.start));
            }
        }
        stored
    }

    /// Resolves names and numbers. A claim that cannot even be stated is invalid.
    pub(super) fn resolve(self, system: &System) -> Result<Unchecked> {
        if self.verdict != "non-terminating" {
            return Err(Error::Invalid(format!(
                "verdict: it is {}, so there is no proof to check",
                excerpt(&self.verdict)
            )));
        }
        let (claim, term) = match (&self.automaton, &self.cycle) {
            (Some(automaton), None) => {
                (Claim::Automaton(self.automaton_claim(system, automaton).map_err(Error::Invalid)?), self.term)
            }
            (None, Some(cycle)) => (
                Claim::Loop(self.loop_claim(system, cycle).map_err(|cause| Error::Invalid(format!("loop: {cause}")))?),
                None,
            ),
            _ => return Err(Error::input("a certificate needs exactly one of `automaton` and `loop`")),
        };
        Ok(Unchecked { claim, term, lower_bound: self.lower_bound })
    }

    fn automaton_claim(&self, system: &System, stored: &StoredAutomaton) -> Result<AutomatonClaim, String> {
        if stored.states > MAX_STATES {
            return Err(format!("states: {} is past the limit of {MAX_STATES}", stored.states));
        }
        let state = |&number: &usize| -> Result<State, String> {
            number
                .checked_sub(1)
                .filter(|&state| state < stored.states)
                .ok_or(format!("there is no state {number}: they are numbered from 1 to {}", stored.states))
        };
        let set = |numbers: &[usize]| {
            numbers.iter().map(state).collect::<Result<StateSet, _>>().map_err(|cause| format!("states: {cause}"))
        };
        let transition = |StoredTransition { symbol: name, args, to, .. }: &StoredTransition| {
            let symbol =
                system.signature.find(name).ok_or(format!("{} is not a symbol of the problem", excerpt(name)))?;
            if system.signature.arity(symbol) != args.len() {
                return Err(format!(
                    "{} has arity {}, not {}",
                    excerpt(name),
                    system.signature.arity(symbol),
                    args.len()
                ));
            }
            Ok(Transition { symbol, args: args.iter().map(state).collect::<Result<_, _>>()?, to: state(to)? })
        };
        let located = stored.transitions.iter().zip(1..).map(|(stored, number)| {
            transition(stored).map_err(|cause| {
                stored.line.map_or(format!("transition {number}: {cause}"), |line| format!("line {line}: {cause}"))
            })
        });
        let mut automaton = Automaton {
            states: stored.states,
            finals: set(&stored.finals)?,
            has_sink: stored.sink,
            transitions: located.collect::<Result<_, _>>()?,
        };
        let (sink, mut seen) = (automaton.sink(), rustc_hash::FxHashSet::default());
        automaton.transitions.retain(|transition| {
            !(sink == Some(transition.to) && transition.args.contains(&transition.to))
                && seen.insert(transition.clone())
        });

        let indices = |numbers: &[usize]| system.rule_indices(numbers).map_err(|cause| format!("rules: {cause}"));
        let rules = self.rules_used.as_deref().map_or(Ok(system.automaton_rules()), indices)?;
        let mut selection = self.selection.as_ref().map(|_| vec![StateSet::EMPTY; rules.len()]);
        if let (Some(stored), Some(selection)) = (&self.selection, &mut selection) {
            for Selected { rule, states } in stored {
                let place = rules
                    .iter()
                    .position(|index| index + 1 == *rule)
                    .ok_or(format!("selection: rule {rule} is not among the rules used"))?;
                selection[place] = selection[place] | set(states)?;
            }
        }
        Ok(AutomatonClaim { automaton, rules, selection })
    }

    fn loop_claim(&self, system: &System, stored: &StoredLoop) -> Result<Loop, String> {
        let position = |numbers: &[usize]| {
            numbers
                .iter()
                .map(|number| number.checked_sub(1))
                .collect::<Option<Position>>()
                .ok_or("arguments are numbered from 1")
        };
        let mut variables = Variables::default();
        let start = read_term::open_term(system, self.term.as_deref().ok_or("`term` is missing")?, &mut variables)?;
        let mut steps = Vec::new();
        for step in &stored.steps {
            let result = read_term::open_term(system, &step.result, &mut variables)?;
            steps.push(LoopStep {
                rule: system.rule_indices(&[step.rule])?[0],
                position: position(&step.position)?,
                result,
            });
        }
        Ok(Loop { variables: variables.names, start, steps, instance_at: position(&stored.instance_at)? })
    }
}
