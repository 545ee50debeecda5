//! An automaton is a proof if
//! 1. it accepts a term;
//! 2. every accepting run passes a selected redex at which the relation allows a step (without a selection, every
//!    redex is selected);
//! 3. contracting a selected redex keeps its state, or reaches the sink.
//!
//! The step that is followed contracts an innermost one of the selected redexes. Its parts do not reach the sink, so
//! condition 3 is needed only where the variables, and the run below the left side's root, avoid the sink.

pub mod closure;
pub mod normal_forms;

use super::{Conclusion, Kind, Rank, Start, invalid};
use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{Automaton, MAX_STATES, StateSet};
use crate::error::Result;
use crate::rewriting::notation::READABLE_SYMBOLS;
use crate::rewriting::{Dag, Ground, Node, Relation, RuleId, System};
use crate::wording::counted;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AutomatonClaim {
    pub automaton: Automaton,
    /// The indices of the rules in use, in order.
    pub rules: Vec<RuleId>,
    /// For weak closure: the states at which each of `rules` is selected.
    pub selection: Option<Vec<StateSet>>,
    /// A term that was asked about, and must be accepted.
    pub given: Option<Arc<Ground>>,
}

impl AutomatonClaim {
    /// The given term, or else an accepted one with the fewest symbols. The claim must have been checked.
    pub fn term(&self) -> Ground {
        if let Some(given) = &self.given {
            return Ground::clone(given);
        }
        let shortest = ShortestTerms::new(&self.automaton);
        let root = shortest.among(self.automaton.finals).expect("the language was checked not to be empty");
        Ground { dag: shortest.dag, root }
    }

    /// Each rule's index, with the states at which its redexes count.
    pub fn selected_rules(&self) -> impl Iterator<Item = (RuleId, StateSet)> {
        let everywhere = StateSet::first(self.automaton.states);
        let states = move |place: usize| self.selection.as_ref().map_or(everywhere, |selection| selection[place]);
        self.rules.iter().enumerate().map(move |(place, &rule)| (rule, states(place)))
    }
}

/// For a term that a file names beside its automaton.
pub fn check_accepted(system: &System, claim: &AutomatonClaim, dag: &Dag, term: Node) -> Result<()> {
    if claim.automaton.accepts(dag, term, &mut Vec::new()) {
        return Ok(());
    }
    invalid("term", format!("the automaton does not accept {}", system.ground_text(dag, term, READABLE_SYMBOLS)))
}

impl Kind for AutomatonClaim {
    fn relations(&self) -> &'static [Relation] {
        &[Relation::Full, Relation::Innermost, Relation::Outermost, Relation::ContextSensitive]
    }

    fn check(&self, system: &System) -> Result<()> {
        check(system, self)
    }

    fn conclusion(&self, system: &System) -> Conclusion {
        let has_all_rules = std::collections::BTreeSet::from_iter(&self.rules).len() == system.rules.len();
        let follows_all_steps = !self.automaton.has_sink && self.selection.is_none() && has_all_rules;
        if follows_all_steps { Conclusion::NoNormalForm } else { Conclusion::InfiniteReduction }
    }

    fn rules_used(&self, _: &System) -> Vec<RuleId> {
        self.rules.clone()
    }

    fn start(&self, _: &System) -> Start {
        Start::Ground(self.term())
    }

    fn is_about_given_term(&self) -> bool {
        self.given.is_some()
    }

    fn summary(&self) -> String {
        let kind = match (self.selection.is_some(), self.automaton.has_sink) {
            (true, _) => "a weakly closed",
            (false, true) => "a sink",
            (false, false) => "an EZ",
        };
        format!("{kind} automaton with {}", counted(self.automaton.states, "state"))
    }

    fn rank(&self) -> Rank {
        Rank::Automaton { states: self.automaton.states }
    }
}

fn check(system: &System, claim: &AutomatonClaim) -> Result<()> {
    check_shape(system, claim)?;
    let automaton = &claim.automaton;
    let reachable = ShortestTerms::new(automaton).reachable();
    if (reachable & automaton.finals).is_empty() {
        return invalid(
            "non-emptiness",
            format!("no term reaches a final state; terms reach only the states {{{reachable}}}"),
        );
    }

    claim.given.iter().try_for_each(|term| check_accepted(system, claim, &term.dag, term.root))?;
    let idle = normal_forms::IdleRuns::find(system, claim)?;
    if let Some((state, term)) = idle.smallest_in(automaton.finals) {
        let what = match system.relation {
            Relation::Full if claim.selection.is_some() => "with no selected redex on the way".into(),
            Relation::Full => "and is a normal form".into(),
            relation => format!("with no {relation} step that the automaton follows"),
        };
        let term = system.ground_text(&idle.dag, term, READABLE_SYMBOLS);
        return invalid("no normal form", format!("{term} reaches the final state {state} {what}"));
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
    if automaton.has_sink && !system.relation.ignores_contexts() {
        return invalid(
            "sink",
            format!("it absorbs every context, and a context may forbid {} steps", system.relation),
        );
    }
    for transition in &automaton.transitions {
        let symbol = system.symbol_text(transition.symbol);
        let fits = transition.args.len() == system.signature.arity(transition.symbol);
        if !fits || transition.args.iter().chain([&transition.to]).any(|&state| state.index() >= automaton.states) {
            return invalid("states", format!("a transition for {symbol} has the wrong arity or an undeclared state"));
        }
        if automaton.sink().is_some_and(|sink| transition.args.contains(&sink) && transition.to != sink) {
            return invalid(
                "sink",
                format!("a transition for {symbol} leads from the sink to state {}", transition.to),
            );
        }
    }
    if claim.selection.as_ref().is_some_and(|selection| selection.len() != claim.rules.len()) {
        return invalid("selection", "it needs a set of states for each rule in use");
    }
    for &rule in &claim.rules {
        if let Some(obstacle) = system.rules[rule].obstacle_to_automata() {
            return invalid("rules", format!("rule {rule} {obstacle}, so an automaton cannot use it"));
        }
    }
    Ok(())
}
