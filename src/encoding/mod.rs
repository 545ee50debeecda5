//! "Is there an automaton with N states?" as clauses, and a model back as an automaton.

mod compact;
pub mod cube;
mod formula;
pub mod frame;
mod given;
mod groups;
pub mod guide;
mod idle;
pub mod layout;
mod left;
mod lookup;
pub mod map;
mod matcher;
pub mod matrices;
pub mod orders;
mod paper;
mod question;
mod right;
pub mod rows;
mod skeleton;
mod spread;
#[cfg(test)]
mod tests;
pub mod tuples;
pub mod weights;

pub use formula::{Formula, Recipe};
pub use guide::Guidance;
pub use question::{Encoding, Question};
pub use skeleton::Skeleton;
