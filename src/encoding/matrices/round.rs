//! One round: the unknown matrices, the value of a term, and what it takes for a rule to stay or fall.

use crate::encoding::layout::{Block, Layout};
use crate::encoding::tuples::Tuples;
use crate::encoding::weights::circuit::{Circuit, LEAST, Number, Operation, Side};
use crate::proof::termination::order::{Arithmetic, Expression, Interpretation, Sum, Summand};
use crate::rewriting::{Rule, Symbol, System, Term};
use crate::sat::Lit;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The largest entry, and the largest number in a product. Larger matrices are only found if their numbers are small: in
/// dimension 4, Kissat needs a second for `a a b b -> b b b a a a` with 2 and 4, and ten times as long with 3 and 7.
pub fn largest(dimension: usize) -> (i32, i32) {
    match dimension {
        1 => (7, 15),
        2 | 3 => (3, 7),
        _ => (2, 4),
    }
}

/// What an entry may be, beside the least number, which is 0 or minus infinity.
pub fn entries(arithmetic: Arithmetic, dimension: usize) -> RangeInclusive<i32> {
    i32::from(arithmetic == Arithmetic::Natural)..=largest(dimension).0
}

/// By row and column. A vector has one column.
type Matrix = Vec<Vec<Number>>;

/// A matrix for each argument or variable, and a vector for `None`. What is missing holds only the least number.
type Linear = BTreeMap<Option<usize>, Matrix>;

/// The variables of a round.
pub struct Blocks {
    parts: Vec<(Symbol, Option<usize>, Block)>,
    pub stays: Block,
    pub falls: Block,
}

impl Blocks {
    pub fn new(
        layout: &mut Layout,
        round: usize,
        system: &System,
        symbols: &[Symbol],
        shape: (Arithmetic, usize),
    ) -> Self {
        let ((arithmetic, dimension), mut parts) = (shape, Vec::new());
        let levels = entries(arithmetic, dimension).count();
        let bound = if arithmetic == Arithmetic::Arctic { " - 1" } else { "" };
        for &symbol in symbols {
            let (name, arity) = (system.symbol_text(symbol).replace('{', "{{"), system.signature.arity(symbol));
            for argument in 0..arity {
                let which = if arity > 1 { format!(" for argument {}", argument + 1) } else { String::new() };
                let meaning = format!(
                    "round {round}: in the matrix of {name}{which}, row {{1}}, column {{2}} is at least {{3}}{bound}"
                );
                let block = layout.block("matrix", Tuples::UNIT, &[dimension, dimension, levels], meaning);
                parts.push((symbol, Some(argument), block));
            }
            // An arctic constant beside an argument could hide the argument's fall.
            if arithmetic == Arithmetic::Natural || arity == 0 {
                let meaning = format!("round {round}: in the vector of {name}, row {{1}} is at least {{2}}{bound}");
                parts.push((symbol, None, layout.block("vector", Tuples::UNIT, &[dimension, levels], meaning)));
            }
        }
        let [stays, falls] = [("stays", "does not rise"), ("falls", "falls")].map(|(name, what)| {
            layout.block(name, Tuples::UNIT, &[system.rules.len()], format!("round {round}: rule {{1}} {what}"))
        });
        Self { parts, stays, falls }
    }
}

pub struct Round {
    arithmetic: Arithmetic,
    dimension: usize,
    symbols: BTreeMap<Symbol, Linear>,
    pub blocks: Blocks,
}

impl Round {
    pub fn new(circuit: &mut Circuit, system: &System, blocks: Blocks, shape: (Arithmetic, usize)) -> Self {
        let ((arithmetic, dimension), mut symbols) = (shape, BTreeMap::<Symbol, Linear>::new());
        for &(symbol, part, block) in &blocks.parts {
            let (columns, mut variables) = (part.map_or(1, |_| dimension), (0usize..).map(|offset| block.at(offset)));
            let mut entry = || circuit.unknown(entries(arithmetic, dimension).zip(&mut variables).collect());
            let matrix = (0..dimension).map(|_| (0..columns).map(|_| entry()).collect()).collect();
            symbols.entry(symbol).or_default().insert(part, matrix);
            // The first entry carries an argument's fall to the whole term, and keeps an arctic value above minus infinity.
            if arithmetic == Arithmetic::Arctic || part.is_some_and(|place| !system.frozen.contains(&(symbol, place))) {
                circuit.clause([block.at(0usize)]);
            }
        }
        let round = Self { arithmetic, dimension, symbols, blocks };
        for (place, rule) in system.rules.iter().enumerate() {
            round.compare_sides(circuit, rule, round.blocks.stays.at(place), round.blocks.falls.at(place));
        }
        round
    }

    /// A bound on the term's value, from that side.
    fn value(&self, circuit: &mut Circuit, side: Side, term: &Term) -> Linear {
        let (own, args) = match term {
            Term::Var(variable) => {
                let (one, size) = (circuit.one(), self.dimension);
                let row = |row| (0..size).map(|column| if row == column { one } else { LEAST }).collect();
                return Linear::from([(Some(*variable), (0..size).map(row).collect())]);
            }
            Term::App(symbol, args) => (&self.symbols[symbol], args),
        };
        let mut sum: Linear = own.get(&None).map(|vector| (None, vector.clone())).into_iter().collect();
        for (place, arg) in args.iter().enumerate() {
            for (part, inner) in self.value(circuit, side, arg) {
                let total = sum.entry(part).or_insert_with(|| vec![vec![LEAST; inner[0].len()]; self.dimension]);
                add_product(circuit, side, total, &own[&Some(place)], &inner);
            }
        }
        sum
    }

    /// A rule stays if no coefficient rises. It falls if the first constant does too, or every arctic coefficient.
    fn compare_sides(&self, circuit: &mut Circuit, rule: &Rule, stays: Lit, falls: Lit) {
        let (left, right) = (self.value(circuit, Side::Below, &rule.lhs), self.value(circuit, Side::Above, &rule.rhs));
        let at = |form: &Linear, part, row: usize, column: usize| form.get(&part).map_or(LEAST, |own| own[row][column]);
        circuit.clause([!falls, stays]);
        for (&part, matrix) in &right {
            for (row, numbers) in matrix.iter().enumerate() {
                for (column, &small) in numbers.iter().enumerate() {
                    circuit.compare(stays, small, 0, at(&left, part, row, column));
                    if self.arithmetic == Arithmetic::Arctic || (part, row) == (None, 0) {
                        circuit.compare(falls, small, 1, at(&left, part, row, column));
                    }
                }
            }
        }
        if self.arithmetic == Arithmetic::Natural {
            circuit.clause([!falls, circuit.at_least(at(&left, None, 0, 0), 1)]);
        }
    }

    pub fn read(&self, circuit: &Circuit, system: &System, is_true: &mut dyn FnMut(Lit) -> bool) -> Interpretation {
        let mut symbols = BTreeMap::new();
        for (&symbol, parts) in &self.symbols {
            let mut entry = |row: usize| {
                let mut chosen = Vec::new();
                for (&part, matrix) in parts {
                    let numbers = matrix[row].iter().map(|&number| circuit.value(number, is_true)).zip(1..);
                    chosen.extend(
                        numbers.filter_map(|(number, column)| Some((number?, part.map(|own| (own + 1, column))))),
                    );
                }
                self.expression(chosen)
            };
            symbols.insert(system.signature.name(symbol).into(), (0..self.dimension).map(&mut entry).collect());
        }
        Interpretation { arithmetic: self.arithmetic, dimension: self.dimension, symbols }
    }

    /// From the numbers of a row, each with the argument and the entry that it multiplies.
    fn expression(&self, chosen: Vec<(i32, Option<(usize, usize)>)>) -> Expression {
        let summand = |(argument, entry), factor| Summand { argument, entry, factor };
        if self.arithmetic == Arithmetic::Arctic {
            let sum = |(number, of): (i32, Option<_>)| Sum {
                constant: number.into(),
                summands: of.map(|of| summand(of, 1)).into_iter().collect(),
            };
            return Expression(chosen.into_iter().map(sum).collect());
        }
        let constant = chosen.iter().find(|own| own.1.is_none()).map_or(0, |own| own.0.into());
        let summands = chosen.iter().filter_map(|&(number, of)| Some(summand(of?, number.unsigned_abs().into())));
        Expression(vec![Sum { constant, summands: summands.collect() }])
    }
}

fn add_product(circuit: &mut Circuit, side: Side, sum: &mut Matrix, outer: &Matrix, inner: &Matrix) {
    for (totals, factors) in sum.iter_mut().zip(outer) {
        for (column, total) in totals.iter_mut().enumerate() {
            for (&factor, row) in factors.iter().zip(inner) {
                let product = circuit.gate(Operation::Times, side, factor, row[column]);
                *total = circuit.gate(Operation::Plus, side, *total, product);
            }
        }
    }
}
