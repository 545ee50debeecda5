//! Ways to find a proof: the plain loop over an outside solver, and the default search.

mod agenda;
mod attempt;
pub mod default;
mod enumeration;
pub mod lazy;
mod narrowing;
mod needed;
mod outcome;
pub mod plain;
pub mod prune;
mod subsets;
mod target;
mod violations;
mod whole;
pub mod witnesses;

pub use outcome::{Outcome, Verdict};

/// Searches recurse over terms, which may be nested up to `MAX_DEPTH`.
pub const STACK_BYTES: usize = 64 << 20;
