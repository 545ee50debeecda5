//! The weighted path order (Yamada, Kusakari and Sakabe, 2015). With no interpretation it is the lexicographic path order.
//!
//! Terms are compared by their values first. Where these may be the same, s is greater than t if an argument in the status
//! of s is at least t. Or s is greater than each argument in the status of t, and has the higher root, or an equal root and
//! lexicographically greater arguments.

use super::{Comparison, Scale, Value, missing};
use crate::error::Result;
use crate::proof::invalid;
use crate::proof::termination::demand;
use crate::rewriting::{Symbol, Term};
use crate::wording::excerpt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Precedence {
    pub level: usize,
    /// The arguments that are compared, in that order.
    pub status: Vec<usize>,
}

impl Scale<'_> {
    /// A term must be worth at least each argument in its status. Otherwise `[a] = 1` and `[f] = 0` would orient `a -> f(a)`.
    pub(super) fn demand_simple(&self) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        demand(
            self.algebra.as_ref().is_none_or(|algebra| !algebra.is_arctic),
            "order",
            "a path order takes no arctic weights",
        )?;
        // Its values could decide a comparison, with no status to say what they must heed.
        let is_interpreted = |symbol| self.algebra.as_ref().is_some_and(|algebra| algebra.names(symbol));
        if let Some(symbol) =
            self.symbols.signature.symbols().find(|one| is_interpreted(*one) && !path.contains_key(one))
        {
            return missing(self.symbols, symbol, "precedence");
        }
        for (symbol, Precedence { status, .. }) in
            self.symbols.signature.symbols().filter_map(|symbol| Some((symbol, *path.get(&symbol)?)))
        {
            demand(BTreeSet::from_iter(status).len() == status.len(), "order", "a status repeats an argument")?;
            let whole = self.value(&Term::App(symbol, (0..self.symbols.arity(symbol)).map(Term::Var).collect()))?;
            for &number in status {
                let part = self.value(&Term::Var(self.symbols.argument(symbol, number)?))?;
                if self.compare_values(&whole, &part)? == Comparison::Unknown {
                    let name = excerpt(self.symbols.name(symbol));
                    return invalid("order", format!("{name} may be worth less than its argument {number}"));
                }
            }
        }
        Ok(())
    }
}

/// It knows the subterms of one rule by their addresses.
pub(super) struct Comparer<'a> {
    scale: &'a Scale<'a>,
    path: &'a FxHashMap<Symbol, &'a Precedence>,
    values: FxHashMap<*const Term, Option<Value>>,
    known: FxHashMap<[*const Term; 2], Comparison>,
}

impl<'a> Comparer<'a> {
    pub fn new(scale: &'a Scale, path: &'a FxHashMap<Symbol, &'a Precedence>) -> Self {
        Self { scale, path, values: FxHashMap::default(), known: FxHashMap::default() }
    }

    /// The level of the root, and the arguments in its status. `None` for a variable.
    fn open(&self, term: &'a Term) -> Result<Option<(usize, Vec<&'a Term>)>> {
        let Term::App(symbol, args) = term else { return Ok(None) };
        let Some(own) = self.path.get(symbol) else { return missing(self.scale.symbols, *symbol, "precedence") };
        Ok(Some((own.level, own.status.iter().map(|number| &args[number - 1]).collect())))
    }

    pub fn compare(&mut self, left: &'a Term, right: &'a Term) -> Result<Comparison> {
        self.scale.budget.spend(4)?;
        let key: [*const Term; 2] = [left, right];
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        for (term, address) in [left, right].into_iter().zip(key) {
            if !self.values.contains_key(&address) {
                self.values.insert(address, self.scale.value(term)?);
            }
        }
        let comparison = match self.scale.compare_values(&self.values[&key[0]], &self.values[&key[1]])? {
            Comparison::AtLeast => self.by_path(left, right)?,
            decided => decided,
        };
        self.known.insert(key, comparison);
        Ok(comparison)
    }

    fn by_path(&mut self, left: &'a Term, right: &'a Term) -> Result<Comparison> {
        let Some((level, larger)) = self.open(left)? else {
            let is_least = self.open(right)?.is_some_and(|(level, parts)| level == 0 && parts.is_empty());
            return Ok(if left == right || is_least { Comparison::AtLeast } else { Comparison::Unknown });
        };
        for &part in &larger {
            if self.compare(part, right)? != Comparison::Unknown {
                return Ok(Comparison::Greater);
            }
        }
        let Some((other_level, smaller)) = self.open(right)?.filter(|&(other, _)| other <= level) else {
            return Ok(Comparison::Unknown);
        };
        for &part in &smaller {
            if self.compare(left, part)? != Comparison::Greater {
                return Ok(Comparison::Unknown);
            }
        }
        if level > other_level {
            return Ok(Comparison::Greater);
        }
        for (&large, &small) in larger.iter().zip(&smaller) {
            match self.compare(large, small)? {
                Comparison::AtLeast => {}
                decided => return Ok(decided),
            }
        }
        Ok(match larger.len().cmp(&smaller.len()) {
            std::cmp::Ordering::Greater => Comparison::Greater,
            std::cmp::Ordering::Equal => Comparison::AtLeast,
            std::cmp::Ordering::Less => Comparison::Unknown,
        })
    }
}
