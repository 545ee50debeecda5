//! The value of a term under an unknown interpretation. A left side gets a bound from below, and a right side one from above.

use super::Formula;
use super::terms::{Content, Node};
use crate::encoding::weights::circuit::{Circuit, LEAST, Number, Operation, Side, TRUE};
use crate::proof::termination::order::Arithmetic;
use crate::sat::Lit;
use smallvec::SmallVec;
use std::sync::Arc;

/// A sum, which is absent if its constant is minus infinity.
#[derive(Clone)]
pub struct Form {
    pub constant: Number,
    /// In the order of their variables.
    pub factors: SmallVec<[(usize, Number); 4]>,
}

/// For each entry, the sums of which it is the maximum.
pub type Value = Arc<Vec<Vec<Form>>>;

impl Form {
    pub fn constant(constant: Number) -> Self {
        Self { constant, factors: SmallVec::new() }
    }

    pub fn variable(circuit: &mut Circuit, variable: usize) -> Self {
        Self { constant: circuit.constant(0), factors: [(variable, circuit.constant(1))].into_iter().collect() }
    }

    /// Takes in a multiple of `other`, part by part. The circuit is arctic, so `Times` adds.
    fn take(&mut self, circuit: &mut Circuit, (operation, side): (Operation, Side), factor: Number, other: &Self) {
        let constant = circuit.scale(side, factor, other.constant);
        self.constant = circuit.gate(operation, side, self.constant, constant);
        circuit.visits += 1 + other.factors.len();
        for &(variable, inner) in &other.factors {
            let product = circuit.scale(side, factor, inner);
            match self.factors.binary_search_by_key(&variable, |own| own.0) {
                Ok(at) => self.factors[at].1 = circuit.gate(operation, side, self.factors[at].1, product),
                Err(at) => self.factors.insert(at, (variable, product)),
            }
        }
    }
}

/// Adds a sum to a maximum of at most `room` sums.
fn include(circuit: &mut Circuit, side: Side, all: &mut Vec<Form>, room: usize, new: Form) {
    circuit.visits += all.len() / 4;
    if let Some(alike) = all.iter_mut().find(|own| own.factors == new.factors) {
        alike.constant = circuit.gate(Operation::Max, side, alike.constant, new.constant);
    } else if all.len() < room {
        all.push(new);
    } else if side == Side::Above {
        let one = circuit.constant(1);
        all[room - 1].take(circuit, (Operation::Max, side), one, &new);
    }
}

/// Literals that promise that `large` is at least `small`, and that it is greater.
pub fn compare(circuit: &mut Circuit, large: &[Form], small: &[Form], is_arctic: bool) -> [Lit; 2] {
    let promises = [circuit.fresh(), circuit.fresh()];
    circuit.clause([!promises[1], promises[0]]);
    bind(circuit, promises, large, small, is_arctic);
    promises
}

fn bind(circuit: &mut Circuit, promises: [Lit; 2], large: &[Form], small: &[Form], is_arctic: bool) {
    for small in small {
        circuit.visits += large.len();
        let has = |large: &Form, variable| large.factors.iter().any(|own| own.0 == variable);
        let may_cover = |large: &&Form| match is_arctic {
            true => large.factors == small.factors,
            false => small.factors.iter().all(|one| circuit.at_least(one.1, 1) != TRUE || has(large, one.0)),
        };
        let candidates: Vec<&Form> = large.iter().filter(may_cover).collect();
        let is_present = circuit.at_least(small.constant, i32::MIN);
        match candidates[..] {
            [only] if is_present == TRUE || only.factors == small.factors && is_arctic => {
                cover(circuit, promises, only, small, is_arctic);
            }
            _ => {
                let mut covers = Vec::new();
                for large in candidates {
                    let own = promises.map(|promise| if promise == !TRUE { promise } else { circuit.fresh() });
                    circuit.clause([!own[1], own[0]]);
                    cover(circuit, own, large, small, is_arctic);
                    covers.push(own);
                }
                for gap in 0..2 {
                    circuit.clause(covers.iter().map(|own| own[gap]).chain([!promises[gap], !is_present]));
                }
            }
        }
    }
}

fn cover(circuit: &mut Circuit, [at_least, greater]: [Lit; 2], large: &Form, small: &Form, is_arctic: bool) {
    circuit.compare(at_least, small.constant, 0, large.constant);
    circuit.compare(greater, small.constant, 1, large.constant);
    let zero = circuit.constant(0);
    for &(variable, factor) in small.factors.iter().filter(|_| !is_arctic) {
        let other = large.factors.iter().find(|own| own.0 == variable).map_or(zero, |own| own.1);
        circuit.compare(at_least, factor, 0, other);
    }
}

impl Formula {
    /// As `compare`, for the weights of two terms. With no weights, all are equal.
    pub(super) fn compare_values(&mut self, left: Node, right: Node) -> [Lit; 2] {
        let Some(weights) = self.shape.weights else { return [TRUE, !TRUE] };
        let (large, small) = (self.value(left, Side::Below), self.value(right, Side::Above));
        let is_arctic = weights.arithmetic == Arithmetic::Arctic;
        let promises = compare(&mut self.circuit, &large[0], &small[0], is_arctic);
        for entry in 1..weights.dimension {
            let own = [promises[0], if is_arctic { promises[1] } else { !TRUE }];
            bind(&mut self.circuit, own, &large[entry], &small[entry], is_arctic);
        }
        promises
    }

    fn value(&mut self, node: Node, side: Side) -> Value {
        if let Some(known) = self.values.get(&(node, side)) {
            return known.clone();
        }
        let weights = self.shape.weights.expect("only weights have values");
        let value = match self.terms.contents[node].clone() {
            Content::Variable(variable) => {
                let entry = |entry| vec![Form::variable(&mut self.circuit, variable * weights.dimension + entry)];
                (0..weights.dimension).map(entry).collect()
            }
            Content::Call(symbol, args) => {
                let arguments: Vec<Value> = args.iter().map(|&arg| self.value(arg, side)).collect();
                let (own, mut value) = (self.unknowns_of(symbol), Vec::new());
                for forms in &own.value {
                    let mut entry = self.substitute(forms, &arguments, side);
                    if weights.arithmetic == Arithmetic::Natural && weights.constants[0] < 0 && !args.is_empty() {
                        self.cut_off(&mut entry, node, side);
                    }
                    value.push(entry);
                }
                value
            }
        };
        self.values.entry((node, side)).or_insert(Arc::new(value)).clone()
    }

    /// A sum of maxima is the maximum of the sums with one choice from each.
    fn substitute(&mut self, forms: &[Form], arguments: &[Value], side: Side) -> Vec<Form> {
        let weights = self.shape.weights.expect("only weights have values");
        let mut result = Vec::new();
        for form in forms {
            let mut partial = vec![Form::constant(form.constant)];
            for &(variable, factor) in &form.factors {
                if self.is_too_large() {
                    break;
                }
                for before in std::mem::take(&mut partial) {
                    for choice in &arguments[variable / weights.dimension][variable % weights.dimension] {
                        let mut longer = before.clone();
                        longer.take(&mut self.circuit, (Operation::Times, side), factor, choice);
                        include(&mut self.circuit, side, &mut partial, weights.sums, longer);
                    }
                }
            }
            for sum in partial.into_iter().filter(|sum| sum.constant != LEAST) {
                include(&mut self.circuit, side, &mut result, weights.sums, sum);
            }
        }
        result
    }

    /// A natural value is at least 0. With room for one sum, these are Hirokawa and Middeldorp's bounds, which CeTA has too.
    fn cut_off(&mut self, entry: &mut Vec<Form>, node: Node, side: Side) {
        let (room, zero) = (self.shape.weights.map_or(1, |weights| weights.sums), self.circuit.constant(0));
        if entry.iter().any(|sum| self.circuit.at_least(sum.constant, 0) == TRUE) {
            return;
        }
        if let ([only], Side::Below, 1) = (&mut entry[..], side, room) {
            let is_ground = !self.has_variables(node);
            let floor = self.circuit.unknown(vec![(0, is_ground)]);
            only.constant = self.circuit.gate(Operation::Max, side, only.constant, floor);
        } else {
            include(&mut self.circuit, side, entry, room, Form::constant(zero));
        }
    }

    /// It holds if the value of the term depends on a variable.
    fn has_variables(&mut self, node: Node) -> Lit {
        let Content::Call(symbol, args) = self.terms.contents[node].clone() else { return TRUE };
        if let Some(&known) = self.dependent.get(&node) {
            return known;
        }
        let (own, has) = (self.unknowns_of(symbol), self.circuit.fresh());
        for (&arg, &heeds) in args.iter().zip(&own.heeds) {
            let below = self.has_variables(arg);
            self.circuit.clause([!heeds, !below, has]);
        }
        *self.dependent.entry(node).or_insert(has)
    }
}
