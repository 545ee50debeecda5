//! The engine for flow proofs, which are flow analysis in the manner of Jones and Andersen. It sorts terms into finitely
//! many classes by their shape, and computes which classes an evaluation could return. If none, it never returns.
//!
//! For `M x -> x x` and the term `M M`, one class holds M. Applying it to itself returns whatever `x x` returns with M for
//! x, which is the same question, so the least answer is nothing.
//!
//! `fixpoint` computes that for the classes of one `grain`. `inquiry` tries grain after grain, in turns with the
//! evaluator, `sweep` supplies terms where the user gave none, and `shrink` makes the proof readable.

mod fixpoint;
mod grain;
pub mod inquiry;
pub mod shrink;
pub mod sweep;
pub mod term;
#[cfg(test)]
mod tests;
mod tuning;
