//! Takes out of an automaton what its proof does not need, since people will read it.

use super::tuning::{MAX_PRUNING_WORK, WORK_PER_RULE};
use super::violations::Finder;
use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{State, StateSet};
use crate::error::Result;
use crate::proof::automaton::AutomatonClaim;
use crate::proof::automaton::normal_forms::IdleRuns;
use crate::proof::{Certificate, Claim};
use crate::rewriting::System;
use crate::stop::Stop;
use std::sync::Arc;

/// A claim that is no proof is left alone, so that the checker's complaint is about that claim.
pub fn and_check(system: &Arc<System>, mut claim: AutomatonClaim, stop: &Stop) -> Result<Certificate> {
    let mut pruner = Pruner { system, stop, work: 0 };
    if pruner.is_closed_and_inhabited(&claim) && pruner.accepts_no_normal_form(&claim) {
        pruner.drop_transitions(&mut claim);
        // With all its rules, an EZ automaton shows that a given term has no normal form.
        let needs_all_rules = claim.given.is_some() && !claim.automaton.has_sink;
        if claim.rules.len() > 1 && !needs_all_rules || claim.selection.is_some() {
            pruner.drop_rules(&mut claim);
            pruner.drop_transitions(&mut claim);
            pruner.drop_selection(&mut claim);
        }
        drop_unreachable_states(&mut claim);
    }
    Certificate::check(system.clone(), Claim::Automaton(claim))
}

struct Pruner<'a> {
    system: &'a System,
    stop: &'a Stop,
    work: u64,
}

impl Pruner<'_> {
    fn is_spent(&self) -> bool {
        self.work >= MAX_PRUNING_WORK || self.stop.reached()
    }

    fn is_closed_and_inhabited(&mut self, claim: &AutomatonClaim) -> bool {
        let is_inhabited = match &claim.given {
            Some(term) => claim.automaton.accepts(&term.dag, term.root, &mut Vec::new()),
            None => ShortestTerms::new(&claim.automaton).among(claim.automaton.finals).is_some(),
        };
        self.work +=
            claim.given.as_ref().map_or(0, |term| (term.dag.node_count() * claim.automaton.transitions.len()) as u64);
        if self.is_spent() || !is_inhabited {
            return false;
        }
        let mut finder = Finder::new(self.system, &claim.rules);
        let violations = finder.find(self.system, claim, 1, MAX_PRUNING_WORK - self.work);
        self.work += finder.work + claim.automaton.transitions.len() as u64;
        violations.is_some_and(|violations| violations.is_empty())
    }

    fn accepts_no_normal_form(&mut self, claim: &AutomatonClaim) -> bool {
        self.work += WORK_PER_RULE * claim.rules.len() as u64;
        !self.is_spent()
            && IdleRuns::find(self.system, claim).is_ok_and(|idle| idle.smallest_in(claim.automaton.finals).is_none())
    }

    /// Fewer transitions accept no new normal form, so only the other two conditions are at stake.
    /// Whole states go first: their transitions often need each other.
    fn drop_transitions(&mut self, claim: &mut AutomatonClaim) {
        for state in State::all(claim.automaton.states).rev() {
            let mut without = claim.clone();
            without
                .automaton
                .transitions
                .retain(|transition| transition.to != state && !transition.args.contains(&state));
            if self.is_closed_and_inhabited(&without) {
                *claim = without;
            }
        }
        let mut before = usize::MAX;
        while claim.automaton.transitions.len() < before {
            before = claim.automaton.transitions.len();
            for index in (0..before).rev() {
                let transition = claim.automaton.transitions.remove(index);
                if !self.is_closed_and_inhabited(claim) {
                    claim.automaton.transitions.insert(index, transition);
                }
            }
        }
    }

    /// Fewer redexes leave closure intact, so only the normal forms are at stake.
    fn drop_rules(&mut self, claim: &mut AutomatonClaim) {
        for place in (0..claim.rules.len()).rev() {
            if self.is_spent() {
                return;
            }
            let mut without = claim.clone();
            without.rules.remove(place);
            let selected = without.selection.as_mut().map(|selection| selection.remove(place));
            if selected.is_some_and(StateSet::is_empty) || self.accepts_no_normal_form(&without) {
                *claim = without;
                continue;
            }
            for state in selected.iter().flat_map(|states| states.iter()) {
                let mut narrower = claim.clone();
                narrower
                    .selection
                    .iter_mut()
                    .for_each(|selection| selection[place] = selection[place] - StateSet::single(state));
                if self.accepts_no_normal_form(&narrower) {
                    *claim = narrower;
                }
            }
        }
    }

    /// A weakly closed automaton often turns out to be closed under all steps of its rules.
    fn drop_selection(&mut self, claim: &mut AutomatonClaim) {
        let unselected = AutomatonClaim { selection: None, ..claim.clone() };
        if self.is_closed_and_inhabited(&unselected) {
            *claim = unselected;
        }
    }
}

fn drop_unreachable_states(claim: &mut AutomatonClaim) {
    let automaton = &mut claim.automaton;
    let kept = ShortestTerms::new(automaton).reachable();
    let rename = |state: State| State::new((kept & StateSet::first(state.index())).count());
    let rename_all = |states: StateSet| (states & kept).iter().map(rename).collect();
    automaton.transitions.retain(|transition| transition.args.iter().all(|&state| kept.contains(state)));
    for transition in &mut automaton.transitions {
        transition.args.iter_mut().chain([&mut transition.to]).for_each(|state| *state = rename(*state));
    }
    automaton.states = kept.count();
    automaton.finals = rename_all(automaton.finals);
    claim.selection.iter_mut().flatten().for_each(|states| *states = rename_all(*states));
}
