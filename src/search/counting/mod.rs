//! The engine for proofs by counting, after the pattern rules of Emmes, Enger and Giesl. Where no term comes back, a
//! family of terms may: each member rewrites to the next.
//!
//! Take `f(x,s(y)) -> f(s(x),y)` and `f(x,o) -> f(s(x),x)`. The first rule can repeat itself, so `accelerate` makes the
//! lemma `f(x,sⁿ(y)) ->* f(sⁿ(x),y)`. `narrowing` then chains that with the second rule, and `closing` sees that
//! `f(sᵐ(o),sⁿ(o))` has come to an instance of itself, with larger counts.

mod accelerate;
mod closing;
mod derivation;
pub mod family;
mod history;
mod matching;
mod narrowing;
mod tuning;
mod unify;

use super::agenda::{Agenda, Lane};
use super::sliced::Manner;
use crate::proof::counting::{CountingClaim, Placement, Reason};
use crate::proof::looping::{Loop, LoopStep};
use crate::proof::{Certificate, Claim};
use crate::rewriting::pattern::HOLE;
use crate::rewriting::towers::names;
use crate::rewriting::{RuleId, System, Term};
pub use narrowing::Narrowing;
use std::sync::Arc;

pub fn launch(system: &Arc<System>, rules: &[RuleId], lane: Lane, agenda: &mut Agenda) {
    let (own, rules, system) = (system.clone(), rules.to_vec(), system.clone());
    let check = move |claim| {
        let claim = flat_loop(&system, &claim).map_or(Claim::Counting(claim), Claim::Loop);
        Some(Certificate::check(system.clone(), claim))
    };
    Manner::new("looking for a proof by counting").launch(move || Narrowing::new(&own, &rules), check, lane, agenda);
}

/// The same proof as a loop, if it has nothing to count.
fn flat_loop(system: &System, claim: &CountingClaim) -> Option<Loop> {
    let [lemma] = &claim.lemmas[..] else { return None };
    let hole = |placement: &Placement| {
        let mut hole = None;
        placement.context.least_term().for_each_position(&mut |position, part| {
            hole = hole.take().or((*part == Term::Var(HOLE)).then(|| position.clone()))
        });
        hole
    };
    let step = |(reason, placement): &(Reason, Placement)| {
        let (Reason::Rule(rule), [_, right]) = (*reason, claim.sides(system, *reason).ok()?) else { return None };
        Some(LoopStep { rule, position: hole(placement)?, result: placement.of(&right).ok()?.least_term() })
    };
    let (steps, variables) = (lemma.steps.iter().map(step).collect::<Option<_>>()?, claim.variables.clone());
    let is_plain = names([&lemma.left]).1.is_empty();
    Some(Loop { variables, start: lemma.left.least_term(), steps, instance_at: hole(&claim.instance)?, lead_in: None })
        .filter(|_| is_plain)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::sliced::Search;
    use crate::testing::system;

    fn proof(rules: &str) -> Option<Certificate> {
        let system = system(rules);
        let claim = Narrowing::new(&system, &system.usable_rules()).next(2_000_000)?;
        assert!(flat_loop(&system, &claim).is_none());
        Some(Certificate::check(system, Claim::Counting(claim)).unwrap())
    }

    #[test]
    fn it_counts_in_terms_in_strings_and_in_recurrent_pairs() {
        for rules in [
            "(VAR x y) (RULES f(t,x) -> f(eq(x,x),d(x)) eq(s(x),s(y)) -> eq(x,y) eq(o,o) -> t d(s(x)) -> s(s(d(x))) d(o) -> s(o))",
            "(RULES r a -> a r, a l -> l a, r e -> l a e, b l -> b r)",
            "(VAR x y) (RULES f(x,s(y)) -> f(s(x),y) f(x,o) -> f(s(x),x))",
        ] {
            assert!(proof(rules).is_some(), "{rules}");
        }
    }

    /// It goes on with these numbers for as long as the first is larger.
    fn race(first: &str, second: &str) -> String {
        format!(
            "(VAR x y) (RULES f(t,x,y) -> f(gt(x,y),{first},{second}) gt(s(x),s(y)) -> gt(x,y) gt(s(x),o) -> t \
             d(s(x)) -> s(s(d(x))) d(o) -> o add(s(x),y) -> s(add(x,y)) add(o,y) -> y)"
        )
    }

    #[test]
    fn one_counter_may_outgrow_another() {
        for (first, second) in [("d(x)", "s(y)"), ("add(x,x)", "s(s(y))"), ("add(x,y)", "x")] {
            assert!(proof(&race(first, second)).is_some(), "{first}, {second}");
        }
    }

    #[test]
    fn a_count_that_runs_out_is_no_proof() {
        assert!(
            proof("(VAR x y) (RULES f(t,x,y) -> f(gt(x,y),x,s(y)) gt(s(x),s(y)) -> gt(x,y) gt(s(x),o) -> t)").is_none()
        );
    }
}
