//! Proofs that rest on another. A given term rewrites to one with a part that is known to be endless.
//!
//! That gives an infinite reduction. For combinators it may rule out a normal form too, though the rules erase: if no term
//! around the part has a redex at its head, the part stays where it is for ever.

mod reading;
#[cfg(test)]
mod tests;

pub use reading::Reading;

use super::combinator_termination::Budget;
use super::{Certificate, Claim, Conclusion, Kind, Rank, Start, invalid};
use crate::error::{Error, Result};
use crate::rewriting::{Combinators, Ground, MAX_PROOF_DEPTH, Position, RuleId, System, Term};
use crate::wording::counted;
use std::sync::Arc;

/// In each term, written out.
const MAX_SYMBOLS: usize = 200_000;

#[derive(Clone, Debug)]
pub struct Derived {
    pub term: Arc<Ground>,
    pub steps: Vec<(RuleId, Position)>,
    /// Where the last term has the part.
    pub at: Position,
    /// With it, `known` is about other combinators. Without it, the part is an instance of the known term.
    pub reading: Option<Reading>,
    pub known: Arc<Certificate>,
    pub denies_normal_form: bool,
}

fn too_large() -> Error {
    Error::input(format!("too large to check: a term has more than {MAX_SYMBOLS} symbols, or is nested too deep"))
}

fn written_out(term: &Ground) -> Result<Term> {
    term.unshared(MAX_SYMBOLS as u64, MAX_PROOF_DEPTH).ok_or_else(too_large)
}

/// `None` if there is no such redex.
fn step(system: &System, term: &Term, rule: RuleId, position: &[usize], budget: &Budget) -> Result<Option<Term>> {
    let (rule, size) = (&system.rules[rule], term.size());
    budget.spend(size.saturating_mul(rule.rhs.occurrences().count().max(1)))?;
    match rule.apply_at(term, position) {
        Some(next) if next.size() > MAX_SYMBOLS || next.depth() > MAX_PROOF_DEPTH => Err(too_large()),
        next => Ok(next),
    }
}

impl Derived {
    /// The term after the steps.
    pub fn reached(&self, system: &System) -> Result<Term> {
        let (mut term, budget) = (written_out(&self.term)?, Budget::default());
        for ((rule, position), number) in self.steps.iter().zip(1..) {
            match step(system, &term, *rule, position, &budget)? {
                Some(next) => term = next,
                None => {
                    return invalid("steps", format!("rule {rule} does not apply at the position of step {number}"));
                }
            }
        }
        Ok(term)
    }

    /// The term that the known proof is about.
    pub fn known_term(&self) -> Result<Term> {
        match self.known.claim().start(self.known.system()) {
            Start::Ground(term) => written_out(&term),
            Start::Open(term, _) => Ok(term),
            Start::Every => invalid("known", "it is about no term"),
        }
    }

    /// Whether no step can erase, move or apply the part.
    pub fn keeps_its_place(&self, combinators: &Combinators, reached: &Term) -> bool {
        let mut around = (0..self.at.len()).filter_map(|depth| reached.at(&self.at[..depth]));
        combinators.is_applicative(reached) && around.all(|term| combinators.head_redex(term).is_none())
    }
}

impl Kind for Derived {
    fn check(&self, system: &System) -> Result<()> {
        let is_derived_twice =
            matches!(self.known.claim(), Claim::Derived(inner) if inner.reading.is_some() || self.reading.is_none());
        if !self.known.conclusion().denies_termination() || is_derived_twice {
            return invalid("known", "it must prove non-termination, and may be derived only inside a reading");
        }
        let (reached, known_term) = (self.reached(system)?, self.known_term()?);
        let Some(part) = reached.at(&self.at) else { return invalid("part", "the last term has no such position") };
        let part_has_no_normal_form = match &self.reading {
            Some(reading) => reading.check(system, self.known.system(), &known_term, part).map(|()| true)?,
            None if **self.known.system() != *system => return invalid("known", "it is about another problem"),
            None if !known_term.matches(part, &mut Vec::new()) => return invalid("part", "it is not the known term"),
            None => known_term == *part && self.known.excludes_normal_form(),
        };
        let keeps_its_place =
            Combinators::in_any_notation(system).is_ok_and(|all| self.keeps_its_place(&all, &reached));
        let needs_argument = self.denies_normal_form && !Combinators::never_erase(system) || self.reading.is_some();
        if needs_argument && !(part_has_no_normal_form && keeps_its_place) {
            return invalid("claim", "the part may have a normal form, or may be erased or applied");
        }
        Ok(())
    }

    fn conclusion(&self, _: &System) -> Conclusion {
        if self.denies_normal_form { Conclusion::NoNormalForm } else { Conclusion::InfiniteReduction }
    }

    fn rules_used(&self, system: &System) -> Vec<RuleId> {
        let of_known = if self.reading.is_some() { system.rule_ids().collect() } else { self.known.rules_used() };
        self.steps.iter().map(|(rule, _)| *rule).chain(of_known).collect()
    }

    fn start(&self, _: &System) -> Start {
        Start::Ground(Ground::clone(&self.term))
    }

    fn is_about_given_term(&self) -> bool {
        true
    }

    fn summary(&self) -> String {
        let how = if self.reading.is_some() { ", read as combinators that erase nothing" } else { "" };
        format!("{} for a part after {}{how}", self.known.claim().summary(), counted(self.steps.len(), "step"))
    }

    fn rank(&self) -> Rank {
        Rank::StandIn
    }
}
