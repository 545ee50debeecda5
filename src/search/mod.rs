//! Ways to find a proof: the plain loop over an outside solver, and the default search, in which a
//! scheduler shares the work among engines.

pub mod automata;
mod counting;
pub mod default;
mod event;
pub mod flow;
mod loops;
pub mod plain;
mod plan;
pub mod posed;
pub mod reading;
mod relations;
pub mod restricted_term;
mod schedule;
mod strings;
pub mod term;
pub mod termination;
mod watcher;

pub use event::{Event, Observer};
pub use plan::{Plan, ProofKind, WORK};
