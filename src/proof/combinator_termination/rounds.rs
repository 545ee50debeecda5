//! Rounds. Each gives a measure that no remaining call raises, and removes calls at which it falls.

use super::Budget;
use super::basis::{Basis, Call};
use super::cases::Case;
use super::weights::{Arithmetic, LinearForm, Scales, Weights, is_at_most};
use crate::error::Result;
use crate::proof::invalid;
use crate::rewriting::{Rule, Symbol, System, Term};
use num_bigint::BigInt;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Round {
    /// The measure is the size of the function. At these calls it is a proper part of the one before.
    Subterm(Vec<Call>),
    /// The measure is the rank.
    Weights(Weights, Vec<Call>),
    /// Each case falls as a whole, so all calls go.
    Linear(Linear),
    /// The same in the lexicographic path order. Application is above these constants, of which the first is greatest.
    PathOrder(Vec<Symbol>),
}

impl Round {
    /// The calls that it names.
    pub fn removed(&self) -> &[Call] {
        match self {
            Self::Subterm(calls) | Self::Weights(_, calls) => calls,
            Self::Linear(_) | Self::PathOrder(_) => &[],
        }
    }
}

/// `[a b] = function · [a] + argument · [b]`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linear {
    pub function: u16,
    pub argument: u16,
    /// Any other constant counts 0.
    pub constants: BTreeMap<Symbol, u16>,
}

/// The cases must have been checked.
pub struct Rounds<'a> {
    pub system: &'a System,
    pub basis: &'a Basis,
    pub cases: &'a [Case],
    pub budget: &'a Budget,
}

type Calls<'a> = BTreeSet<(usize, &'a Term)>;

impl<'a> Rounds<'a> {
    /// By number. A definition is left out, since no case calls it.
    fn rules(&self) -> impl Iterator<Item = (usize, &'a Rule)> {
        self.cases.iter().map(|case| &case.rule).enumerate().filter(|(_, rule)| !rule.lhs.args().is_empty())
    }

    fn text(&self, (case, term): (usize, &Term)) -> String {
        format!("the call {} of case {}", self.system.term_text(term, &self.cases[case].rule.variables), case + 1)
    }

    pub fn check(&self, rounds: &[Round]) -> Result<()> {
        let mut calls = Calls::new();
        for (case, rule) in self.rules() {
            self.budget.spend(rule.rhs.size() * rule.rhs.depth() / 8)?;
            calls.extend(self.basis.calls(&rule.rhs).map(|term| (case, term)));
        }
        for (round, number) in rounds.iter().zip(1..) {
            if let Some(fault) = self.remove(round, &mut calls)? {
                return invalid(&format!("round {number}"), fault);
            }
        }
        calls.first().map_or(Ok(()), |&call| invalid("rounds", format!("none removes {}", self.text(call))))
    }

    /// Returns what is wrong with the round.
    fn remove(&self, round: &Round, calls: &mut Calls<'a>) -> Result<Option<String>> {
        match round {
            Round::Subterm(removed) => self.remove_calls(removed, calls, |rule, call, must_fall| {
                self.budget.spend(rule.lhs.size() * call.size())?;
                let mut parts = rule.lhs.args()[0].subterms().skip(usize::from(must_fall));
                Ok(parts.any(|part| *part == call.args()[0]))
            }),
            Round::Weights(weights, removed) => self.by_weights(weights, removed, calls),
            Round::Linear(Linear { function: 0, .. } | Linear { argument: 0, .. }) => Ok(Some("a factor is 0".into())),
            Round::Linear(linear) => self.remove_all(calls, |rule| {
                self.budget.spend((rule.lhs.size() + rule.rhs.size()) * (1 + rule.rhs.depth() / 4))?;
                Ok(Arithmetic::Sum.is_less(&linear.form(rule, &rule.rhs), &linear.form(rule, &rule.lhs)))
            }),
            Round::PathOrder(precedence) => {
                self.remove_all(calls, |rule| self.is_above(precedence, &rule.lhs, &rule.rhs))
            }
        }
    }

    /// `holds` says whether the measure falls at a call, or with `false` whether it does not rise.
    fn remove_calls(
        &self,
        removed: &[Call],
        calls: &mut Calls<'a>,
        holds: impl Fn(&Rule, &Term, bool) -> Result<bool>,
    ) -> Result<Option<String>> {
        let removed: Calls = removed.iter().map(|call| (call.case, &call.term)).collect();
        if !removed.is_subset(calls) {
            return Ok(Some("it removes a term that is none of the remaining calls".into()));
        }
        for &call @ (case, term) in calls.iter() {
            let must_fall = removed.contains(&call);
            if !holds(&self.cases[case].rule, term, must_fall)? {
                let fault = if must_fall { "need not fall" } else { "may rise" };
                return Ok(Some(format!("the measure {fault} at {}", self.text(call))));
            }
        }
        calls.retain(|call| !removed.contains(call));
        Ok(None)
    }

    fn remove_all(&self, calls: &mut Calls, falls: impl Fn(&Rule) -> Result<bool>) -> Result<Option<String>> {
        for (case, rule) in self.rules() {
            if !falls(rule)? {
                return Ok(Some(format!("the measure need not fall in case {}", case + 1)));
            }
        }
        calls.clear();
        Ok(None)
    }

    fn by_weights(&self, weights: &Weights, removed: &[Call], calls: &mut Calls<'a>) -> Result<Option<String>> {
        weights.check_shape(self.basis)?;
        let scales =
            |rule: &Rule| Scales { weights, basis: self.basis, variables: rule.variables.len(), budget: self.budget };
        for (case, rule) in self.rules() {
            if let Some(class) = scales(rule).broken_promise(&rule.lhs, &rule.rhs)? {
                let class = self.system.term_text_with(&self.basis.pattern(class, 0), |_| "_".into());
                return Ok(Some(format!("case {} may return {class} beyond its bound", case + 1)));
            }
        }
        self.remove_calls(removed, calls, |rule, call, must_fall| {
            let ranks = scales(rule).rank(call)?.zip(scales(rule).rank(&rule.lhs)?);
            Ok(ranks.is_some_and(|(after, before)| match must_fall {
                true => weights.arithmetic.is_less(&after, &before),
                false => is_at_most(&after, &before),
            }))
        })
    }

    /// In Löchner's form (*Things to Know when Implementing LPO*, 2006), which is not exponential.
    fn is_above(&self, precedence: &[Symbol], large: &Term, small: &Term) -> Result<bool> {
        self.budget.spend(large.size())?;
        let above = |large, small| self.is_above(precedence, large, small);
        let place = |constant: &Term| precedence.iter().position(|&symbol| Some(symbol) == constant.root());
        Ok(match (large.args(), small, small.args()) {
            ([], ..) => {
                place(large).zip(place(small)).is_some_and(|(own, other)| own < other) && small.args().is_empty()
            }
            (_, Term::Var(_), _) => large.subterms().any(|part| part == small),
            ([function, argument], _, [first, second]) if function == first => above(argument, second)?,
            ([function, _], _, [first, second]) if above(function, first)? => above(large, second)?,
            ([_, argument], _, [_, _]) => argument == small || above(argument, small)?,
            _ => true,
        })
    }
}

impl Linear {
    /// The value of a side of the rule: a constant, and a coefficient for each variable.
    pub fn form(&self, rule: &Rule, side: &Term) -> LinearForm {
        let mut totals = vec![BigInt::ZERO; 1 + rule.variables.len()];
        let mut pending = vec![(side, BigInt::from(1))];
        while let Some((term, factor)) = pending.pop() {
            match (term, term.args()) {
                (_, [function, argument]) => {
                    pending.extend([(function, &factor * self.function), (argument, factor * self.argument)]);
                }
                (Term::Var(variable), _) => totals[1 + variable] += factor,
                (Term::App(constant, _), _) => totals[0] += factor * self.constants.get(constant).unwrap_or(&0),
            }
        }
        totals.into_iter().map(|total| Some(total).filter(|total| *total != BigInt::ZERO)).collect()
    }
}
