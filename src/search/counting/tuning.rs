//! The engine for proofs by counting: every tuning number, with its unit and why it is that size.

use crate::search::agenda::Work;

// Which pairs are kept.

/// Symbols in a pair, and steps that made it. Towers keep a useful pair small, so a large one has run astray.
pub const MAX_PAIR_SYMBOLS: usize = 250;
/// With so few rules, there is time for larger pairs. A context with several holes makes each copy that much larger,
pub const FEW_RULES: usize = 4;
/// so the room is this many times the largest rule,
pub const ROOM_PER_RULE_SYMBOL: usize = 40;
/// up to these symbols.
pub const MAX_ROOM: usize = 5000;
/// Counters in a pair. Each multiplies the unifier's choices.
pub const MAX_COUNTERS: usize = 3;
/// Pairs. The costliest are dropped, since a round ends long before their turn.
pub const MAX_WAITING: usize = 20_000;

// Rounds and lemmas.

/// Work. It is short, so that the first lemmas come into use soon. Later rounds grow as budgets do.
pub const FIRST_ROUND: Work = 200_000;
/// Lemmas beyond those from single rules. Each applies almost anywhere, and so widens the search.
pub const LEMMAS_PER_ROUND: usize = 8;
/// Steps in one turn of a lemma. Longer derivations mostly repeat shorter ones.
pub const MAX_STEPS_IN_LEMMA: usize = 6;
/// Redexes of a pair that are narrowed, from the leftmost innermost on. Other orders mostly meet again.
pub const REDEXES: usize = 3;
/// Rounds. Each instantiates the pair further, and they need not end.
pub const SEMI_UNIFICATION_ROUNDS: usize = 3;
/// Variables that are instantiated to make a derivation repeat. That need not end either.
pub const MAX_INSTANTIATIONS: usize = 12;

// What a pair costs, beside its symbols. The cheapest is narrowed first.

/// For each redex that is passed over, so that innermost evaluation goes first.
pub const COST_PER_REDEX: usize = 6;
/// For each counter, as for a small subterm.
pub const COST_PER_COUNTER: usize = 2;
/// For a step that instantiates the pair. Others are free, so that a long evaluation runs to its end.
pub const COST_PER_GUESS: usize = 3;
/// For each step from a call that must end. Such a pair can give a lemma, but no proof.
pub const COST_IF_TERMINATING: usize = 8;
/// For a pair of strings with no counter. There are very many, and they would swamp the others.
pub const COST_IF_FLAT_STRING: usize = 12;

// Unification of patterns.

/// Solutions for one redex and one rule: usually that in which a counter grows, and that in which it vanishes.
pub const SOLUTIONS: usize = 2;
/// Choices that are tried. Two counters can outgrow each other for ever.
pub const MAX_UNIFIER_VISITS: usize = 150;
/// Symbols in both sides. Past a little more than two pairs, no solution would be kept.
pub const MAX_UNIFIER_SYMBOLS: usize = 600;
/// Larger sides may grow by this factor, which is one more copy of a context with as many holes.
pub const MAX_UNIFIER_GROWTH: usize = 4;

// Solving for the counters of the next turn.

/// Values that are tried for one system of equations. Its numbers are those of a small pair.
pub const MAX_MATCHING_VISITS: usize = 2000;
/// Counts at which a family may start. A gap that grows by a factor outruns any constant, from some count on.
pub const SHIFTS: [usize; 5] = [1, 2, 4, 8, 16];
/// Copies of a context that are moved below their tower, to meet what is there. Left sides seldom span more.
pub const MAX_LOWERED: usize = 2;
