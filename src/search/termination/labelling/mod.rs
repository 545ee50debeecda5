//! Labelling, and the moves for the many rules that it makes.

use super::goal::Move;

pub const MOVES: &[Move] = &[];
