//! The main job: write a formula, have a solver answer it, and turn the answer into a checked proof.

pub mod compare;
pub mod decode;
pub mod encode;
pub mod folders;
pub mod plain;
pub mod posed;
pub mod public;
pub mod solve;
pub mod trial;
