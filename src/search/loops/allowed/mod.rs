//! Loops under a strategy, a replacement map or weak rules, by narrowing that takes only allowed steps.
//!
//! With `a -> f(c(a))` and `f(c(x)) -> x`, the inner `a` is no outermost redex, so the shortest loop is not allowed. But the
//! whole term is one, and its step brings `a` back. That loop has no dependency pair for its second step, so unlike
//! `narrowing` this engine follows any part of a new term that may become a redex.

mod moves;
pub mod steps;
mod unfolding;

pub use moves::Style;
pub use unfolding::Unfolding;

use crate::rewriting::System;
use crate::search::agenda::{Agenda, Lane};
use crate::search::sliced::Manner;
use std::sync::Arc;

/// No proof is better than its own, which ends the search.
const MANNER: Manner =
    Manner { weight: 1.0, need: |_| true, report: Agenda::offer, ..Manner::new("looking for a loop of allowed steps") };

pub fn launch(system: &Arc<System>, lane: Lane, agenda: &mut Agenda) {
    for &style in Style::all_for(system.relation) {
        let own = system.clone();
        MANNER.launch(move || Unfolding::new(&own, style), super::checker(system), lane, agenda);
    }
}
