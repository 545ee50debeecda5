//! From a stored certificate's names and numbers to a claim that the checker can take.

use super::json::StoredScope;
use super::json::{Selected, Stored, StoredAutomaton, StoredLoop, StoredTransition};
use crate::automaton::{Automaton, MAX_STATES, State, StateSet, Transition};
use crate::error::{Error, Result};
use crate::index::Numbered;
use crate::proof::Claim;
use crate::proof::automaton::AutomatonClaim;
use crate::proof::looping::{Loop, LoopStep};
use crate::rewriting::{Position, System, Variables};
use crate::search::bound::{Bound, Scope};
use crate::syntax::read_term;
use crate::wording::excerpt;

pub struct Unchecked {
    pub claim: Claim,
    pub term: Option<String>,
    pub bound: Option<Bound>,
}

impl Stored {
    /// A claim that cannot even be stated is invalid.
    pub(super) fn resolve(self, system: &System) -> Result<Unchecked> {
        if self.verdict != "non-terminating" {
            return Err(Error::Invalid(format!(
                "verdict: it is {}, so there is no proof to check",
                excerpt(&self.verdict)
            )));
        }
        if let Some(kind) = self.rewriting.as_ref().filter(|kind| *kind != "full") {
            return Err(Error::input(format!("rewriting {} is not supported: only full rewriting is", excerpt(kind))));
        }
        let (claim, term) = match (&self.automaton, &self.looping) {
            (Some(automaton), None) => {
                (Claim::Automaton(self.automaton_claim(system, automaton).map_err(Error::Invalid)?), self.term)
            }
            (None, Some(looping)) => (
                Claim::Loop(
                    self.loop_claim(system, looping).map_err(|cause| Error::Invalid(format!("loop: {cause}")))?,
                ),
                None,
            ),
            _ => return Err(Error::input("a certificate needs exactly one of `automaton` and `loop`")),
        };
        let scope = match self.bound_for {
            Some(StoredScope { method, rules, subsets, .. }) => {
                let rules =
                    system.rule_indices(&rules).map_err(|cause| Error::Invalid(format!("lower bound: {cause}")))?;
                Some(Scope { method, rules, covers_subsets: subsets })
            }
            None => claim.as_automaton().map(Scope::of_claim),
        };
        Ok(Unchecked { claim, term, bound: self.lower_bound.zip(scope).map(|(states, scope)| Bound { states, scope }) })
    }

    fn automaton_claim(&self, system: &System, stored: &StoredAutomaton) -> Result<AutomatonClaim, String> {
        if stored.states > MAX_STATES {
            return Err(format!("states: {} is past the limit of {MAX_STATES}", stored.states));
        }
        let state = |&number: &usize| -> Result<State, String> {
            State::from_number(number, stored.states)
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
                    .position(|index| index.number() == *rule)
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
