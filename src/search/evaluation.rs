//! The evaluator for a problem whose rewriting is not full. It takes plain steps, and only allowed ones.
//!
//! With `f(x) -> b` and `a -> a`, the term `f(a)` has an endless innermost reduction. Outermost, it has only the step to `b`.

use super::agenda::{Agenda, Lane, Meter, SLICE, Task, Work};
use crate::rewriting::step::Rewriter;
use crate::rewriting::{Ground, Strategy, System};
use std::sync::Arc;

/// Distinct subterms, some hundred megabytes. Plain steps on a larger term are too slow to finish it.
const MAX_NODES: usize = 2_000_000;

pub fn launch(system: &Arc<System>, term: &Ground, strategy: Strategy, lane: Lane, agenda: &mut Agenda) {
    if agenda.found.normal_form.is_none() {
        let evaluation = Evaluation { system: system.clone(), term: term.clone(), strategy, lane, is_normal: false };
        agenda.schedule(lane, 0.0, Box::new(evaluation));
    }
}

struct Evaluation {
    system: Arc<System>,
    term: Ground,
    strategy: Strategy,
    lane: Lane,
    is_normal: bool,
}

impl Task<Agenda> for Evaluation {
    fn run(&mut self, meter: &Meter) -> Work {
        let (mut root, before) = (self.term.root, self.term.dag.node_count());
        let mut rewriter =
            Rewriter::new(&self.system, self.system.rule_ids().collect(), std::mem::take(&mut self.term.dag));
        // Each slice starts with a pass over the term, so it must be at least that long.
        let mut work = 0;
        while work < SLICE.max(before as Work) && !self.is_normal && !meter.stop.reached() {
            let step = rewriter.step(root, self.strategy, |_, _| true);
            work += 1 + step.as_ref().map_or(0, |step| step.position.len() as Work);
            (root, self.is_normal) = step.map_or((root, true), |step| (step.result, false));
        }
        self.term = Ground::extract(&rewriter.dag, root);
        work + (rewriter.dag.node_count() * (2 + self.system.rules.len() / 4)) as Work
    }

    fn conclude(self: Box<Self>, agenda: &mut Agenda) {
        if self.is_normal {
            agenda.offer_normal_form(self.term.into());
        } else if self.term.dag.node_count() <= MAX_NODES {
            agenda.schedule(self.lane, 0.0, self);
        }
    }

    fn activity(&self) -> String {
        "evaluating the term".into()
    }
}
