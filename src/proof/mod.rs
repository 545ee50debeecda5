//! The trusted part: a module for each kind of proof, with its data and its check side by side.
//! It follows the definitions in `docs/method.md`, and uses nothing from `sat`, `encoding` or `search`.

pub mod automaton;
pub mod looping;

use crate::error::{Error, Result};
use crate::rewriting::Ground;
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
            Self::Loop(looping) => Start::Open(&looping.start, &looping.variables),
        }
    }

    pub fn rules_used(&self) -> Vec<RuleId> {
        let mut rules = match self {
            Self::Automaton(claim) => claim.rules.clone(),
            Self::Loop(looping) => looping.steps.iter().map(|step| step.rule).collect(),
        };
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// One line on what it is.
    pub fn summary(&self) -> String {
        match self {
            Self::Loop(looping) => format!("a loop of {}", counted(looping.steps.len(), "step")),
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
        if let Some(rule) = claim.rules_used().into_iter().find(|rule| rule.index() >= system.rules.len()) {
            return invalid("rules", format!("there is no rule {rule}"));
        }
        match &claim {
            Claim::Automaton(claim) => automaton::check(&system, claim)?,
            Claim::Loop(looping) => looping::check(&system, looping)?,
        }
        Ok(Self { system, claim })
    }

    pub fn system(&self) -> &Arc<System> {
        &self.system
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
