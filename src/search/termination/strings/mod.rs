//! The moves that only strings have.

use super::goal::Move;

pub const MOVES: &[Move] = &[];
