//! The notations that people write problems and terms in.

pub mod ari;
pub mod catalogue;
pub mod combinator;
pub mod problem;
pub mod read_term;
mod sexpr;
pub mod wst;
