//! Files: read as people save them, and written whole or not at all.

pub mod checksum;
mod json;
mod lines;
mod overlap;
pub mod packing;
mod pair;
mod read;
pub mod unfinished;
mod write;

pub use json::{parse_versioned, readable_json};
pub use lines::Lines;
pub use overlap::refuse_overlap;
pub use pair::commit_with_partner;
pub use read::{MAX_DOCUMENT_BYTES, open, read_bulk_text, read_error, read_noting, read_text, tidy};
pub use write::{PendingFile, probe, write};
