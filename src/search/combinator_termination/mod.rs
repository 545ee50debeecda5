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

use super::agenda::{Agenda, Lane};
use crate::proof::Certificate;
use crate::rewriting::System;
use std::sync::Arc;
use subject::Subject;

/// A proof for all terms, if one needs no solver.
pub fn at_once(system: &Arc<System>) -> Option<Certificate> {
    direct::prove(&Subject::new(system, None)?)
}

pub fn launch(system: &Arc<System>, lane: Lane, agenda: &mut Agenda) {
    Subject::new(system, None).into_iter().for_each(|subject| weighing::launch(subject, lane, agenda));
}

#[cfg(test)]
mod tests;
