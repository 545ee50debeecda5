//! Ways to find a proof: the plain loop over an outside solver, and the default search.

mod agenda;
pub mod automata;
pub mod default;
mod loops;
mod outcome;
pub mod plain;

pub use outcome::{Outcome, Verdict};

/// Searches recurse over terms, which may be nested up to `MAX_DEPTH`.
pub const STACK_BYTES: usize = 64 << 20;
