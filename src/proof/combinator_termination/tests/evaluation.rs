//! Holds a proof against real evaluations, with an evaluator and arithmetic of its own.

use crate::proof::combinator_termination::weights::{Arithmetic, Entry, Role, Weights};
use crate::proof::combinator_termination::{Argument, Basis, Call, Case, HeadClass, Linear, Round, TerminationClaim};
use crate::rewriting::{Symbol, System, Term};
use std::cmp::Ordering;

/// Past these, an evaluation is left off.
const MAX_REDEXES: usize = 60;
const MAX_SYMBOLS: usize = 120;

/// The textbook's definition.
pub fn is_above(precedence: &[Symbol], large: &Term, small: &Term) -> bool {
    let place = |term: &Term| precedence.iter().position(|&symbol| Some(symbol) == term.root());
    let above = |large, small| is_above(precedence, large, small);
    match (large.args(), small.args()) {
        (parts, _) if parts.iter().any(|part| part == small || above(part, small)) => true,
        ([], []) => place(large).is_some() && place(small).is_some() && place(large) < place(small),
        ([function, argument], [first, second]) => {
            (above(function, first) || function == first && above(argument, second)) && above(large, second)
        }
        ([_, _], []) => small.root().is_some(),
        _ => false,
    }
}

fn class(value: &Term) -> HeadClass {
    HeadClass { head: value.constants().next().unwrap(), given: value.unwind().1.len() }
}

/// Each of these entries, for the term's function and argument.
fn weigh(weights: &Weights, role: Role, term: &Term) -> Vec<f64> {
    let is_sum = weights.arithmetic == Arithmetic::Sum;
    let parts = term.args().iter().flat_map(|part| weigh(weights, Role::Measure(class(part)), part));
    let inputs: Vec<f64> = std::iter::once(f64::from(is_sum)).chain(parts).collect();
    let value = |entry: &Entry| {
        let pairs = inputs.iter().zip(entry).filter_map(|(input, weight)| Some((input, f64::from((*weight)?))));
        match is_sum {
            true => pairs.map(|(input, weight)| input * weight).sum(),
            false => pairs.map(|(input, weight)| input + weight).fold(f64::NEG_INFINITY, f64::max),
        }
    };
    weights.operators[&role].iter().map(|entry| entry.as_ref().map_or(f64::INFINITY, value)).collect()
}

fn linear_value(linear: &Linear, term: &Term) -> f64 {
    match term.args() {
        [function, argument] => {
            f64::from(linear.function) * linear_value(linear, function)
                + f64::from(linear.argument) * linear_value(linear, argument)
        }
        _ => linear.constants.get(&term.root().unwrap()).map_or(0.0, |&weight| weight.into()),
    }
}

/// How the round's measure changes from one redex to the next.
fn change(round: &Round, before: &Term, after: &Term) -> Ordering {
    let number = |redex: &Term| match round {
        // Below 0, nothing counts as falling.
        Round::Weights(weights, _) => weigh(weights, Role::Rank(class(redex).head), redex)[0].max(-1.0),
        Round::Linear(linear) => linear_value(linear, redex),
        Round::Subterm(_) => redex.args()[0].size() as f64,
        Round::PathOrder(precedence) => f64::from(redex == before && is_above(precedence, before, after)),
    };
    // Minus zero is zero.
    (number(after) + 0.0).total_cmp(&(number(before) + 0.0))
}

struct Evaluator<'a> {
    basis: Basis,
    cases: &'a [Case],
    rounds: &'a [Round],
    redexes: usize,
    calls_seen: usize,
}

impl Evaluator<'_> {
    fn returns(&mut self, redex: &Term) -> Option<Term> {
        self.redexes += 1;
        let matching = |(number, case): (usize, &Case)| {
            let mut binding = Vec::new();
            case.rule.lhs.matches(redex, &mut binding).then_some((number, binding))
        };
        let (case, binding) = self.cases.iter().enumerate().find_map(matching).expect("a case matches every redex");
        let value = self.evaluate(&self.cases[case].rule.rhs, &binding, case, redex)?;
        for round in self.rounds {
            let Round::Weights(weights, _) = round else { continue };
            let bounds = weigh(weights, Role::Result(class(redex).head, class(&value)), redex);
            let measure = weigh(weights, Role::Measure(class(&value)), &value);
            assert!(measure.iter().zip(bounds).all(|(&entry, bound)| entry <= bound));
        }
        Some(value)
    }

    fn evaluate(&mut self, term: &Term, binding: &[Option<&Term>], case: usize, caller: &Term) -> Option<Term> {
        let Term::App(symbol, parts) = term else { return binding[term.occurrences().next()?].cloned() };
        let parts = parts.iter().map(|part| self.evaluate(part, binding, case, caller)).collect::<Option<_>>()?;
        let applied = Some(Term::App(*symbol, parts)).filter(|applied| applied.size() < MAX_SYMBOLS)?;
        if self.basis.class(&applied).is_some() {
            return Some(applied);
        }
        let call = Call { case, term: term.clone() };
        let removes =
            |round: &Round| matches!(round, Round::Linear(_) | Round::PathOrder(_)) || round.removed().contains(&call);
        let last = self.rounds.iter().position(removes).expect("a round removes every call");
        assert!(self.rounds[..last].iter().all(|round| change(round, caller, &applied).is_le()));
        assert!(change(&self.rounds[last], caller, &applied).is_lt());
        self.calls_seen += 1;
        if self.redexes < MAX_REDEXES { self.returns(&applied) } else { None }
    }
}

fn random_value(basis: &Basis, random: &mut fastrand::Rng, class: Option<HeadClass>, depth: usize) -> Term {
    let classes: Vec<HeadClass> = basis.classes().filter(|class| depth > 0 || class.given == 0).collect();
    let class = class.unwrap_or(classes[random.usize(..classes.len())]);
    basis.pattern(class, 0).substitute(&mut |_| random_value(basis, random, None, depth.saturating_sub(1)))
}

/// Panics if a promise is broken. Returns how many calls it has seen.
pub fn hold_against_evaluations(system: &System, claim: &TerminationClaim, random: &mut fastrand::Rng) -> usize {
    let Argument::Calls { cases, rounds } = &claim.argument else { return 0 };
    let mut evaluator = Evaluator { basis: claim.basis(system), cases, rounds, redexes: 0, calls_seen: 0 };
    let full: Vec<HeadClass> = evaluator.basis.classes().filter(|&class| evaluator.basis.is_full(class)).collect();
    for depth in (0..48).map(|turn| 1 + turn % 3) {
        let class = full[random.usize(..full.len())].next();
        let redex = random_value(&evaluator.basis, random, Some(class), depth);
        evaluator.redexes = 0;
        evaluator.returns(&redex);
    }
    evaluator.calls_seen
}
