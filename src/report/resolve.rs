//! From a stored certificate's names and numbers to a claim that the checker can take.

use super::json::StoredScope;
use super::json::{Selected, Stored, StoredAutomaton, StoredLoop, StoredTransition};
use crate::automaton::{Automaton, MAX_STATES, State, StateSet, Transition};
use crate::error::{Error, Result};
use crate::index::Numbered;
use crate::proof::Claim;
use crate::proof::automaton::AutomatonClaim;
use crate::proof::flow::Class;
use crate::proof::flow::FlowClaim;
use crate::proof::flow::Part;
use crate::proof::looping::LeadIn;
use crate::proof::looping::{Loop, LoopStep};
use crate::report::json::StoredFlow;
use crate::rewriting::Ground;
use crate::rewriting::Symbol;
use crate::rewriting::{Position, System, Variables};
use crate::search::bound::{Bound, Scope};
use crate::syntax::read_term;
use crate::wording::excerpt;
use std::sync::Arc;

pub struct Unchecked {
    pub claim: Claim,
    pub term: Option<String>,
    pub bound: Option<Bound>,
}

impl StoredTransition {
    fn symbol(&self, system: &System) -> Result<Symbol, String> {
        let name = excerpt(&self.symbol);
        let symbol = system.signature.find(&self.symbol).ok_or(format!("{name} is not a symbol of the problem"))?;
        let (arity, given) = (system.signature.arity(symbol), self.args.len());
        if arity == given { Ok(symbol) } else { Err(format!("{name} has arity {arity}, not {given}")) }
    }
}

/// An error names the transition's line, or else its number.
fn located<T>(
    transitions: &[StoredTransition],
    resolve: impl Fn(&StoredTransition) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let place = |stored: &StoredTransition, number: usize| {
        stored.line.map_or(format!("transition {number}"), |line| format!("line {line}"))
    };
    transitions
        .iter()
        .zip(1..)
        .map(|(stored, number)| resolve(stored).map_err(|cause| format!("{}: {cause}", place(stored, number))))
        .collect()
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
        let in_part = |part: &'static str| move |cause: String| format!("{part}: {cause}");
        let automaton = self.automaton.as_ref().map(|automaton| {
            let given = (self.given == Some(true)).then(|| self.ground_term(system)).transpose()?;
            Ok(Claim::Automaton(AutomatonClaim { given, ..self.automaton_claim(system, automaton)? }))
        });
        let claims = [
            automaton,
            self.looping
                .as_ref()
                .map(|looping| self.loop_claim(system, looping).map(Claim::Loop).map_err(in_part("loop"))),
            self.flow.as_ref().map(|flow| self.flow_claim(system, flow).map(Claim::Flow)),
            self.counting
                .as_ref()
                .map(|counting| counting.resolve(system).map(Claim::Counting).map_err(in_part("counting"))),
            self.transport
                .as_ref()
                .map(|transport| transport.resolve(system).map(Claim::Transport).map_err(in_part("transport"))),
        ];
        let Ok([claim]) = <[_; 1]>::try_from(claims.into_iter().flatten().collect::<Vec<_>>()) else {
            return Err(Error::input(
                "a certificate needs exactly one of `automaton`, `loop`, `flow`, `counting` and `transport`",
            ));
        };
        let (claim, term) = (claim.map_err(Error::Invalid)?, self.term);
        let scope = match self.bound_for {
            Some(StoredScope { method, rules, subsets, accepting_term, .. }) => {
                let term = claim.as_automaton().and_then(|claim| claim.given.clone()).filter(|_| accepting_term);
                let rules =
                    system.rule_indices(&rules).map_err(|cause| Error::Invalid(format!("lower bound: {cause}")))?;
                (term.is_some() == accepting_term).then_some(Scope { method, rules, covers_subsets: subsets, term })
            }
            None => claim.as_automaton().map(Scope::of_claim),
        };
        Ok(Unchecked { claim, term, bound: self.lower_bound.zip(scope).map(|(states, scope)| Bound { states, scope }) })
    }

    fn ground_term(&self, system: &System) -> Result<Arc<Ground>, String> {
        let term = read_term::ground(system, self.term.as_deref().ok_or("term: it is missing")?);
        term.map(Arc::new).map_err(|cause| format!("term: {cause}"))
    }

    fn flow_claim(&self, system: &System, stored: &StoredFlow) -> Result<FlowClaim, String> {
        let declared = stored.states.min(u32::MAX as usize);
        let class = |number: usize| {
            Class::from_number(number, declared)
                .ok_or(format!("there is no class {number}: they are numbered from 1 to {declared}"))
        };
        let transition = |stored: &StoredTransition| {
            let part = match (stored.symbol(system)?, &stored.args[..]) {
                (_, &[function, argument]) => Part::Apply(class(function)?, class(argument)?),
                (symbol, _) => Part::Constant(symbol),
            };
            Ok((part, class(stored.to)?))
        };
        Ok(FlowClaim {
            strategy: stored.strategy,
            classes: stored.states,
            transitions: located(&stored.transitions, transition)?,
            term: self.ground_term(system)?,
        })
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
        let transition = |stored: &StoredTransition| {
            Ok(Transition {
                symbol: stored.symbol(system)?,
                args: stored.args.iter().map(state).collect::<Result<_, _>>()?,
                to: state(&stored.to)?,
            })
        };
        let mut automaton = Automaton {
            states: stored.states,
            finals: set(&stored.finals)?,
            has_sink: stored.sink,
            transitions: located(&stored.transitions, transition)?,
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
        Ok(AutomatonClaim { automaton, rules, selection, given: None })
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
        let mut path = |stored: &StoredLoop, start: Option<&str>| {
            let start = read_term::open_term(system, start.ok_or("its first term is missing")?, &mut variables)?;
            let mut steps = Vec::new();
            for step in &stored.steps {
                let result = read_term::open_term(system, &step.result, &mut variables)?;
                steps.push(LoopStep {
                    rule: system.rule_indices(&[step.rule])?[0],
                    position: position(&step.position)?,
                    result,
                });
            }
            Ok::<_, String>(LeadIn { start, steps, instance_at: position(&stored.instance_at)? })
        };
        let own_start = if self.lead_in.is_some() { &stored.start } else { &self.term };
        let LeadIn { start, steps, instance_at } = path(stored, own_start.as_deref())?;
        let lead_in = self.lead_in.as_ref().map(|lead_in| path(lead_in, self.term.as_deref())).transpose()?;
        Ok(Loop { variables: variables.names, start, steps, instance_at, lead_in })
    }
}
