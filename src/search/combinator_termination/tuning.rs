//! The engine for termination: every tuning number, with its unit and why it is that size.

use crate::encoding::weights::Shape;
use crate::proof::combinator_termination::weights::Arithmetic::{Max, Sum};
use crate::search::agenda::Work;

// Without a solver.

/// The largest factor in a linear round. Large ones outweigh many copies of an early argument.
pub const MAX_FACTOR: u16 = 6;
/// Times that the constants' weights are raised. A chain of combinators that use each other needs one for each link.
pub const MAX_RAISES: usize = 20;

// With it.

/// Which weights are sought, each with how many times longer it waits than the first. Of the census's rules that need
/// weights, the first proves all but four, and the second those. The narrow range makes the second twice as fast.
pub const SHAPES: [(Work, Shape); 6] = [
    (1, Shape { arithmetic: Max, dimension: 1, weights: -2..=3, range: -4..=6 }),
    (2, Shape { arithmetic: Max, dimension: 2, weights: -1..=1, range: -2..=3 }),
    (4, Shape { arithmetic: Sum, dimension: 1, weights: 1..=3, range: 1..=15 }),
    (24, Shape { arithmetic: Max, dimension: 1, weights: -5..=7, range: -10..=14 }),
    (32, Shape { arithmetic: Max, dimension: 2, weights: -2..=3, range: -4..=6 }),
    (64, Shape { arithmetic: Max, dimension: 3, weights: -1..=1, range: -2..=3 }),
];
/// Work that a shape counts as having had before its first turn, so that its weight delays it. A small formula takes so much.
pub const FIRST_WORK: Work = 20_000;
/// Conflicts in one slice, which keeps it to some tens of milliseconds.
pub const CONFLICTS: u64 = 500;
/// Conflicts for removing one more call in the same round. That only shortens the proof.
pub const CONFLICTS_FOR_MORE: u64 = 100;
/// How many times longer the cases wait after each split. The first split is the one that has been seen to matter.
pub const SPLIT_WEIGHTS: [f64; 4] = [1.0, 1.0, 6.0, 30.0];
/// Literals that are built in the time of one unit of work.
pub const LITERALS_PER_WORK: usize = 2;

// One term.

/// Work for the stronger claim after a proof that there is a normal form: some tenths of a second.
pub const STRONGER_CLAIM_WORK: Work = 3_000_000;
/// Steps towards a type. Each is a line of the proof.
pub const MAX_STEPS: usize = 200;
/// Symbols in the term, written out. The checker copies it at each step.
pub const MAX_TERM_SYMBOLS: u64 = 20_000;
/// Types that are kept for one subterm. An application tries every pair.
pub const MAX_TYPES: usize = 16;
/// Symbols that one application's unification may visit. Types can double with each, and this cuts that off.
pub const TYPE_FUEL: usize = 5000;
/// Symbols that all unifications for one term may visit: about a second.
pub const TYPING_FUEL: usize = 30_000_000;
/// Symbols visited in the time of one unit of work.
pub const FUEL_PER_WORK: usize = 4;
