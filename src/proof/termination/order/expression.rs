//! Maxima of sums, such as `max(x1 + 2*x2 + 1, x2 + 3)`.

use crate::error::{Error, Result};
use crate::proof::Budget;

/// `factor` times one entry of the vector of an argument or variable. Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Summand {
    pub argument: usize,
    pub entry: usize,
    pub factor: u128,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub constant: i128,
    /// No factor is 0.
    pub summands: Vec<Summand>,
}

/// The largest of these. With none, it is the least value of the arithmetic.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Expression(pub Vec<Sum>);

fn overflow() -> Error {
    Error::input("too large to check: a number of an interpretation needs more than 127 bits")
}

impl Sum {
    pub fn constant(constant: i128) -> Self {
        Self { constant, summands: Vec::new() }
    }

    pub fn variable(argument: usize, entry: usize) -> Self {
        Self { constant: 0, summands: vec![Summand { argument, entry, factor: 1 }] }
    }

    fn place(&self, like: &Summand) -> Result<usize, usize> {
        self.summands.binary_search_by_key(&(like.argument, like.entry), |own| (own.argument, own.entry))
    }

    /// Adds a multiple of `other`. The summands stay in order, and apart.
    pub(super) fn add(&mut self, factor: u128, other: &Self) -> Result<()> {
        let scaled = i128::try_from(factor).ok().and_then(|factor| factor.checked_mul(other.constant));
        self.constant = scaled.and_then(|scaled| scaled.checked_add(self.constant)).ok_or_else(overflow)?;
        for summand in &other.summands {
            let factor = factor.checked_mul(summand.factor).ok_or_else(overflow)?;
            match self.place(summand) {
                Ok(at) => {
                    self.summands[at].factor = self.summands[at].factor.checked_add(factor).ok_or_else(overflow)?
                }
                Err(at) => self.summands.insert(at, Summand { factor, ..*summand }),
            }
        }
        Ok(())
    }

    /// Whether it is at least `other`, or with `is_strict` above it, for all values. Its summands must be in order.
    /// An arctic value may be minus infinity, so there a further summand is no gain.
    pub fn covers(&self, other: &Self, is_strict: bool, is_arctic: bool) -> bool {
        let has = |summand: &Summand| self.place(summand).is_ok_and(|at| self.summands[at].factor >= summand.factor);
        (self.constant > other.constant || self.constant == other.constant && !is_strict)
            && other.summands.iter().all(has)
            && (!is_arctic || self.summands.len() == other.summands.len())
    }
}

impl Expression {
    /// Keeps only the sums that can be the largest.
    pub(super) fn include(&mut self, sum: Sum, is_arctic: bool, budget: &Budget) -> Result<()> {
        budget.spend((1 + self.0.len()) * (1 + sum.summands.len()))?;
        if !self.0.iter().any(|own| own.covers(&sum, false, is_arctic)) {
            self.0.retain(|own| !sum.covers(own, false, is_arctic));
            self.0.push(sum);
        }
        Ok(())
    }

    pub fn summands(&self) -> impl Iterator<Item = &Summand> {
        self.0.iter().flat_map(|sum| &sum.summands)
    }
}
