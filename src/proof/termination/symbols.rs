//! The symbols of a problem: those of the system, and those that processors have added.

use crate::error::Result;
use crate::proof::invalid;
use crate::rewriting::{Signature, Symbol, System};
use crate::wording::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It goes by its name alone.
    Plain,
    /// The root of a dependency pair.
    Marked(Symbol),
    /// With the values of its arguments in a model.
    Labelled(Symbol, Vec<usize>),
}

#[derive(Clone)]
pub struct Symbols {
    pub signature: Signature,
    origins: Vec<Origin>,
    /// No new symbol takes one of these names.
    variables: Arc<FxHashSet<String>>,
}

impl Symbols {
    pub fn of(system: &System) -> Self {
        let variables = system.rules.iter().flat_map(|rule| rule.variables.iter().cloned()).collect();
        let origins = vec![Origin::Plain; system.signature.count()];
        Self { signature: system.signature.clone(), origins, variables: Arc::new(variables) }
    }

    /// A new symbol, with primes after the name if it is taken.
    pub fn add(&mut self, mut name: String, arity: usize, origin: Origin) -> Symbol {
        while self.signature.find(&name).is_some() || self.variables.contains(&name) {
            name.push('\'');
        }
        self.origins.push(origin);
        self.signature.declare(&name, arity)
    }

    pub fn origin(&self, symbol: Symbol) -> &Origin {
        &self.origins[symbol.index()]
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.signature.name(symbol)
    }

    pub fn arity(&self, symbol: Symbol) -> usize {
        self.signature.arity(symbol)
    }

    pub fn named(&self, name: &str) -> Result<Symbol> {
        self.signature.find(name).map_or_else(|| invalid("symbols", format!("there is no {}", excerpt(name))), Ok)
    }

    /// A step's table, by symbol in place of name.
    pub fn resolve<'a, T>(&self, table: &'a BTreeMap<String, T>) -> Result<FxHashMap<Symbol, &'a T>> {
        table.iter().map(|(name, entry)| Ok((self.named(name)?, entry))).collect()
    }

    /// Counted from 0, for a number that counts from 1.
    pub fn argument(&self, symbol: Symbol, number: usize) -> Result<usize> {
        if (1..=self.arity(symbol)).contains(&number) {
            return Ok(number - 1);
        }
        invalid("symbols", format!("{} has no argument {number}", excerpt(self.name(symbol))))
    }
}
