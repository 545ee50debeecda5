//! Labelling, and the moves for the many rules that it makes.

mod simplex;
pub mod weights;

use super::goal::{How::Directly, Move, Turn};

const WEIGHTS: &str = "weights";

#[rustfmt::skip]
pub const MOVES: &[Move] = &[
    // It removes all that it can at once, so a second time would bring nothing.
    Move { name: WEIGHTS, commits: true, how: Directly(weights::remove),
        turn: |g| (!g.took_lately(WEIGHTS, 1)).then_some(Turn::new(g.after_simple_proof(), 0.05)) },
];
