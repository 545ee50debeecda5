//! One round of weights by class, as clauses. `proof::combinator_termination::weights` has the definitions.

use super::circuit::{Circuit, LEAST, Number, Operation, Shape, Side, TRUE, UNBOUNDED};
use crate::proof::combinator_termination::weights::{Arithmetic, Role, Weights};
use crate::proof::combinator_termination::{Basis, Call, Case, HeadClass};
use crate::rewriting::{Rule, Symbol, Term};
use crate::sat::Lit;
use std::collections::{BTreeMap, BTreeSet};

/// Literals in a circuit. Past them, a solver seldom finds anything.
pub const MAX_SIZE: usize = 10_000_000;

/// The roles that need an operator, in the order of their variables.
pub fn roles(basis: &Basis, cases: &[Case]) -> Vec<Role> {
    let ranks = basis.classes().filter(|&class| basis.is_full(class)).map(|class| Role::Rank(class.head));
    let results = returned_classes(basis, cases).into_iter().map(|(head, class)| Role::Result(head, class));
    basis.classes().map(Role::Measure).chain(results).chain(ranks).collect()
}

/// The classes that each combinator's redexes may return.
fn returned_classes(basis: &Basis, cases: &[Case]) -> BTreeSet<(Symbol, HeadClass)> {
    let mut returned = BTreeSet::new();
    loop {
        let known = returned.len();
        for rule in cases.iter().map(|case| &case.rule).filter(|rule| !rule.lhs.args().is_empty()) {
            let (head, arguments) = rule.rhs.unwind();
            let mut classes: BTreeSet<HeadClass> =
                head.root().map_or_else(|| basis.classes().collect(), |head| [HeadClass { head, given: 0 }].into());
            for _ in arguments {
                let (full, waiting): (Vec<HeadClass>, _) = classes.iter().partition(|&&class| basis.is_full(class));
                let results = returned.iter().filter(|(head, _)| full.iter().any(|class| class.head == *head));
                classes = waiting.into_iter().map(HeadClass::next).chain(results.map(|&(_, class)| class)).collect();
            }
            let own = rule.lhs.constants().next().expect("a case starts with its combinator");
            returned.extend(classes.into_iter().map(|class| (own, class)));
        }
        if returned.len() == known {
            return returned;
        }
    }
}

impl Shape {
    /// An operator's entries, and the parts of each.
    pub fn extent(&self, role: Role) -> [usize; 2] {
        match role {
            Role::Measure(HeadClass { given: 0, .. }) => [self.dimension, 1],
            Role::Rank(_) => [1, 1 + 2 * self.dimension],
            _ => [self.dimension, 1 + 2 * self.dimension],
        }
    }
}

/// Which variable of an operator is meant.
pub enum Choice {
    /// This part of this entry has at least the weight with this index.
    AtLeast {
        entry: usize,
        part: usize,
        level: usize,
    },
    Unbounded {
        entry: usize,
    },
}

type SymbolicForm = Vec<Number>;
type Vector = Vec<SymbolicForm>;
type Bounds = BTreeMap<HeadClass, Vector>;

pub struct RoundClauses {
    shape: Shape,
    operators: BTreeMap<Role, Vec<Vec<Number>>>,
}

/// What a round may promise of one call.
#[derive(Clone, Copy)]
pub struct Promise {
    pub does_not_rise: Lit,
    pub falls: Lit,
}

impl RoundClauses {
    /// `None` if the circuit grows past `MAX_SIZE`.
    pub fn new(
        circuit: &mut Circuit,
        basis: &Basis,
        cases: &[Case],
        shape: &Shape,
        promises: &BTreeMap<Call, Promise>,
        mut variable: impl FnMut(&mut Circuit, Role, Choice) -> Lit,
    ) -> Option<Self> {
        let mut operators = BTreeMap::new();
        for role in roles(basis, cases) {
            let [entries, parts] = shape.extent(role);
            let mut weight = |entry, part| {
                let level = |(level, value)| (value, variable(circuit, role, Choice::AtLeast { entry, part, level }));
                let mut levels: Vec<(i32, Lit)> = shape.weights.clone().enumerate().map(level).collect();
                if part == 0 && matches!(role, Role::Result(..)) {
                    levels.push((UNBOUNDED, variable(circuit, role, Choice::Unbounded { entry })));
                }
                circuit.unknown(levels)
            };
            operators
                .insert(role, (0..entries).map(|entry| (0..parts).map(|part| weight(entry, part)).collect()).collect());
        }
        let round = Self { shape: shape.clone(), operators };
        for (number, case) in cases.iter().enumerate().filter(|(_, case)| !case.rule.lhs.args().is_empty()) {
            let mut scales = FormBuilder { circuit, round: &round, basis, rule: &case.rule };
            scales.results_are_bounded()?;
            for (call, promise) in promises.iter().filter(|(call, _)| call.case == number) {
                scales.promise_is_kept(&call.term, *promise)?;
            }
        }
        Some(round)
    }

    pub fn read(&self, circuit: &Circuit, is_true: &mut dyn FnMut(Lit) -> bool) -> Weights {
        let Shape { arithmetic, dimension, .. } = self.shape;
        let mut entry = |weights: &Vec<Number>| {
            let mut entry: Vec<_> = weights.iter().map(|&weight| circuit.value(weight, is_true)).collect();
            entry.resize(1 + 2 * dimension, None);
            (entry[0] != Some(UNBOUNDED)).then_some(entry)
        };
        let operators = self.operators.iter().map(|(&role, entries)| (role, entries.iter().map(&mut entry).collect()));
        Weights { arithmetic, dimension, operators: operators.collect() }
    }
}

/// Builds the forms of one case. Equal gates are built once, so nothing is remembered here.
struct FormBuilder<'a> {
    circuit: &'a mut Circuit,
    round: &'a RoundClauses,
    basis: &'a Basis,
    rule: &'a Rule,
}

impl FormBuilder<'_> {
    fn zero(&self) -> SymbolicForm {
        vec![LEAST; 1 + self.rule.variables.len() * self.round.shape.dimension]
    }

    fn operate(
        &mut self,
        side: Side,
        role: Role,
        function: &[SymbolicForm],
        argument: &[SymbolicForm],
    ) -> Option<Vector> {
        let mut vector = Vector::new();
        self.circuit.visits += self.zero().len() * self.round.shape.dimension;
        for entry in &self.round.operators[&role] {
            let mut total = self.zero();
            total[0] = entry[0];
            for (&weight, form) in entry[1..].iter().zip(function.iter().chain(argument)) {
                for (total, &coefficient) in total.iter_mut().zip(form) {
                    let product = self.circuit.gate(Operation::Times, side, weight, coefficient);
                    *total = self.circuit.gate(Operation::Plus, side, *total, product);
                }
            }
            vector.push(total);
        }
        (self.circuit.size().max(self.circuit.visits) <= MAX_SIZE).then_some(vector)
    }

    fn join(&mut self, total: &mut Vector, other: &Vector) {
        for (total, &other) in total.iter_mut().flatten().zip(other.iter().flatten()) {
            *total = self.circuit.gate(Operation::Max, Side::Above, *total, other);
        }
    }

    /// From below only for the parts of a left side.
    fn bounds(&mut self, side: Side, term: &Term) -> Option<Bounds> {
        let dimension = self.round.shape.dimension;
        let (function, argument) = match (term, term.args()) {
            (_, [function, argument]) => (self.bounds(side, function)?, self.in_any_class(side, argument)?),
            (&Term::Var(variable), _) => {
                let mut measure = vec![self.zero(); dimension];
                (0..dimension).for_each(|entry| measure[entry][1 + variable * dimension + entry] = self.circuit.one());
                return Some(self.basis.classes().map(|class| (class, measure.clone())).collect());
            }
            (&Term::App(head, _), _) => {
                let class = HeadClass { head, given: 0 };
                return Some([(class, self.operate(side, Role::Measure(class), &[], &[])?)].into());
            }
        };
        let mut bounds = Bounds::new();
        for (&class, function) in &function {
            for &role in self.round.operators.keys() {
                let returned = match role {
                    Role::Measure(next) if next == class.next() => next,
                    Role::Result(head, returned) if head == class.head && self.basis.is_full(class) => returned,
                    _ => continue,
                };
                let mut vector = self.operate(side, role, function, &argument)?;
                bounds.get(&returned).iter().for_each(|other| self.join(&mut vector, other));
                bounds.insert(returned, vector);
            }
        }
        Some(bounds)
    }

    fn in_any_class(&mut self, side: Side, term: &Term) -> Option<Vector> {
        let mut total = vec![self.zero(); self.round.shape.dimension];
        self.bounds(side, term)?.values().for_each(|vector| self.join(&mut total, vector));
        Some(total)
    }

    /// One for each combinator that it may call.
    fn ranks(&mut self, side: Side, call: &Term) -> Option<Vec<SymbolicForm>> {
        let (argument, mut ranks) = (self.in_any_class(side, &call.args()[1])?, Vec::new());
        for (class, function) in self.bounds(side, &call.args()[0])? {
            if self.basis.is_full(class) {
                ranks.extend(self.operate(side, Role::Rank(class.head), &function, &argument)?);
            }
        }
        Some(ranks)
    }

    fn results_are_bounded(&mut self) -> Option<()> {
        let (rule, promised) = (self.rule, self.bounds(Side::Below, &self.rule.lhs)?);
        let head = rule.lhs.constants().next()?;
        for (class, vector) in self.bounds(Side::Above, &rule.rhs)? {
            let operator = &self.round.operators[&Role::Result(head, class)];
            for ((bound, promise), entry) in vector.iter().zip(&promised[&class]).zip(operator) {
                let is_bounded = !self.circuit.at_least(entry[0], UNBOUNDED);
                bound
                    .iter()
                    .zip(promise)
                    .for_each(|(&small, &large)| self.circuit.compare(is_bounded, small, 0, large));
            }
        }
        Some(())
    }

    fn promise_is_kept(&mut self, call: &Term, Promise { does_not_rise, falls }: Promise) -> Option<()> {
        let (rule, is_sum) = (self.rule, self.circuit.arithmetic == Arithmetic::Sum);
        let before = self.ranks(Side::Below, &rule.lhs)?.pop()?;
        self.circuit.clause([!falls, does_not_rise]);
        let one = self.circuit.one();
        self.circuit.compare(falls, one, 0, before[0]);
        for after in self.ranks(Side::Above, call)? {
            for (place, (&small, &large)) in after.iter().zip(&before).enumerate() {
                self.circuit.compare(does_not_rise, small, 0, large);
                self.circuit.compare(if is_sum && place > 0 { !TRUE } else { falls }, small, 1, large);
            }
        }
        Some(())
    }
}
