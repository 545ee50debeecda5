mod attempt;
mod enumeration;
pub mod lazy;
pub mod prune;
pub mod subsets;
pub mod target;
mod violations;
mod whole;
pub mod witnesses;
