//! The plain loop, on the embedded solver, as a task of the default search.
//!
//! Some rules have only dense automata, which no skeleton suggests and which lazy closure is slow to
//! reach. Where the whole formula is small, solving it finds them at once.

use super::target::Target;
use crate::encoding::Formula;
use crate::sat::Answer;
use crate::sat::embedded::Embedded;
use crate::search::agenda::{Agenda, Task};
use std::sync::Arc;

/// Most proofs are found with less work than this, and should not wait for a large formula.
const HEAD_START: u64 = 1_000_000;
const MAX_CLAUSES: u64 = 1_000_000;
const CONFLICTS_PER_SLICE: u64 = 1000;
/// A propagation takes longer in a large formula than in a lazy one.
const SLOWNESS: u64 = 2;

pub struct WholeFormula {
    target: Arc<Target>,
    /// The size in hand.
    solving: Option<(Arc<Formula>, Embedded)>,
    spent: u64,
}

impl WholeFormula {
    pub fn launch(target: &Arc<Target>, agenda: &Agenda) {
        Self { target: target.clone(), solving: None, spent: 0 }.wait_for_turn(agenda);
    }

    /// The total includes its own work, so it gets half of what follows the head start.
    fn wait_for_turn(self, agenda: &Agenda) {
        agenda.schedule_after_work(HEAD_START + 2 * self.spent, self);
    }

    /// `None` if the formula is too large.
    fn load(&self, states: usize, agenda: &Agenda) -> Option<(Arc<Formula>, Embedded)> {
        let formula = self.target.formula(states, false)?;
        if formula.layout.variables > MAX_CLAUSES || formula.measure().ok()?.clauses > MAX_CLAUSES {
            return None;
        }
        let mut solver = Embedded::new(&agenda.stop);
        formula.emit(&mut solver);
        Some((formula, solver))
    }
}

impl Task for WholeFormula {
    fn run(mut self: Box<Self>, agenda: &Agenda) {
        let states = self.target.smallest_open(agenda);
        if states > agenda.largest_wanted() {
            return;
        }
        let resumed = self.solving.take().filter(|(formula, _)| formula.recipe.question.states == states);
        let before = resumed.as_ref().map_or(0, |(_, solver)| solver.work());
        let Some((formula, mut solver)) = resumed.or_else(|| self.load(states, agenda)) else { return };
        agenda.progress().activity = format!("solving the whole formula for {states} states");
        let answer = solver.solve(Some(CONFLICTS_PER_SLICE));
        let work = SLOWNESS * (solver.work() - before);
        match answer {
            Answer::Satisfiable(()) => {
                return self.target.offer(formula.frame.read(|literal| solver.is_true(literal)), None, agenda);
            }
            Answer::Unsatisfiable => self.target.refute_up_to(states, agenda),
            Answer::Unknown => self.solving = Some((formula, solver)),
        }
        self.spent += work;
        agenda.spend(work);
        self.wait_for_turn(agenda);
    }
}
