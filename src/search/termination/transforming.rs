//! Narrowing, instantiating and rewriting pairs, in rounds.
//!
//! They can go on for ever, and can make a problem larger. So each round is a branch beside the orders for the problem as
//! it was. It narrows each pair once, and then allows a few of the other moves, which pass on what the narrowing found out.

use super::goal::{Advance, Goal, How::Directly, Move, Turn};
use super::names::ROUND;
use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::innermost::non_variable_parts;
use crate::proof::termination::reach::Reach;
use crate::proof::termination::{Numbered, Problem, Step};
use crate::rewriting::Term;
use std::sync::Arc;

const REWRITE: &str = "rewrite";
const INSTANTIATE: &str = "instantiate";
const FORWARD: &str = "instantiate forward";

/// Proofs by other tools seldom take more.
const MAX_ROUNDS: usize = 8;
/// Past so many, each further round only multiplies them.
const MAX_PAIRS: usize = 80;
/// Symbols in a pair that is transformed further.
const MAX_PAIR_SIZE: usize = 200;
const AT_ONCE: Turn = Turn::new(0, 0.02);

#[rustfmt::skip]
pub const MOVES: &[Move] = &[
    Move { name: REWRITE, commits: true, how: Directly(|g, budget| each_pair(g, rewritings, 1, budget)),
        turn: |g| (g.problem.rules.is_innermost() && g.took(REWRITE) < 8 * g.took(ROUND)).then_some(AT_ONCE) },
    Move { name: INSTANTIATE, commits: true, how: Directly(|g, budget| each_pair(g, instantiation, 4, budget)),
        turn: |g| (g.took(INSTANTIATE) < g.took(ROUND)).then_some(AT_ONCE) },
    Move { name: FORWARD, commits: true, how: Directly(|g, budget| each_pair(g, forward, 3, budget)),
        turn: |g| (2 * g.took(FORWARD) + 1 < g.took(ROUND)).then_some(AT_ONCE) },
    Move { name: ROUND, commits: false, turn: round_turn, how: Directly(round) },
];

fn round_turn(goal: &Goal) -> Option<Turn> {
    let pairs = goal.problem.pairs.as_ref()?.len();
    let turn = match (goal.is_of_strings, goal.problem.rules.is_innermost()) {
        (true, _) => return None,
        (_, true) => Turn::new(40_000, 0.4),
        (_, false) => Turn::new(150_000, 1.0),
    };
    (goal.took(ROUND) < MAX_ROUNDS && pairs <= MAX_PAIRS).then_some(turn)
}

fn round(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    for candidates in [narrowings, rewritings, instantiation, forward] {
        if let Some(advance) = each_pair(goal, candidates, 12, budget)? {
            return Ok(Some(advance));
        }
    }
    Ok(None)
}

type Candidates = fn(Reach, &Numbered) -> Result<Vec<Step>>;

/// For each pair, takes the candidate that leaves the fewest pairs, if it gives at most `growth` for the one.
fn each_pair(goal: &Goal, candidates: Candidates, growth: usize, budget: &Budget) -> Result<Option<Advance>> {
    let (mut problem, mut steps) = (goal.problem.clone(), Vec::new());
    let pairs = |problem: &Problem| -> Vec<Arc<Numbered>> { problem.pairs.clone().unwrap_or_default() };
    for pair in pairs(&goal.problem).iter().filter(|pair| pair.lhs.size() + pair.rhs.size() <= MAX_PAIR_SIZE) {
        let (before, mut best) = (pairs(&problem).len(), None::<(usize, Step, Problem)>);
        for step in candidates(Reach { problem: &problem, budget }, pair)? {
            let Some(next) = step.apply(&problem, budget).ok().and_then(|mut left| left.pop()) else { continue };
            let after = pairs(&next);
            let is_new = !after.iter().any(|other| other.lhs == pair.lhs && other.rhs == pair.rhs);
            let limit = best.as_ref().map_or((before + growth).min(before.max(2 * MAX_PAIRS) + 1), |best| best.0);
            if is_new && after.len() < limit {
                best = Some((after.len(), step, next));
            }
        }
        budget.spend(before)?;
        if let Some((_, step, next)) = best {
            problem = next;
            steps.push(step);
        }
    }
    let left = if problem.is_solved() { Vec::new() } else { vec![problem] };
    Ok((!steps.is_empty()).then_some(Advance { steps, left }))
}

/// Counted from 1, with the parts of the right side there.
fn positions<'a>(reach: Reach, pair: &'a Numbered) -> Result<Vec<(Vec<usize>, &'a Term)>> {
    let parts = non_variable_parts(&pair.rhs, reach.budget)?.into_iter();
    Ok(parts.map(|(position, part)| (position.iter().map(|index| index + 1).collect(), part)).collect())
}

fn narrowings(reach: Reach, pair: &Numbered) -> Result<Vec<Step>> {
    let positions = positions(reach, pair)?.into_iter().filter(|(position, _)| position.len() <= 1).rev();
    Ok(positions.map(|(position, _)| Step::Narrow { pair: pair.number, position }).collect())
}

/// The innermost redex first, since its usable rules are the fewest.
fn rewritings(reach: Reach, pair: &Numbered) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    for (position, part) in positions(reach, pair)?.into_iter().rev().filter(|_| reach.problem.rules.is_innermost()) {
        let mut rules = reach.compatible_rules(part).into_iter().map(|place| &reach.problem.rules[place]);
        if let Some(rule) = rules.find(|rule| rule.lhs.matches(part, &mut Vec::new())) {
            steps.push(Step::Rewrite { pair: pair.number, position, rule: rule.number });
        }
    }
    Ok(steps)
}

fn instantiation(_: Reach, pair: &Numbered) -> Result<Vec<Step>> {
    Ok(vec![Step::Instantiate { pair: pair.number }])
}

fn forward(_: Reach, pair: &Numbered) -> Result<Vec<Step>> {
    Ok(vec![Step::InstantiateForward { pair: pair.number }])
}
