//! The moves that only strings have.

mod closures;
mod trie;

use super::goal::How::{BySearch, Directly};
use super::goal::{Advance, Goal, Move, Turn};
use super::names::{DROP, LABEL, REVERSE, TILE};
use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::Step;
use crate::proof::termination::dropping::{Cut, Dropping};
use crate::proof::termination::tiling::Tiling;

const INVERT: &str = "invert";

/// In the rules after tiling. No order is found for more in good time.
const MAX_TILED_LETTERS: usize = 300_000;

#[rustfmt::skip]
pub const MOVES: &[Move] = &[
    Move { name: "closures", commits: true, turn: closures_turn, how: BySearch(|g| closures::search(g, false)) },
    Move { name: "mirrored closures", commits: true, turn: |g| closures_turn(g).filter(|_| !g.has_pairs()),
        how: BySearch(|g| closures::search(g, true)) },
    Move { name: DROP, commits: false, how: Directly(drop_shared),
        turn: |g| is_due_once(g, DROP).then_some(Turn::new(10_000, 4.0)) },
    Move { name: TILE, commits: false, turn: |g| tiling_turn(g, 2), how: Directly(|g, budget| tile(g, 2, budget)) },
    Move { name: TILE, commits: false, turn: |g| tiling_turn(g, 3), how: Directly(|g, budget| tile(g, 3, budget)) },
    Move { name: INVERT, commits: false, how: Directly(|g, budget| g.advance(vec![Step::Invert], budget).map(Some)),
        turn: |g| is_due_once(g, INVERT).then_some(Turn::new(1_000_000, 4.0)) },
];

/// CeTA checks none of these steps, and none knows a strategy.
fn is_open_to_us(goal: &Goal) -> bool {
    goal.is_of_strings && !goal.setting.for_ceta && goal.problem.frozen.is_empty() && !goal.problem.rules.is_innermost()
}

/// For a move that is of no more use on a mirror image, on tiles or on labels than on the rules themselves.
fn is_due_once(goal: &Goal, name: &str) -> bool {
    is_open_to_us(goal) && !goal.has_pairs() && [name, REVERSE, TILE, LABEL].iter().all(|other| goal.took(other) == 0)
}

fn closures_turn(goal: &Goal) -> Option<Turn> {
    (is_open_to_us(goal) && goal.problem.suits_forward_closures()).then_some(Turn::new(0, 0.5))
}

fn tiling_turn(goal: &Goal, width: usize) -> Option<Turn> {
    let turn = if goal.has_pairs() { Turn::new(30_000, 0.75) } else { Turn::new(50_000, 1.0) };
    (is_open_to_us(goal) && goal.took(TILE) < 3 && goal.took(LABEL) == 0).then(|| turn.slower(width as f64))
}

fn tile(goal: &Goal, width: usize, budget: &Budget) -> Result<Option<Advance>> {
    let tiling = Tiling { width, overlaps: !goal.problem.suits_forward_closures() };
    tiling.fits(&goal.problem, MAX_TILED_LETTERS, budget)?;
    goal.advance(vec![Step::Tile(tiling)], budget).map(Some)
}

/// Drops all that the sides share, unless a left side would be left empty.
fn drop_shared(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    let mut cuts = Vec::new();
    for rule in goal.problem.spelled(DROP, budget)? {
        let prefix = rule.lhs.iter().zip(&rule.rhs).take_while(|(one, other)| one == other).count();
        let ends = rule.lhs[prefix..].iter().rev().zip(rule.rhs[prefix..].iter().rev());
        let suffix = ends.take_while(|(one, other)| one == other).count();
        if (1..rule.lhs.len()).contains(&(prefix + suffix)) {
            cuts.push(Cut { rule: rule.rule.number, prefix, suffix });
        }
    }
    (!cuts.is_empty()).then(|| goal.advance(vec![Step::Drop(Dropping { cuts })], budget)).transpose()
}
