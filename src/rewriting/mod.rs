//! The mathematics: terms, rules, steps and strategies.

mod combinators;
mod dag;
pub mod dependency;
pub mod fast_innermost;
pub mod index;
pub mod innermost;
pub mod measure;
pub mod measuring;
pub mod normaliser;
pub mod notation;
mod outermost;
pub mod pattern;
mod relation;
pub mod step;
mod strategy;
mod system;
mod term;
pub mod towers;
pub mod unify;
pub mod word;

pub use combinators::{Combinators, Spine};
pub use dag::{Dag, Ground, Node};
pub use relation::{Frozen, Relation};
pub use strategy::Strategy;
pub use system::{APPLY, Notation, Rule, RuleId, Signature, Symbol, System, Variables};
pub use term::{MAX_DEPTH, MAX_PROOF_DEPTH, Position, Term, large_thread, note_large_stack, on_large_stack};
