//! The trusted part: a module for each kind of proof, with its data and its check side by side.
//! It follows the definitions in `docs/method.md`, and uses nothing from `sat`, `encoding` or `search`.

pub mod automaton;
pub mod flow;
pub mod looping;

use crate::error::{Error, Result};
use crate::proof::flow::FlowClaim;
use crate::rewriting::Combinators;
use crate::rewriting::Ground;
use crate::rewriting::Strategy;
use crate::rewriting::Term;
use crate::rewriting::{RuleId, System};
use crate::wording::counted;
use automaton::AutomatonClaim;
use looping::Loop;
use std::sync::Arc;

/// What a search or a file puts forward. It has not been checked.
#[derive(Clone, Debug)]
pub enum Claim {
    Automaton(AutomatonClaim),
    Loop(Loop),
    Flow(FlowClaim),
}

/// The term that a claim says never stops.
pub enum Start<'a> {
    Ground(Ground),
    /// With the names of its variables.
    Open(&'a Term, &'a [String]),
}

impl Claim {
    /// The claim must have been checked.
    pub fn start(&self) -> Start<'_> {
        match self {
            Self::Automaton(claim) => Start::Ground(claim.term()),
            Self::Loop(looping) => Start::Open(
                looping.lead_in.as_ref().map_or(&looping.start, |lead_in| &lead_in.start),
                &looping.variables,
            ),
            Self::Flow(claim) => Start::Ground(Ground::clone(&claim.term)),
        }
    }

    pub fn rules_used(&self, system: &System) -> Vec<RuleId> {
        let mut rules = match self {
            Self::Automaton(claim) => claim.rules.clone(),
            Self::Loop(looping) => looping
                .lead_in
                .iter()
                .flat_map(|lead_in| &lead_in.steps)
                .chain(&looping.steps)
                .map(|step| step.rule)
                .collect(),
            Self::Flow(_) => system.rule_ids().collect(),
        };
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// One line on what it is.
    pub fn summary(&self) -> String {
        match self {
            Self::Loop(looping) => format!("a loop of {}", counted(looping.steps.len(), "step")),
            Self::Flow(FlowClaim { strategy, classes, .. }) => {
                format!("an {strategy} flow proof with {classes} {}", if *classes == 1 { "class" } else { "classes" })
            }
            Self::Automaton(claim) => {
                let kind = match (claim.selection.is_some(), claim.automaton.has_sink) {
                    (true, _) => "a weakly closed",
                    (false, true) => "a sink",
                    (false, false) => "an EZ",
                };
                format!("{kind} automaton with {}", counted(claim.automaton.states, "state"))
            }
        }
    }

    /// Otherwise the term only shows that the rules do not terminate.
    pub fn is_about_given_term(&self) -> bool {
        match self {
            Self::Automaton(claim) => claim.given.is_some(),
            Self::Loop(looping) => looping.lead_in.is_some(),
            Self::Flow(_) => true,
        }
    }

    pub fn as_automaton(&self) -> Option<&AutomatonClaim> {
        if let Self::Automaton(claim) = self { Some(claim) } else { None }
    }
}

/// A claim that has passed the checker. There is no other way to make one.
#[derive(Clone, Debug)]
pub struct Certificate {
    system: Arc<System>,
    claim: Claim,
}

impl Certificate {
    pub fn check(system: Arc<System>, claim: Claim) -> Result<Self> {
        if let Some(rule) = claim.rules_used(&system).into_iter().find(|rule| rule.index() >= system.rules.len()) {
            return invalid("rules", format!("there is no rule {rule}"));
        }
        match &claim {
            Claim::Automaton(claim) => automaton::check(&system, claim)?,
            Claim::Loop(looping) => looping::check(&system, looping)?,
            Claim::Flow(claim) => drop(flow::check(&system, claim)?),
        }
        Ok(Self { system, claim })
    }

    pub fn system(&self) -> &Arc<System> {
        &self.system
    }

    pub fn rules_used(&self) -> Vec<RuleId> {
        self.claim.rules_used(&self.system)
    }

    /// Every proof shows an infinite reduction. Whether this one shows that no reduction of its term ends.
    pub fn excludes_normal_form(&self) -> bool {
        let by_itself = match &self.claim {
            Claim::Flow(claim) => claim.strategy == Strategy::Outermost,
            Claim::Automaton(claim) => {
                !claim.automaton.has_sink
                    && claim.selection.is_none()
                    && self.rules_used().len() == self.system.rules.len()
            }
            Claim::Loop(_) => false,
        };
        by_itself || Combinators::of(&self.system).is_ok_and(|combinators| !combinators.erases())
    }

    pub fn claim(&self) -> &Claim {
        &self.claim
    }
}

fn invalid<T>(condition: &str, witness: impl std::fmt::Display) -> Result<T> {
    Err(Error::Invalid(format!("{condition}: {witness}")))
}

#[cfg(test)]
mod tests;
