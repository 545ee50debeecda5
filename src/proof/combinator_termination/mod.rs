//! Proofs that combinators terminate.
//!
//! Their rules do not overlap, so every reduction of a term ends if its innermost one does (O'Donnell, 1977). That ends
//! unless a redex whose arguments are normal forms starts an endless chain of *calls*: the dependency pairs of Arts and
//! Giesl (2000). `cases` lists those redexes, and `rounds` removes their calls. One term may have `types` instead.

mod basis;
mod cases;
mod rounds;
pub mod steps;
#[cfg(test)]
pub mod tests;
pub mod types;
pub mod weights;

pub use super::Budget;
pub use basis::{Basis, Call, HeadClass};
pub use cases::Case;
pub use rounds::{Linear, Round};

use super::{Conclusion, Kind, Rank, Start, invalid};
use crate::error::{Error, Result};
use crate::rewriting::{Combinators, Dag, Ground, MAX_PROOF_DEPTH, Position, RuleId, System};
use crate::wording::counted;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct TerminationClaim {
    /// Without it, the claim is about every term.
    pub given: Option<Given>,
    pub argument: Argument,
}

#[derive(Clone, Debug)]
pub struct Given {
    pub term: Arc<Ground>,
    /// The argument is about the term that these lead to.
    pub steps: Vec<Position>,
    /// Otherwise the claim is only that some reduction ends.
    pub every_reduction_ends: bool,
}

#[derive(Clone, Debug)]
pub enum Argument {
    /// For the rules that the term can reach.
    Calls {
        cases: Vec<Case>,
        rounds: Vec<Round>,
    },
    Types(Vec<types::Typing>),
}

impl Given {
    /// The term after the steps.
    pub fn reached(&self, combinators: &Combinators, budget: &Budget) -> Result<Ground> {
        if self.steps.is_empty() {
            return Ok(Ground::clone(&self.term));
        }
        let too_large = || Error::input("too large to check: steps are taken in a term that cannot be written out");
        let term = self.term.unshared(steps::MAX_SYMBOLS as u64, MAX_PROOF_DEPTH).ok_or_else(too_large)?;
        if !combinators.is_applicative(&term) {
            return invalid("steps", "the term has a function symbol that the rules do not");
        }
        let reduct = steps::take(combinators, term, &self.steps, budget)?;
        if self.every_reduction_ends && !reduct.loses_nothing {
            return invalid(
                "claim",
                "a step erases a term that may not halt, so only some reductions are shown to end",
            );
        }
        let mut dag = Dag::default();
        Ok(Ground { root: dag.instantiate(&reduct.term, &[]), dag })
    }
}

/// The rules that this term can reach, or all.
pub fn basis_for(system: &System, combinators: &Combinators, term: Option<&Ground>) -> Basis {
    match term {
        Some(term) => Basis::new(combinators, term.subterms().into_iter().map(|node| term.dag.symbol(node))),
        None => Basis::new(combinators, system.signature.symbols()),
    }
}

impl TerminationClaim {
    /// The rules that the cases are for. The claim must have been checked.
    pub fn basis(&self, system: &System) -> Basis {
        let combinators = Combinators::in_any_notation(system).expect("the claim has been checked");
        let reached = self.given.as_ref().map(|given| given.reached(&combinators, &Budget::default()));
        basis_for(system, &combinators, reached.map(|term| term.expect("the claim has been checked")).as_ref())
    }

    fn every_reduction_ends(&self) -> bool {
        self.given.as_ref().is_none_or(|given| given.every_reduction_ends)
    }
}

impl Kind for TerminationClaim {
    fn check(&self, system: &System) -> Result<()> {
        let combinators = Combinators::in_any_notation(system).or_else(|cause| invalid("termination", cause))?;
        let budget = &Budget::default();
        let reached = self.given.as_ref().map(|given| given.reached(&combinators, budget)).transpose()?;
        match (&self.argument, &reached) {
            (Argument::Types(typings), Some(term)) => types::check(system, &combinators, typings, term, budget),
            (Argument::Types(_), None) => invalid("types", "they speak of one term, and none is given"),
            (Argument::Calls { cases, rounds }, _) => {
                let basis = &basis_for(system, &combinators, reached.as_ref());
                if basis.rules.is_empty() {
                    return invalid("cases", "the term reaches no rule, so it is its own normal form");
                }
                cases::check(system, &combinators, basis, cases, budget)?;
                rounds::Rounds { system, basis, cases, budget }.check(rounds)
            }
        }
    }

    fn conclusion(&self, _: &System) -> Conclusion {
        if self.every_reduction_ends() { Conclusion::EveryReductionEnds } else { Conclusion::SomeReductionEnds }
    }

    fn rules_used(&self, system: &System) -> Vec<RuleId> {
        let (Some(given), Ok(combinators)) = (&self.given, Combinators::in_any_notation(system)) else {
            return system.rule_ids().collect();
        };
        let basis = basis_for(system, &combinators, Some(&given.term));
        let is_reached = |rule: &RuleId| system.rules[*rule].lhs.constants().all(|head| basis.arity(head).is_some());
        system.rule_ids().filter(is_reached).collect()
    }

    fn start(&self, _: &System) -> Start {
        self.given.as_ref().map_or(Start::Every, |given| Start::Ground(Ground::clone(&given.term)))
    }

    fn is_about_given_term(&self) -> bool {
        self.given.is_some()
    }

    fn summary(&self) -> String {
        let argument = match &self.argument {
            Argument::Types(_) => "a simple type".into(),
            Argument::Calls { cases, rounds } => {
                format!("a measure in {} for {}", counted(rounds.len(), "round"), counted(cases.len(), "case"))
            }
        };
        match self.given.as_ref().map_or(0, |given| given.steps.len()) {
            0 => argument,
            steps => format!("{argument} after {}", counted(steps, "step")),
        }
    }

    fn rank(&self) -> Rank {
        if self.every_reduction_ends() { Rank::Indirect } else { Rank::StandIn }
    }
}
