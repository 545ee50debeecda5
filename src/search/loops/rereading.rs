//! A loop or a proof by counting rules out a normal form only where the term is read over rules that erase nothing.

use super::reach;
use crate::rewriting::{Combinators, Ground, System};
use crate::search::agenda::{Agenda, Lane, Meter, Task, Work};
use crate::search::reading::{self, Read};
use std::sync::Arc;

/// Reading counts no work of its own, and takes some milliseconds.
const WORK: Work = 50_000;

pub fn launch(system: &Arc<System>, term: &Arc<Ground>, lane: Lane, agenda: &mut Agenda) {
    let rereading = Rereading { system: system.clone(), term: term.clone(), lane, readings: Vec::new() };
    agenda.schedule(lane, 0.0, Box::new(rereading));
}

struct Rereading {
    system: Arc<System>,
    term: Arc<Ground>,
    lane: Lane,
    readings: Vec<Read>,
}

impl Task<Agenda> for Rereading {
    fn run(&mut self, _: &Meter) -> Work {
        let combinators = Combinators::in_any_notation(&self.system);
        self.readings.extend(combinators.iter().flat_map(|all| reading::read(&self.system, all, &self.term)));
        WORK
    }

    fn conclude(self: Box<Self>, agenda: &mut Agenda) {
        for read in self.readings {
            let (system, term, other, part) =
                (self.system.clone(), self.term.clone(), read.system.clone(), read.term.clone());
            reach::launch(&other, &part, move |known| read.derive(&system, &term, known), self.lane, agenda);
        }
    }

    fn activity(&self) -> String {
        "reading the term over other combinators".into()
    }
}
