//! Lazy closure: the solver starts without condition 3, and gets the clauses of a substitution
//! only after it has offered an automaton that violates it.

use super::violations::Finder;
use crate::encoding::Formula;
use crate::proof::automaton::AutomatonClaim;
use crate::sat::embedded::Embedded;
use crate::sat::{Answer, ClauseOutput, Lit};
use crate::stop::Stop;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const VIOLATIONS_PER_ROUND: usize = 4;
/// What the solver's own counters do not show: making and freeing it, and reading each model.
const WORK_TO_START: u64 = 1500;
const WORK_PER_ROUND: u64 = 40;
/// The solver takes its limit in conflicts. Very short calls would spend their time on starting.
const WORK_PER_CONFLICT: u64 = 500;
const LEAST_CONFLICTS: u64 = 100;
/// An automaton that takes more substitutions than this to test would be too large for the checker.
const MAX_SUBSTITUTIONS: u64 = 50_000_000;

/// Gives the solver only the variables that turn up, and notes them, so that they get defined.
struct SparseSolver {
    solver: Embedded,
    numbers: FxHashMap<u64, i64>,
    /// By the solver's number, from 1: the value that a unit clause gave.
    fixed: Vec<Option<bool>>,
    undefined: Vec<u64>,
}

impl SparseSolver {
    fn translate(&mut self, literal: Lit) -> Lit {
        let number = *self.numbers.entry(literal.variable()).or_insert_with(|| {
            self.undefined.push(literal.variable());
            self.fixed.push(None);
            self.fixed.len() as i64
        });
        Lit(number).with_sign(literal.is_positive())
    }

    fn fixed_value(&self, literal: Lit) -> Option<bool> {
        let number = self.numbers.get(&literal.variable())?;
        self.fixed[*number as usize - 1].map(|value| value == literal.is_positive())
    }
}

impl ClauseOutput for SparseSolver {
    fn add(&mut self, clause: &[Lit]) {
        let mut open: SmallVec<[Lit; 16]> = SmallVec::new();
        for &literal in clause {
            match self.fixed_value(literal) {
                Some(true) => return,
                Some(false) => {}
                None => open.push(literal),
            }
        }
        open.iter_mut().for_each(|literal| *literal = self.translate(*literal));
        if let [unit] = open[..] {
            self.fixed[unit.variable() as usize - 1] = Some(unit.is_positive());
        }
        self.solver.add(&open);
    }

    fn is_false(&self, literal: Lit) -> bool {
        self.fixed_value(literal) == Some(false)
    }

    fn is_closed(&self) -> bool {
        self.solver.is_closed()
    }
}

pub struct Lazy<'a> {
    formula: &'a Formula,
    sat: SparseSolver,
    finder: Finder,
    stop: Stop,
    rounds: u64,
}

impl<'a> Lazy<'a> {
    /// `formula` must be compact. The `units` are added to it.
    pub fn new(formula: &'a Formula, units: &[Lit], stop: &Stop) -> Self {
        let mut solver = Embedded::new(stop);
        // False first keeps automata sparse, and a sparse automaton has few redexes to answer for.
        // The oldest variables, which are the transitions, are decided first.
        for (option, value) in [("phase", 0), ("forcephase", 1), ("reverse", 1), ("lucky", 0)] {
            solver.set(option, value);
        }
        let mut sat = SparseSolver { solver, numbers: FxHashMap::default(), fixed: Vec::new(), undefined: Vec::new() };
        units.iter().for_each(|&unit| sat.add(&[unit]));
        formula.emit_non_emptiness(&mut sat);
        formula.compact().emit_all_but_closure(&formula.frame, &mut sat);
        let question = &formula.recipe.question;
        Self { formula, sat, finder: Finder::new(&question.system, &question.rules), stop: stop.clone(), rounds: 0 }
    }

    /// In the units of `Embedded::work`.
    pub fn work(&self) -> u64 {
        WORK_TO_START + WORK_PER_ROUND * self.rounds + self.sat.solver.work() + self.finder.work
    }

    /// Goes on until there is an answer, or `work` has reached `limit`.
    pub fn solve(&mut self, limit: u64) -> Answer<AutomatonClaim> {
        let (frame, compact) = (&self.formula.frame, self.formula.compact());
        while self.work() < limit && !self.stop.reached() {
            while let Some(variable) = self.sat.undefined.pop() {
                compact.define(frame, variable, &mut self.sat);
            }
            let conflicts = (limit.saturating_sub(self.work()) / WORK_PER_CONFLICT).max(LEAST_CONFLICTS);
            self.rounds += 1;
            match self.sat.solver.solve(Some(conflicts)) {
                Answer::Unknown => continue,
                Answer::Unsatisfiable => return Answer::Unsatisfiable,
                Answer::Satisfiable(()) => {}
            }
            let SparseSolver { solver, numbers, .. } = &mut self.sat;
            let claim = frame
                .read(|literal| numbers.get(&literal.variable()).is_some_and(|&number| solver.is_true(Lit(number))));
            let finder_limit = self.finder.work + MAX_SUBSTITUTIONS;
            match self.finder.find(&frame.question.system, &claim, VIOLATIONS_PER_ROUND, finder_limit) {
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
}
