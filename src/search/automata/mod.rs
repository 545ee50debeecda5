//! The engine for tree automata: lazy closure, guided by divergent terms.

mod attempt;
mod enumeration;
pub mod launch;
pub mod lazy;
pub mod prune;
pub mod subsets;
pub mod target;
mod violations;
mod whole;
pub mod witnesses;
