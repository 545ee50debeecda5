//! Which orders a formula asks for.

use crate::proof::termination::order::Arithmetic;

#[derive(Clone, Copy)]
pub struct Shape {
    pub weights: Option<Weights>,
    /// A precedence decides where the weights do not.
    pub has_path: bool,
    /// With a path order for pairs: a symbol may give way to one of its arguments.
    pub collapses: bool,
}

/// An interpretation with unknown numbers.
#[derive(Clone, Copy)]
pub struct Weights {
    pub arithmetic: Arithmetic,
    pub dimension: usize,
    pub join: Join,
    /// The largest factor in a sum.
    pub factor: i32,
    /// The least and the largest number that a symbol adds.
    pub constants: [i32; 2],
    /// The same for the numbers that are computed. Others are rounded to the safe side.
    pub range: [i32; 2],
    /// A term's entry is the maximum of at most so many sums. More are rounded too.
    pub sums: usize,
}

/// How a symbol's value comes from those of its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Join {
    Sum,
    Max,
    /// The maximum where a right side gives one variable to several arguments, and else the sum.
    MaxOfCopies,
    /// The solver chooses.
    Either,
}

/// What is to fall.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Every strict rule, in a strictly monotone order.
    AllRules,
    /// Some rule or pair, in a strictly monotone order.
    SomeRule,
    SomePair,
}

impl Shape {
    pub const PATH: Self = Self { weights: None, has_path: true, collapses: true };

    const fn of(arithmetic: Arithmetic, dimension: usize, join: Join, [factor, constant, range]: [i32; 3]) -> Self {
        let (constants, range) = ([0, constant], [0, range]);
        let weights = Weights { arithmetic, dimension, join, factor, constants, range, sums: usize::MAX };
        Self { weights: Some(weights), has_path: false, collapses: false }
    }

    /// With the largest factor, constant and result.
    pub const fn numbers(join: Join, largest: [i32; 3]) -> Self {
        /// Each argument that is a maximum multiplies their number.
        const SUMS: usize = 12;
        let shape = Self::of(Arithmetic::Natural, 1, join, largest);
        if matches!(join, Join::Max) { shape } else { shape.with_sums(SUMS) }
    }

    pub const fn matrices(dimension: usize, largest: [i32; 3]) -> Self {
        Self::of(Arithmetic::Natural, dimension, Join::Sum, largest).with_sums(1)
    }

    /// With the largest entry and result.
    pub const fn arctic(dimension: usize, [entry, range]: [i32; 2]) -> Self {
        Self::of(Arithmetic::Arctic, dimension, Join::Max, [1, entry, range])
    }

    /// With the least constant and result.
    pub const fn down_to(mut self, [constant, range]: [i32; 2]) -> Self {
        if let Some(weights) = &mut self.weights {
            (weights.constants[0], weights.range[0]) = (constant, range);
        }
        self
    }

    pub const fn with_sums(mut self, sums: usize) -> Self {
        if let Some(weights) = &mut self.weights {
            weights.sums = sums;
        }
        self
    }

    pub const fn with_path(self) -> Self {
        Self { has_path: true, ..self }
    }

    pub const fn collapsing(self) -> Self {
        Self { collapses: true, ..self }
    }
}
