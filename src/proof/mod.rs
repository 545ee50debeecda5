//! The trusted part: a module for each kind of proof, with its data and its check side by side.
//! It follows the definitions in `docs/method.md`, and uses nothing from `sat`, `encoding` or `search`.

pub mod automaton;
pub mod counting;
pub mod flow;
pub mod looping;
pub mod transport;

use crate::error::{Error, Result};
use crate::proof::counting::CountingClaim;
use crate::proof::counting::Reason;
use crate::proof::flow::FlowClaim;
use crate::proof::transport::TransportClaim;
use crate::rewriting::Combinators;
use crate::rewriting::Ground;
use crate::rewriting::Strategy;
use crate::rewriting::Term;
use crate::rewriting::word;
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
    Counting(CountingClaim),
    Transport(TransportClaim),
}

/// The term that a claim says never stops.
pub enum Start {
    Ground(Ground),
    /// With the names of its variables.
    Open(Term, Vec<String>),
}

impl Claim {
    /// The claim must have been checked.
    pub fn start(&self, system: &System) -> Start {
        match self {
            Self::Automaton(claim) => Start::Ground(claim.term()),
            Self::Loop(looping) => {
                Start::Open(looping.path_in().unwrap_or(looping.path()).start.clone(), looping.variables.clone())
            }
            Self::Counting(claim) => {
                Start::Open(claim.lemmas[claim.lemmas.len() - 1].left.least_term(), claim.variables.clone())
            }
            Self::Transport(claim) => {
                Start::Open(word::term(&claim.looping_word()), system.signature.unused_names("x").take(1).collect())
            }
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
            Self::Counting(claim) => claim
                .lemmas
                .iter()
                .flat_map(|lemma| &lemma.steps)
                .filter_map(|(reason, _)| if let Reason::Rule(rule) = reason { Some(*rule) } else { None })
                .collect(),
            Self::Transport(claim) => {
                claim.blocks.iter().flat_map(|block| &block.steps).map(|&(rule, _)| rule).collect()
            }
        };
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// One line on what it is.
    pub fn summary(&self) -> String {
        match self {
            Self::Loop(looping) => format!("a loop of {}", counted(looping.steps.len(), "step")),
            Self::Counting(claim) => format!("a proof by counting with {}", counted(claim.lemmas.len(), "lemma")),
            Self::Transport(claim) => format!("a transport system with {}", counted(claim.blocks.len(), "block")),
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
            Self::Counting(_) | Self::Transport(_) => false,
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
            Claim::Counting(claim) => counting::check(&system, claim)?,
            Claim::Transport(claim) => transport::check(&system, claim)?,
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
            Claim::Loop(_) | Claim::Counting(_) | Claim::Transport(_) => false,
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
