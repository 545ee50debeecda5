//! What a search has to tell on the way. It never prints.

use crate::certificate::Outcome;

pub enum Event {
    /// What is being done now. Each replaces the one before.
    Status(String),
    /// Worth a line of its own.
    Note(String),
    /// What the search would answer if it ended here. Each replaces the one before.
    Answer(Box<Outcome>),
}

pub type Observer<'a> = &'a (dyn Fn(Event) + Sync);
