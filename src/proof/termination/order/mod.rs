//! Well-founded orders on terms: an interpretation, a path order, or both as a weighted path order. Each is weakly monotone,
//! and holds for all instances of the terms that it compares.

mod expression;
mod interpretation;
mod path;
mod spelling;

pub use expression::{Expression, Sum, Summand};
pub use interpretation::{Arithmetic, Interpretation, Value};
pub use path::Precedence;

use super::{Symbols, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::{Frozen, Symbol, Term};
use crate::wording::excerpt;
use interpretation::Algebra;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Order {
    /// Each of these symbols is first replaced by this argument.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub collapsed: BTreeMap<String, usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interpretation: Option<Interpretation>,
    /// It decides where the interpretation is the same, or where there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<BTreeMap<String, Precedence>>,
}

/// What is known of a left side against a right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Comparison {
    Unknown,
    AtLeast,
    Greater,
}

/// An order that is well formed for the symbols of a problem.
pub struct Scale<'a> {
    symbols: &'a Symbols,
    budget: &'a Budget,
    collapsed: FxHashMap<Symbol, usize>,
    algebra: Option<Algebra<'a>>,
    path: Option<FxHashMap<Symbol, &'a Precedence>>,
}

impl Order {
    pub fn scale<'a>(&'a self, symbols: &'a Symbols, budget: &'a Budget) -> Result<Scale<'a>> {
        demand(
            self.interpretation.is_some() || self.path.is_some(),
            "order",
            "it has no interpretation and no precedence",
        )?;
        let collapsed = symbols.resolve(&self.collapsed)?.into_iter();
        let scale = Scale {
            symbols,
            budget,
            collapsed: collapsed
                .map(|(symbol, &number)| Ok((symbol, symbols.argument(symbol, number)?)))
                .collect::<Result<_>>()?,
            algebra: self.interpretation.as_ref().map(|own| Algebra::new(own, symbols, budget)).transpose()?,
            path: self.path.as_ref().map(|path| symbols.resolve(path)).transpose()?,
        };
        scale.demand_simple()?;
        Ok(scale)
    }
}

impl Scale<'_> {
    /// Whether a change in this argument, counted from 0, can show. It is so for a symbol that the order does not name.
    pub fn heeds(&self, symbol: Symbol, index: usize) -> bool {
        if let Some(&kept) = self.collapsed.get(&symbol) {
            return index == kept;
        }
        let in_status =
            |path: &FxHashMap<_, &Precedence>| path.get(&symbol).is_none_or(|own| own.status.contains(&(index + 1)));
        self.algebra.as_ref().is_some_and(|algebra| algebra.heeds(symbol, index))
            || self.path.as_ref().is_some_and(in_status)
    }

    /// A fall in any argument that is not frozen must be a fall of the whole term.
    pub(super) fn demand_monotone(&self, frozen: &Frozen) -> Result<()> {
        demand(self.collapsed.is_empty(), "order", "it collapses a symbol, so it removes only pairs")?;
        for symbol in self.symbols.signature.symbols() {
            for index in (0..self.symbols.arity(symbol)).filter(|&index| !frozen.contains(&(symbol, index))) {
                let is_monotone = match (&self.path, &self.algebra) {
                    (Some(path), _) => path.get(&symbol).is_none_or(|own| own.status.contains(&(index + 1))),
                    (None, algebra) => {
                        algebra.as_ref().is_some_and(|algebra| algebra.is_strictly_monotone(symbol, index))
                    }
                };
                if !is_monotone {
                    let name = excerpt(self.symbols.name(symbol));
                    return invalid(
                        "order",
                        format!("it is not strictly monotone in argument {} of {name}", index + 1),
                    );
                }
            }
        }
        Ok(())
    }

    /// The term without its collapsed symbols.
    pub fn filtered(&self, term: &Term) -> Term {
        let Term::App(symbol, args) = term else { return term.clone() };
        match self.collapsed.get(symbol) {
            Some(&kept) => self.filtered(&args[kept]),
            None => Term::App(*symbol, args.iter().map(|arg| self.filtered(arg)).collect()),
        }
    }

    /// What the interpretation makes of a filtered term. Its summands name the term's variables, from 1.
    pub fn value(&self, term: &Term) -> Result<Option<Value>> {
        self.algebra.as_ref().map(|algebra| algebra.value(term)).transpose()
    }

    pub fn compare(&self, left: &Term, right: &Term) -> Result<Comparison> {
        if self.path.is_some() || !self.collapsed.is_empty() {
            self.budget.spend(left.size() + right.size())?;
        }
        let filtered = (!self.collapsed.is_empty()).then(|| [left, right].map(|side| self.filtered(side)));
        let [left, right] = filtered.as_ref().map_or([left, right], <[_; 2]>::each_ref);
        match &self.path {
            Some(path) => path::Comparer::new(self, path).compare(left, right),
            None => self.compare_values(&self.value(left)?, &self.value(right)?),
        }
    }

    /// With no interpretation, all terms have the same value.
    fn compare_values(&self, left: &Option<Value>, right: &Option<Value>) -> Result<Comparison> {
        match (&self.algebra, left, right) {
            (Some(algebra), Some(left), Some(right)) => algebra.compare(left, right),
            _ => Ok(Comparison::AtLeast),
        }
    }
}

fn missing<T>(symbols: &Symbols, symbol: Symbol, what: &str) -> Result<T> {
    invalid("order", format!("{} has no {what}", excerpt(symbols.name(symbol))))
}
