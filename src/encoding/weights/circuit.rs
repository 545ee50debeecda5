//! Arithmetic on unknown numbers, in the order encoding: a number has a literal "at least v" for each value v.
//!
//! An inequality needs only a bound from above on its smaller side, and one from below on its larger side. So a gate has
//! clauses for one direction, and may round its result in that direction.

use crate::proof::combinator_termination::weights::Arithmetic;
use crate::sat::{ClauseOutput, Lit};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::RangeInclusive;

/// The first variable of every circuit.
pub const TRUE: Lit = Lit(1);
/// The value that promises no bound.
pub const UNBOUNDED: i32 = i32::MAX;

/// Which weights are sought.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub arithmetic: Arithmetic,
    pub dimension: usize,
    pub weights: RangeInclusive<i32>,
    /// For the coefficients that are computed from them.
    pub range: RangeInclusive<i32>,
}

crate::index::index_type!(Number);

/// Minus infinity, or 0. It has no level.
pub const LEAST: Number = Number::FIRST;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Above,
    Below,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Max,
    /// The arithmetic's sum.
    Plus,
    Times,
}

/// Rising values, each with its literal.
type Levels = Vec<(i32, Lit)>;

pub struct Circuit {
    pub arithmetic: Arithmetic,
    /// Results outside it are rounded.
    range: RangeInclusive<i32>,
    pub variables: u64,
    /// Of coefficients. A gate that is there already adds no clause, but takes time.
    pub visits: usize,
    /// Each ends with `Lit(0)`.
    clauses: Vec<Lit>,
    numbers: Vec<Levels>,
    constants: FxHashMap<i32, Number>,
    gates: FxHashMap<(Operation, Side, Number, Number), Number>,
    multiples: FxHashMap<(Side, Number, Number), Number>,
}

impl Circuit {
    /// Its own variables come after the first `variables`.
    pub fn new(shape: &Shape, variables: u64) -> Self {
        let (arithmetic, range) = (shape.arithmetic, shape.range.clone());
        let (constants, gates, multiples) = Default::default();
        Self {
            arithmetic,
            range,
            variables,
            visits: 0,
            clauses: vec![TRUE, Lit(0)],
            numbers: vec![Vec::new()],
            constants,
            gates,
            multiples,
        }
    }

    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Lit(self.variables as i64)
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        let clause: SmallVec<[Lit; 4]> = literals.into_iter().filter(|&literal| literal != !TRUE).collect();
        if !clause.contains(&TRUE) {
            // Not every solver reads an empty clause.
            self.clauses.extend(if clause.is_empty() { &[Lit(-TRUE.0)][..] } else { &clause });
            self.clauses.push(Lit(0));
        }
    }

    /// In literals.
    pub fn size(&self) -> usize {
        self.clauses.len()
    }

    pub fn emit(&self, output: &mut dyn ClauseOutput) {
        self.clauses
            .split_inclusive(|literal| literal.0 == 0)
            .for_each(|clause| output.add(&clause[..clause.len() - 1]));
    }

    /// Emits the clauses so far, and forgets them.
    pub fn hand_over(&mut self, output: &mut dyn ClauseOutput) {
        self.emit(output);
        self.clauses.clear();
    }

    fn number(&mut self, levels: Levels) -> Number {
        self.numbers.push(levels);
        Number::new(self.numbers.len() - 1)
    }

    pub fn constant(&mut self, value: i32) -> Number {
        let number = self.constants.get(&value).copied().unwrap_or_else(|| self.number(vec![(value, TRUE)]));
        *self.constants.entry(value).or_insert(number)
    }

    /// What a product leaves unchanged.
    pub fn one(&mut self) -> Number {
        self.constant(i32::from(self.arithmetic == Arithmetic::Sum))
    }

    /// A number that the solver chooses.
    pub fn unknown(&mut self, levels: Levels) -> Number {
        levels.windows(2).for_each(|pair| self.clause([!pair[1].1, pair[0].1]));
        self.number(levels)
    }

    pub fn value(&self, number: Number, is_true: &mut dyn FnMut(Lit) -> bool) -> Option<i32> {
        self.numbers[number].iter().take_while(|(_, literal)| is_true(*literal)).last().map(|(value, _)| *value)
    }

    /// With the least number first.
    fn steps(&self, number: Number) -> SmallVec<[(Option<i32>, Lit); 16]> {
        let levels = self.numbers[number].iter().map(|&(value, literal)| (Some(value), literal));
        let is_never_least = self.numbers[number].first().is_some_and(|level| level.1 == TRUE);
        (!is_never_least).then_some((None, TRUE)).into_iter().chain(levels).collect()
    }

    fn compute(&self, operation: Operation, side: Side, one: Option<i32>, other: Option<i32>) -> Option<i32> {
        let exact = match (operation, self.arithmetic) {
            (Operation::Max, _) | (Operation::Plus, Arithmetic::Max) => one.max(other)?,
            (Operation::Plus, Arithmetic::Sum) => {
                one.or(other).map(|_| one.unwrap_or(0).saturating_add(other.unwrap_or(0)))?
            }
            (Operation::Times, _) if one?.max(other?) == UNBOUNDED => UNBOUNDED,
            (Operation::Times, Arithmetic::Max) => one? + other?,
            (Operation::Times, Arithmetic::Sum) => one? * other?,
        };
        let (least, most) = (*self.range.start(), *self.range.end());
        match side {
            Side::Above => Some(if exact > most { UNBOUNDED } else { exact.max(least) }),
            Side::Below => (exact >= least).then_some(exact.min(most)),
        }
    }

    pub fn gate(&mut self, operation: Operation, side: Side, one: Number, other: Number) -> Number {
        let (one, other, unit) = (one.min(other), one.max(other), self.one());
        match operation {
            Operation::Times if one == LEAST => return LEAST,
            Operation::Times if one == unit => return other,
            Operation::Times if other == unit => return one,
            Operation::Max | Operation::Plus if one == LEAST => return other,
            Operation::Max if one == other => return one,
            _ => {}
        }
        if let Some(&known) = self.gates.get(&(operation, side, one, other)) {
            return known;
        }
        let (rows, columns) = (self.steps(one), self.steps(other));
        let results =
            |row: Option<i32>| columns.iter().map(|column| self.compute(operation, side, row, column.0)).collect();
        let table: Vec<SmallVec<[Option<i32>; 16]>> = rows.iter().map(|row| results(row.0)).collect();
        let mut values: Vec<i32> = table.iter().flatten().flatten().copied().collect();
        values.sort_unstable();
        values.dedup();
        let mut levels = Levels::new();
        for value in values {
            // The least pairs of arguments that give this much. One rises as the other falls.
            let (mut corners, mut limit) = (SmallVec::<[[Lit; 2]; 16]>::new(), columns.len());
            for (row, results) in rows.iter().zip(&table) {
                if let Some(column) = results[..limit].iter().position(|&result| result >= Some(value)) {
                    corners.push([row.1, columns[column].1]);
                    limit = column;
                }
            }
            levels.push((value, self.any_corner(side, &corners)));
        }
        let number = self.number(levels);
        self.gates.insert((operation, side, one, other), number);
        number
    }

    /// The ordinary product, in an arctic circuit. `factor` is a natural number that the solver chooses, or a constant.
    /// 0 times minus infinity is 0.
    pub fn scale(&mut self, side: Side, factor: Number, other: Number) -> Number {
        let (factors, inner) = (&self.numbers[factor], &self.numbers[other]);
        match (&factors[..], &inner[..]) {
            ([(1, TRUE)], _) | (_, [(0, TRUE)]) => return other,
            ([(0, TRUE)], _) | (_, [(1, TRUE)]) => return factor,
            _ => {}
        }
        if let Some(&known) = self.multiples.get(&(side, factor, other)) {
            return known;
        }
        let factors: SmallVec<[i32; 8]> = factors.iter().map(|level| level.0).collect();
        let (least, most) = (*self.range.start(), *self.range.end());
        let products = |&factor: &i32| inner.iter().map(move |level| level.0.saturating_mul(factor));
        let mut values: Vec<i32> = factors.iter().flat_map(products).chain((factors[0] == 0).then_some(0)).collect();
        let floor = values.iter().copied().min().filter(|_| inner.first().is_some_and(|level| level.1 == TRUE));
        values.retain(|&value| side == Side::Above || value >= least);
        values.iter_mut().for_each(|value| *value = (*value).clamp(least, most + i32::from(side == Side::Above)));
        values.sort_unstable();
        values.dedup();
        let mut levels = Levels::new();
        for value in values {
            let is_sure = floor.is_some_and(|floor| floor >= value || side == Side::Above && value == least);
            let result = if is_sure { TRUE } else { self.fresh() };
            for &times in factors.iter().filter(|_| !is_sure) {
                let is_enough = match times {
                    0 => TRUE.with_sign(value <= 0),
                    // What is below the range is rounded up to it.
                    _ if side == Side::Above && value == least => self.at_least(other, i32::MIN),
                    _ => self.at_least(other, -(-value).div_euclid(times)),
                };
                // A larger factor helps to reach a positive value, and a smaller one to reach any other.
                let (smaller, larger) = (!self.at_least(factor, times), self.at_least(factor, times + 1));
                self.clause(match side {
                    Side::Above => [if value > 0 { smaller } else { larger }, !is_enough, result],
                    Side::Below => [if value > 0 { larger } else { smaller }, is_enough, !result],
                });
            }
            levels.push((if value > most { UNBOUNDED } else { value }, result));
        }
        let number = self.number(levels);
        *self.multiples.entry((side, factor, other)).or_insert(number)
    }

    fn any_corner(&mut self, side: Side, corners: &[[Lit; 2]]) -> Lit {
        if let [[TRUE, only]] | [[only, TRUE]] = *corners {
            return only;
        }
        let result = self.fresh();
        if side == Side::Above {
            corners.iter().for_each(|&[one, other]| self.clause([!one, !other, result]));
        } else {
            self.clause([!result, corners[0][0]]);
            corners.windows(2).for_each(|pair| self.clause([!result, pair[0][1], pair[1][0]]));
            self.clause([!result, corners[corners.len() - 1][1]]);
        }
        result
    }

    pub fn at_least(&self, number: Number, value: i32) -> Lit {
        self.numbers[number].iter().find(|level| level.0 >= value).map_or(!TRUE, |level| level.1)
    }

    /// If `condition` holds, `small + gap` is at most `large`, or `small` is the least number.
    pub fn compare(&mut self, condition: Lit, small: Number, gap: i32, large: Number) {
        for (value, literal) in self.numbers[small].clone() {
            self.clause([!condition, !literal, self.at_least(large, value.saturating_add(gap))]);
        }
    }
}
