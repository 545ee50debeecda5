//! Searches for a measure that falls at some pairs, and is bounded at some.
//!
//! For `F(true, x, y) -> F(gt(x, y), x, s(y))`, induction over `gt(x, y) = true` leaves two things to show: that
//! `F(true, s(x), 0)` is bounded, and that `F(true, s(x), s(y))` is at least `F(true, x, y)`. Such plans are made first,
//! for each window. Then the solver looks for numbers that suit them, and finds `F(b, x, y) = x - y`.

mod formula;
mod plan;
#[cfg(all(test, feature = "embedded"))]
mod tests;

use super::goal::{Goal, How, Move, Turn};
use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::increase::{
    self, Calculus, Constraint, Demand, Derivation, Increase, Inference, Measure,
};
use crate::proof::termination::{Number, Step};
use crate::sat::incremental::Incremental;
use crate::sat::{Answer, embedded};
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use formula::{FREE, Formula, Numbers, SIZES};
use plan::Plan;
use std::collections::BTreeMap;

/// With the number of pairs before the one that is judged, and after it.
type Shape = (usize, usize, Numbers);

/// A test is mostly made by the pair before, or by the pair itself.
const SHAPES: [Shape; 6] = [(1, 0, SIZES), (0, 1, SIZES), (1, 1, SIZES), (1, 0, FREE), (2, 1, SIZES), (0, 1, FREE)];
/// A loop with a counter has few pairs, and few rules that they call.
const MAX_PAIRS: usize = 24;
const MAX_SYMBOLS: usize = 1_500;
const MAX_WINDOWS: usize = 100;
/// For the plans and the formula of one shape, which are made in one go.
const MAX_PREPARATION: usize = 3_000_000;
/// A measure that exists is found within a few hundred.
const MAX_CONFLICTS: u64 = 3_000;
const CONFLICTS_PER_SLICE: u64 = 200;

pub const MOVES: &[Move] = &[Move {
    name: "bounded increase",
    commits: true,
    turn: |goal| is_suited(goal).then_some(Turn::new(30_000, 0.5)),
    how: How::BySearch(|goal| Box::new(Seeker { goal: goal.clone(), shapes: &SHAPES, attempt: None, work: 0 })),
}];

fn is_suited(goal: &Goal) -> bool {
    let pairs = goal.problem.pairs.as_deref().unwrap_or_default();
    let is_small = pairs.len() <= MAX_PAIRS && goal.size <= MAX_SYMBOLS;
    embedded::IS_BUILT && goal.problem.is_minimal && goal.problem.rules.is_innermost() && is_small
}

struct Seeker {
    goal: Goal,
    /// Those that are still to try.
    shapes: &'static [Shape],
    attempt: Option<Attempt>,
    work: Work,
}

struct Attempt {
    shape: Shape,
    /// Each with the pairs of its window.
    plans: Vec<(Vec<Number>, Plan)>,
    formula: Formula,
    solver: Incremental,
    conflicts: u64,
}

impl Attempt {
    fn new(goal: &Goal, shape @ (before, after, numbers): Shape, budget: &Budget) -> Result<Option<Self>> {
        let windows = increase::windows(&goal.problem, before + 1 + after, budget)?;
        if windows.len() > MAX_WINDOWS {
            return Ok(None);
        }
        let calculus = Calculus::new(&goal.problem, budget);
        let (mut formula, mut plans) = (Formula::new(&goal.problem, &calculus, numbers), Vec::new());
        let pairs = goal.problem.pairs.iter().flatten();
        let wanted: BTreeMap<Number, _> =
            pairs.map(|pair| (pair.number, [formula.circuit.fresh(), formula.circuit.fresh()])).collect();
        for window in windows {
            let plan = Plan::new(&calculus, &Constraint::of(&window, before)?);
            let [weak, strict, bounded] =
                [Demand::Weak, Demand::Strict, Demand::Bounded].map(|demand| formula.follows(&plan, demand, true));
            let [is_strict, is_bounded] = wanted[&window[before].number];
            formula.circuit.clause([weak]);
            formula.circuit.clause([!is_strict, strict]);
            formula.circuit.clause([!is_bounded, bounded]);
            budget.spend(std::mem::take(&mut formula.circuit.visits))?;
            plans.push((window.iter().map(|pair| pair.number).collect(), plan));
        }
        budget.spend(formula.circuit.size())?;
        (0..2).for_each(|kind| formula.circuit.clause(wanted.values().map(|both| both[kind])));
        let mut solver = Incremental::new(&goal.setting.stop);
        // Small numbers are easier to read.
        solver.solver.set("phase", 0);
        formula.circuit.emit(&mut solver.solver);
        Ok(Some(Self { shape, plans, formula, solver, conflicts: 0 }))
    }

    /// With all pairs that the model's measure makes strict or bounded.
    fn step(&mut self, goal: &Goal, budget: &Budget) -> Option<Step> {
        let table = self.formula.read(&goal.problem, &mut |literal| self.solver.solver.is_true(literal));
        let (measure, (before, after, _)) = (Measure::new(&goal.problem, &table, budget).ok()?, self.shape);
        let (mut strict, mut bounded, mut derivations) = (Vec::new(), Vec::new(), Vec::new());
        for pair in goal.problem.pairs.iter().flatten() {
            let derive = |demand| {
                let own = self.plans.iter().filter(|(window, _)| window[before] == pair.number);
                let derivation = |(window, plan): &(Vec<Number>, Plan)| {
                    Some(Derivation { window: window.clone(), demand, inferences: plan.follow(&measure, demand)? })
                };
                own.map(derivation).collect::<Option<Vec<_>>>()
            };
            let [falls, has_bound] = [Demand::Strict, Demand::Bounded].map(derive);
            strict.extend(falls.as_ref().map(|_| pair.number));
            bounded.extend(has_bound.as_ref().map(|_| pair.number));
            derivations
                .extend(falls.or_else(|| derive(Demand::Weak))?.into_iter().chain(has_bound.into_iter().flatten()));
        }
        derivations.retain(|derivation| derivation.inferences != [Inference::Conclude]);
        Some(Step::BoundedIncrease(Increase { measure: table, strict, bounded, before, after, derivations }))
    }
}

impl Search for Seeker {
    type Find = Vec<Step>;

    fn next(&mut self, work_limit: Work) -> Option<Vec<Step>> {
        let mut found = None;
        while self.work < work_limit && found.is_none() && !self.is_exhausted() {
            let budget = Budget::of(MAX_PREPARATION);
            if let Some(mut attempt) = self.attempt.take() {
                attempt.conflicts += CONFLICTS_PER_SLICE;
                let answer = attempt.solver.solver.solve(Some(CONFLICTS_PER_SLICE));
                self.work += attempt.solver.new_work();
                match answer {
                    Answer::Satisfiable(()) => found = attempt.step(&self.goal, &budget),
                    Answer::Unknown if attempt.conflicts < MAX_CONFLICTS => self.attempt = Some(attempt),
                    _ => {}
                }
            } else {
                self.attempt = Attempt::new(&self.goal, self.shapes[0], &budget).ok().flatten();
                // The later shapes would be larger still.
                self.shapes = if self.attempt.is_some() { &self.shapes[1..] } else { &[] };
            }
            self.work += budget.spent() as Work;
        }
        found.map(|step| vec![step])
    }

    fn work(&self) -> Work {
        self.work
    }

    fn is_exhausted(&self) -> bool {
        self.attempt.is_none() && self.shapes.is_empty()
    }
}
