//! The engine for flow proofs: every tuning number, with its unit and why it is that size.

use crate::search::agenda::Work;

// One term.

/// Work. It is longer than most, so that an easy term is settled in the first one.
pub const TERM_SLICE: Work = 50_000;
/// Steps before the first attempt at a proof. Most terms that halt do so by then.
pub const FIRST_FUEL: u64 = 100;
/// Steps in one slice, which keeps it to milliseconds.
pub const MAX_FUEL: u64 = 20_000;
/// Work for proofs, for each unit of the evaluator's. A term that outlasts the first fuel is mostly endless.
pub const PROOF_SHARE: f64 = 4.0;
/// Work for a grain at first. It is small, since there are thousands of grains.
pub const FIRST_BUDGET: Work = 5000;
/// Work for one fixed point. That is a tenth of what the checker allows.
pub const MAX_BUDGET: Work = 20_000_000;
/// Weight. Where both strategies give the claim, users expect the one that they asked for.
pub const SECOND_STRATEGY_WEIGHT: Work = 64;
/// Work on the term as it is, before it is read over other combinators. Nearly all plain proofs come sooner.
pub const READING_DELAY: Work = 200_000;
/// Work for the readings after that, for each unit of the term's own. Where there is one, it mostly gives the proof.
pub const READING_SHARE: Work = 2;
/// Like `PROOF_SHARE`, for a reading. The term has a normal form only if its own evaluator finds it.
pub const READING_PROOF_SHARE: f64 = 30.0;
/// Work for a step, so that a unit takes as long as in the fixed point.
pub const WORK_PER_STEP: Work = 3;
/// Events between two looks at the clock, which is about a millisecond.
pub const EVENTS_BETWEEN_LOOKS: u64 = 1 << 14;

// Grains.

/// Leaves up to which a term is its own class. They grow by a factor, since close values give the same classes.
pub const EXACT: [u32; 14] = [1, 2, 3, 4, 5, 6, 8, 10, 14, 20, 30, 50, 100, 300];
/// Levels that a class remembers. The classes grow exponentially with them.
pub const MAX_GRAIN_DEPTH: u8 = 9;
/// By depth and exact leaves: these settled most of a sample of hard terms with the least work,
pub const OUTERMOST_OPENERS: [(u8, u32); 3] = [(5, 8), (1, 10), (2, 14)];
/// and these did for the other strategy.
pub const INNERMOST_OPENERS: [(u8, u32); 3] = [(2, 5), (1, 30), (3, 100)];
/// A place in `EXACT`. The other grains are tried by their distance from this one
pub const BEST_EXACT: usize = 7;
/// and this depth, which lie among the openers,
pub const BEST_DEPTH: u8 = 3;
/// give or take this much, since neighbours fail together.
pub const JITTER: usize = 10;
/// Copying steps through which a redex takes the shape of its result. Each may double the shapes.
pub const USUAL_FUEL: Option<u32> = Some(2);
/// The other amounts, with the distance that each adds.
pub const GRAIN_FUELS: [(Option<u32>, usize); 4] = [(USUAL_FUEL, 0), (Some(0), 2), (None, 2), (Some(12), 3)];
/// Shapes before the first cut, with the distance that each adds. Few terms take long to settle into their pattern.
pub const WARM_UP: [(usize, usize); 4] = [(0, 0), (200, 6), (2000, 10), (20_000, 14)];
/// Steps that copy nothing. They shrink the term, so this only bounds the stack.
pub const MAX_CONTRACTIONS: u32 = 200;

// Rules with no term.

/// Steps after which a term becomes a candidate. A small term that halts seldom needs more.
pub const SWEEP_FUEL: u64 = 500;
/// Times that a term is applied to itself, which reaches endless terms of far more leaves than the sweep does.
pub const SELF_APPLICATIONS: usize = 3;
/// Leaves of such a term. Past them, the extra evaluations would slow the sweep too much.
pub const MAX_REPEATED_LEAVES: usize = 12;
/// Nodes that are made in all. They would take about 500 MB,
pub const MAX_SWEEP_NODES: usize = 8_000_000;
/// but after each so many, those outside the normal forms are dropped. Most are from evaluations that did not end.
pub const NODES_BETWEEN_COMPACTIONS: usize = 1_500_000;
/// Nodes in the evaluators of all candidates, about 200 MB. An evaluator only weeds out a term that halts, and no
/// proof needs it.
pub const MAX_CANDIDATE_NODES: usize = 3_000_000;
/// Candidates that add one to the weight of the next. Later ones mostly contain earlier ones.
pub const CANDIDATES_PER_WEIGHT: f64 = 4.0;
/// Like `PROOF_SHARE`, but lower, since many candidates halt late.
pub const SWEEP_PROOF_SHARE: f64 = 1.0;
/// Weight of finding candidates, which is cheap beside inquiring into them.
pub const SWEEP_WEIGHT: f64 = 0.25;
/// Work for a new candidate: enough to evaluate it further, and to try a first grain.
pub const FIRST_CANDIDATE_WORK: Work = 1500;
/// Work for a step, which is cheaper here, as all terms share one evaluator.
pub const WORK_PER_SWEEP_STEP: Work = 2;

// Shrinking.

/// A merge that takes this many times the work of the proof so far has made it no simpler.
pub const MAX_GROWTH: Work = 4;
/// This part of the work goes to trying coarse grains, and the rest to merging.
pub const COARSENING_DIVISOR: Work = 2;
/// Work for a coarse grain, for each class of the best proof. One that needs more would hardly be smaller.
pub const WORK_PER_CLASS: Work = 100;
