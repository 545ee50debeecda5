//! The scheduler. It knows no engine.
//!
//! The search is defined as one sequence of tasks, whose order depends on counted work and never on
//! time. Further threads only run tasks ahead of their turn, so any number of them gives one result.

mod agenda;
mod task;
mod workers;

pub use agenda::{Agenda, Lane};
pub use task::{BUDGET_GROWTH, Meter, Need, SLICE, Task, Work};
pub use workers::run;
