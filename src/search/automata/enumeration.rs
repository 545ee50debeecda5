//! The task that goes through a target's terms, raises its lower bound, and launches attempts on candidates.

use super::attempt::Attempt;
use super::target::Target;
use super::target::{OpenCubes, Role};
use super::witnesses::{Coverage, Next, Witnesses};
use crate::encoding::Method;
use crate::encoding::cube::Cube;
use crate::encoding::rows::Row;
use crate::search::schedule::{Agenda, Meter, Need, Task, Work};
use std::sync::Arc;

const SLICE: u64 = 5000;
/// A candidate weighs this much more for each subterm that it has beyond the smallest candidates,
const TIER_WEIGHT: f64 = 3.0;
/// and one more for every so many that came before it.
const CANDIDATES_PER_WEIGHT: f64 = 14.0;
/// Enumerating is cheap for what it rules out.
const ENUMERATION_WEIGHT: f64 = 0.125;

/// Goes through the terms with a given number of distinct subterms.
pub struct Enumeration {
    target: Arc<Target>,
    nodes: usize,
    /// How many smaller sizes had candidates. While none had, this one can raise the lower bound.
    tier: i32,
    witnesses: Option<Witnesses>,
    found: usize,
    earlier_work: u64,
    open_cubes: Arc<OpenCubes>,
    /// What the last slice ended with.
    next: Next,
}

impl Enumeration {
    pub fn launch(target: &Arc<Target>, nodes: usize, tier: i32, earlier_work: u64, agenda: &mut Agenda) {
        if nodes <= *agenda.sizes.end() && target.is_affordable(nodes) {
            Box::new(Self {
                target: target.clone(),
                nodes,
                tier,
                witnesses: None,
                found: 0,
                earlier_work,
                open_cubes: Arc::new(OpenCubes::new()),
                next: Next::OutOfWork,
            })
            .schedule(agenda);
        }
    }

    /// How unlikely the next candidate is. Early ones get more work, but each gets its turn.
    fn candidate_weight(&self) -> f64 {
        self.target.weight * TIER_WEIGHT.powi(self.tier) * (1.0 + self.found as f64 / CANDIDATES_PER_WEIGHT)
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

    fn tries_cubes(&self, agenda: &Agenda) -> bool {
        self.tier == 0 && self.nodes >= *agenda.sizes.start() && self.target.role != Role::SkeletonsOnly
    }

    fn found(&mut self, rows: Vec<Row>, cube: Cube, agenda: &mut Agenda) {
        Attempt::launch_guided(&self.target, rows, self.candidate_weight(), agenda);
        if self.tries_cubes(agenda) {
            self.open_cubes.open_one();
            Attempt::launch_cube(&self.target, cube, self.open_cubes.clone(), self.candidate_weight(), agenda);
        }
        self.found += 1;
        if self.found == 1 {
            Self::launch(&self.target, self.nodes + 1, self.tier + 1, 0, agenda);
        }
    }
}

impl Task<Agenda> for Enumeration {
    fn run(&mut self, _: &Meter) -> Work {
        let coverage = if self.tier == 0 { Coverage::Terms } else { Coverage::Minimal };
        let before = self.witnesses.as_ref().map_or(0, Witnesses::work);
        let witnesses =
            self.witnesses.get_or_insert_with(|| Witnesses::new(&self.target.question, self.nodes, coverage));
        self.next = witnesses.next(witnesses.work() + SLICE);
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
                let rows = witnesses.spell(&indices);
                self.found(rows, indices, agenda);
            }
            Next::Finished if self.found > 0 => {
                if self.tries_cubes(agenda) {
                    self.open_cubes.close_one(&self.target, self.nodes, agenda);
                }
                return;
            }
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
