//! The default search, in which a scheduler shares the work among engines.

pub mod automata;
pub mod combinator_termination;
mod counting;
pub mod default;
mod event;
pub mod flow;
mod loops;
mod plan;
pub mod reading;
mod relations;
pub mod restricted_term;
mod schedule;
pub mod second_look;
mod strings;
pub mod term;
mod watcher;

pub use event::{Event, Observer};
pub use plan::{Plan, ProofKind, WORK};
