//! The checker refuses a proof that would take it too long.

use crate::error::{Error, Result};
use std::cell::Cell;

/// Symbols visited and numbers computed, which is a few seconds.
const MAX_WORK: usize = 50_000_000;

pub struct Budget {
    spent: Cell<usize>,
    limit: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self::of(MAX_WORK)
    }
}

impl Budget {
    pub fn of(limit: usize) -> Self {
        Self { spent: Cell::new(0), limit }
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<()> {
        self.spent.set(self.spent.get().saturating_add(work));
        if self.spent.get() > self.limit {
            return Err(Error::input(format!("too large to check: it takes more than {} operations", self.limit)));
        }
        Ok(())
    }

    pub fn spent(&self) -> usize {
        self.spent.get()
    }
}
