//! An automaton in CPF.

use super::terms::Cpf;
use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{Automaton, MAX_STATES, State, StateSet, Transition, all_transitions_into};
use crate::error::{Error, Result};
use crate::proof::automaton::{AutomatonClaim, closure};
use crate::rewriting::System;

/// An automaton that CeTA accepts, with the sink's transitions written out.
pub struct ClosedAutomaton {
    automaton: Automaton,
    criterion: Criterion,
}

impl ClosedAutomaton {
    pub fn new(system: &System, claim: &AutomatonClaim) -> Result<Self> {
        let (mut automaton, criterion) = closed_under_all_steps(system, claim)?;
        let symbols = automaton.symbols(system, &claim.rules);
        let implied = automaton.implied_transitions(&system.signature, &symbols).map_err(Error::Input)?;
        automaton.transitions.extend(implied);
        Ok(Self { automaton, criterion })
    }
}

impl Cpf<'_> {
    pub fn automaton(&mut self, ClosedAutomaton { automaton, criterion }: &ClosedAutomaton) {
        self.block("notWNTreeAutomaton", |cpf| {
            cpf.block("treeAutomaton", |cpf| {
                cpf.element("finalStates", |cpf| cpf.states(automaton.finals.iter()));
                cpf.block("transitions", |cpf| {
                    automaton.transitions.iter().for_each(|transition| cpf.transition(transition))
                });
            });
            cpf.element("criterion", |cpf| match *criterion {
                Criterion::Compatibility => cpf.empty("compatibility"),
                Criterion::DecisionProcedure => cpf.empty("decisionProcedure"),
                Criterion::SinkMayReplace(sink) => {
                    cpf.element("stateCompatibility", |cpf| cpf.sink_above_all(automaton.states, sink))
                }
            });
        });
    }

    fn states(&mut self, states: impl IntoIterator<Item = State>) {
        states.into_iter().for_each(|state| self.text("state", state));
    }

    fn transition(&mut self, Transition { symbol, args, to }: &Transition) {
        self.element("transition", |cpf| {
            cpf.element("lhs", |cpf| {
                cpf.name(*symbol);
                cpf.states(args.iter().copied());
            });
            cpf.element("rhs", |cpf| cpf.states([*to]));
        });
    }

    fn sink_above_all(&mut self, states: usize, sink: State) {
        self.block("relation", |cpf| {
            for lower in State::all(states) {
                cpf.element("entry", |cpf| cpf.states([lower, lower]));
                if lower != sink {
                    cpf.element("entry", |cpf| cpf.states([lower, sink]));
                }
            }
        });
    }
}

enum Criterion {
    Compatibility,
    SinkMayReplace(State),
    /// For a collapsing rule, which the catch-all does not follow state by state. The language is closed all the same.
    DecisionProcedure,
}

/// CeTA demands closure under every step, and a sink automaton promises only innermost ones.
/// A catch-all state closes the gap if no rule erases.
fn closed_under_all_steps(system: &System, claim: &AutomatonClaim) -> Result<(Automaton, Criterion)> {
    let first_violation = |automaton: &Automaton, demanded: StateSet| {
        let reachable = ShortestTerms::new(automaton).reachable();
        claim
            .rules
            .iter()
            .find_map(|&rule| closure::violation(system, automaton, rule, demanded, reachable).transpose())
            .transpose()
    };
    let automaton = &claim.automaton;
    let own_states = StateSet::first(automaton.states);
    let Some(mut witness) = first_violation(automaton, own_states)? else {
        return Ok((automaton.clone(), automaton.sink().map_or(Criterion::Compatibility, Criterion::SinkMayReplace)));
    };
    if let Some(sink) = automaton.sink().filter(|_| automaton.states < MAX_STATES) {
        let (catch_all, mut completed) = (State::new(automaton.states), automaton.clone());
        completed.states += 1;
        let rows = all_transitions_into(
            catch_all,
            completed.states,
            &system.signature,
            &automaton.symbols(system, &claim.rules),
        )
        .map_err(Error::Input)?;
        completed.transitions.extend(rows.into_iter().filter(|transition| !transition.args.contains(&sink)));
        let collapses = claim.rules.iter().any(|&rule| system.rules[rule].rhs.root().is_none());
        match first_violation(&completed, own_states)? {
            None => {
                return Ok((
                    completed,
                    if collapses { Criterion::DecisionProcedure } else { Criterion::SinkMayReplace(sink) },
                ));
            }
            Some(remaining) => witness = remaining,
        }
    }
    let steps = if claim.selection.is_some() { "selected" } else { "innermost" };
    Err(Error::input(format!(
        "CeTA demands closure under all steps, and this automaton is closed under {steps} steps only: {witness}. \
         Nothing was written. `--format coq` takes this kind of proof, and CeTA takes those of `prove --ceta` and `prove --method ez`"
    )))
}
