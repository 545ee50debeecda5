//! "Do matrices show that these rules terminate?" as clauses, and a model back as a proof.
//!
//! A *round* gives each symbol a matrix for each argument, and a vector. So each side of a rule is a linear form in its
//! variables. No rule that is left may rise, and those that fall are removed. One formula asks for all rounds. For
//! `a a -> a b a`, one round in dimension 2 is enough: the first entry of a string's vector counts its `a a`.
//!
//! Stored maps are decoded by making their formula again, so neither its clauses nor its numbering can ever change.

mod formula;
pub mod map;
mod round;

pub use formula::{MatricesFormula, MatricesQuestion};
