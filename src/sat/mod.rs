//! Literals, clauses, and the solvers that take them.

pub mod dimacs;
#[cfg_attr(not(feature = "embedded"), path = "not_embedded.rs")]
pub mod embedded;
pub mod incremental;
pub mod output;
pub mod process;
pub mod proof_checker;
pub mod proof_file;
pub mod solver;

use crate::error::{Error, Result};

/// A literal as in DIMACS. It is wide because the lazy search names variables of formulas that
/// are far too large to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lit(pub i64);

impl Lit {
    pub fn variable(self) -> u64 {
        self.0.unsigned_abs()
    }

    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    pub fn with_sign(self, positive: bool) -> Self {
        if positive { self } else { !self }
    }
}

impl std::ops::Not for Lit {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

/// Where an encoder puts its clauses: a file, a counter, a solver, or a model to test.
pub trait ClauseOutput {
    fn add(&mut self, clause: &[Lit]);

    /// Whether further clauses are wasted, after an error or a signal.
    fn is_closed(&self) -> bool {
        false
    }

    /// An output that only counts lets the encoder multiply instead of repeating itself.
    fn tally(&mut self) -> Option<&mut u128> {
        None
    }
}

#[derive(Default)]
pub struct Counter(pub u128);

impl ClauseOutput for Counter {
    fn add(&mut self, _clause: &[Lit]) {
        self.0 = self.0.saturating_add(1);
    }

    fn tally(&mut self) -> Option<&mut u128> {
        Some(&mut self.0)
    }
}

/// A solver's assignment. It may leave variables out.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Model {
    values: Vec<Option<bool>>,
}

impl Model {
    /// Returns false if the model already says the opposite.
    pub fn assign(&mut self, literal: Lit) -> bool {
        let variable = literal.variable() as usize;
        self.values.resize(self.values.len().max(variable + 1), None);
        *self.values[variable].get_or_insert(literal.is_positive()) == literal.is_positive()
    }

    pub fn value(&self, literal: Lit) -> Option<bool> {
        let value = self.values.get(literal.variable() as usize).copied().flatten();
        value.map(|value| value == literal.is_positive())
    }

    /// Against every clause that `emit` gives. Variables that the model leaves out offend none.
    pub fn test(&self, emit: impl FnOnce(&mut dyn ClauseOutput)) -> Result<()> {
        let mut test = ModelTest { model: self, seen: 0, falsified: None };
        emit(&mut test);
        let refusal = |number| format!("the model is from another formula: it makes clause {number} of this one false");
        test.falsified.map_or(Ok(()), |number| Err(Error::Invalid(refusal(number))))
    }
}

struct ModelTest<'a> {
    model: &'a Model,
    seen: u64,
    falsified: Option<u64>,
}

impl ClauseOutput for ModelTest<'_> {
    fn add(&mut self, clause: &[Lit]) {
        self.seen += 1;
        if clause.iter().all(|&literal| self.model.value(literal) == Some(false)) {
            self.falsified.get_or_insert(self.seen);
        }
    }

    fn is_closed(&self) -> bool {
        self.falsified.is_some()
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Answer<M = Model> {
    Satisfiable(M),
    Unsatisfiable,
    Unknown,
}

impl<M> Answer<M> {
    pub fn map<T>(self, convert: impl FnOnce(M) -> T) -> Answer<T> {
        match self {
            Self::Satisfiable(model) => Answer::Satisfiable(convert(model)),
            Self::Unsatisfiable => Answer::Unsatisfiable,
            Self::Unknown => Answer::Unknown,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub variables: u64,
    pub clauses: u64,
}
