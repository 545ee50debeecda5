//! All moves. Of two whose turn it is, the earlier goes first.

use super::goal::Move;
use super::{framework, increase, labelling, orders, strings, transforming};

pub fn all() -> impl Iterator<Item = &'static Move> {
    [framework::MOVES, strings::MOVES, labelling::MOVES, transforming::MOVES, orders::MOVES, increase::MOVES]
        .into_iter()
        .flatten()
}
