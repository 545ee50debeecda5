//! The engine for tree automata: lazy closure, guided by divergent terms.

mod attempt;
mod enumeration;
mod folding;
pub mod graphs;
pub mod launch;
pub mod lazy;
pub mod path;
pub mod prune;
mod ranking;
pub mod refutation;
pub mod subsets;
pub mod target;
mod violations;
mod whole;
pub mod witnesses;
