//! A linear interpretation in which the roots of pairs may have negative numbers.

use super::{Calculus, NAME, Sides};
use crate::error::{Error, Result};
use crate::proof::termination::{Problem, demand};
use crate::proof::{Budget, invalid};
use crate::rewriting::{Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What is asked of the measure, for two sides `s` and `t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Demand {
    /// `s >= t`
    Weak,
    /// `s > t`
    Strict,
    /// `s >= c`, for one number `c` that is small enough for all cases.
    Bounded,
}

/// The sides of `claim` must meet a demand if those of `given` do, for all natural values of the variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inequality {
    pub given: Option<Sides>,
    pub claim: Sides,
}

impl Demand {
    /// The terms of `s - t`, or of `s` alone, with their signs.
    pub fn summands(self, [left, right]: &Sides, sign: i32) -> Vec<(&Term, i32)> {
        if self == Self::Bounded { vec![(left, sign)] } else { vec![(left, sign), (right, -sign)] }
    }

    /// For that sum.
    pub fn least_constant(self) -> Option<i32> {
        (self != Self::Bounded).then_some((self == Self::Strict).into())
    }
}

impl Inequality {
    pub(super) fn size(&self) -> usize {
        self.given.iter().flatten().chain(&self.claim).map(Term::size).sum()
    }
}

/// The factor of each variable, and at `None` the constant.
type Sum = FxHashMap<Option<usize>, i128>;

pub struct Measure<'a> {
    numbers: FxHashMap<Symbol, &'a Vec<i32>>,
    budget: &'a Budget,
}

impl<'a> Measure<'a> {
    pub fn new(problem: &Problem, table: &'a BTreeMap<String, Vec<i32>>, budget: &'a Budget) -> Result<Self> {
        let numbers = problem.symbols.resolve(table)?;
        let fits = numbers.iter().all(|(&symbol, numbers)| numbers.len() == problem.symbols.arity(symbol) + 1);
        demand(fits, NAME, "a symbol needs a constant, and a factor for each argument")?;
        let of_pairs = problem.needs_pairs(NAME)?.iter().flat_map(|pair| pair.lhs.args().iter().chain(pair.rhs.args()));
        let measure = Self { numbers, budget };
        for part in
            problem.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]).chain(of_pairs).flat_map(Term::subterms)
        {
            budget.spend(1)?;
            let is_natural = measure.of(part).iter().all(|&number| number >= 0);
            demand(is_natural, NAME, "only the roots of pairs may have negative numbers")?;
        }
        Ok(measure)
    }

    /// The numbers of its root.
    fn of(&self, term: &Term) -> &'a [i32] {
        term.root().and_then(|root| self.numbers.get(&root)).map_or(&[], |numbers| numbers)
    }

    fn add(&self, term: &Term, factor: i128, sum: &mut Sum) -> Result<()> {
        self.budget.spend(4)?;
        let overflow = || Error::input("too large to check: a number of a measure needs more than 127 bits");
        let times = |number: i32| factor.checked_mul(number.into()).ok_or_else(overflow);
        let (key, own) = match term {
            Term::Var(variable) => (Some(*variable), factor),
            Term::App(..) => (None, times(self.of(term).first().copied().unwrap_or(0))?),
        };
        let entry = sum.entry(key).or_default();
        *entry = entry.checked_add(own).ok_or_else(overflow)?;
        let mut parts = term.args().iter().zip(self.of(term).iter().skip(1));
        parts.try_for_each(|(arg, &number)| self.add(arg, times(number)?, sum))
    }

    /// The least value of a sum of terms with signs, if it has one.
    pub fn least(&self, summands: &[(&Term, i32)]) -> Result<Option<i128>> {
        let mut sum = Sum::default();
        summands.iter().try_for_each(|&(term, sign)| self.add(term, sign.into(), &mut sum))?;
        let constant = sum.remove(&None).unwrap_or(0);
        Ok(sum.values().all(|&factor| factor >= 0).then_some(constant))
    }

    /// Outright, or by at least as much as the given sides.
    pub fn meets(&self, demand: Demand, inequality: &Inequality) -> Result<bool> {
        let mut summands = demand.summands(&inequality.claim, 1);
        let is_enough = |least: i128| demand.least_constant().is_none_or(|needed| least >= needed.into());
        if self.least(&summands)?.is_some_and(is_enough) {
            return Ok(true);
        }
        let Some(given) = &inequality.given else { return Ok(false) };
        summands.extend(demand.summands(given, -1));
        Ok(self.least(&summands)?.is_some_and(|least| least >= 0))
    }

    /// Rewriting between two pairs must not raise the measure. So the rules that an argument with a positive factor may
    /// call must not raise its value, and with a negative factor they must not lower it.
    pub(super) fn check_usable_rules(&self, problem: &Problem, calculus: &Calculus) -> Result<()> {
        let mut pending: Vec<(&Term, i32)> = problem.needs_pairs(NAME)?.iter().map(|pair| (&pair.rhs, 1)).collect();
        let mut seen = FxHashSet::default();
        while let Some((term, sign)) = pending.pop() {
            self.budget.spend(1)?;
            let parts = term.args().iter().zip(self.of(term).iter().skip(1)).filter(|(_, factor)| **factor != 0);
            pending.extend(parts.map(|(arg, factor)| (arg, sign * factor.signum())));
            if !seen.insert((term.root(), sign)) {
                continue;
            }
            for rule in calculus.rules_of(term) {
                if self.least(&[(&rule.lhs, sign), (&rule.rhs, -sign)])?.is_none_or(|least| least < 0) {
                    return invalid(NAME, format!("the usable rule {} may raise the measure", rule.number));
                }
                pending.push((&rule.rhs, sign));
            }
        }
        Ok(())
    }
}
