//! The plain loop, on the embedded solver, as a task of the default search.
//!
//! Some rules have only dense automata, which no skeleton suggests and which lazy closure is slow to
//! reach. Where the whole formula is small, solving it finds them at once.

use super::prune;
use super::target::Target;
use super::tuning::{CONFLICTS_PER_SLICE, MAX_WHOLE_CLAUSES, SLOWNESS};
use crate::encoding::Formula;
use crate::error::Result;
use crate::proof::Certificate;
use crate::sat::Answer;
use crate::sat::embedded::Embedded;
use crate::search::agenda::{Agenda, Lane, Later, Meter, Need, Task, Work};
use crate::stop::Stop;
use std::sync::Arc;

/// When its turn comes, takes on the smallest open size if that is above `last_size`, and then waits behind it.
pub fn launch(target: Arc<Target>, lane: Lane, last_size: usize, agenda: &mut Agenda) {
    let turn = move |agenda: &mut Agenda| {
        let states = target.smallest_open(agenda);
        if last_size < states {
            let whole = WholeFormula { target: target.clone(), lane, states, solving: None, answer: Answer::Unknown };
            agenda.schedule(lane, 0.0, Box::new(whole));
            launch(target, lane, states, agenda);
        }
    };
    agenda.schedule(lane, 1.0, Box::new(Later(turn)));
}

struct WholeFormula {
    target: Arc<Target>,
    lane: Lane,
    states: usize,
    solving: Option<(Arc<Formula>, Embedded)>,
    answer: Answer<Result<Certificate>>,
}

impl WholeFormula {
    /// `None` if the formula is too large.
    fn load(&self, stop: &Stop) -> Option<(Arc<Formula>, Embedded)> {
        let formula = self.target.formula(self.states, false)?;
        if formula.layout.variables > MAX_WHOLE_CLAUSES || formula.measure().ok()?.clauses > MAX_WHOLE_CLAUSES {
            return None;
        }
        let mut solver = Embedded::new(stop);
        formula.emit(&mut solver);
        Some((formula, solver))
    }
}

impl Task<Agenda> for WholeFormula {
    fn run(&mut self, meter: &Meter) -> Work {
        let before = self.solving.as_ref().map_or(0, |(_, solver)| solver.work());
        self.solving = self.solving.take().or_else(|| self.load(&meter.stop));
        let Some((formula, solver)) = &mut self.solving else { return 0 };
        solver.obey(&meter.stop);
        self.answer = solver.solve(Some(CONFLICTS_PER_SLICE)).map(|()| {
            let claim = formula.frame.read(|literal| solver.is_true(literal));
            prune::and_check(&self.target.question.system, claim, &meter.stop)
        });
        let work = SLOWNESS * (solver.work() - before);
        if meter.stop.reached() {
            self.solving = None;
        }
        work
    }

    fn conclude(self: Box<Self>, agenda: &mut Agenda) {
        match self.answer {
            Answer::Satisfiable(checked) => self.target.offer(checked, None, agenda),
            Answer::Unsatisfiable => self.target.refute_up_to(self.states, agenda),
            Answer::Unknown if self.solving.is_some() => agenda.schedule(self.lane, 0.0, self),
            Answer::Unknown => {}
        }
    }

    fn need(&self) -> Need<Agenda> {
        self.target.need_for(self.states)
    }

    fn activity(&self) -> String {
        format!("solving the whole formula for {} states", self.states)
    }
}
