//! Raises a target's lower bound as a campaign would: size after size, it lists the cubes and refutes each.
//! The cubes are complete, so this also finds the smallest automaton.

use super::enumeration::try_candidate;
use super::graphs::{self, Family};
use super::lazy::{Aim, Lazy};
use super::prune;
use super::target::Target;
use super::tuning::{
    CUBES_PER_SLICE, FIRST_CUBE_BUDGET, LISTING_SLICE, MAX_SKELETONS, MAX_SMALLER_CUBES, WORK_BEFORE_PLACING,
};
use super::witnesses::{Next, Witnesses};
use crate::encoding::Formula;
use crate::encoding::cube::{Case, Cube, Cubes};
use crate::error::Result;
use crate::proof::Certificate;
use crate::sat::Answer;
use crate::search::agenda::{Agenda, BUDGET_GROWTH, Lane, Meter, Need, Task, Work};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Within the lane, smaller sizes go first.
const COST_PER_STATE: Work = 1 << 44;

/// What the tasks for one size share.
struct Size {
    target: Arc<Target>,
    lane: Lane,
    states: usize,
    /// Whether no smaller size has cubes.
    is_first: bool,
    /// `None` if the formula is too large.
    solving: Option<(Arc<Formula>, Cubes)>,
    /// Those that are listed so far, the smaller ones included.
    cubes: Mutex<Vec<Cube>>,
    unlisted_families: AtomicUsize,
    /// The cases that are not refuted, and one more until all are listed. A task that is dropped leaves its count.
    open_cases: AtomicUsize,
}

impl Size {
    fn cubes(&self) -> MutexGuard<'_, Vec<Cube>> {
        self.cubes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn schedule(&self, rank: Work, task: Box<dyn Task<Agenda>>, agenda: &mut Agenda) {
        agenda.schedule(self.lane, (self.states as Work * COST_PER_STATE + rank.min(COST_PER_STATE - 1)) as f64, task);
    }

    /// Cases with fewer free states go first, which keeps the queue short.
    fn open(self: &Arc<Self>, case: Case, agenda: &mut Agenda) {
        self.open_cases.fetch_add(1, Relaxed);
        if self.states >= self.target.smallest_open(agenda) {
            let free = self.states - case.rows.len();
            let budget = if free > 0 { WORK_BEFORE_PLACING } else { FIRST_CUBE_BUDGET };
            let trial = Trial { size: self.clone(), case, budget, answer: Answer::Unknown };
            self.schedule(free as Work, Box::new(trial), agenda);
        }
    }

    fn close(&self, agenda: &mut Agenda) {
        if self.open_cases.fetch_sub(1, Relaxed) == 1 {
            self.target.refute_up_to(self.states, agenda);
        }
    }
}

/// A size that is settled, or not asked for, is still listed, for the sake of the larger ones.
fn need_for_listing(target: &Arc<Target>, states: usize) -> Need<Agenda> {
    let target = target.clone();
    Box::new(move |agenda| states.max(target.refuted_below()) <= agenda.largest_wanted())
}

/// Sets out the work for one size.
pub struct Start {
    target: Arc<Target>,
    lane: Lane,
    states: usize,
    smaller: Vec<Cube>,
    families: Vec<Family>,
    solving: Option<(Arc<Formula>, Cubes)>,
}

impl Start {
    /// `smaller` must be every cube with fewer nodes.
    pub fn launch(target: &Arc<Target>, lane: Lane, states: usize, smaller: Vec<Cube>, agenda: &mut Agenda) {
        if states <= agenda.largest_wanted() && target.is_affordable(states) && smaller.len() <= MAX_SMALLER_CUBES {
            let start = Self { target: target.clone(), lane, states, smaller, families: Vec::new(), solving: None };
            agenda.schedule(lane, (states as Work * COST_PER_STATE) as f64, Box::new(start));
        }
    }
}

impl Task<Agenda> for Start {
    fn run(&mut self, _: &Meter) -> Work {
        let question = &self.target.question;
        self.families = graphs::families(question, self.states, &graphs::terms_of(question, &self.smaller));
        self.solving =
            self.target.formula(self.states, true).map(|formula| (formula.clone(), Cubes::new(&formula.frame)));
        (self.states * self.smaller.len() + self.target.transitions(self.states)) as Work
    }

    fn conclude(self: Box<Self>, agenda: &mut Agenda) {
        let Self { target, lane, states, smaller, families, solving } = *self;
        let (cubes, unlisted_families) = (smaller.clone().into(), families.len().into());
        let size = Arc::new(Size {
            target,
            lane,
            states,
            is_first: smaller.is_empty(),
            solving,
            cubes,
            unlisted_families,
            open_cases: 1.into(),
        });
        smaller.iter().for_each(|cube| size.open(Case::of_cube(cube), agenda));
        for (family, rank) in families.into_iter().zip(states as Work..) {
            let listing =
                Listing { size: size.clone(), family, rank, witnesses: None, found: Vec::new(), is_done: false };
            size.schedule(rank, Box::new(listing), agenda);
        }
    }

    fn need(&self) -> Need<Agenda> {
        need_for_listing(&self.target, self.states)
    }

    fn activity(&self) -> String {
        "choosing a size".into()
    }
}

/// Lists the cubes of one family.
struct Listing {
    size: Arc<Size>,
    family: Family,
    rank: Work,
    witnesses: Option<Witnesses>,
    found: Vec<Cube>,
    is_done: bool,
}

impl Task<Agenda> for Listing {
    fn run(&mut self, _: &Meter) -> Work {
        let before = self.witnesses.as_ref().map_or(0, Witnesses::work);
        let witnesses = self.witnesses.get_or_insert_with(|| self.family.witnesses(&self.size.target.question));
        let limit = witnesses.work() + LISTING_SLICE;
        while self.found.len() < CUBES_PER_SLICE && !self.is_done {
            match witnesses.next(limit) {
                Next::Found(cube) => self.found.push(cube),
                Next::OutOfWork => break,
                Next::Finished => self.is_done = true,
            }
        }
        witnesses.work() - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        let size = self.size.clone();
        for cube in self.found.drain(..) {
            size.open(Case::of_cube(&cube), agenda);
            let earlier = size.cubes().len();
            if let Some(witnesses) = self.witnesses.as_ref().filter(|_| size.is_first && earlier < MAX_SKELETONS) {
                try_candidate(&size.target, witnesses.spell(&cube), 0, earlier, agenda);
            }
            if earlier <= MAX_SMALLER_CUBES {
                size.cubes().push(cube);
            }
        }
        if !self.is_done {
            size.schedule(self.rank, self, agenda);
        } else if size.unlisted_families.fetch_sub(1, Relaxed) == 1 {
            size.close(agenda);
            Start::launch(&size.target, size.lane, size.states + 1, std::mem::take(&mut size.cubes()), agenda);
        }
    }

    fn need(&self) -> Need<Agenda> {
        let (size, is_wanted) = (self.size.clone(), need_for_listing(&self.size.target, self.size.states));
        let is_of_use = move |agenda: &Agenda| {
            size.states >= size.target.smallest_open(agenda) || size.cubes().len() <= MAX_SMALLER_CUBES
        };
        Box::new(move |agenda| is_wanted(agenda) && is_of_use(agenda))
    }

    fn activity(&self) -> String {
        format!("listing the cubes for {} states", self.size.states)
    }
}

/// One run of lazy closure on a case.
struct Trial {
    size: Arc<Size>,
    case: Case,
    budget: Work,
    answer: Answer<Result<Certificate>>,
}

impl Task<Agenda> for Trial {
    fn run(&mut self, meter: &Meter) -> Work {
        let Some((formula, cubes)) = &self.size.solving else { return 1 };
        let mut lazy = Lazy::new(formula, &cubes.units(&self.case), Aim::Refute, &meter.stop);
        let Some((answer, unreported)) = lazy.solve_metered(self.budget, meter) else { return 0 };
        self.answer = answer.map(|claim| prune::and_check(&self.size.target.question.system, claim, &meter.stop));
        unreported
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        let size = self.size.clone();
        let Some((_, cubes)) = &size.solving else { return };
        match std::mem::replace(&mut self.answer, Answer::Unknown) {
            Answer::Satisfiable(checked) => size.target.offer(checked, None, agenda),
            Answer::Unsatisfiable => size.close(agenda),
            Answer::Unknown if cubes.free_states(&self.case) > 0 => {
                cubes.cases(&self.case).into_iter().for_each(|case| size.open(case, agenda));
                size.close(agenda);
            }
            Answer::Unknown => {
                self.budget = self.budget.saturating_mul(BUDGET_GROWTH);
                size.schedule(self.budget, self, agenda);
            }
        }
    }

    fn need(&self) -> Need<Agenda> {
        self.size.target.need_for(self.size.states)
    }

    fn activity(&self) -> String {
        format!("refuting the cubes for {} states", self.size.states)
    }
}
