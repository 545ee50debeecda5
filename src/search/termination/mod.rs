//! Searches for a proof that a rewrite system terminates, by the processors of `proof::termination`.
//!
//! A *move* looks for steps that make a problem smaller, or give it another form. The moves of a problem share the work, so
//! that none can hold up the others. For `f(s(x)) -> f(p(s(x)))` and `p(s(x)) -> x`, no path order is found and no weights,
//! but the move to dependency pairs leaves one pair, and there an order with `p(x) = x - 1` is soon found.
//!
//! The search only proposes steps. What they leave is computed by the checker, which then checks the whole proof afresh.

mod framework;
mod goal;
mod increase;
mod labelling;
mod moves;
mod names;
mod orders;
mod strings;
#[cfg(all(test, feature = "embedded"))]
mod tests;
mod transforming;
mod tree;

use super::agenda::{Agenda, Lane, Meter, SLICE, Task, Work};
use crate::error::{Error, Result};
use crate::proof::termination::{Origin, Problem, Proof};
use crate::proof::{Certificate, Claim};
use crate::rewriting::{RuleId, System, Term};
use goal::Goal;
pub use goal::Setting;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use tree::{Status, Tree};

/// Half a second. Few pairs go after that, so the search for a loop may start from the others.
const PATIENCE: Work = 4_000_000;

pub fn launch(system: &Arc<System>, setting: Setting, lane: Lane, agenda: &mut Agenda) {
    let task = Prover { system: system.clone(), setting, lane, tree: None, work: 0, has_told: false, found: None };
    agenda.schedule(lane, 0.0, Box::new(task));
}

/// One task owns the whole tree, since the agenda drops tasks when memory is short.
struct Prover {
    system: Arc<System>,
    setting: Setting,
    lane: Lane,
    tree: Option<Tree>,
    work: Work,
    /// Which rules are left.
    has_told: bool,
    found: Option<Result<Certificate>>,
}

impl Prover {
    /// In order: those whose left side is that of a pair that is left. `None` unless every problem has pairs.
    fn rules_behind(&self, left: &[&Problem]) -> Option<Vec<RuleId>> {
        let mut sides = FxHashSet::default();
        for problem in left {
            for pair in problem.pairs.as_ref()? {
                let Origin::Marked(root) = problem.symbols.origin(pair.lhs.root()?) else { return None };
                sides.insert(Term::App(*root, pair.lhs.args().into()));
            }
        }
        let is_left = |&rule: &RuleId| sides.contains(&self.system.rules[rule].lhs.renumber(&mut Vec::new()));
        Some(self.system.rule_ids().filter(is_left).collect())
    }

    fn check(&self, tree: Option<Tree>) -> Result<Certificate> {
        let mut proof = Proof::default();
        tree.into_iter().for_each(|tree| tree.collect_steps(&mut proof.steps));
        Certificate::check(self.system.clone(), Claim::Processors(proof))
    }
}

impl Task<Agenda> for Prover {
    fn run(&mut self, meter: &Meter) -> Work {
        let mut tree = match self.tree.take() {
            Some(tree) => tree,
            None if Problem::of(&self.system).is_solved() => {
                self.found = Some(self.check(None));
                return 0;
            }
            None => Tree::new(Goal::new(Problem::of(&self.system), self.setting.clone())),
        };
        let mut work = 0;
        while work < SLICE && tree.status == Status::Open && !meter.stop.reached() {
            match tree.grow() {
                Ok(more) => work += more,
                Err(fault) => {
                    self.found = Some(Err(Error::Invalid(fault.to_string())));
                    return work;
                }
            }
        }
        match tree.status {
            Status::Proved => self.found = Some(self.check(Some(tree))),
            _ => self.tree = Some(tree),
        }
        self.work += work;
        work
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        if let Some(checked) = self.found.take() {
            if agenda.offer(checked) {
                agenda.finish();
            }
        } else if let Some(tree) = &self.tree {
            let (mut left, is_open) = (Vec::new(), tree.status == Status::Open);
            tree.collect_open(names::PAIRS, &mut left);
            if !self.has_told && (self.work >= PATIENCE || !is_open) {
                self.has_told = true;
                self.rules_behind(&left).into_iter().for_each(|rules| agenda.leave_rules(&rules));
            }
            agenda.found.problems_left = left.into_iter().cloned().collect();
            if is_open {
                agenda.schedule(self.lane, 0.0, self);
            }
        }
    }

    fn activity(&self) -> String {
        "looking for a proof of termination".into()
    }

    fn shrink(&mut self) {
        self.tree.iter_mut().for_each(Tree::shrink);
    }
}
