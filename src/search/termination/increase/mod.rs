//! Bounded increase.

use super::goal::Move;

pub const MOVES: &[Move] = &[];
