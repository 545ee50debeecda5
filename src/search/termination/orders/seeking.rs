//! The search for one order of one shape.

use crate::encoding::orders::{Aim, Formula, Shape};
use crate::proof::Budget;
use crate::proof::termination::order::{Comparison, Order};
use crate::proof::termination::{Problem, Step};
use crate::sat::incremental::Incremental;
use crate::sat::{Answer, Lit};
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use crate::search::termination::goal::{Goal, Sought};

/// In the solver's first call. Each later one gets a part of all so far, since a call starts some heuristics afresh.
const FIRST_CONFLICTS: u64 = 200;
const GROWTH_DIVISOR: u64 = 3;
/// For an order in which more falls than in the one that is known. That only saves steps, so it may cost little.
const GREEDY_CONFLICTS: u64 = 100;
const GREEDY_ROUNDS: usize = 8;
/// For an order that orients all rules at once. One that a student could have found needs far fewer.
const SIMPLE_CONFLICTS: u64 = 300;
/// Making a solver takes about as long.
const START_WORK: Work = 1_000;

struct Seeking {
    problem: Problem,
    aim: Aim,
    formula: Formula,
    solver: Incremental,
    conflicts: u64,
    work: Work,
    is_over: bool,
}

pub fn seek(goal: &Goal, aim: Aim, shape: Shape) -> Sought {
    let (problem, mut solver) = (goal.problem.clone(), Incremental::new(&goal.setting.stop));
    // False first gives small numbers, and few usable rules.
    solver.solver.set("phase", 0);
    let (formula, is_over) = (Formula::new(&problem, shape, aim), !Formula::suits(&problem, &shape));
    Box::new(Seeking { problem, aim, formula, solver, conflicts: 0, work: START_WORK + goal.size as Work, is_over })
}

impl Seeking {
    /// An order in which all of `fallen` fall and one more, with those that it promises to.
    fn ask(&mut self, fallen: &[Lit], conflicts: u64) -> Answer<(Order, Vec<Lit>)> {
        let (guard, formula) = (self.formula.fresh(), &self.formula);
        let others = formula.falls.iter().copied().filter(|falls| !fallen.contains(falls));
        self.solver.ask(guard, others, fallen.iter().copied(), conflicts, |is_true| read(formula, is_true))
    }

    fn solve(&mut self) -> Option<Order> {
        let is_simple = self.aim == Aim::AllRules;
        let conflicts = if is_simple { SIMPLE_CONFLICTS } else { FIRST_CONFLICTS.max(self.conflicts / GROWTH_DIVISOR) };
        self.conflicts += conflicts;
        let answer = self.solver.solver.solve(Some(conflicts));
        self.is_over = is_simple || answer != Answer::Unknown;
        let (mut order, mut fallen) = (answer == Answer::Satisfiable(()))
            .then(|| read(&self.formula, &mut |literal| self.solver.solver.is_true(literal)))?;
        for _ in (0..GREEDY_ROUNDS).filter(|_| !is_simple) {
            if fallen.len() == self.formula.falls.len() {
                break;
            }
            let Answer::Satisfiable(better) = self.ask(&fallen, GREEDY_CONFLICTS) else { break };
            (order, fallen) = better;
        }
        Some(order)
    }

    /// It removes all that the checker sees fall, which may be more than the model promised.
    fn step(&self, order: Order, budget: &Budget) -> Option<Step> {
        let (scale, mut removed) = (order.scale(&self.problem.symbols, budget), Vec::new());
        let pairs = self.problem.pairs.as_ref().map_or(0, Vec::len);
        let removable = self.problem.pairs_and_rules().take(if self.aim == Aim::SomePair { pairs } else { usize::MAX });
        // An order that is not well formed is the checker's to report.
        if let Ok(scale) = scale {
            for one in removable {
                removed.extend((scale.compare(&one.lhs, &one.rhs).ok()? == Comparison::Greater).then_some(one.number));
            }
        }
        Some(match self.aim {
            Aim::SomePair => Step::RemovePairs { order, usable_only: self.formula.takes_usable_only(), removed },
            _ => Step::RemoveRules { order, removed },
        })
    }
}

fn read(formula: &Formula, is_true: &mut dyn FnMut(Lit) -> bool) -> (Order, Vec<Lit>) {
    (formula.read(is_true), formula.falls.iter().copied().filter(|&falls| is_true(falls)).collect())
}

impl Search for Seeking {
    type Find = Vec<Step>;

    fn next(&mut self, work_limit: Work) -> Option<Vec<Step>> {
        let mut found = None;
        while !self.is_over && self.work < work_limit {
            let (budget, before) = (Budget::default(), self.formula.work());
            if self.formula.is_complete() {
                found = self.solve().and_then(|order| self.step(order, &budget));
            } else {
                self.is_over =
                    self.formula.extend(&mut self.solver.solver, &budget).is_err() || self.formula.is_too_large();
            }
            self.work +=
                self.solver.new_work() + budget.spent() as Work + (self.formula.work() - before) + START_WORK / 100;
        }
        found.map(|step| vec![step])
    }

    fn work(&self) -> Work {
        self.work
    }

    fn is_exhausted(&self) -> bool {
        self.is_over
    }
}
