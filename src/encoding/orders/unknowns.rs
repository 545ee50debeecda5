//! What the solver chooses for one symbol, and how a model is read back.

use super::shape::{Join, Weights};
use super::{Formula, values::Form};
use crate::encoding::weights::circuit::{Circuit, LEAST, Number, TRUE};
use crate::proof::termination::order::{Arithmetic, Expression, Interpretation, Order, Precedence, Sum, Summand};
use crate::rewriting::Symbol;
use crate::sat::Lit;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Unknowns {
    /// For each entry, the sums of which it is the maximum. Their variables are the entries of the arguments.
    pub value: Vec<Vec<Form>>,
    /// By argument: it holds if a change there can show.
    pub heeds: Vec<Lit>,
    /// The level in binary, lowest bit first.
    pub level: Vec<Lit>,
    /// By place in the status, and then by argument.
    pub status: Vec<Vec<Lit>>,
    /// By place in the status.
    pub is_filled: Vec<Lit>,
    /// By argument.
    pub in_status: Vec<Lit>,
    pub gives_way_to: Vec<Lit>,
    pub gives_way: Option<Lit>,
}

/// From `least` to `most`, or with `may_be_absent` minus infinity.
fn unknown(circuit: &mut Circuit, [least, most]: [i32; 2], may_be_absent: bool) -> Number {
    if least >= most && !may_be_absent {
        return circuit.constant(least);
    }
    let level = |value| (value, if value == least && !may_be_absent { TRUE } else { circuit.fresh() });
    let levels = (least..=most).map(level).collect();
    circuit.unknown(levels)
}

fn fresh(circuit: &mut Circuit, count: usize) -> Vec<Lit> {
    (0..count).map(|_| circuit.fresh()).collect()
}

/// A literal that holds just if one of these does, of which at most one may.
fn one_of(circuit: &mut Circuit, some: &[Lit]) -> Lit {
    if let [only] = some {
        return *only;
    }
    let any = circuit.fresh();
    circuit.clause(some.iter().copied().chain([!any]));
    for (index, &one) in some.iter().enumerate() {
        circuit.clause([!one, any]);
        some[..index].iter().for_each(|&other| circuit.clause([!one, !other]));
    }
    any
}

impl Formula {
    pub(super) fn declare(&mut self, symbol: Symbol) -> Unknowns {
        let arity = self.problem.symbols.arity(symbol);
        let is_monotone = |index| self.is_monotone() && !self.problem.frozen.contains(&(symbol, index));
        let is_monotone: Vec<bool> = (0..arity).map(is_monotone).collect();
        let heeds = is_monotone.iter().map(|&is_sure| if is_sure { TRUE } else { self.circuit.fresh() }).collect();
        let mut own = Unknowns { heeds, ..Unknowns::default() };
        if let Some(weights) = self.shape.weights {
            self.declare_value(&mut own, symbol, weights, &is_monotone);
        }
        if self.shape.has_path {
            self.declare_precedence(&mut own, &is_monotone);
        }
        own
    }

    fn declare_value(&mut self, own: &mut Unknowns, symbol: Symbol, weights: Weights, is_monotone: &[bool]) {
        let Weights { dimension, factor, constants, .. } = weights;
        let (arity, is_arctic) = (is_monotone.len(), weights.arithmetic == Arithmetic::Arctic);
        let is_strict = |variable: usize| variable.is_multiple_of(dimension) && is_monotone[variable / dimension];
        let join = match weights.join {
            Join::MaxOfCopies if arity > 1 && self.copying.contains(&symbol) => Join::Max,
            Join::Either if arity > 1 => Join::Either,
            Join::Max => Join::Max,
            _ => Join::Sum,
        };
        let (has_path, has_no_constant) = (self.shape.has_path, is_arctic && is_monotone.contains(&true));
        let (circuit, natural) = (&mut self.circuit, [0, constants[1]]);
        for entry in 0..dimension {
            let (mut forms, one) = (Vec::new(), circuit.constant(1));
            if join != Join::Max {
                let constant = unknown(circuit, if arity == 0 { natural } else { constants }, false);
                let least = |variable| i32::from(entry == 0 && !has_path && is_strict(variable));
                let factor = |variable| (variable, unknown(circuit, [least(variable), factor], false));
                forms.push(Form { constant, factors: (0..arity * dimension).map(factor).collect() });
            } else if !has_no_constant {
                forms.push(Form::constant(unknown(circuit, if is_arctic { constants } else { natural }, is_arctic)));
            }
            for variable in (0..arity * dimension).filter(|_| join != Join::Sum) {
                let constant = unknown(circuit, constants, true);
                forms.push(Form { constant, factors: [(variable, one)].into_iter().collect() });
            }
            for form in &forms {
                for &(variable, factor) in &form.factors {
                    let counts = [circuit.at_least(form.constant, i32::MIN), circuit.at_least(factor, 1)];
                    circuit.clause([!counts[0], !counts[1], own.heeds[variable / dimension]]);
                }
            }
            if is_arctic && entry == 0 {
                let firsts = forms.iter().filter(|form| form.factors.iter().all(|one| one.0.is_multiple_of(dimension)));
                let is_natural: Vec<Lit> = firsts.map(|form| circuit.at_least(form.constant, 0)).collect();
                circuit.clause(is_natural);
            }
            own.value.push(forms);
        }
    }

    fn declare_precedence(&mut self, own: &mut Unknowns, is_monotone: &[bool]) {
        let (arity, collapses) = (is_monotone.len(), self.shape.collapses && !self.is_monotone());
        let circuit = &mut self.circuit;
        own.level = fresh(circuit, self.level_bits);
        own.status = (0..arity).map(|_| fresh(circuit, arity)).collect();
        own.is_filled = own.status.iter().map(|place| one_of(circuit, place)).collect();
        own.is_filled.windows(2).for_each(|places| circuit.clause([!places[1], places[0]]));
        for index in 0..arity {
            let is_in = one_of(circuit, &Vec::from_iter(own.status.iter().map(|place| place[index])));
            circuit.clause([!is_in, own.heeds[index]]);
            circuit.clause([if is_monotone[index] { is_in } else { TRUE }]);
            own.in_status.push(is_in);
        }
        if collapses && arity > 0 {
            own.gives_way_to = fresh(circuit, arity);
            own.gives_way = Some(one_of(circuit, &own.gives_way_to));
            own.gives_way_to.iter().zip(&own.heeds).for_each(|(&to, &heeds)| circuit.clause([!to, heeds]));
        }
        let Some(value) = own.value.first() else { return };
        for index in 0..arity {
            let argument = [Form::variable(circuit, index)];
            let at_least = super::values::compare(circuit, value, &argument, false)[0];
            circuit.clause([!own.in_status[index], at_least]);
            if let Some(&to) = own.gives_way_to.get(index) {
                let at_most = super::values::compare(circuit, &argument, value, false)[0];
                [at_least, at_most].into_iter().for_each(|holds| circuit.clause([!to, holds]));
            }
        }
    }

    pub fn read(&self, is_true: &mut dyn FnMut(Lit) -> bool) -> Order {
        let (mut collapsed, mut values, mut path) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for (symbol, own) in &self.unknowns {
            let name = self.problem.symbols.name(*symbol).to_string();
            if let Some(index) = own.gives_way_to.iter().position(|&to| is_true(to)) {
                collapsed.insert(name, index + 1);
                continue;
            }
            values.insert(name.clone(), own.value.iter().map(|forms| self.expression(forms, is_true)).collect());
            let level = own.level.iter().rev().fold(0, |higher, &bit| 2 * higher + usize::from(is_true(bit)));
            let status = own.status.iter().filter_map(|place| Some(place.iter().position(|&is| is_true(is))? + 1));
            path.insert(name, Precedence { level, status: status.collect() });
        }
        let levels = std::collections::BTreeSet::from_iter(path.values().map(|own| own.level));
        path.values_mut().for_each(|own| own.level = levels.range(..own.level).count());
        let of = |Weights { arithmetic, dimension, .. }| Interpretation { arithmetic, dimension, symbols: values };
        Order { collapsed, interpretation: self.shape.weights.map(of), path: self.shape.has_path.then_some(path) }
    }

    fn expression(&self, forms: &[Form], is_true: &mut dyn FnMut(Lit) -> bool) -> Expression {
        let Some(Weights { dimension, arithmetic, .. }) = self.shape.weights else { return Expression::default() };
        let mut sums = Vec::<Sum>::new();
        for form in forms.iter().filter(|form| form.constant != LEAST) {
            let Some(constant) = self.circuit.value(form.constant, is_true) else { continue };
            let summand = |&(variable, factor): &(usize, Number)| {
                let factor = self.circuit.value(factor, is_true).filter(|&factor| factor > 0)? as u128;
                Some(Summand { argument: variable / dimension + 1, entry: variable % dimension + 1, factor })
            };
            sums.push(Sum { constant: constant.into(), summands: form.factors.iter().filter_map(summand).collect() });
        }
        // A reader has no use for a sum that is never the largest.
        let is_arctic = arithmetic == Arithmetic::Arctic;
        for index in (0..sums.len()).rev() {
            let sum = sums.remove(index);
            if !sums.iter().any(|other| other.covers(&sum, false, is_arctic)) {
                sums.insert(index, sum);
            }
        }
        Expression(sums)
    }
}
