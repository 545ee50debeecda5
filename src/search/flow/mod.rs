//! The engine for flow proofs.

mod fixpoint;
mod grain;
pub mod inquiry;
pub mod shrink;
pub mod sweep;
#[cfg(test)]
mod tests;
