//! Terms and rules: how they are read, printed and rewritten.

pub mod ari;
pub mod catalogue;
pub mod combinator;
mod dag;
pub mod dependency;
pub mod evaluate;
pub mod notation;
pub mod problem;
pub mod read_term;
mod sexpr;
pub mod step;
mod system;
mod term;
pub mod unify;
pub mod wst;

pub use dag::{Dag, Node};
pub use system::{APPLY, Notation, Rule, Signature, Symbol, System, Variables};
pub use term::{MAX_DEPTH, Position, Term};
