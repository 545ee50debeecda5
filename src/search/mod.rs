//! Ways to find a proof: the plain loop over an outside solver, and the default search, in which a
//! scheduler shares the work among engines.

pub mod automata;
pub mod bound;
mod counting;
pub mod default;
mod event;
pub mod flow;
mod loops;
mod outcome;
pub mod plain;
mod plan;
mod schedule;
mod strings;
pub mod term;
mod watcher;

pub use event::{Event, Observer};
pub use outcome::{Finding, Outcome, Verdict};
pub use plan::{Plan, ProofKind, WORK};
