//! All moves. Of two whose turn it is, the earlier goes first.

use super::goal::{Goal, Move};
use super::{framework, increase, labelling, names, orders, strings, transforming};

pub fn all() -> impl Iterator<Item = &'static Move> {
    [framework::MOVES, strings::MOVES, labelling::MOVES, transforming::MOVES, orders::MOVES, increase::MOVES]
        .into_iter()
        .flatten()
}

/// Whether the goal may be endless though the system is not.
pub fn have_added_steps(goal: &Goal) -> bool {
    goal.took(names::UNRESTRICTED) + goal.took(names::DROP) > 0
}
