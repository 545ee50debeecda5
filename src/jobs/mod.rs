//! What all folders of independent jobs share: their list of shell commands, and whose files they hold.

pub mod job_list;
pub mod ownership;
