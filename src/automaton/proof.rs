//! What a search or a file claims. Nothing here has been checked.

use super::{Automaton, StateSet};
use crate::rewriting::{Position, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Automaton(AutomatonClaim),
    Loop(Loop),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AutomatonClaim {
    pub automaton: Automaton,
    /// The indices of the rules in use, in order.
    pub rules: Vec<usize>,
    /// For weak closure: the states at which each of `rules` is selected.
    pub selection: Option<Vec<StateSet>>,
}

impl AutomatonClaim {
    /// Each rule's index, with the states at which its redexes count.
    pub fn selected_rules(&self) -> impl Iterator<Item = (usize, StateSet)> {
        let everywhere = StateSet::first(self.automaton.states);
        let states = move |place: usize| self.selection.as_ref().map_or(everywhere, |selection| selection[place]);
        self.rules.iter().enumerate().map(move |(place, &rule)| (rule, states(place)))
    }
}

/// A term that rewrites to one that contains an instance of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub variables: Vec<String>,
    pub start: Term,
    pub steps: Vec<LoopStep>,
    /// Where the last term holds the instance.
    pub instance_at: Position,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoopStep {
    pub rule: usize,
    pub position: Position,
    pub result: Term,
}

impl Loop {
    /// Each step, with the term that it starts from.
    pub fn steps_with_sources(&self) -> impl Iterator<Item = (&Term, &LoopStep)> {
        std::iter::once(&self.start).chain(self.steps.iter().map(|step| &step.result)).zip(&self.steps)
    }

    pub fn last_term(&self) -> &Term {
        self.steps.last().map_or(&self.start, |step| &step.result)
    }
}

impl Claim {
    pub fn rules_used(&self) -> Vec<usize> {
        let mut rules = match self {
            Self::Automaton(claim) => claim.rules.clone(),
            Self::Loop(cycle) => cycle.steps.iter().map(|step| step.rule).collect(),
        };
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    pub fn states(&self) -> Option<usize> {
        match self {
            Self::Automaton(claim) => Some(claim.automaton.states),
            Self::Loop(_) => None,
        }
    }
}
