//! Weights by class. A normal form has a vector as its measure, and a redex has a number as its rank.
//!
//! The arithmetic is that of the natural numbers, or has max for a sum and + for a product (Koprowski and Waldmann,
//! *Arctic Termination … Below Zero*, 2008). So a term is bounded by a linear form in its variables' measures.
//!
//! Each part of a case gets such a form for each class that its value may have. Forms are compared coefficient by
//! coefficient:
//! - The right side keeps within the left side's result. By induction on an evaluation, that bound then holds of all
//!   that returns.
//! - No remaining call has a greater rank than its left side.
//! - Where a call is removed, the rank falls. By max, each coefficient is smaller and the left side's constant is at
//!   least 0. By sum, the constant is smaller.

use super::Budget;
use super::basis::{Basis, HeadClass};
use crate::error::Result;
use crate::proof::invalid;
use crate::rewriting::{Symbol, Term};
use num_bigint::BigInt;
use std::collections::BTreeMap;

pub const MAX_DIMENSION: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Arithmetic {
    /// `max(1, f + 2, a - 1)`, over the integers and minus infinity.
    Max,
    /// `1 + 2 f + a`, over the natural numbers.
    Sum,
}

/// What an operator says of `f a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    /// Its measure, where it is a normal form of this class. A constant has no `f` and no `a`.
    Measure(HeadClass),
    /// A bound on the measure of its normal form, where it is a redex of this combinator and returns this class.
    /// Without such an operator, it never does.
    Result(Symbol, HeadClass),
    /// Its rank, where it is a redex of this combinator.
    Rank(Symbol),
}

/// A constant, then a weight for each entry of `f`, and for each of `a`. `None` leaves that part out.
pub type Entry = Vec<Option<i32>>;
/// `None` promises no bound, which only a result may do.
pub type Operator = Vec<Option<Entry>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights {
    pub arithmetic: Arithmetic,
    pub dimension: usize,
    pub operators: BTreeMap<Role, Operator>,
}

/// `None` is the least number: minus infinity, or 0.
pub type Number = Option<BigInt>;
/// A constant, then a coefficient for each entry of each variable's measure.
pub type LinearForm = Vec<Number>;
/// `None` is no bound.
type Vector = Vec<Option<LinearForm>>;
/// For each class that a term's value may have, a bound on its measure.
type Bounds = BTreeMap<HeadClass, Vector>;

impl Arithmetic {
    fn one(self) -> Number {
        Some(i32::from(self == Self::Sum).into())
    }

    fn plus(self, one: Number, other: Number) -> Number {
        match (self, one, other) {
            (Self::Sum, Some(one), Some(other)) => Some(one + other),
            (_, one, other) => one.max(other),
        }
    }

    fn times(self, weight: i32, number: &Number) -> Number {
        number.as_ref().map(|number| if self == Self::Sum { number * weight } else { number + weight })
    }

    /// The first value is less than the second, which is at least 0, whatever the variables are.
    pub fn is_less(self, small: &LinearForm, large: &LinearForm) -> bool {
        let mut raised: LinearForm = small.iter().map(|coefficient| self.times(1, coefficient)).collect();
        raised[0] = self.plus(raised[0].take(), self.one());
        is_at_most(&raised, large)
    }
}

pub fn is_at_most(small: &LinearForm, large: &LinearForm) -> bool {
    small.iter().zip(large).all(|(small, large)| small <= large)
}

impl Weights {
    pub fn check_shape(&self, basis: &Basis) -> Result<()> {
        let is_weight = |weight: &i32| self.arithmetic == Arithmetic::Max || *weight > 0;
        let is_entry = |entry: &Entry| entry.len() == 1 + 2 * self.dimension && entry.iter().flatten().all(is_weight);
        let is_operator = |(role, operator): (&Role, &Operator)| match role {
            Role::Measure(_) => operator.iter().flatten().count() == self.dimension && operator.len() == self.dimension,
            Role::Result(_, class) => operator.len() == self.dimension && basis.arity(class.head) > Some(class.given),
            Role::Rank(_) => matches!(operator[..], [Some(_)]),
        };
        let mut needed = basis.classes().flat_map(|class| [Role::Measure(class), Role::Rank(class.head)]);
        if !(1..=MAX_DIMENSION).contains(&self.dimension) {
            invalid("weights", format!("the dimension must be from 1 to {MAX_DIMENSION}"))
        } else if !self.operators.iter().all(is_operator) || !self.operators.values().flatten().flatten().all(is_entry)
        {
            invalid("weights", "an operator has the wrong shape or class, or a sum has a weight below 1")
        } else if !needed.all(|role| self.operators.contains_key(&role)) {
            invalid("weights", "each class needs a measure, and each combinator a rank")
        } else {
            Ok(())
        }
    }
}

/// Computes the forms of one case. The weights' shape and the case must have been checked.
pub struct Scales<'a> {
    pub weights: &'a Weights,
    pub basis: &'a Basis,
    pub variables: usize,
    pub budget: &'a Budget,
}

impl Scales<'_> {
    fn zero(&self) -> LinearForm {
        vec![None; 1 + self.variables * self.weights.dimension]
    }

    fn unit(&self, place: usize) -> Option<LinearForm> {
        let mut form = self.zero();
        form[place] = self.weights.arithmetic.one();
        Some(form)
    }

    fn operate(&self, role: Role, function: &Vector, argument: &Vector) -> Result<Vector> {
        let (arithmetic, constant) = (self.weights.arithmetic, self.unit(0));
        let entry = |entry: &Option<Entry>| {
            let mut total = self.zero();
            for (weight, form) in entry.as_ref()?.iter().zip([&constant].into_iter().chain(function).chain(argument)) {
                let Some(weight) = *weight else { continue };
                for (total, coefficient) in total.iter_mut().zip(form.as_ref()?) {
                    *total = arithmetic.plus(total.take(), arithmetic.times(weight, coefficient));
                }
            }
            Some(total)
        };
        let vector: Vector = self.weights.operators[&role].iter().map(entry).collect();
        let words = |number: &Number| number.as_ref().map_or(1, |number| number.iter_u64_digits().len().max(1));
        let work: usize = vector.iter().flatten().chain(&constant).flatten().map(words).sum();
        self.budget.spend(work * self.weights.dimension).map(|()| vector)
    }

    /// It is exact for a term that `Basis::is_value` accepts.
    fn bounds(&self, term: &Term) -> Result<Bounds> {
        let dimension = self.weights.dimension;
        let (function, argument) = match (term, term.args()) {
            (_, [function, argument]) => (self.bounds(function)?, self.in_any_class(argument)?),
            (&Term::Var(variable), _) => {
                let measure: Vector = (0..dimension).map(|entry| self.unit(1 + variable * dimension + entry)).collect();
                let spent = |class| self.budget.spend(self.variables * dimension).map(|()| (class, measure.clone()));
                return self.basis.classes().map(spent).collect();
            }
            (&Term::App(head, _), _) => {
                let class = HeadClass { head, given: 0 };
                return Ok(Bounds::from([(class, self.operate(Role::Measure(class), &Vec::new(), &Vec::new())?)]));
            }
        };
        let mut bounds = Bounds::new();
        for (&class, function) in &function {
            for (role, returned) in self.outcomes(class) {
                let vector = self.operate(role, function, &argument)?;
                let joined = bounds.remove(&returned).into_iter().fold(vector, join);
                bounds.insert(returned, joined);
            }
        }
        Ok(bounds)
    }

    /// What applying a normal form of this class may give.
    fn outcomes(&self, class: HeadClass) -> Vec<(Role, HeadClass)> {
        if !self.basis.is_full(class) {
            return vec![(Role::Measure(class.next()), class.next())];
        }
        let results = self.basis.classes().map(|returned| (Role::Result(class.head, returned), returned));
        results.filter(|(role, _)| self.weights.operators.contains_key(role)).collect()
    }

    fn in_any_class(&self, term: &Term) -> Result<Vector> {
        Ok(self.bounds(term)?.into_values().fold(vec![Some(self.zero()); self.weights.dimension], join))
    }

    /// A bound on the rank of a call, which is exact for a case's left side. `None` is no bound.
    pub fn rank(&self, call: &Term) -> Result<Option<LinearForm>> {
        let (argument, mut rank) = (self.in_any_class(&call.args()[1])?, vec![Some(self.zero())]);
        for (class, function) in self.bounds(&call.args()[0])?.iter().filter(|(class, _)| self.basis.is_full(**class)) {
            rank = join(rank, self.operate(Role::Rank(class.head), function, &argument)?);
        }
        Ok(rank.swap_remove(0))
    }

    /// A class for which the result operator does not keep its promise in this case.
    pub fn broken_promise(&self, left: &Term, right: &Term) -> Result<Option<HeadClass>> {
        let promised = self.bounds(left)?;
        let holds = |(bound, promise): (&Option<LinearForm>, &Option<LinearForm>)| {
            promise.as_ref().is_none_or(|promise| bound.as_ref().is_some_and(|bound| is_at_most(bound, promise)))
        };
        let is_kept = |class, bound: &Vector| promised.get(class).is_some_and(|to| bound.iter().zip(to).all(holds));
        Ok(self.bounds(right)?.iter().find(|(class, bound)| !is_kept(class, bound)).map(|(class, _)| *class))
    }
}

fn join(one: Vector, other: Vector) -> Vector {
    let larger = |(one, other): (LinearForm, LinearForm)| {
        one.into_iter().zip(other).map(|(one, other)| one.max(other)).collect()
    };
    one.into_iter().zip(other).map(|(one, other)| one.zip(other).map(larger)).collect()
}
