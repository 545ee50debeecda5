//! The checker refuses a proof that would take it too long.

use crate::error::{Error, Result};
use crate::stop::Stop;
use std::cell::Cell;

/// Symbols visited and numbers computed, which is a few seconds.
const MAX_WORK: usize = 50_000_000;
/// A look at the clock is then lost among the operations, and still comes every few hundredths of a second.
const WORK_BETWEEN_LOOKS: usize = 100_000;

pub struct Budget {
    spent: Cell<usize>,
    limit: usize,
    stop: Option<Stop>,
    /// Up to here, neither the limit nor the stop needs a look.
    free: Cell<usize>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::of(MAX_WORK)
    }
}

impl Budget {
    pub fn of(limit: usize) -> Self {
        Self { spent: Cell::new(0), limit, stop: None, free: Cell::new(0) }
    }

    /// For a search, which must also end in time.
    pub fn until(self, stop: &Stop) -> Self {
        Self { stop: Some(stop.clone()), free: self.limit.min(WORK_BETWEEN_LOOKS).into(), ..self }
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<()> {
        self.spent.set(self.spent.get().saturating_add(work));
        if self.spent.get() > self.free.get() { self.look() } else { Ok(()) }
    }

    #[cold]
    fn look(&self) -> Result<()> {
        if self.spent.get() > self.limit {
            return Err(Error::input(format!("too large to check: it takes more than {} operations", self.limit)));
        }
        if let Some(stop) = self.stop.as_ref().filter(|stop| stop.reached()) {
            return Err(Error::input(stop.reason()));
        }
        self.free.set(self.limit.min(self.spent.get().saturating_add(WORK_BETWEEN_LOOKS)));
        Ok(())
    }

    pub fn spent(&self) -> usize {
        self.spent.get()
    }
}
