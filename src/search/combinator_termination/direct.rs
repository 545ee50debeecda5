//! Rounds that need no solver. There are few candidates, so the checker itself tells which one is a proof.

use super::subject::Subject;
use super::tuning::{MAX_FACTOR, MAX_RAISES};
use crate::encoding::weights::cases;
use crate::proof::Certificate;
use crate::proof::combinator_termination::{Basis, Call, Case, Linear, Round};
use crate::rewriting::{Rule, Symbol, Term};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A proof in one round. The plainest measure goes first.
pub fn prove(subject: &Subject) -> Option<Certificate> {
    let cases = subject.plain_cases()?;
    let check = |round| subject.check(cases.clone(), vec![round]).ok();
    let by_subterms = || {
        let calls = cases::calls(&subject.basis, &cases)?;
        by_subterms(&cases, &calls).filter(|removed| removed.len() == calls.len()).map(Round::Subterm)
    };
    let factors = (2..=2 * MAX_FACTOR).flat_map(|sum| (1..sum).map(move |argument| [sum - argument, argument]));
    let mut factors = factors.filter(|factors| factors.iter().all(|&factor| factor <= MAX_FACTOR));
    let by_factors = |factors| linear(&subject.basis, &cases, factors).map(Round::Linear).and_then(check);
    factors
        .next()
        .and_then(by_factors)
        .or_else(|| by_subterms().and_then(check))
        .or_else(|| factors.find_map(by_factors))
        .or_else(|| check(Round::PathOrder(precedence(&subject.basis))))
}

/// The calls that a subterm round would remove, if there is one.
pub fn by_subterms(cases: &[Case], calls: &[Call]) -> Option<Vec<Call>> {
    let mut removed = Vec::new();
    for call in calls {
        let mut parts = cases[call.case].rule.lhs.args()[0].subterms();
        if parts.position(|part| *part == call.term.args()[0])? > 0 {
            removed.push(call.clone());
        }
    }
    Some(removed).filter(|removed| !removed.is_empty())
}

/// Adds `sign` times the factor of each leaf.
fn add_leaves<'a>(term: &'a Term, factors: [u16; 2], sign: f64, totals: &mut BTreeMap<&'a Term, f64>) {
    if term.args().is_empty() {
        *totals.entry(term).or_default() += sign;
    }
    term.args()
        .iter()
        .zip(factors)
        .for_each(|(part, factor)| add_leaves(part, factors, sign * f64::from(factor), totals));
}

/// Raises each combinator's weight until its rule falls.
fn linear(basis: &Basis, cases: &[Case], factors @ [function, argument]: [u16; 2]) -> Option<Linear> {
    // For each rule, how much more each constant counts on the left than on the right.
    let mut surpluses: Vec<(Symbol, BTreeMap<Symbol, f64>)> = Vec::new();
    for Rule { lhs, rhs, .. } in cases.iter().map(|case| &case.rule).filter(|rule| !rule.lhs.args().is_empty()) {
        let mut totals = BTreeMap::new();
        add_leaves(lhs, factors, 1.0, &mut totals);
        add_leaves(rhs, factors, -1.0, &mut totals);
        if totals.iter().any(|(leaf, &total)| leaf.root().is_none() && total < 0.0) {
            return None;
        }
        let of_constants = totals.into_iter().filter_map(|(leaf, total)| Some((leaf.root()?, total)));
        surpluses.push((lhs.constants().next()?, of_constants.collect()));
    }
    let mut constants: BTreeMap<Symbol, u16> = basis.classes().map(|class| (class.head, 1)).collect();
    for _ in 0..MAX_RAISES {
        let before = constants.clone();
        for (head, surplus) in &surpluses {
            let margin: f64 = surplus.iter().map(|(constant, times)| times * f64::from(constants[constant])).sum();
            if margin <= 0.0 {
                let more = (surplus[head] > 0.0).then(|| (-margin / surplus[head]) as u16)?;
                constants.insert(*head, constants[head].checked_add(more)?.checked_add(1)?);
            }
        }
        if constants == before {
            return Some(Linear { function, argument, constants });
        }
    }
    None
}

/// A combinator goes before those that its rule brings in.
fn precedence(basis: &Basis) -> Vec<Symbol> {
    let mut heights: BTreeMap<Symbol, usize> = basis.rules.keys().map(|&constant| (constant, 0)).collect();
    for _ in 0..MAX_RAISES {
        for (&head, rule) in &basis.rules {
            let others = rule.rhs.constants().filter(|&constant| constant != head);
            heights.insert(head, others.map(|constant| heights[&constant] + 1).max().unwrap_or(0));
        }
    }
    let mut order: Vec<Symbol> = heights.keys().copied().filter(|&head| basis.arity(head) > Some(0)).collect();
    order.sort_by_key(|constant| Reverse(heights[constant]));
    order
}
