//! The scheduler. It knows no engine, and nothing of proofs.
//!
//! The search is defined as one sequence of tasks, whose order depends on counted work and never on
//! time. Further threads only run tasks ahead of their turn, so any number of them gives one result.

mod lanes;
mod task;
mod workers;

pub use lanes::{Lane, Lanes, Pace};
pub use task::{BUDGET_GROWTH, Later, Meter, Need, Open, SLICE, Task, Work};
pub use workers::run;
