//! The engines for strings: every tuning number, with its unit and why it is that size.

use crate::search::agenda::Work;

// Forward closures.

/// Rules. A closure stores its rule in 16 bits, and tries every rule.
pub const MAX_RULES: usize = 10_000;
/// Letters in all strings of a loop, since it is written out.
pub const MAX_LOOP_LETTERS: usize = 1_000_000;
/// Letters in both sides. A loop through longer strings could hardly be written out.
pub const MAX_CLOSURE_LETTERS: usize = 4000;
/// Closures, about 150 MB.
pub const MAX_SEEN: usize = 5_000_000;
/// Closures. When memory is short, dropping fewer would free next to nothing.
pub const WORTH_DROPPING: usize = 100_000;
/// Letters that are copied and hashed for a unit of work, so that it takes as long as in the other engines.
pub const LETTERS_PER_WORK: usize = 64;

// Cycles.

/// Strings of one length, about 250 MB.
pub const MAX_CYCLE_STRINGS: usize = 7_000_000;
/// Strings that wait for a greater length, as much again.
pub const MAX_CYCLE_SEEDS: usize = 16_000_000;
/// Places at which a rule is tried, for a unit of work.
pub const PLACES_PER_WORK: Work = 40;

// Pivots, in rounds. Each has `CLOSURE_GROWTH` times the closures of the last, and twice the rest.

/// Letters. A closure is read in one way for each length, and known pivots are shorter.
pub const MAX_PIVOT: usize = 16;
/// Letters, likewise.
pub const MAX_BLOCK: usize = 16;
/// Work. The first round is tiny, so that an easy system takes a millisecond.
pub const FIRST_CLOSURE_WORK: Work = 2000;
/// Pivots in that round. Those of the shortest closures come first, and are the likeliest.
pub const FIRST_PIVOTS: usize = 6;
/// Blocks for each pivot: in two letters, about all strings of up to three.
pub const FIRST_BLOCKS: usize = 12;
/// Reducts of a block and the pivot, among which its images are sought, shortest first.
pub const FIRST_REDUCTS: usize = 40;
/// Factor. A round has eight times the work on pivots, and this keeps the closures' part near that.
pub const CLOSURE_GROWTH: Work = 6;
/// Rounds. One more would take more than the whole search's work.
pub const MAX_ROUNDS: u32 = 6;

// Transport systems.

/// Images. Only one is chosen, and each choice looks at all.
pub const IMAGES_PER_BLOCK: usize = 300;
/// Letters. A longer image needs too many blocks to spell it.
pub const MAX_IMAGE: usize = 60;
/// Ways to pick images and spellings for one pivot. All but the first are random, and cheap beside finding the images.
pub const CHOICES: usize = 40;
/// Pivots that pass the start. The blocks grow exponentially with them, and meet `MAX_BRED_BLOCKS` first.
pub const MAX_EXPONENT: usize = 30;
/// Blocks in φᵏ(start), which Coq writes out.
pub const MAX_BRED_BLOCKS: usize = 3_000_000;
/// Steps. A shorter loop is printed as a plain one, which CeTA can check. Its strings have some 500 letters.
pub const MAX_UNFOLDED_STEPS: usize = MAX_LOOP_LETTERS / 500;
