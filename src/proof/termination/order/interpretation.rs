//! An interpretation gives each term a vector, and each symbol an expression for each entry of it.
//!
//! *Natural* vectors hold natural numbers, and a value below 0 is cut off there. One is greater than another if its first
//! entry is, and no other entry is less. This covers linear polynomials, maxima, and matrices (Endrullis, Waldmann and
//! Zantema, 2008).
//!
//! *Arctic* vectors hold integers and minus infinity, and their first entry is a natural number. A sum has at most one
//! variable. One vector is greater than another if each entry is, or is minus infinity in both (Koprowski and Waldmann, 2008).

use super::{Comparison, Expression, Sum, missing};
use crate::error::Result;
use crate::proof::termination::{Symbols, demand};
use crate::proof::{Budget, invalid};
use crate::rewriting::{Symbol, Term};
use crate::wording::excerpt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The search stays far below it.
const MAX_DIMENSION: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Arithmetic {
    Natural,
    Arctic,
}

/// An expression for each entry.
pub type Value = Vec<Expression>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interpretation {
    pub arithmetic: Arithmetic,
    pub dimension: usize,
    /// In terms of the symbol's arguments.
    pub symbols: BTreeMap<String, Value>,
}

pub(super) struct Algebra<'a> {
    pub is_arctic: bool,
    dimension: usize,
    values: FxHashMap<Symbol, &'a Value>,
    symbols: &'a Symbols,
    budget: &'a Budget,
}

impl<'a> Algebra<'a> {
    pub fn new(interpretation: &'a Interpretation, symbols: &'a Symbols, budget: &'a Budget) -> Result<Self> {
        let (is_arctic, dimension) = (interpretation.arithmetic == Arithmetic::Arctic, interpretation.dimension);
        demand((1..=MAX_DIMENSION).contains(&dimension), "order", "the dimension must be from 1 to 100")?;
        let algebra = Self { is_arctic, dimension, values: symbols.resolve(&interpretation.symbols)?, symbols, budget };
        for (name, value) in &interpretation.symbols {
            if let Some(fault) = algebra.fault(symbols.arity(symbols.named(name)?), value) {
                return invalid("order", format!("the interpretation of {} {fault}", excerpt(name)));
            }
        }
        Ok(algebra)
    }

    fn fault(&self, arity: usize, value: &Value) -> Option<&'static str> {
        let (mut sums, mut summands) =
            (value.iter().flat_map(|entry| &entry.0), value.iter().flat_map(Expression::summands));
        let is_natural = |sum: &Sum| sum.constant >= 0 && sum.summands.iter().all(|summand| summand.entry == 1);
        if value.len() != self.dimension {
            Some("has another dimension")
        } else if !summands.all(|one| {
            (1..=arity).contains(&one.argument) && (1..=self.dimension).contains(&one.entry) && one.factor > 0
        }) {
            Some("has the factor 0, or names an argument or an entry that is not there")
        } else if !self.is_arctic {
            None
        } else if !sums.all(|sum| matches!(sum.summands[..], [] | [super::Summand { factor: 1, .. }])) {
            Some("adds variables, which an arctic one cannot")
        } else {
            (!value[0].0.iter().any(is_natural)).then_some("may have a first entry below 0")
        }
    }

    pub fn names(&self, symbol: Symbol) -> bool {
        self.values.contains_key(&symbol)
    }

    pub fn heeds(&self, symbol: Symbol, index: usize) -> bool {
        let names_it =
            |value: &&Value| value.iter().flat_map(Expression::summands).any(|one| one.argument == index + 1);
        self.values.get(&symbol).is_none_or(names_it)
    }

    /// A symbol that it does not name is in no rule, and can be given any such value.
    pub fn is_strictly_monotone(&self, symbol: Symbol, index: usize) -> bool {
        let Some(value) = self.values.get(&symbol) else { return true };
        if self.is_arctic {
            // A constant or another argument could hide the fall.
            let mut sums = value.iter().flat_map(|entry| &entry.0);
            return sums.all(|sum| sum.summands.iter().any(|one| one.argument == index + 1));
        }
        let is_first_entry = |one: &super::Summand| (one.argument, one.entry) == (index + 1, 1);
        matches!(&value[0].0[..], [sum] if sum.constant >= 0 && sum.summands.iter().any(is_first_entry))
    }

    pub fn value(&self, term: &Term) -> Result<Value> {
        let (symbol, args) = match term {
            Term::Var(variable) => {
                return Ok((1..=self.dimension)
                    .map(|entry| Expression(vec![Sum::variable(variable + 1, entry)]))
                    .collect());
            }
            Term::App(symbol, args) => (*symbol, args),
        };
        let Some(own) = self.values.get(&symbol) else { return missing(self.symbols, symbol, "interpretation") };
        let value = |(index, arg)| if self.heeds(symbol, index) { self.value(arg) } else { Ok(Value::new()) };
        let arguments = args.iter().enumerate().map(value).collect::<Result<Vec<_>>>()?;
        own.iter().map(|entry| self.substitute(entry, &arguments)).collect()
    }

    /// A sum of maxima is the maximum of the sums with one choice from each.
    fn substitute(&self, expression: &Expression, arguments: &[Value]) -> Result<Expression> {
        let mut result = Expression::default();
        for sum in &expression.0 {
            let mut partial = Expression(vec![Sum::constant(sum.constant)]);
            for summand in &sum.summands {
                for before in std::mem::take(&mut partial).0 {
                    for choice in &arguments[summand.argument - 1][summand.entry - 1].0 {
                        let mut longer = before.clone();
                        longer.add(summand.factor, choice)?;
                        partial.include(longer, self.is_arctic, self.budget)?;
                    }
                }
            }
            partial.0.into_iter().try_for_each(|sum| result.include(sum, self.is_arctic, self.budget))?;
        }
        if !self.is_arctic {
            result.include(Sum::constant(0), false, self.budget)?;
        }
        Ok(result)
    }

    pub fn compare(&self, left: &Value, right: &Value) -> Result<Comparison> {
        left.iter().zip(right).try_for_each(|(left, right)| self.budget.spend(left.0.len() * right.0.len()))?;
        let covers = |(left, right): (&Expression, &Expression), is_strict| {
            right.0.iter().all(|small| left.0.iter().any(|large| large.covers(small, is_strict, self.is_arctic)))
        };
        let strict_entries = if self.is_arctic { self.dimension } else { 1 };
        Ok(if !left.iter().zip(right).all(|entries| covers(entries, false)) {
            Comparison::Unknown
        } else if left.iter().zip(right).take(strict_entries).all(|entries| covers(entries, true)) {
            Comparison::Greater
        } else {
            Comparison::AtLeast
        })
    }
}
