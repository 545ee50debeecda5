//! Which redex goes first.

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Strategy {
    /// The leftmost redex with no redex inside it
    Innermost,
    /// The leftmost redex inside no other
    Outermost,
}
