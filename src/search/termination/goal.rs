//! A problem as the search sees it, and the moves that may be tried on it.

use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::{Numbered, Problem, Step};
use crate::rewriting::Term;
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use crate::stop::Stop;
use std::sync::Arc;

/// What is the same for all goals of a search.
#[derive(Clone)]
pub struct Setting {
    /// Only steps that CeTA checks are of use.
    pub for_ceta: bool,
    pub stop: Stop,
}

#[derive(Clone)]
pub struct Goal {
    pub problem: Problem,
    pub setting: Setting,
    /// Symbols in all pairs and rules.
    pub size: usize,
    /// Every symbol in them has one argument.
    pub is_of_strings: bool,
    /// The moves that led here, each with how often it was taken. The latest is last.
    trail: Vec<(&'static str, usize)>,
}

impl Goal {
    pub fn new(problem: Problem, setting: Setting) -> Self {
        let (mut size, mut is_of_strings) = (0, true);
        for part in problem.pairs_and_rules().flat_map(|one| [&one.lhs, &one.rhs]).flat_map(Term::subterms) {
            size += 1;
            is_of_strings &= part.args().len() == 1 || *part == Term::Var(0);
        }
        Self { problem, setting, size, is_of_strings, trail: Vec::new() }
    }

    pub fn after(&self, name: &'static str, problem: Problem) -> Self {
        let others = self.trail.iter().copied().filter(|taken| taken.0 != name);
        Self {
            trail: others.chain([(name, self.took(name) + 1)]).collect(),
            ..Self::new(problem, self.setting.clone())
        }
    }

    /// How often the move of this name was taken on the way here.
    pub fn took(&self, name: &str) -> usize {
        self.trail.iter().find(|taken| taken.0 == name).map_or(0, |taken| taken.1)
    }

    /// Whether it was among the last `few` different moves.
    pub fn took_lately(&self, name: &str, few: usize) -> bool {
        self.trail.iter().rev().take(few).any(|taken| taken.0 == name)
    }

    pub fn is_first(&self) -> bool {
        self.trail.is_empty()
    }

    /// The delay that lets the moves go first which orient all rules at once.
    pub fn after_simple_proof(&self) -> Work {
        if self.is_first() && !self.is_of_strings { 900 } else { 0 }
    }

    pub fn budget(&self, limit: usize) -> Budget {
        Budget::of(limit).until(&self.setting.stop)
    }

    /// A step that only adds steps, such as dropping letters, may leave a rule or pair that calls itself for ever.
    pub fn is_plainly_endless(&self) -> bool {
        /// Matching at every place takes time by the square of it.
        const MAX_RULE_SIZE: usize = 200;
        let Problem { pairs, rules, frozen, .. } = &self.problem;
        let calls_itself = |one: &Arc<Numbered>| {
            let mut parts = one.rhs.subterms().take(MAX_RULE_SIZE);
            !one.is_weak && parts.any(|part| one.lhs.matches(part, &mut Vec::new()))
        };
        frozen.is_empty() && !rules.is_innermost() && pairs.as_deref().unwrap_or(rules).iter().any(calls_itself)
    }

    pub fn has_pairs(&self) -> bool {
        self.problem.pairs.is_some()
    }

    /// Takes each step on the first problem that is open, as the checker does.
    pub fn advance(&self, steps: Vec<Step>, budget: &Budget) -> Result<Advance> {
        let (mut open, mut taken) = (vec![self.problem.clone()], Vec::new());
        for step in steps {
            let Some(problem) = open.pop() else { break };
            self.setting.for_ceta.then(|| crate::certificate::ceta::admit(&step, &problem)).transpose()?;
            open.extend(step.apply(&problem, budget)?.into_iter().rev().filter(|left| !left.is_solved()));
            taken.push(step);
        }
        open.reverse();
        Ok(Advance { steps: taken, left: open })
    }
}

/// Steps that the checker accepts, and the unsolved problems that they leave.
pub struct Advance {
    pub steps: Vec<Step>,
    pub left: Vec<Problem>,
}

/// When a move gets work. Of a goal's moves, the next is the one with the least `delay + weight * work so far`.
#[derive(Clone, Copy)]
pub struct Turn {
    pub delay: Work,
    pub weight: f64,
}

impl Turn {
    pub const fn new(delay: Work, weight: f64) -> Self {
        Self { delay, weight }
    }

    pub fn slower(self, times: f64) -> Self {
        Self::new((self.delay as f64 * times) as Work, self.weight * times)
    }
}

pub type Sought = Box<dyn Search<Find = Vec<Step>>>;

pub enum How {
    /// If the budget runs out, it starts over with a larger one. Any other error means that the move does not apply.
    Directly(fn(&Goal, &Budget) -> Result<Option<Advance>>),
    /// It goes on slice after slice. The checker must accept what it finds.
    BySearch(fn(&Goal) -> Sought),
}

pub struct Move {
    pub name: &'static str,
    /// `None` if the move is not for this goal.
    pub turn: fn(&Goal) -> Option<Turn>,
    /// What it leaves is no harder, so the goal's other moves are given up. Otherwise they go on beside it, and its
    /// turn also counts the work on what it leaves.
    pub commits: bool,
    pub how: How,
}
