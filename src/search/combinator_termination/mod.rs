//! The engine for termination of combinators, by dependency pairs (Arts and Giesl, 2000). An endless evaluation is an
//! endless chain of calls, so a measure that falls at every call rules it out.
//!
//! `Z x y -> x (x y)` has the calls `x y` and `x (x y)`. Both apply `x`, which is a part of the function `Z x` before
//! them, so one subterm round removes both.
//!
//! `direct` tries the measures that need no solver, and `weighing` asks the solver for weights by class, round by round.
//! For one term, `typing` looks for a simple type, and `term` for steps after which it has one, or has fewer rules.

mod direct;
mod subject;
pub mod term;
mod tuning;
mod typing;
mod weighing;

use super::plan::Plan;
use super::schedule::{self, Agenda};
use crate::error::Result;
use crate::proof::Certificate;
use crate::rewriting::System;
use crate::stop::Stop;
use std::sync::Arc;
use subject::Subject;
use tuning::{DECIDE, PROVE};

/// A proof for all terms, if one needs no solver.
pub fn at_once(system: &Arc<System>) -> Option<Certificate> {
    direct::prove(&Subject::new(system, None)?)
}

/// With no other search beside it, and as much work as it would get beside them.
pub fn prove(system: &Arc<System>, plan: &Plan, stop: &Stop) -> Result<Option<Certificate>> {
    let mut agenda = Agenda::new(1..=1, 0, 0);
    launch(system, plan, stop, &mut agenda);
    schedule::run(agenda, plan.threads, stop, |_, _| {})
}

/// Does nothing unless the rules are those of combinators. It takes no work from the other lanes.
pub fn launch(system: &Arc<System>, plan: &Plan, stop: &Stop, agenda: &mut Agenda) {
    if let Some(subject) = Subject::new(system, None) {
        let pace = if plan.decides { DECIDE } else { PROVE };
        let lane = agenda.add_side_lane(pace.share, pace.delay, plan.limit(pace.work / plan.effort.sqrt(), stop));
        weighing::launch(subject, lane, agenda);
    }
}

#[cfg(test)]
mod tests;
