//! The engine for automata: every tuning number, with its unit and why it is that size.

use crate::automaton::Method;
use crate::search::agenda::Work;

// The terms that guide the search.

/// Steps after which a term counts as a candidate. More would weed out few, and the divergent terms, which use it all,
/// take most of the time.
pub const FUEL: u64 = 400;
/// Steps for the fast evaluator. Nearly all terms need fewer, and the others may need sharing.
pub const FAST_FUEL: u64 = 50;
/// Graphs. A family starts with a cold evaluator, so it should not be small.
pub const GRAPHS_PER_FAMILY: u64 = 200_000;
/// Families of one size. That keeps hundreds of threads busy.
pub const MAX_FAMILIES: u64 = 1000;
/// Prefixes that are evaluated to form the families, which happens on one thread.
pub const MAX_PREFIXES: usize = 200_000;
/// Work. It is short, since a candidate should be tried as soon as it is found.
pub const ENUMERATION_SLICE: u64 = 5000;
/// Work. Listing finds few cubes for its work, so its slices may be long.
pub const LISTING_SLICE: Work = 200_000;
/// Cubes. An early one often has the automaton, and should not wait for the rest.
pub const CUBES_PER_SLICE: usize = 8;
/// Cubes. After a size with more, the next one is out of reach.
pub const MAX_SMALLER_CUBES: usize = 50_000;

// How unlikely an attempt is. A weight multiplies the work that it has had, so twice the weight means half the work.

/// What to add to a skeleton: free states and a catch-all. Then its weight, and its weight for a target with cubes,
/// which cover the smallest sizes at less cost.
pub const ROOM: [(usize, bool, f64, f64); 7] = [
    (0, false, 1.0, 8.0),
    (1, true, 1.5, 1.0),
    (0, true, 2.0, 12.0),
    (1, false, 4.0, 12.0),
    (2, true, 12.0, 12.0),
    (2, false, 24.0, 24.0),
    (3, true, 48.0, 48.0),
];
/// States. A skeleton's last subterms are redexes or must hold reducts, so they start inexact.
pub const INEXACT_AT_FIRST: usize = 4;
/// Weight of an attempt with no skeleton. A combinator is nearly always proved with one,
pub const UNGUIDED_WEIGHT_FOR_ONE_TARGET: f64 = 4.0;
/// and a system often without.
pub const UNGUIDED_WEIGHT_FOR_MANY: f64 = 0.25;
/// Weight for each state above the lower bound, with no skeleton. Each makes the formula several times as hard.
pub const OVERSIZE_WEIGHT: f64 = 3.0;
/// Weight for each subterm beyond the smallest candidates, for the same reason.
pub const TIER_WEIGHT: f64 = 3.0;
/// Candidates that add one to the weight of the next, so that the early ones get their retries.
pub const CANDIDATES_PER_WEIGHT: f64 = 14.0;
/// Twice as many where cubes do the retrying.
pub const CANDIDATES_PER_WEIGHT_BESIDE_CUBES: f64 = 28.0;
/// Weight. Enumerating is cheap for what it rules out.
pub const ENUMERATION_WEIGHT: f64 = 0.125;
/// Cubes that are also tried as skeletons. Later ones would weigh too much to get a turn.
pub const MAX_SKELETONS: usize = 5000;
/// Share of the work for the cubes when one size is left to settle, since they are the surest way.
pub const LAST_SIZE_SHARE: f64 = 4.0;

// Which rules of a system to aim at.

/// Weight of rules that another engine has shown not to terminate, which are the best bet.
pub const HINT_WEIGHT: f64 = 0.1;
/// Weight of the question that the bound is about. The others are relative to it.
pub const MAIN_WEIGHT: f64 = 1.0;
/// Weight of all rules under another method, which makes the largest formulas.
pub const ALL_RULES_WEIGHT: f64 = 2.0;
/// Weight of a component without the rules that it calls, which it usually needs.
pub const LONE_COMPONENT_WEIGHT: f64 = 4.0;
/// An EZ automaton is seldom the only one, so it gets the least work.
pub const METHOD_WEIGHTS: [(Method, f64); 3] = [(Method::Sink, 1.0), (Method::Weak, 1.0), (Method::Ez, 8.0)];
/// Rules. Up to here, a refutation can go through all their subsets, which are 63.
pub const MAX_RULES_TO_COVER: usize = 6;
/// Rules. Components are launched in such batches, so that a huge system starts quickly.
pub const RULES_PER_BATCH: usize = 2000;
/// Work that the earlier batches get before the next: enough for some first attempts.
pub const COST_PER_BATCH: f64 = 200_000.0;
/// Work. Each slice also pays for a pass over all rules, so it is longer than most.
pub const SCOUTING_SLICE: Work = 50_000;
/// Rows. With more, listing them takes longer than a slice.
pub const MAX_SCOUTED_ROWS: usize = 100_000;

// Automata that are read off an evaluation.

/// Calls. The first half must show every row of an automaton with up to 64 states.
pub const RUN_FUEL: usize = 1000;
/// Symbols in the value of a variable of the first redex. Larger ones are seldom well formed.
pub const MAX_START_SYMBOLS: usize = 4;
/// Levels that a normal form and a part of it must share. With more, hardly any evaluation folds to 64 states.
pub const MAX_FOLDING_DEPTH: usize = 3;
/// Work for checking the automaton, for each transition.
pub const WORK_PER_CHECKED_TRANSITION: Work = 20;

// Budgets. One that runs out comes back larger, by `schedule::BUDGET_GROWTH`.

/// Work that a run which goes well takes for each possible transition,
pub const WORK_PER_TRANSITION: Work = 60;
/// and before the first.
pub const LEAST_BUDGET: Work = 5000;
/// Work for a case that still has a free state. It is little, since placing that state is what refutes it.
pub const WORK_BEFORE_PLACING: Work = 20_000;
/// Work for a case with all states placed. Most need far less, and a restart loses what the solver has learnt.
pub const FIRST_CUBE_BUDGET: Work = 500_000;
/// Possible transitions. With more, a formula is too slow to be worth building.
pub const MAX_TRANSITIONS: usize = 200_000;
/// Work. Most proofs are found with less, and should not wait for a large formula.
pub const WHOLE_FORMULA_DELAY: Work = 1_000_000;
/// Clauses. Loading cannot be cut into slices, and so many take about a second.
pub const MAX_WHOLE_CLAUSES: u64 = 1_000_000;
/// Conflicts. Each call to the solver has a cost of its own, which this makes small.
pub const CONFLICTS_PER_SLICE: u64 = 1000;
/// Substitutions. Pruning is a courtesy: past this, the automaton stays as it is.
pub const MAX_PRUNING_WORK: u64 = 100_000_000;

// Lazy closure.

/// Violations that the solver hears of at once. One would cost a call each, and all would bloat the formula.
pub const VIOLATIONS_PER_ROUND: usize = 4;
/// Conflicts for one call. Shorter ones would spend their time on starting.
pub const LEAST_CONFLICTS: u64 = 100;
/// Work before a run first reports to its meter. Most runs end before, and later reports come at each quarter more.
pub const FIRST_REPORT: u64 = 10_000;
/// Substitutions to test one guess. An automaton that needs more would be too large for the checker.
pub const MAX_SUBSTITUTIONS: u64 = 50_000_000;
/// Violations when refuting: one more than when finding, since ranking them costs more than a call.
pub const RANKED_VIOLATIONS_PER_ROUND: usize = 5;
/// Violations of each lost state among which they are chosen,
pub const POOL_PER_STATE: usize = 16;
/// and the last states that get such a pool. Earlier ones are easy to mend.
pub const POOLED_STATES: usize = 4;
/// Points against a violation for each guessed transition, which is the solver's easiest way out,
pub const GUESS_WEIGHT: usize = 15;
/// for each state after the lost one,
pub const LOSS_WEIGHT: usize = 5;
/// and for each state before a variable's. Both leave more rows to mend it with.
pub const VARIABLE_WEIGHT: usize = 2;
/// Variables kept in a list, not a map. The first are the transitions, which are looked up far more often.
pub const LISTED_VARIABLES: u64 = 2048;

// Rates that make a unit of work take as long as one of the solver's propagations.

/// For a step of the sharing evaluator. One of the fast evaluator is a unit.
pub const WORK_PER_STEP: u64 = 4;
/// Rows that are looked at, for a unit.
pub const VISITS_PER_WORK: u64 = 24;
/// What completing a term adds to those.
pub const VISITS_PER_TERM: u64 = 10;
/// Rows that are set up, for a unit.
pub const ROWS_PER_WORK: u64 = 8;
/// For making the clauses of one variable.
pub const WORK_PER_DEFINITION: u64 = 8;
/// For making and freeing a solver, which its own counters do not show,
pub const WORK_TO_START: u64 = 1500;
/// and for reading a model.
pub const WORK_PER_ROUND: u64 = 40;
/// The solver takes its limit in conflicts.
pub const WORK_PER_CONFLICT: u64 = 500;
/// A propagation takes longer in a whole formula than in a lazy one.
pub const SLOWNESS: u64 = 2;
/// What a rule adds to the test for normal forms.
pub const WORK_PER_RULE: u64 = 100;
