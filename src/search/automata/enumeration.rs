//! The task that goes through a target's terms, raises its lower bound, and launches attempts on candidates.

use super::attempt::Attempt;
use super::target::Target;
use super::tuning::{
    CANDIDATES_PER_WEIGHT, CANDIDATES_PER_WEIGHT_BESIDE_CUBES, ENUMERATION_SLICE, ENUMERATION_WEIGHT, TIER_WEIGHT,
};
use super::witnesses::{Coverage, Next, Witnesses};
use crate::automaton::Method;
use crate::encoding::rows::Row;
use crate::search::agenda::{Agenda, Meter, Need, Task, Work};
use std::sync::Arc;

/// How unlikely a candidate is. Early ones get more work, but each gets its turn.
fn candidate_weight(target: &Target, tier: i32, earlier: usize) -> f64 {
    let per_weight =
        if target.cubes_lane.is_some() { CANDIDATES_PER_WEIGHT_BESIDE_CUBES } else { CANDIDATES_PER_WEIGHT };
    target.weight * TIER_WEIGHT.powi(tier) * (1.0 + earlier as f64 / per_weight)
}

/// Tries a candidate as a skeleton. The first of its size also sets off the search for larger ones.
pub(super) fn try_candidate(target: &Arc<Target>, rows: Vec<Row>, tier: i32, earlier: usize, agenda: &mut Agenda) {
    let nodes = rows.len();
    Attempt::launch_guided(target, rows, candidate_weight(target, tier, earlier), agenda);
    if earlier == 0 {
        Enumeration::launch(target, nodes + 1, tier + 1, 0, agenda);
    }
}

/// Goes through the terms with a given number of distinct subterms.
pub struct Enumeration {
    target: Arc<Target>,
    nodes: usize,
    /// How many smaller sizes had candidates. While none had, this one can raise the lower bound.
    tier: i32,
    witnesses: Option<Witnesses>,
    found: usize,
    earlier_work: u64,
    /// What the last slice ended with.
    next: Next,
}

impl Enumeration {
    pub fn launch(target: &Arc<Target>, nodes: usize, tier: i32, earlier_work: u64, agenda: &mut Agenda) {
        if nodes <= *agenda.found.wanted.sizes.end() && target.is_affordable(nodes) {
            Box::new(Self {
                target: target.clone(),
                nodes,
                tier,
                witnesses: None,
                found: 0,
                earlier_work,
                next: Next::OutOfWork,
            })
            .schedule(agenda);
        }
    }

    fn candidate_weight(&self) -> f64 {
        candidate_weight(&self.target, self.tier, self.found)
    }

    fn schedule(self: Box<Self>, agenda: &mut Agenda) {
        let work = self.earlier_work + self.witnesses.as_ref().map_or(0, Witnesses::work);
        let for_enumerating = work as f64 * self.target.weight * TIER_WEIGHT.powi(self.tier) * ENUMERATION_WEIGHT;
        let for_trying = if self.found + self.tier as usize > 0 {
            self.candidate_weight() * Attempt::first_budget(&self.target, self.nodes) as f64
        } else {
            0.0
        };
        agenda.schedule(self.target.lane, for_enumerating.max(for_trying), self);
    }
}

impl Task<Agenda> for Enumeration {
    fn run(&mut self, _: &Meter) -> Work {
        let coverage = if self.tier == 0 { Coverage::Terms } else { Coverage::Minimal };
        let before = self.witnesses.as_ref().map_or(0, Witnesses::work);
        let witnesses =
            self.witnesses.get_or_insert_with(|| Witnesses::new(&self.target.question, self.nodes, coverage));
        self.next = witnesses.next(witnesses.work() + ENUMERATION_SLICE);
        witnesses.work() - before
    }

    fn need(&self) -> Need<Agenda> {
        let (target, nodes) = (self.target.clone(), self.nodes);
        Box::new(move |agenda| nodes.max(target.refuted_below()) <= agenda.largest_wanted())
    }

    fn activity(&self) -> String {
        format!("normalising terms with {} distinct subterms", self.nodes)
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        let Some(witnesses) = &self.witnesses else { return };
        match std::mem::replace(&mut self.next, Next::OutOfWork) {
            Next::OutOfWork => {}
            Next::Found(_) if self.target.question.method != Method::Sink => return,
            Next::Found(indices) => {
                try_candidate(&self.target, witnesses.spell(&indices), self.tier, self.found, agenda);
                self.found += 1;
            }
            Next::Finished if self.found > 0 => return,
            Next::Finished => {
                if self.tier == 0 {
                    self.target.refute_up_to(self.nodes, agenda);
                }
                // With constants alone, there are no larger terms.
                if witnesses.rows.iter().any(|row| !row.args.is_empty()) || self.nodes == 1 {
                    Self::launch(&self.target, self.nodes + 1, self.tier, self.earlier_work + witnesses.work(), agenda);
                }
                return;
            }
        }
        self.schedule(agenda);
    }
}
