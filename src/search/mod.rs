//! The default search. A `query` is a classified question, the `table` says which engines take it, and the `driver`
//! runs them. `schedule` shares out the work, and the `agenda` keeps the best find.

mod agenda;
pub mod automata;
mod combinator_termination;
mod counting;
mod driver;
mod evaluation;
mod event;
pub mod flow;
mod loops;
mod plan;
mod query;
pub mod reading;
mod schedule;
pub mod second_look;
mod sliced;
mod strings;
mod table;
mod termination;
mod watcher;

pub use driver::{find_skeleton, prove, prove_by};
pub use event::{Event, Observer};
pub use plan::{Plan, ProofKind, WORK};
pub use query::Query;
pub use table::{Finds, in_place};
