//! One run of lazy closure under a budget.
//!
//! A run that is out of budget comes back later with a larger one. A skeleton that is refuted comes
//! back with one exact state fewer, and refutes nothing.

use super::enumeration::OpenCubes;
use super::lazy::Lazy;
use super::target::Target;
use crate::encoding::cube::{Cube, CubeLiterals};
use crate::encoding::rows::{self, Row};
use crate::encoding::{Formula, Skeleton};
use crate::proof::automaton::AutomatonClaim;
use crate::sat::{Answer, Lit};
use crate::search::agenda::{Agenda, Task};
use std::sync::Arc;

/// What to add to a skeleton: free states, a catch-all, and how unlikely that is to be the way.
const ROOM: [(usize, bool, f64); 7] = [
    (0, false, 1.0),
    (1, true, 1.5),
    (0, true, 2.0),
    (1, false, 4.0),
    (2, true, 12.0),
    (2, false, 24.0),
    (3, true, 48.0),
];
/// A skeleton's last subterms are redexes or must hold reducts, so they start inexact.
const INEXACT_AT_FIRST: usize = 4;
const CUBE_WEIGHT: f64 = 2.0;
/// A combinator is nearly always proved with a skeleton, and a system often without.
const UNGUIDED_WEIGHT_FOR_ONE_TARGET: f64 = 4.0;
const UNGUIDED_WEIGHT_FOR_MANY: f64 = 0.25;
/// Without a guide, each state above the lower bound makes an attempt this much less likely to pay.
const OVERSIZE_WEIGHT: f64 = 3.0;
const BUDGET_GROWTH: u64 = 4;

enum Guide {
    Nothing,
    Skeleton(Skeleton),
    Cube(Cube, Arc<OpenCubes>),
}

pub struct Attempt {
    target: Arc<Target>,
    states: usize,
    guide: Guide,
    weight: f64,
    /// The work of the earlier runs on this size and guide.
    spent: u64,
    budget: u64,
}

impl Attempt {
    /// Enough for a run that goes well.
    pub fn first_budget(target: &Target, states: usize) -> u64 {
        let transitions = rows::count(&target.question, states - 1).saturating_mul(states) as u64;
        transitions.saturating_mul(60).saturating_add(5000)
    }

    fn launch(target: &Arc<Target>, states: usize, guide: Guide, weight: f64, agenda: &Agenda) {
        Self { target: target.clone(), states, guide, weight, spent: 0, budget: Self::first_budget(target, states) }
            .schedule(agenda);
    }

    pub fn launch_unguided(target: &Arc<Target>, states: usize, agenda: &Agenda) {
        let weight = if agenda.has_one_target { UNGUIDED_WEIGHT_FOR_ONE_TARGET } else { UNGUIDED_WEIGHT_FOR_MANY };
        Self::launch(target, states, Guide::Nothing, target.weight * weight, agenda);
    }

    pub fn launch_cube(target: &Arc<Target>, cube: Cube, open: Arc<OpenCubes>, weight: f64, agenda: &Agenda) {
        Self::launch(target, cube.len(), Guide::Cube(cube, open), weight * CUBE_WEIGHT, agenda);
    }

    pub fn launch_guided(target: &Arc<Target>, rows: Vec<Row>, weight: f64, agenda: &Agenda) {
        for (free, catch_all, unlikeliness) in ROOM {
            let skeleton = Skeleton {
                rows: rows.clone(),
                exact: rows.len().saturating_sub(INEXACT_AT_FIRST - usize::from(catch_all)),
                catch_all,
            };
            let states = (skeleton.fewest_states() + free).max(*agenda.sizes.start());
            Self::launch(target, states, Guide::Skeleton(skeleton), weight * unlikeliness, agenda);
        }
    }

    fn is_wanted(&self, agenda: &Agenda) -> bool {
        (self.target.refuted_below()..=agenda.largest_wanted()).contains(&self.states)
    }

    fn schedule(self, agenda: &Agenda) {
        if self.states > agenda.largest_wanted() {
            return;
        }
        let above_bound = self.states.saturating_sub(self.target.smallest_open(agenda));
        let oversize =
            if matches!(self.guide, Guide::Nothing) { OVERSIZE_WEIGHT.powi(above_bound as i32) } else { 1.0 };
        agenda.schedule(self.spent.saturating_add(self.budget) as f64 * self.weight * oversize, self);
    }

    fn describe(&self) -> String {
        let how = match &self.guide {
            Guide::Nothing => "no skeleton".into(),
            Guide::Skeleton(skeleton) => {
                format!("a skeleton of {} terms, {} exact", skeleton.rows.len(), skeleton.exact)
            }
            Guide::Cube(..) => "a cube".into(),
        };
        format!("trying {} states ({}) with {how}", self.states, self.target.question.method.name())
    }

    fn units(&self, formula: &Formula) -> Vec<Lit> {
        match &self.guide {
            Guide::Nothing => Vec::new(),
            Guide::Skeleton(skeleton) => skeleton.units(&formula.frame),
            Guide::Cube(cube, _) => CubeLiterals::new(&formula.frame).of_cube(cube),
        }
    }

    /// The answer, and the work that it took.
    fn solve(&self, formula: &Formula, agenda: &Agenda) -> (Answer<AutomatonClaim>, u64) {
        let mut lazy = Lazy::new(formula, &self.units(formula), &agenda.stop);
        let (mut answer, mut work) = (Answer::Unknown, 0);
        while answer == Answer::Unknown && work < self.budget && self.is_wanted(agenda) && !agenda.stop.reached() {
            // It looks up now and then, to see whether it is still wanted.
            answer = lazy.solve(self.budget.min(work + work / 4 + 10_000));
            let before = std::mem::replace(&mut work, lazy.work());
            // Running out of work must not end the search between finding a proof and checking it.
            if !matches!(answer, Answer::Satisfiable(_)) {
                agenda.spend(work - before);
            }
        }
        (answer, work)
    }

    fn succeed(self, claim: AutomatonClaim, agenda: &Agenda) {
        let skeleton = if let Guide::Skeleton(skeleton) = self.guide { Some(skeleton) } else { None };
        self.target.offer(claim, skeleton, agenda);
    }
}

impl Task for Attempt {
    fn run(mut self: Box<Self>, agenda: &Agenda) {
        let is_unguided = matches!(self.guide, Guide::Nothing);
        if is_unguided && self.spent == 0 && self.target.is_affordable(self.states + 1) {
            Self::launch_unguided(&self.target, (self.states + 1).max(self.target.refuted_below()), agenda);
        }
        if !self.is_wanted(agenda) {
            return;
        }
        let Some(formula) = self.target.formula(self.states, !is_unguided) else { return };
        agenda.progress().activity = self.describe();
        let (answer, work) = self.solve(&formula, agenda);
        self.spent += work;
        match (answer, &mut self.guide) {
            (Answer::Satisfiable(claim), _) => return self.succeed(claim, agenda),
            (Answer::Unsatisfiable, Guide::Nothing) => return self.target.refute_up_to(self.states, agenda),
            (Answer::Unsatisfiable, Guide::Cube(_, open)) => return open.close_one(&self.target, self.states, agenda),
            (Answer::Unsatisfiable, Guide::Skeleton(skeleton)) if skeleton.exact == 0 => return,
            (Answer::Unsatisfiable, Guide::Skeleton(skeleton)) => {
                skeleton.exact -= 1;
                self.budget = self.budget.max(BUDGET_GROWTH * work);
            }
            (Answer::Unknown, _) => self.budget = BUDGET_GROWTH * self.budget.max(work),
        }
        self.schedule(agenda);
    }
}
