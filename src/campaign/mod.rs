//! Work that outgrows one machine, as a folder of independent shell commands.

pub mod census;
pub mod collect;
pub mod confirm;
pub mod cubes;
pub mod export;
pub mod folder;
pub mod job;
pub mod job_list;
pub mod ownership;
pub mod survey;
