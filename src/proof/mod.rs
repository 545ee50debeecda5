//! The trusted part: a module for each kind of proof, with its data and its check side by side.
//! It follows the definitions in `docs/method.md`, and uses nothing from `sat`, `encoding` or `search`.

pub mod automaton;
mod budget;
pub mod carrying;
pub mod combinator_termination;
pub mod counting;
pub mod derived;
pub mod flow;
mod kind;
pub mod looping;
pub mod termination;
pub mod transport;

pub use budget::Budget;
pub use kind::{Conclusion, Kind, Rank, Start};

use crate::error::{Error, Result};
use crate::rewriting::measure::Measure;
use crate::rewriting::{Combinators, Relation, RuleId, System};
use automaton::AutomatonClaim;
use carrying::Theorem;
use std::sync::Arc;

/// What a search or a file puts forward. It has not been checked.
#[derive(Clone, Debug)]
pub enum Claim {
    Automaton(AutomatonClaim),
    Loop(looping::Loop),
    Flow(flow::FlowClaim),
    Counting(counting::CountingClaim),
    Transport(transport::TransportClaim),
    Termination(combinator_termination::TerminationClaim),
    Derived(derived::Derived),
    Processors(termination::Proof),
}

impl std::ops::Deref for Claim {
    type Target = dyn Kind;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Automaton(claim) => claim,
            Self::Loop(claim) => claim,
            Self::Flow(claim) => claim,
            Self::Counting(claim) => claim,
            Self::Transport(claim) => claim,
            Self::Termination(claim) => claim,
            Self::Derived(claim) => claim,
            Self::Processors(claim) => claim,
        }
    }
}

impl Claim {
    pub fn as_automaton(&self) -> Option<&AutomatonClaim> {
        if let Self::Automaton(claim) = self { Some(claim) } else { None }
    }
}

/// A claim that has passed the checker. There is no other way to make one.
#[derive(Clone, Debug)]
pub struct Certificate {
    system: Arc<System>,
    claim: Claim,
    /// The claim is about full rewriting, and this carries it over to the system's relation.
    carried_by: Option<Box<Theorem>>,
}

impl Certificate {
    pub fn check(system: Arc<System>, claim: Claim) -> Result<Self> {
        Self::check_with(system, claim, None)
    }

    /// `measure` is for the weak rules in use. Without it, one is sought.
    pub fn check_with(system: Arc<System>, claim: Claim, measure: Option<Measure>) -> Result<Self> {
        if let Some(rule) =
            claim.rules_used(&system).into_iter().filter(|rule| rule.index() >= system.rules.len()).min()
        {
            return invalid("rules", format!("there is no rule {rule}"));
        }
        let refusal = match claim.relations().contains(&system.relation).then(|| claim.check(&system)) {
            Some(Ok(())) => return Ok(Self { system, claim, carried_by: None }),
            Some(Err(refusal)) if system.relation == Relation::Full => return Err(refusal),
            own => own.and_then(Result::err),
        };
        let carried = Self::check(system.unrestricted().into(), claim).and_then(|full| {
            let theorem = carrying::theorem(&system, &full, measure).or_else(|cause| {
                invalid("rewriting", format!("this proof need not hold for {} rewriting: {cause}", system.relation))
            })?;
            Ok(Self { system: system.clone(), claim: full.claim, carried_by: Some(theorem.into()) })
        });
        carried.map_err(|error| refusal.unwrap_or(error))
    }

    /// The same proof, for the same rules under the relation of `system`.
    pub fn under(self, system: &Arc<System>) -> Result<Self> {
        if self.system.relation == system.relation { Ok(self) } else { Self::check(system.clone(), self.claim) }
    }

    pub fn carried_by(&self) -> Option<&Theorem> {
        self.carried_by.as_deref()
    }

    pub fn rank(&self) -> Rank {
        match (&self.claim, &self.carried_by) {
            (Claim::Loop(_), None) if self.system.relation != Relation::Full => Rank::AllowedLoop,
            (Claim::Loop(_), Some(_)) => Rank::Indirect,
            (claim, _) => claim.rank(),
        }
    }

    pub fn system(&self) -> &Arc<System> {
        &self.system
    }

    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// In order, each once.
    pub fn rules_used(&self) -> Vec<RuleId> {
        let mut rules = self.claim.rules_used(&self.system);
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// Where no combinator erases, an infinite reduction rules out a normal form (Church).
    pub fn conclusion(&self) -> Conclusion {
        match self.claim.conclusion(&self.system) {
            Conclusion::InfiniteReduction if Combinators::never_erase(&self.system) => Conclusion::NoNormalForm,
            own => own,
        }
    }

    pub fn excludes_normal_form(&self) -> bool {
        self.conclusion() == Conclusion::NoNormalForm
    }
}

fn invalid<T>(condition: &str, witness: impl std::fmt::Display) -> Result<T> {
    Err(Error::Invalid(format!("{condition}: {witness}")))
}

#[cfg(test)]
mod tests;
