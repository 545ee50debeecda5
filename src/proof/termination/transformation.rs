//! Replacing a pair by those that say more about its neighbours in a chain (Giesl, Thiemann, Schneider-Kamp and Falke, 2006;
//! with positions after Thiemann, 2007).
//!
//! With `p(s(x)) -> x`, narrowing `F(x) -> F(p(x))` at `p(x)` gives `F(s(x)) -> F(x)`.

use super::graph::Source;
use super::innermost::{non_variable_parts, only_rules, overlaps};
use super::reach::{APART, Reach};
use super::{Number, Numbered, Problem, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::{Position, Term};
use std::sync::Arc;

/// The pair that goes, and those that take its place.
struct Replacement<'a> {
    reach: Reach<'a>,
    pairs: &'a [Arc<Numbered>],
    old: &'a Numbered,
    next: Problem,
    new: Vec<Arc<Numbered>>,
}

impl<'a> Replacement<'a> {
    fn new(problem: &'a Problem, number: Number, budget: &'a Budget) -> Result<Self> {
        let pairs = problem.needs_pairs("transforming a pair")?;
        let Some(old) = pairs.iter().find(|pair| pair.number == number) else {
            return invalid("transforming a pair", format!("there is no pair {number}"));
        };
        let new = pairs.iter().filter(|pair| pair.number != number).cloned().collect();
        Ok(Self { reach: Reach { problem, budget }, pairs, old, next: problem.with_pairs(Vec::new()), new })
    }

    /// A variable is named as in `apart` if it is set apart, and else as in `plain`. A pair that is there is not added again.
    fn add(&mut self, sides: Option<[Term; 2]>, apart: &Numbered, plain: &Numbered) -> Result<()> {
        let Some(sides) = sides else { return Ok(()) };
        self.reach.budget.spend(self.new.len())?;
        let mut seen = Vec::new();
        let [lhs, rhs] = sides.each_ref().map(|side| side.renumber(&mut seen));
        let name = |variable: usize| {
            let names = if variable < APART { &plain.variables } else { &apart.variables };
            names.get(variable.checked_sub(APART).unwrap_or(variable)).map_or("x", String::as_str).to_string()
        };
        if !self.new.iter().any(|pair| pair.lhs == lhs && pair.rhs == rhs) {
            self.new.push(self.next.make(sides.each_ref(), false, name));
        }
        Ok(())
    }

    /// Counted from 0. It must be one of the right side.
    fn position(&self, numbers: &[usize]) -> Result<Position> {
        let position: Option<Position> = numbers.iter().map(|number| number.checked_sub(1)).collect();
        let exists = position.filter(|position| self.old.rhs.at(position).is_some());
        exists.map_or_else(|| invalid("transforming a pair", "its right side has no such position"), Ok)
    }

    fn finish(self) -> Result<Problem> {
        Ok(self.next.with_pairs(self.new))
    }
}

/// If a step at or below the position must come before any next pair, the pair may take that step itself, in every way.
pub(super) fn narrow(problem: &Problem, number: Number, position: &[usize], budget: &Budget) -> Result<Problem> {
    const NAME: &str = "narrowing";
    let mut replacement = Replacement::new(problem, number, budget)?;
    let Replacement { reach, pairs, old, .. } = replacement;
    let position = replacement.position(position)?;
    // Otherwise a step inside one copy of a variable could be the one that is needed.
    demand(problem.rules.is_innermost() || old.rhs.is_linear(), NAME, "the right side repeats a variable")?;
    let source = Source::new(reach, old)?;
    let (own, part) = (&source.pair, source.pair.rhs.at(&position).expect("it exists"));
    if problem.rules.may_be_argument(part) {
        demand(source.capped.at(&position).is_some(), NAME, "a step above the position could erase it")?;
        for next in pairs {
            if source.may_lead_to(next)? {
                let meeting = next.lhs.at(&position).map(|other| reach.meet(part, other, &[&own.lhs, &next.lhs]));
                if meeting.transpose()?.is_none_or(|meeting| meeting.is_possible()) {
                    return invalid(NAME, format!("pair {} may follow with no step at the position", next.number));
                }
            }
        }
    }
    for (below, redex) in non_variable_parts(part, budget)? {
        for rule in reach.compatible_rules(redex).into_iter().map(|place| &problem.rules[place]) {
            let rewritten = own.rhs.replace(&[&position[..], &below].concat(), rule.rhs.clone());
            let meeting = reach.meet(&rule.lhs, redex, &[&own.lhs, &rule.lhs])?;
            replacement.add(meeting.instances([&own.lhs, &rewritten], budget)?, old, rule)?;
        }
    }
    replacement.finish()
}

/// Under innermost rewriting the part at the position goes to a normal form. If its usable rules overlap only trivially it
/// has only one, and any step may come first.
pub(super) fn rewrite(
    problem: &Problem,
    number: Number,
    position: &[usize],
    rule: Number,
    budget: &Budget,
) -> Result<Problem> {
    const NAME: &str = "rewriting a pair";
    let mut replacement = Replacement::new(problem, number, budget)?;
    let (old, position) = (replacement.old, replacement.position(position)?);
    problem.needs_innermost(NAME)?;
    let usable = &usable_at(replacement.reach, old, &position)?;
    for rule in usable.rules.iter() {
        let is_trivial =
            overlaps(Reach { problem: usable, budget }, rule)?.iter().all(|one| one.results[0] == one.results[1]);
        demand(is_trivial, NAME, "the usable rules overlap")?;
    }
    let rule = usable.rules.iter().find(|usable| usable.number == rule);
    budget.spend(old.rhs.size() * rule.map_or(0, |rule| rule.rhs.size()))?;
    let Some(rewritten) = rule.and_then(|rule| rule.apply_at(&old.rhs, &position)) else {
        return invalid(NAME, "that is no usable rule which applies at the position");
    };
    demand(rewritten.depth() <= crate::rewriting::MAX_PROOF_DEPTH, NAME, "the new pair is too deep")?;
    replacement.add(Some([old.lhs.clone(), rewritten]), old, old)?;
    replacement.finish()
}

/// The problem with only the rules that are usable for the part of the pair's right side at this position, which must exist.
pub fn usable_at(reach: Reach, pair: &Numbered, position: &[usize]) -> Result<Problem> {
    let (_, calls) = reach.cap(&super::reach::Apart::new(pair))?;
    let part =
        position.iter().fold((&pair.rhs, &calls), |(term, calls), &index| (&term.args()[index], &calls.args[index]));
    Ok(only_rules(reach.problem, &reach.usable([part], |_, _| true)?))
}

/// All but the first use of the pair come after another pair, so they are instances that fit its cap.
pub(super) fn instantiate(problem: &Problem, number: Number, budget: &Budget) -> Result<Problem> {
    let mut replacement = Replacement::new(problem, number, budget)?;
    let (reach, old) = (replacement.reach, replacement.old);
    for before in replacement.pairs {
        let source = Source::new(reach, before)?;
        if source.may_lead_to(old)? {
            let meeting = reach.meet(&source.capped, &old.lhs, &[&source.pair.lhs, &old.lhs])?;
            replacement.add(meeting.instances([&old.lhs, &old.rhs], budget)?, before, old)?;
        }
    }
    replacement.finish()
}

/// Each use of the pair comes before another pair, so it is an instance that may rewrite to that one's left side.
pub(super) fn instantiate_forward(problem: &Problem, number: Number, budget: &Budget) -> Result<Problem> {
    let mut replacement = Replacement::new(problem, number, budget)?;
    let (reach, old) = (replacement.reach, replacement.old);
    let source = Source::new(reach, old)?;
    for next in replacement.pairs {
        if source.may_lead_to(next)? {
            let origin = source.origin_of(next)?;
            let meeting = reach.meet(&origin, &source.pair.rhs, &[&source.pair.lhs])?;
            replacement.add(meeting.instances([&source.pair.lhs, &source.pair.rhs], budget)?, old, next)?;
        }
    }
    replacement.finish()
}
