//! Settles most terms of a survey by leaves without building them.
//!
//! A term is a function and an argument with fewer leaves, whose normal forms are in a table. If the function still waits,
//! the normal form is the two together. Otherwise a few innermost steps mostly give it.

use super::terms::{AllTerms, Halves};
use crate::rewriting::{Combinators, Spine, Symbol, Term};

/// Steps for one application. Nearly all terms that halt need fewer, and each endless one wastes them.
const FUEL: u32 = 300;
/// For the tables. Larger terms are evaluated from their halves, which gives the same answers more slowly.
const MAX_BYTES: u64 = 32 << 20;
/// They get at most this part of a limit on memory.
const MEMORY_DIVISOR: u64 = 16;
/// A term in a table takes about so much, with its share of the values.
const BYTES_PER_TERM: u64 = 64;

/// A normal form, by its place among the values.
type Id = u32;
const UNSETTLED: Id = Id::MAX;

#[derive(Clone, Copy)]
struct Value {
    /// It saturates.
    leaves: u64,
    function: Id,
    argument: Id,
    head: Symbol,
    /// Arguments until it is a redex. It stays 0 where the head has no rule.
    missing: u32,
}

/// The same for all threads.
pub struct Tables {
    values: Vec<Value>,
    /// By symbol. A definition's is that of its right side.
    constants: Vec<Id>,
    /// By leaves, less one, and by number.
    terms: Vec<Vec<Id>>,
}

pub struct Quick<'a> {
    combinators: &'a Combinators,
    all_terms: &'a AllTerms,
    tables: &'a Tables,
    /// They follow those of the tables.
    values: Vec<Value>,
    /// The arguments of the redexes under way.
    bindings: Vec<Id>,
    fuel: u32,
}

impl Tables {
    pub fn new(combinators: &Combinators, all_terms: &AllTerms, memory: Option<u64>) -> Self {
        let max_bytes = memory.map_or(MAX_BYTES, |limit| MAX_BYTES.min(limit / MEMORY_DIVISOR));
        let mut tables = Self { values: Vec::new(), constants: Vec::new(), terms: Vec::new() };
        for &head in all_terms.constants() {
            tables.constants.resize(tables.constants.len().max(head.index() + 1), UNSETTLED);
            if combinators.spine(head) != Spine::Active {
                tables.constants[head.index()] = tables.values.len() as Id;
                let missing = combinators.arity(head).unwrap_or(0) as u32;
                tables.values.push(Value { leaves: 1, function: UNSETTLED, argument: UNSETTLED, head, missing });
            }
        }
        let mut tabled = 0;
        for leaves in 1..all_terms.leaves() {
            tabled += all_terms.count_with(leaves);
            if tabled.saturating_mul(BYTES_PER_TERM) > max_bytes {
                break;
            }
            let mut quick = Quick::new(combinators, all_terms, &tables);
            let settle = |number| {
                let kept = quick.values.len();
                let value = quick.term(leaves, number);
                // What has been made after the value is no part of it.
                quick
                    .values
                    .truncate(kept.max(value.map_or(0, |id| (id as usize + 1).saturating_sub(tables.values.len()))));
                ((size_of_val(&quick.values[..]) as u64) < max_bytes).then_some(value.unwrap_or(UNSETTLED))
            };
            let Some(terms) = (0..all_terms.count_with(leaves)).map(settle).collect() else { break };
            let values = quick.values;
            tables.values.extend(values);
            tables.terms.push(terms);
        }
        tables
    }
}

impl<'a> Quick<'a> {
    pub fn new(combinators: &'a Combinators, all_terms: &'a AllTerms, tables: &'a Tables) -> Self {
        Self { combinators, all_terms, tables, values: Vec::new(), bindings: Vec::new(), fuel: 0 }
    }

    /// Of the normal form of the survey's term with this number, if that comes quickly.
    pub fn leaves(&mut self, number: u64) -> Option<u64> {
        self.values.clear();
        let id = self.term(self.all_terms.leaves(), number)?;
        Some(self.value(id).leaves).filter(|&leaves| leaves < u64::MAX)
    }

    /// Whether the closed term's innermost evaluation ends quickly.
    pub fn halts(&mut self, term: &Term) -> bool {
        self.values.clear();
        self.refuel();
        self.evaluate(term, 0).is_some()
    }

    fn refuel(&mut self) {
        self.bindings.clear();
        self.fuel = FUEL;
    }

    fn value(&self, id: Id) -> Value {
        self.tables
            .values
            .get(id as usize)
            .copied()
            .unwrap_or_else(|| self.values[id as usize - self.tables.values.len()])
    }

    fn term(&mut self, leaves: usize, number: u64) -> Option<Id> {
        if let Some(terms) = self.tables.terms.get(leaves - 1) {
            return Some(terms[number as usize]).filter(|&id| id != UNSETTLED);
        }
        let Some(Halves { function, argument }) = self.all_terms.halves(leaves, number) else {
            self.refuel();
            return self.constant(self.all_terms.constants()[number as usize]);
        };
        let (function, argument) = (self.term(function.0, function.1)?, self.term(argument.0, argument.1)?);
        self.refuel();
        self.apply(function, argument)
    }

    fn constant(&mut self, constant: Symbol) -> Option<Id> {
        Some(self.tables.constants[constant.index()]).filter(|&id| id != UNSETTLED).or_else(|| {
            self.fuel = self.fuel.checked_sub(1)?;
            self.evaluate(&self.combinators.rule(constant).rhs, 0)
        })
    }

    fn apply(&mut self, function: Id, argument: Id) -> Option<Id> {
        let Value { leaves, head, missing, .. } = self.value(function);
        if missing != 1 {
            let leaves = leaves.saturating_add(self.value(argument).leaves);
            self.values.push(Value { leaves, function, argument, head, missing: missing.saturating_sub(1) });
            return Some((self.tables.values.len() + self.values.len() - 1) as Id);
        }
        self.fuel = self.fuel.checked_sub(1)?;
        let (below, mut spine) = (self.bindings.len(), self.value(function));
        self.bindings.push(argument);
        while spine.function != UNSETTLED {
            self.bindings.push(spine.argument);
            spine = self.value(spine.function);
        }
        let result = self.evaluate(&self.combinators.rule(head).rhs, self.bindings.len());
        self.bindings.truncate(below);
        result
    }

    /// The first variable's value is just below `top` in the bindings.
    fn evaluate(&mut self, term: &Term, top: usize) -> Option<Id> {
        match term {
            Term::Var(variable) => Some(self.bindings[top - 1 - variable]),
            Term::App(constant, parts) if parts.is_empty() => self.constant(*constant),
            Term::App(_, parts) => {
                let (function, argument) = (self.evaluate(&parts[0], top)?, self.evaluate(&parts[1], top)?);
                self.apply(function, argument)
            }
        }
    }
}
