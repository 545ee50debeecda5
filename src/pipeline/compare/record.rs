//! What one run has shown, and what that means under other limits.

use super::folder::{self, Benchmark, Comparison, Entrant, Limits};
use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Mark {
    Sat,
    Unsat,
    Timeout,
    Memout,
    Error,
    Wrong,
}

impl Mark {
    pub const ALL: [Self; 6] = [Self::Sat, Self::Unsat, Self::Timeout, Self::Memout, Self::Error, Self::Wrong];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sat => "SAT",
            Self::Unsat => "UNSAT",
            Self::Timeout => "TIMEOUT",
            Self::Memout => "MEMOUT",
            Self::Error => "ERROR",
            Self::Wrong => "WRONG",
        }
    }

    pub fn is_solved(self) -> bool {
        matches!(self, Self::Sat | Self::Unsat)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub format: u64,
    pub formula_sha256: String,
    pub solver: String,
    /// Of the file that the solver's command names first.
    pub program_sha256: Option<String>,
    pub limits: Limits,
    /// Before it is held against other runs.
    pub answer: Mark,
    /// For `Error` and `Wrong`.
    pub reason: Option<String>,
    /// A model has passed the check, though perhaps after a limit.
    pub has_model: bool,
    pub milliseconds: u64,
    pub peak_bytes: u64,
}

pub fn seconds(milliseconds: u64) -> f64 {
    milliseconds as f64 / 1000.0
}

impl Record {
    /// `None` if the run was ended by a limit that is now wider. A wrong answer is wrong under any limit.
    pub fn answer_within(&self, limits: Limits) -> Option<Mark> {
        let has_more_memory = limits.bytes.is_some_and(|bytes| self.limits.bytes.is_none_or(|earlier| bytes > earlier));
        match self.answer {
            Mark::Wrong => Some(Mark::Wrong),
            Mark::Timeout if limits.milliseconds <= self.limits.milliseconds => Some(Mark::Timeout),
            Mark::Timeout => None,
            Mark::Memout if has_more_memory => None,
            _ if self.milliseconds > limits.milliseconds => Some(Mark::Timeout),
            _ if limits.bytes.is_some_and(|bytes| self.peak_bytes > bytes) => Some(Mark::Memout),
            answer => Some(answer),
        }
    }
}

impl Comparison {
    /// `None` if there is none for the formula as it is now. An error says why the one that is there does not count.
    pub(super) fn record(&self, formula: &Benchmark, solver: &Entrant) -> Result<Option<Record>> {
        let path = self.record_path(formula, solver);
        if !path.exists() {
            return Ok(None);
        }
        let record: Record = folder::load(&path, "run's result")?;
        if record.solver != solver.command {
            return Err(Error::in_file(&path, "it is another solver's result"));
        }
        Ok(Some(record).filter(|record| record.formula_sha256 == formula.sha256))
    }
}
