//! A checked termination proof, line by line, with the values that a reader would otherwise work out.

use super::{operators, types};
use crate::certificate::form::{Line, formula, words};
use crate::index::numbered;
use crate::proof::combinator_termination::types::{Subject, Typing};
use crate::proof::combinator_termination::weights::{Arithmetic, LinearForm, Role, Scales, Weights};
use crate::proof::combinator_termination::{
    Argument, Basis, Budget, Call, Case, HeadClass, Linear, Round, TerminationClaim,
};
use crate::rewriting::{Combinators, Dag, Rule, System, Term};

/// Symbols in a term that is shown beside its typing.
const MAX_EXAMPLE: u64 = 60;
/// Calls that are listed as staying. A long proof would otherwise grow with the square of its calls.
const MAX_STAYING: usize = 12;

const BY_CALLS: &str = "every redex of normal forms is an instance of a case. Its calls are the applications on the \
    right that may be redexes. A round's measure rises at no call that is left, and falls at some, which then go. A call is \
    listed with the number of its case";
const BY_TYPES: &str = "a term that has a type halts. Letters stand for any type, and * is that of any term that halts";
const CLASSES: &str = "Z/2 is the class of normal forms Z x y. A line says what f applied to a has, by their measures";

pub fn argument(system: &System, claim: &TerminationClaim) -> Vec<Line> {
    let mut lines = vec![blank()];
    if let Some(given) = claim.given.as_ref().filter(|given| !given.steps.is_empty()) {
        lines.extend(given.steps.iter().map(|step| words(0, "reduce at", position(step))));
        let reached =
            Combinators::in_any_notation(system).ok().and_then(|all| given.reached(&all, &Budget::default()).ok());
        lines.extend(reached.map(|term| formula(0, "reduct", system.readable(&term))));
        lines.push(blank());
    }
    match &claim.argument {
        Argument::Types(typings) => typing_lines(system, typings, &mut lines),
        Argument::Calls { cases, rounds } => {
            Writer { system, basis: claim.basis(system), cases, lines: &mut lines }.write(rounds);
        }
    }
    lines
}

fn blank() -> Line {
    words(0, "", "")
}

fn position(position: &[usize]) -> String {
    if position.is_empty() { "root".into() } else { numbered(position, ".") }
}

fn typing_lines(system: &System, typings: &[Typing], lines: &mut Vec<Line>) {
    lines.push(words(0, "method", BY_TYPES));
    let apply = Combinators::in_any_notation(system).expect("the claim has been checked").apply;
    let (mut dag, mut nodes) = (Dag::default(), Vec::new());
    for (Typing { subject, has, arguments }, number) in typings.iter().zip(1..) {
        let (subject, node) = match *subject {
            Subject::Constant(constant) => (system.symbol_text(constant).into_owned(), dag.add(constant, &[])),
            Subject::Apply(function, argument) => {
                (format!("({}) ({})", function + 1, argument + 1), dag.add(apply, &[nodes[function], nodes[argument]]))
            }
        };
        nodes.push(node);
        lines.push(words(0, "typing", format!("({number}) {subject} : {}", types::text(has))));
        if (2..=MAX_EXAMPLE).contains(&dag.size(node)) {
            lines.push(formula(1, "that is", system.ground_text(&dag, node, MAX_EXAMPLE)));
        }
        if !arguments.is_empty() {
            lines.push(words(1, "arguments", arguments.iter().map(types::text).collect::<Vec<_>>().join("; ")));
        }
    }
}

struct Writer<'a> {
    system: &'a System,
    basis: Basis,
    cases: &'a [Case],
    lines: &'a mut Vec<Line>,
}

impl Writer<'_> {
    fn write(&mut self, rounds: &[Round]) {
        self.lines.push(words(0, "method", BY_CALLS));
        for (Case { rule, steps }, number) in self.cases.iter().zip(1..) {
            let [left, right] = [&rule.lhs, &rule.rhs].map(|side| self.system.term_text(side, &rule.variables));
            self.lines.push(formula(0, "case", format!("({number}) {left} -> {right}")));
            self.lines.extend(steps.iter().map(|step| words(1, "unfold at", position(step))));
        }
        for (place, round) in rounds.iter().enumerate() {
            let kind = match round {
                Round::Subterm(_) => "subterm".into(),
                Round::Linear(_) => "linear".into(),
                Round::PathOrder(_) => "path order".into(),
                Round::Weights(Weights { arithmetic, dimension, .. }, _) => {
                    format!(
                        "weights by {}, dimension {dimension}",
                        if *arithmetic == Arithmetic::Max { "max" } else { "sum" }
                    )
                }
            };
            self.lines.extend([blank(), words(0, "round", format!("({}) {kind}", place + 1))]);
            let staying: Vec<&Call> =
                rounds[place + 1..].iter().flat_map(Round::removed).take(MAX_STAYING + 1).collect();
            let staying = if staying.len() > MAX_STAYING { &[][..] } else { &staying };
            let calls =
                round.removed().iter().map(|call| (call, true)).chain(staying.iter().map(|&call| (call, false)));
            match round {
                Round::Subterm(_) => calls.for_each(|(call, falls)| self.subterm(call, falls)),
                Round::Weights(weights, _) => {
                    let is_first = !rounds[..place].iter().any(|round| matches!(round, Round::Weights(..)));
                    self.lines.extend(is_first.then(|| words(1, "method", CLASSES)));
                    self.operators(weights);
                    calls.for_each(|(call, falls)| self.ranks(weights, call, falls));
                }
                Round::Linear(linear) => self.linear(linear),
                Round::PathOrder(precedence) => {
                    let constants: String = precedence
                        .iter()
                        .map(|&constant| format!(" > {}", self.system.symbol_text(constant)))
                        .collect();
                    self.lines.push(words(1, "precedence", format!("application{constants}")));
                    let because =
                        "each left side is above its right side, comparing functions first and then arguments";
                    self.lines.push(words(1, "because", because));
                }
            }
        }
    }

    fn call(&mut self, Call { case, term }: &Call, falls: bool, because: String) {
        let text = format!("({}) {}", case + 1, self.system.term_text(term, &self.cases[*case].rule.variables));
        self.lines.extend([formula(1, if falls { "falls" } else { "stays" }, text), words(2, "because", because)]);
    }

    fn subterm(&mut self, call: &Call, falls: bool) {
        let rule = &self.cases[call.case].rule;
        let [after, before] =
            [&call.term, &rule.lhs].map(|term| self.system.term_text(&term.args()[0], &rule.variables));
        self.call(call, falls, format!("{after} is {} {before}", if falls { "a part of" } else { "within" }));
    }

    fn operators(&mut self, weights: &Weights) {
        let name = |symbol| self.system.symbol_text(symbol);
        let class = |class: HeadClass| format!("{}/{}", name(class.head), class.given);
        for (&role, operator) in &weights.operators {
            let entries = operators::text(weights.arithmetic, weights.dimension, operator);
            self.lines.push(match role {
                Role::Measure(own) => words(1, "measure", format!("{} = {entries}", class(own))),
                Role::Result(head, own) => {
                    words(1, "result", format!("{} returns {} <= {entries}", name(head), class(own)))
                }
                Role::Rank(head) => words(1, "rank", format!("{} = {entries}", name(head))),
            });
        }
    }

    fn ranks(&mut self, weights: &Weights, call: &Call, falls: bool) {
        let Rule { lhs, variables, .. } = &self.cases[call.case].rule;
        let scales = Scales { weights, basis: &self.basis, variables: variables.len(), budget: &Budget::default() };
        let places = operators::places(variables.iter().map(String::as_str), weights.dimension);
        let rank = |term: &Term| {
            let form: LinearForm = scales.rank(term).ok().flatten().unwrap_or_default();
            operators::form_text(weights.arithmetic, &form, &places)
        };
        let because = format!("{} {} {}", rank(lhs), if falls { ">" } else { ">=" }, rank(&call.term));
        self.call(call, falls, because);
    }

    fn linear(&mut self, linear: &Linear) {
        self.lines.push(words(1, "factors", format!("[f a] = {} [f] + {} [a]", linear.function, linear.argument)));
        for (&constant, weight) in &linear.constants {
            self.lines.push(words(1, "weight", format!("{} = {weight}", self.system.symbol_text(constant))));
        }
        for (Case { rule, .. }, number) in
            self.cases.iter().zip(1..).filter(|(case, _)| !case.rule.lhs.args().is_empty())
        {
            let places = operators::places(rule.variables.iter().map(String::as_str), 1);
            let [left, right] = [&rule.lhs, &rule.rhs]
                .map(|side| operators::form_text(Arithmetic::Sum, &linear.form(rule, side), &places));
            self.lines.push(words(1, "because", format!("in case {number}, {left} > {right}")));
        }
    }
}
