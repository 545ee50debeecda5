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

use crate::error::Result;
use crate::proof::{Certificate, Claim, Rank};
use crate::rewriting::System;
use crate::search::agenda::{Agenda, Lane, Meter, Need, SLICE, Task, Work};
use std::sync::Arc;

pub fn launch(system: &Arc<System>, lane: Lane, agenda: &mut Agenda) {
    for &style in Style::all_for(system.relation) {
        let search = Search { system: system.clone(), style, lane, unfolding: None, found: None };
        agenda.schedule(lane, 0.0, Box::new(search));
    }
}

struct Search {
    system: Arc<System>,
    style: Style,
    lane: Lane,
    unfolding: Option<Unfolding>,
    found: Option<Result<Certificate>>,
}

impl Task<Agenda> for Search {
    fn run(&mut self, _: &Meter) -> Work {
        let before = self.unfolding.as_ref().map_or(0, |unfolding| unfolding.work);
        let unfolding = self.unfolding.get_or_insert_with(|| Unfolding::new(&self.system, self.style));
        self.found =
            unfolding.next(before + SLICE).map(|found| Certificate::check(self.system.clone(), Claim::Loop(found)));
        unfolding.work - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        self.found.take().into_iter().for_each(|checked| _ = agenda.offer(checked));
        if let Some(unfolding) = self.unfolding.as_ref().filter(|unfolding| !unfolding.is_exhausted()) {
            agenda.schedule(self.lane, unfolding.work as f64, self);
        }
    }

    fn need(&self) -> Need<Agenda> {
        Box::new(|agenda| agenda.best().is_none_or(|best| best.rank() > Rank::AllowedLoop))
    }

    fn activity(&self) -> String {
        "looking for a loop of allowed steps".into()
    }

    fn shrink(&mut self) {
        self.unfolding.iter_mut().for_each(Unfolding::shrink);
    }
}
