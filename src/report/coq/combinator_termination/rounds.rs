//! Cases and rounds, for `rounds.v`. A subterm round and a linear one become weights by sum.

use super::positions;
use crate::proof::combinator_termination::weights::{Arithmetic, Entry, Operator, Role, Weights};
use crate::proof::combinator_termination::{Basis, Case, HeadClass, Round};
use crate::report::coq::writer::{Writer, list, long_list};

/// One operator for every application, whatever its class.
fn uniform(
    basis: &Basis,
    constant: impl Fn(HeadClass) -> i32,
    [measure, rank]: [Entry; 2],
    bounds_results: bool,
) -> Weights {
    let mut operators = std::collections::BTreeMap::new();
    for class in basis.classes() {
        let own = if class.given == 0 { vec![Some(constant(class)), None, None] } else { measure.clone() };
        operators.insert(Role::Measure(class), vec![Some(own)]);
        if basis.is_full(class) {
            operators.insert(Role::Rank(class.head), vec![Some(rank.clone())]);
            let result = |returned| (Role::Result(class.head, returned), vec![bounds_results.then(|| measure.clone())]);
            operators.extend(basis.classes().map(result));
        }
    }
    Weights { arithmetic: Arithmetic::Sum, dimension: 1, operators }
}

impl Writer<'_> {
    pub(super) fn rounds(&self, basis: &Basis, cases: &[Case], rounds: &[Round]) -> String {
        let case = |Case { rule, steps }: &Case| {
            let [left, right] = [&rule.lhs, &rule.rhs].map(|side| self.shape_with(side, &|variable| variable));
            format!("({left}, {}, {right})", positions(steps))
        };
        // Coq counts every application as a call, and the first round removes those that are none.
        let for_no_calls = [Round::Subterm(Vec::new())];
        let rounds = if rounds.is_empty() { &for_no_calls } else { rounds };
        format!(
            "{}Definition cases : list (shape * list (list nat) * shape) := {}.\nDefinition rounds : list round := {}.\n",
            self.used_rules(basis),
            long_list(cases.iter().map(case), "  "),
            long_list(rounds.iter().map(|round| self.round(basis, round)), "  ")
        )
    }

    fn round(&self, basis: &Basis, round: &Round) -> String {
        let weights = match round {
            Round::PathOrder(precedence) => {
                return format!("PathOrder {}", list(precedence.iter().map(|&constant| self.constant(constant))));
            }
            Round::Weights(weights, _) => weights,
            Round::Subterm(_) => &uniform(basis, |_| 1, [vec![Some(1); 3], vec![None, Some(1), None]], false),
            Round::Linear(linear) => {
                let entry = vec![None, Some(linear.function.into()), Some(linear.argument.into())];
                let constant = |class: HeadClass| linear.constants.get(&class.head).map_or(0, |&weight| weight.into());
                &uniform(basis, constant, [entry.clone(), entry], true)
            }
        };
        self.weights(basis, weights)
    }

    fn weights(&self, basis: &Basis, Weights { arithmetic, dimension, operators }: &Weights) -> String {
        let number = |weight: Option<i32>| match (arithmetic, weight) {
            (Arithmetic::Sum, _) => format!("{}%N", weight.unwrap_or(0)),
            (Arithmetic::Max, Some(weight)) => format!("Some ({weight})%Z"),
            (Arithmetic::Max, None) => "None".into(),
        };
        let entry = |entry: &[Option<i32>]| {
            let part = |(place, weight): (usize, &Option<i32>)| {
                let side = if place < *dimension { "F" } else { "G" };
                weight.map(|_| format!("({side}, {}, {})", place % dimension, number(*weight)))
            };
            format!("({}, {})", number(entry[0]), list(entry[1..].iter().enumerate().filter_map(part)))
        };
        let operator = |operator: &Operator, parts: usize| {
            list(
                operator
                    .iter()
                    .map(|own| own.as_ref().map_or("None".into(), |own| format!("Some {}", entry(&own[..parts])))),
            )
        };
        let (parts, class) = (1 + 2 * dimension, |class| self.shape_with(&basis.pattern(class, 0), &|_| 0));
        let build = |own: HeadClass| {
            let measure = operator(&operators[&Role::Measure(own)], if own.given == 0 { 1 } else { parts });
            format!("({}, {measure})", class(own))
        };
        let results = |own: HeadClass| {
            let result = |returned| {
                let bound = operators.get(&Role::Result(own.head, returned))?;
                Some(format!("({}, {})", class(returned), operator(bound, parts)))
            };
            format!("({}, {})", class(own), long_list(basis.classes().filter_map(result), "        "))
        };
        let rank = |own: HeadClass| {
            Some(format!("({}, {})", class(own), entry(operators[&Role::Rank(own.head)][0].as_ref()?)))
        };
        let full = || basis.classes().filter(|&own| basis.is_full(own));
        let name = if *arithmetic == Arithmetic::Sum { "sums" } else { "maxima" };
        format!(
            "Weights {name} (Build_weights {name} {dimension}\n    (by_class [] {})\n    (by_class [] {})\n    (by_class {} {}))",
            long_list(basis.classes().map(build), "      "),
            long_list(full().map(results), "      "),
            entry(&[None]),
            long_list(full().filter_map(rank), "      "),
        )
    }
}
