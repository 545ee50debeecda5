//! One run of lazy closure under a budget.
//!
//! A run that is out of budget comes back later with a larger one. A skeleton that is refuted comes
//! back with one exact state fewer, and refutes nothing.
//! Its place in the lane is the work that it has had, times a weight for how unlikely it is.

use super::lazy::{Aim, Lazy};
use super::prune;
use super::target::{Role, Target};
use super::tuning::{
    INEXACT_AT_FIRST, LEAST_BUDGET, OVERSIZE_WEIGHT, ROOM, UNGUIDED_WEIGHT_FOR_MANY, UNGUIDED_WEIGHT_FOR_ONE_TARGET,
    WORK_PER_TRANSITION,
};
use crate::encoding::Skeleton;
use crate::encoding::rows::{self, Row};
use crate::error::Result;
use crate::proof::Certificate;
use crate::sat::Answer;
use crate::search::agenda::{Agenda, BUDGET_GROWTH, Later, Meter, Need, Task, Work};
use std::sync::Arc;

pub struct Attempt {
    target: Arc<Target>,
    states: usize,
    skeleton: Option<Skeleton>,
    weight: f64,
    /// The work of the earlier runs on this size and skeleton.
    spent: Work,
    budget: Work,
    answer: Answer<Result<Certificate>>,
    /// The work of the last run.
    work: Work,
}

impl Attempt {
    /// Enough for a run that goes well.
    pub fn first_budget(target: &Target, states: usize) -> u64 {
        let transitions = rows::count(&target.question, states - 1).saturating_mul(states) as u64;
        transitions.saturating_mul(WORK_PER_TRANSITION).saturating_add(LEAST_BUDGET)
    }

    fn new(target: &Arc<Target>, states: usize, skeleton: Option<Skeleton>, weight: f64) -> Box<Self> {
        let budget = Self::first_budget(target, states);
        Box::new(Self {
            target: target.clone(),
            states,
            skeleton,
            weight,
            spent: 0,
            budget,
            answer: Answer::Unknown,
            work: 0,
        })
    }

    pub fn launch_guided(target: &Arc<Target>, rows: Vec<Row>, weight: f64, agenda: &mut Agenda) {
        for (free, catch_all, alone, beside_cubes) in ROOM {
            let unlikeliness = if target.cubes_lane.is_some() { beside_cubes } else { alone };
            let skeleton = Skeleton {
                rows: rows.clone(),
                exact: rows.len().saturating_sub(INEXACT_AT_FIRST - usize::from(catch_all)),
                catch_all,
            };
            let states = (skeleton.fewest_states() + free).max(*agenda.found.wanted.sizes.start());
            Self::new(target, states, Some(skeleton), weight * unlikeliness).schedule(agenda);
        }
    }

    fn cost(&self, agenda: &Agenda) -> f64 {
        let above_bound = self.states.saturating_sub(self.target.smallest_open(agenda));
        let oversize = if self.skeleton.is_none() { OVERSIZE_WEIGHT.powi(above_bound as i32) } else { 1.0 };
        self.spent.saturating_add(self.budget) as f64 * self.weight * oversize
    }

    fn schedule(self: Box<Self>, agenda: &mut Agenda) {
        if self.states <= agenda.largest_wanted() {
            agenda.schedule(self.target.lane, self.cost(agenda), self);
        }
    }
}

impl Task<Agenda> for Attempt {
    fn run(&mut self, meter: &Meter) -> Work {
        self.work = 0;
        let Some(formula) = self.target.formula(self.states, self.skeleton.is_some()) else {
            // Finding that out is work too, in a system with many rules.
            return self.target.question.rules.len() as Work;
        };
        let units = self.skeleton.as_ref().map_or(Vec::new(), |skeleton| skeleton.units(&formula.frame));
        let mut lazy = Lazy::new(&formula, &units, Aim::Find, &meter.stop);
        let solved = lazy.solve_metered(self.budget, meter);
        self.work = lazy.work();
        let Some((answer, unreported)) = solved else { return 0 };
        self.answer = answer.map(|claim| prune::and_check(&self.target.question.system, claim, &meter.stop));
        unreported
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        self.spent += self.work;
        match (std::mem::replace(&mut self.answer, Answer::Unknown), &mut self.skeleton) {
            (Answer::Satisfiable(checked), skeleton) => return self.target.offer(checked, skeleton.take(), agenda),
            (Answer::Unsatisfiable, None) => return self.target.refute_up_to(self.states, agenda),
            (Answer::Unsatisfiable, Some(skeleton)) if skeleton.exact == 0 => return,
            (Answer::Unsatisfiable, Some(skeleton)) => {
                skeleton.exact -= 1;
                self.budget = self.budget.max(BUDGET_GROWTH * self.work);
            }
            // The formula is too large.
            (Answer::Unknown, _) if self.work == 0 => return,
            (Answer::Unknown, _) => self.budget = self.budget.max(self.work).saturating_mul(BUDGET_GROWTH),
        }
        self.schedule(agenda);
    }

    fn need(&self) -> Need<Agenda> {
        self.target.need_for(self.states)
    }

    fn activity(&self) -> String {
        let how = self.skeleton.as_ref().map_or("no skeleton".into(), |skeleton| {
            format!("a skeleton of {} terms, {} exact", skeleton.rows.len(), skeleton.exact)
        });
        format!("trying {} states ({}) with {how}", self.states, self.target.question.method.name())
    }

    fn shrink(&mut self) {
        self.target.forget_formulas();
    }
}

/// An attempt with no skeleton. When its turn comes, the next larger one is launched.
pub fn launch_unguided(target: Arc<Target>, states: usize, agenda: &mut Agenda) {
    let weight = if target.role == Role::Only { UNGUIDED_WEIGHT_FOR_ONE_TARGET } else { UNGUIDED_WEIGHT_FOR_MANY };
    let (attempt, lane) = (Attempt::new(&target, states, None, target.weight * weight), target.lane);
    let next = move |agenda: &mut Agenda| {
        if target.is_affordable(states + 1) {
            launch_unguided(target.clone(), target.refuted_below().max(states + 1), agenda);
        }
    };
    if states <= agenda.largest_wanted() {
        agenda.schedule(lane, attempt.cost(agenda), Box::new(Later(next)));
        attempt.schedule(agenda);
    }
}
