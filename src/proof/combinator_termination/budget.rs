//! The checker refuses a proof that would take it too long.

use crate::error::{Error, Result};
use std::cell::Cell;

/// Symbols visited and numbers computed, which is a few seconds.
const MAX_WORK: usize = 50_000_000;

#[derive(Default)]
pub struct Budget(Cell<usize>);

impl Budget {
    pub fn spend(&self, work: usize) -> Result<()> {
        self.0.set(self.0.get().saturating_add(work));
        if self.0.get() > MAX_WORK {
            return Err(Error::input(format!("too large to check: it takes more than {MAX_WORK} operations")));
        }
        Ok(())
    }
}
