//! Many solvers on many formulas, scored as in the SAT Competition.
//!
//! A run is one solver on one formula. Each leaves a record and a log in the comparison's folder, and all reports are
//! made from the records. So a comparison can be killed, extended, or cut into jobs.

mod clauses;
mod folder;
mod formulas;
mod record;
mod reports;
mod run;
mod standings;

pub use folder::{Comparison, Request};
pub use standings::Standings;

use crate::error::Result;
use crate::search::Observer;
use crate::stop::Stop;

/// Does the runs that the folder lacks, `threads` at a time, and writes its reports.
pub fn compare(request: &Request, threads: usize, stop: &Stop, observer: Observer) -> Result<Standings> {
    let comparison = Comparison::create(request, stop, observer)?;
    comparison.run(None, threads, stop, observer)?;
    comparison.collect(stop, observer)
}
