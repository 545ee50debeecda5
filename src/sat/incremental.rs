//! Many small questions about one formula, to a solver that keeps what it has learnt.

use super::embedded::Embedded;
use super::{Answer, ClauseOutput, Lit};
use crate::stop::Stop;

pub struct Incremental {
    pub solver: Embedded,
    counted: u64,
}

impl Incremental {
    pub fn new(stop: &Stop) -> Self {
        let mut solver = Embedded::new(stop);
        // Its guesses before each search cost more here than they save.
        solver.set("lucky", 0);
        // It would add variables where later clauses need their own.
        solver.set("factor", 0);
        Self { solver, counted: 0 }
    }

    /// Reads a model with one of `some` and all of `all`. Neither binds a later call. `guard` must be a new variable.
    pub fn ask<T>(
        &mut self,
        guard: Lit,
        some: impl Iterator<Item = Lit>,
        all: impl Iterator<Item = Lit>,
        conflicts: u64,
        read: impl FnOnce(&mut dyn FnMut(Lit) -> bool) -> T,
    ) -> Answer<T> {
        self.solver.add(&some.chain([!guard]).collect::<Vec<_>>());
        [guard].into_iter().chain(all).for_each(|literal| self.solver.assume(literal));
        let answer = self.solver.solve(Some(conflicts)).map(|()| read(&mut |literal| self.solver.is_true(literal)));
        self.solver.add(&[!guard]);
        answer
    }

    /// Since the last time that it was asked for.
    pub fn new_work(&mut self) -> u64 {
        self.solver.work() - std::mem::replace(&mut self.counted, self.solver.work())
    }
}
