//! What a search has to tell on the way. It never prints.

pub enum Event {
    /// What is being done now. Each replaces the one before.
    Status(String),
    /// Worth a line of its own.
    Note(String),
}

pub type Observer<'a> = &'a (dyn Fn(Event) + Sync);
