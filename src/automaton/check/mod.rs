//! The trusted part. It follows the definition in `docs/method.md`, and uses nothing from
//! `sat`, `encoding` or `search`.
//!
//! An automaton is a proof if
//! 1. it accepts a term;
//! 2. every accepting run passes a selected redex (without a selection, every redex is selected);
//! 3. contracting a selected redex keeps its state, or reaches the sink.

pub mod closure;
pub mod looping;
pub mod normal_forms;

use super::proof::{AutomatonClaim, Claim, Loop};
use super::shortest::ShortestTerms;
use super::{MAX_STATES, StateSet};
use crate::error::{Error, Result};
use crate::rewriting::notation::READABLE_SYMBOLS;
use crate::rewriting::{Dag, Node, System};
use std::sync::Arc;

/// A claim that has passed the checker. There is no other way to make one.
#[derive(Clone, Debug)]
pub struct Certificate {
    system: Arc<System>,
    claim: Claim,
}

/// A checked claim, with the term that never stops.
pub enum Proof<'a> {
    Automaton { claim: &'a AutomatonClaim, shortest: ShortestTerms, term: Node },
    Loop(&'a Loop),
}

impl Certificate {
    pub fn check(system: Arc<System>, claim: Claim) -> Result<Self> {
        if let Some(rule) = claim.rules_used().into_iter().find(|&rule| rule >= system.rules.len()) {
            return invalid("rules", format!("there is no rule {}", rule + 1));
        }
        match &claim {
            Claim::Automaton(claim) => check_automaton(&system, claim)?,
            Claim::Loop(cycle) => looping::check(&system, cycle)?,
        }
        Ok(Self { system, claim })
    }

    pub fn system(&self) -> &Arc<System> {
        &self.system
    }

    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    pub fn proof(&self) -> Proof<'_> {
        match &self.claim {
            Claim::Loop(cycle) => Proof::Loop(cycle),
            Claim::Automaton(claim) => {
                let shortest = ShortestTerms::new(&claim.automaton);
                let term = shortest.among(claim.automaton.finals).expect("the language was checked not to be empty");
                Proof::Automaton { claim, shortest, term }
            }
        }
    }
}

fn invalid<T>(condition: &str, witness: impl std::fmt::Display) -> Result<T> {
    Err(Error::Invalid(format!("{condition}: {witness}")))
}

/// For a term that a file names beside its automaton.
pub fn check_accepted(system: &System, claim: &AutomatonClaim, dag: &Dag, term: Node) -> Result<()> {
    if claim.automaton.accepts(dag, term, &mut Vec::new()) {
        return Ok(());
    }
    invalid("term", format!("the automaton does not accept {}", system.ground_text(dag, term, READABLE_SYMBOLS)))
}

fn check_automaton(system: &System, claim: &AutomatonClaim) -> Result<()> {
    check_shape(system, claim)?;
    let automaton = &claim.automaton;
    let reachable = ShortestTerms::new(automaton).reachable();
    if (reachable & automaton.finals).is_empty() {
        return invalid(
            "non-emptiness",
            format!("no term reaches a final state; terms reach only the states {{{reachable}}}"),
        );
    }

    let idle = normal_forms::IdleRuns::find(system, claim)?;
    if let Some((state, term)) = idle.smallest_in(automaton.finals) {
        let what = if claim.selection.is_some() { "with no selected redex on the way" } else { "and is a normal form" };
        let term = system.ground_text(&idle.dag, term, READABLE_SYMBOLS);
        return invalid("no normal form", format!("{term} reaches the final state {} {what}", state + 1));
    }

    // The parts of an innermost selected redex have idle runs, so by condition 2 none is in the sink.
    let below_root = reachable - automaton.sink().into_iter().collect();
    for (rule, selected) in claim.selected_rules() {
        if let Some(witness) = closure::violation(system, automaton, rule, selected, below_root)? {
            return invalid("closure", witness);
        }
    }
    Ok(())
}

fn check_shape(system: &System, claim: &AutomatonClaim) -> Result<()> {
    let automaton = &claim.automaton;
    if automaton.states > MAX_STATES || !(automaton.finals - StateSet::first(automaton.states)).is_empty() {
        return invalid("states", "a final state is not declared");
    }
    if automaton.has_sink && automaton.finals.count() != 1 {
        return invalid(
            "sink",
            format!("a sink automaton has one final state, and this one has {}", automaton.finals.count()),
        );
    }
    for transition in &automaton.transitions {
        let symbol = system.symbol_text(transition.symbol);
        let fits = transition.args.len() == system.signature.arity(transition.symbol);
        if !fits || transition.args.iter().chain([&transition.to]).any(|&state| state >= automaton.states) {
            return invalid("states", format!("a transition for {symbol} has the wrong arity or an undeclared state"));
        }
        if automaton.sink().is_some_and(|sink| transition.args.contains(&sink) && transition.to != sink) {
            return invalid(
                "sink",
                format!("a transition for {symbol} leads from the sink to state {}", transition.to + 1),
            );
        }
    }
    for &rule in &claim.rules {
        if let Some(obstacle) = system.rules[rule].obstacle_to_automata() {
            return invalid("rules", format!("rule {} {obstacle}, so an automaton cannot use it", rule + 1));
        }
    }
    Ok(())
}
