//! What is to be shown to terminate: all terms, or one.

use crate::encoding::weights::cases;
use crate::error::Result;
use crate::proof::combinator_termination::{Argument, Basis, Budget, Case, Given, Round, TerminationClaim, basis_for};
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Combinators, System};
use std::sync::Arc;

pub struct Subject {
    pub system: Arc<System>,
    pub given: Option<Given>,
    pub basis: Basis,
}

impl Subject {
    /// `None` unless it reaches rules, and they are those of combinators.
    pub fn new(system: &Arc<System>, given: Option<Given>) -> Option<Self> {
        let combinators = Combinators::in_any_notation(system).ok()?;
        let reached = given.as_ref().map(|given| given.reached(&combinators, &Budget::default())).transpose().ok()?;
        let basis = basis_for(system, &combinators, reached.as_ref());
        (!basis.rules.is_empty()).then(|| Self { system: system.clone(), given, basis })
    }

    pub fn plain_cases(&self) -> Option<Vec<Case>> {
        cases::plain(&self.system, &self.basis)
    }

    pub fn check(&self, cases: Vec<Case>, rounds: Vec<Round>) -> Result<Certificate> {
        let claim = TerminationClaim { given: self.given.clone(), argument: Argument::Calls { cases, rounds } };
        Certificate::check(self.system.clone(), Claim::Termination(claim))
    }
}
