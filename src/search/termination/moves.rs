//! All moves. Of two whose turn it is, the earlier goes first.

use super::goal::Move;
use super::{framework, increase, labelling, strings};

pub fn all() -> impl Iterator<Item = &'static Move> {
    [framework::MOVES, strings::MOVES, labelling::MOVES, increase::MOVES].into_iter().flatten()
}
