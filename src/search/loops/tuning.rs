//! The engine for loops: every tuning number, with its unit and why it is that size.

use crate::search::agenda::Work;

// Narrowing.

/// Work. It is longer than most, so that a short loop is found in the first one.
pub const NARROWING_SLICE: Work = 50_000;
/// Symbols in a pair, unless the rules are larger. Small pairs are cheap, and give most loops.
pub const FIRST_ROOM: usize = 150;
/// Factor, once all pairs that fit have been tried. A restart then wastes a small part of the work.
pub const ROOM_GROWTH: usize = 4;
/// Symbols. A loop of larger terms could not be written out.
pub const MAX_ROOM: usize = 40_000;
/// Symbols in the queue, of 8 bytes each. With the histories of their pairs, that is some 60 MB.
pub const MAX_WAITING_SYMBOLS: usize = 4_000_000;
/// Pairs whose hashes are kept, some 150 MB.
pub const MAX_SEEN: usize = 10_000_000;
/// Cost of a step that changes the left side, which is that of three symbols.
pub const COST_PER_GUESS: usize = 6;
/// Other steps, for a cost of one. They are nearly free, so that a long evaluation runs to its end.
pub const STEPS_PER_COST: usize = 16;
/// Arguments. A wider symbol's variables cost nothing, or its pairs would never get a turn.
pub const MAX_NARROW_ARITY: usize = 3;
/// Rules that compete for any redex of their symbol. With more, trying them all would swamp the needed steps.
pub const MAX_CHOICES: usize = 8;
/// Rounds. Each instantiates the pair further, and they need not end.
pub const SEMI_UNIFICATION_ROUNDS: usize = 8;
/// Symbols in all terms of a loop, since it is written out.
pub const MAX_LOOP_SYMBOLS: usize = 1_000_000;

/// Symbols in a pair of allowed steps, unless the rules are larger. It never grows, since the queue seldom runs empty.
pub const ALLOWED_ROOM: usize = 600;

// Loops that a given term reaches.

/// Symbols in a reduct. Reducts share nothing, so each step copies one.
pub const MAX_TERM_SYMBOLS: u64 = 20_000;
/// Symbols in all reducts, some 500 MB.
pub const MAX_STORED_SYMBOLS: usize = 10_000_000;
/// Loops that are kept. Each reduct is matched against all of them.
pub const MAX_LOOPS: usize = 200;
/// Families from proofs by counting. The first few are the most general, and later ones their instances.
pub const MAX_FAMILIES: usize = 10;
/// Work for matching a reduct against one.
pub const WORK_PER_FAMILY: Work = 5;
/// Work for checking a lead-in under a strategy, for each of its steps.
pub const WORK_PER_LEAD_IN: Work = 100;

// Random walks.

/// Symbols. With more, a random term is hardly ever on a cycle,
pub const MAX_WALKED_SIGNATURE: usize = 5;
/// and the same goes for rules.
pub const MAX_WALKED_RULES: usize = 10;
/// Symbols for a variable of the first redex. Larger terms have too many reducts to come round.
pub const MAX_VALUE_SYMBOLS: usize = 14;
/// Symbols by which a reduct may outgrow the first term. A cycle must shrink again, so it seldom grows much.
pub const SLACK: u64 = 6;
/// Reducts in one walk. After that, a new term is the better bet.
pub const MAX_REDUCTS: usize = 2000;

// Rates that make a unit of work take as long as in the other engines.

/// For finding a pair's steps,
pub const WORK_PER_UNFOLDING: u64 = 10;
/// for queueing a new pair,
pub const WORK_PER_PAIR: u64 = 5;
/// and for each of its symbols.
pub const WORK_PER_SYMBOL: u64 = 2;
/// For deciding whether a loop stays allowed, for each symbol of its last term and each step.
pub const WORK_PER_LOOP_SYMBOL: u64 = 4;
/// Rules that are tested for a backward step, for a unit.
pub const TESTS_PER_WORK: u64 = 16;
/// Symbols that are matched against a rule in a walk, for a unit.
pub const SYMBOLS_PER_WORK: u64 = 3;
