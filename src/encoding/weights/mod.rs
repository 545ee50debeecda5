//! "Do weights by class show that these combinators terminate?" as clauses, and a model back as a proof.

pub mod cases;
pub mod circuit;
mod formula;
pub mod map;
mod round;

pub use circuit::{Circuit, Shape};
pub use formula::{WeightsFormula, WeightsQuestion};
pub use round::{MAX_SIZE, Promise, RoundClauses};
