//! A campaign: one question for an automaton, split into cubes that many machines refute.

pub mod collect;
pub mod confirm;
pub mod cubes;
pub mod export;
pub mod folder;
pub mod job;
