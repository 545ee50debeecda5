//! The engine for tree automata (Endrullis and Zantema; Nakano and Iwami). A SAT solver guesses an automaton, and hears
//! only of the rewrite steps that its guess fails to follow: that is `lazy` closure. Terms that do not normalise guide it.
//!
//! For `O x y -> y (x y)`, the smallest such term is `O O (O O)`. Its three distinct subterms get a state each, the last
//! being the sink, and the solver adds what closure needs: `@(1,2) -> 2`. No smaller term diverges, so 3 states are least.
//!
//! `witnesses` lists those terms. An `attempt` takes one as a skeleton, `refutation` goes through all of one size as cubes,
//! and `whole` solves the whole formula while that is small. `subsets` chooses the rules to aim at. `runs` needs no solver.

mod attempt;
mod enumeration;
mod folding;
pub mod graphs;
pub mod launch;
pub mod lazy;
pub mod listing;
pub mod path;
pub mod prune;
mod ranking;
pub mod refutation;
pub mod runs;
pub mod subsets;
pub mod target;
pub mod tuning;
mod violations;
mod whole;
pub mod witnesses;
