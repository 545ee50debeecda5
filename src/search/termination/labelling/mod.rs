//! Labelling, weights for the many rules that it makes, and match-bounds, whose heights are labels too.

mod completion;
mod neighbours;
mod simplex;
#[cfg(test)]
mod tests;
pub mod weights;

use super::goal::How::{BySearch, Directly};
use super::goal::{Goal, Move, Turn};
use super::names::{LABEL, REVERSE, TILE};
use crate::search::agenda::Work;
use completion::{Sharing, seek};
use neighbours::{label, weigh};

const WEIGHTS: &str = "weights";

#[rustfmt::skip]
pub const MOVES: &[Move] = &[
    // It removes all that it can at once, so a second time would bring nothing.
    Move { name: WEIGHTS, commits: true, how: Directly(weights::remove),
        turn: |g| (!g.took_lately(WEIGHTS, 1)).then_some(Turn::new(g.after_simple_proof(), 0.05)) },
    Move { name: "weights with 1 neighbour", commits: true, turn: |g| weighing_turn(g, 1), how: Directly(|g, budget| weigh(g, 1, budget)) },
    Move { name: "weights with 2 neighbours", commits: true, turn: |g| weighing_turn(g, 2), how: Directly(|g, budget| weigh(g, 2, budget)) },
    Move { name: "weights with 3 neighbours", commits: true, turn: |g| weighing_turn(g, 3), how: Directly(|g, budget| weigh(g, 3, budget)) },
    Move { name: "weights with 4 neighbours", commits: true, turn: |g| weighing_turn(g, 4), how: Directly(|g, budget| weigh(g, 4, budget)) },
    Move { name: LABEL, commits: false, turn: labelling_turn, how: Directly(|g, budget| label(g, 1, budget)) },
    Move { name: "bounds by rule", commits: true, turn: |g| bounds_turn(g, 1), how: BySearch(|g| seek(g, Sharing::ByRule)) },
    Move { name: "bounds by place", commits: true, turn: |g| bounds_turn(g, 4), how: BySearch(|g| seek(g, Sharing::ByPlace)) },
];

/// It has no pairs, and is no mere copy of a goal that has these moves too: a mirror image has the same factors and heights.
fn is_whole(goal: &Goal) -> bool {
    !goal.has_pairs() && goal.problem.frozen.is_empty() && goal.took(LABEL) == 0 && !goal.took_lately(REVERSE, 1)
}

/// These moves come late where better ones apply: pairs for terms, and for strings those that CeTA does not check.
fn patience(goal: &Goal) -> Work {
    match goal.is_of_strings {
        true if goal.setting.for_ceta => 1,
        true if goal.problem.has_weak_rules() => 2,
        true => 4,
        false => 20,
    }
}

fn weighing_turn(goal: &Goal, depth: Work) -> Option<Turn> {
    // A split needs full rewriting.
    let applies = is_whole(goal) && !goal.problem.rules.is_innermost() && (depth == 1 || goal.is_of_strings);
    applies.then(|| Turn::new(10_000 * depth.pow(3) * patience(goal), 0.1 * (depth * patience(goal)) as f64))
}

/// Strings with weak rules seldom have pairs, and labels are the best that is left.
fn labelling_turn(goal: &Goal) -> Option<Turn> {
    let turn = match goal.is_of_strings {
        true if goal.problem.has_weak_rules() => Turn::new(50_000, 0.5),
        true if goal.setting.for_ceta => Turn::new(200_000, 1.0),
        true => Turn::new(2_000_000, 6.0),
        false => Turn::new(3_000_000, 2.0),
    };
    (is_whole(goal) && goal.took(TILE) == 0).then_some(turn)
}

fn bounds_turn(goal: &Goal, cost: Work) -> Option<Turn> {
    let turn = Turn::new(15_000 * cost * patience(goal), 2.0 * cost as f64);
    let has_closures = goal.is_of_strings && !goal.setting.for_ceta && goal.problem.suits_forward_closures();
    (is_whole(goal) && goal.took(TILE) == 0).then(|| turn.slower(if has_closures { 3.0 } else { 1.0 }))
}
