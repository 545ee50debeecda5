//! Lazy closure: the solver starts without condition 3, and gets the clauses of a substitution
//! only after it has offered an automaton that violates it.

use super::folding::Folding;
use super::ranking;
use super::tuning::{
    FIRST_REPORT, LEAST_CONFLICTS, MAX_SUBSTITUTIONS, VIOLATIONS_PER_ROUND, WORK_PER_CONFLICT, WORK_PER_ROUND,
    WORK_TO_START,
};
use super::violations::{Finder, Violation};
use crate::automaton::Transition;
use crate::encoding::Formula;
use crate::proof::automaton::AutomatonClaim;
use crate::sat::embedded::Embedded;
use crate::sat::{Answer, Lit};
use crate::search::agenda::Meter;
use crate::stop::Stop;

/// Which violations the solver hears of. It changes how soon the answer comes, and not the answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Those with the smallest states.
    Find,
    /// Those that are hardest to mend, where states are numbered by their first rows.
    Refute,
}

pub struct Lazy<'a> {
    formula: &'a Formula,
    aim: Aim,
    sat: Folding<'a>,
    finder: Finder,
    stop: Stop,
    rounds: u64,
}

impl<'a> Lazy<'a> {
    /// `formula` must be compact. The `units`, which are about transitions, are added to it.
    pub fn new(formula: &'a Formula, units: &[Lit], aim: Aim, stop: &Stop) -> Self {
        let mut solver = Embedded::new(stop);
        // False first keeps automata sparse, and a sparse automaton has few redexes to answer for.
        // The oldest variables, which are the transitions, are decided first.
        for (option, value) in [("phase", 0), ("forcephase", 1), ("reverse", 1), ("lucky", 0)] {
            solver.set(option, value);
        }
        let mut sat = Folding::new(formula, solver, units);
        formula.emit_non_emptiness(&mut sat);
        formula.compact().emit_all_but_closure(&formula.frame, &mut sat);
        let question = &formula.recipe.question;
        let finder = Finder::new(&question.system, &question.rules);
        Self { formula, aim, sat, finder, stop: stop.clone(), rounds: 0 }
    }

    /// In the units of `Embedded::work`.
    pub fn work(&self) -> u64 {
        WORK_TO_START + WORK_PER_ROUND * self.rounds + self.sat.work() + self.finder.work
    }

    /// Goes on until there is an answer, or `work` has reached `limit`.
    pub fn solve(&mut self, limit: u64) -> Answer<AutomatonClaim> {
        let (frame, compact) = (&self.formula.frame, self.formula.compact());
        while self.work() < limit && !self.stop.reached() {
            let conflicts = (limit.saturating_sub(self.work()) / WORK_PER_CONFLICT).max(LEAST_CONFLICTS);
            self.rounds += 1;
            match self.sat.solver.solve(Some(conflicts)) {
                Answer::Unknown => continue,
                Answer::Unsatisfiable => return Answer::Unsatisfiable,
                Answer::Satisfiable(()) => {}
            }
            let claim = frame.read(|variable| self.sat.is_true(variable));
            match self.violations(&claim) {
                None => break,
                Some(violations) if violations.is_empty() => return Answer::Satisfiable(claim),
                Some(violations) => {
                    for violation in violations {
                        for state in violation.lost.iter() {
                            compact.step_keeps_state(frame, violation.place, &violation.key, state, &mut self.sat);
                        }
                    }
                }
            }
        }
        Answer::Unknown
    }

    /// Like `solve`, for a task. Also returns the work that the meter was not told of. `None` if it said to stop.
    pub fn solve_metered(&mut self, limit: u64, meter: &Meter) -> Option<(Answer<AutomatonClaim>, u64)> {
        let mut reported = 0;
        loop {
            let answer = self.solve(limit.min(reported + reported / 4 + FIRST_REPORT));
            let more = self.work() - std::mem::replace(&mut reported, self.work());
            if answer != Answer::Unknown || reported >= limit {
                return Some((answer, more));
            }
            if !meter.spend(more) {
                return None;
            }
        }
    }

    /// `None` if the automaton is too large to test.
    fn violations(&mut self, claim: &AutomatonClaim) -> Option<Vec<Violation>> {
        let (frame, limit) = (&self.formula.frame, self.finder.work + MAX_SUBSTITUTIONS);
        let system = &frame.question.system;
        if self.aim == Aim::Find {
            return self.finder.find(system, claim, VIOLATIONS_PER_ROUND, limit);
        }
        let is_settled = |transition: &Transition| {
            let variable = frame.transition(transition.symbol, &transition.args, transition.to);
            variable.is_some_and(|variable| self.sat.is_settled(variable))
        };
        ranking::hardest(&mut self.finder, system, claim, is_settled, limit)
    }
}
