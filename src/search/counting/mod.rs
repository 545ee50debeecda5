//! The engine for proofs by counting.

mod accelerate;
mod derivation;
mod narrowing;
mod unify;

use super::schedule::{Agenda, Lane, Meter, Need, Task, Work};
use crate::error::Result;
use crate::proof::{Certificate, Claim};
use crate::rewriting::System;
use narrowing::Narrowing;
use std::sync::Arc;

const SLICE: Work = 20_000;

pub fn launch(system: &Arc<System>, lane: Lane, agenda: &mut Agenda) {
    agenda.schedule(lane, 0.0, Box::new(Counting { system: system.clone(), lane, narrowing: None, found: None }));
}

struct Counting {
    system: Arc<System>,
    lane: Lane,
    narrowing: Option<Narrowing>,
    found: Option<Result<Certificate>>,
}

impl Task<Agenda> for Counting {
    fn run(&mut self, _: &Meter) -> Work {
        let narrowing = self.narrowing.get_or_insert_with(|| Narrowing::new(&self.system));
        let before = narrowing.work;
        self.found =
            narrowing.next(before + SLICE).map(|claim| Certificate::check(self.system.clone(), Claim::Counting(claim)));
        narrowing.work - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        let is_proved = self.found.take().is_some_and(|checked| agenda.offer(checked));
        if !is_proved && self.narrowing.as_ref().is_some_and(|narrowing| !narrowing.is_exhausted()) {
            agenda.schedule(self.lane, 0.0, self);
        }
    }

    fn need(&self) -> Need<Agenda> {
        Box::new(|agenda| agenda.best().is_none())
    }

    fn activity(&self) -> String {
        "looking for a proof by counting".into()
    }

    fn shrink(&mut self) {
        self.narrowing.iter_mut().for_each(Narrowing::shrink);
    }
}
