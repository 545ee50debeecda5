//! The proof under construction. A goal is reached if one of its moves leaves only goals that are reached.

use super::goal::{Advance, Goal, How, Move, Sought, Turn};
use super::moves;
use crate::error::{Error, Result};
use crate::proof::termination::{MAX_WORK, Problem, Step};
use crate::search::agenda::{BUDGET_GROWTH, SLICE, Work};

/// A direct move first gets this much for each symbol of the goal, which is enough for most.
const FIRST_BUDGET: usize = 200;
/// No step may take so much of the checker's budget that the whole proof runs past it.
const MAX_STEP_WORK: usize = MAX_WORK / 4;

/// Some steps, and what they leave.
pub struct Tree {
    steps: Vec<Step>,
    rest: Rest,
    spent: Work,
    pub status: Status,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Open,
    Proved,
    /// No move is left to try.
    Stuck,
}

enum Rest {
    One(Goal, Vec<Attempt>),
    All(Vec<Tree>),
}

struct Attempt {
    of: &'static Move,
    turn: Turn,
    spent: Work,
    stage: Stage,
}

enum Stage {
    /// With the budget for a direct move.
    Waiting(usize),
    Searching(Sought),
    Taken(Box<Tree>),
    Failed,
}

impl Tree {
    pub fn new(goal: Goal) -> Self {
        let budget = FIRST_BUDGET * goal.size + SLICE as usize;
        let attempt =
            |of: &'static Move| Some(Attempt { of, turn: (of.turn)(&goal)?, spent: 0, stage: Stage::Waiting(budget) });
        let is_hopeless = moves::have_added_steps(&goal) && goal.is_plainly_endless();
        let attempts = moves::all().filter(|_| !is_hopeless).filter_map(attempt).collect();
        Self { steps: Vec::new(), rest: Rest::One(goal, attempts), spent: 0, status: Status::Open }
    }

    fn after(goal: &Goal, name: &'static str, Advance { steps, left }: Advance) -> Self {
        let mut trees: Vec<Self> = left.into_iter().map(|problem| Self::new(goal.after(name, problem))).collect();
        let status = if trees.is_empty() { Status::Proved } else { Status::Open };
        let rest = if trees.len() == 1 { trees.remove(0).rest } else { Rest::All(trees) };
        Self { steps, rest, spent: 0, status }
    }

    /// Gives one slice to the move whose turn it is, and returns the work. An error is a fault of the search.
    pub fn grow(&mut self) -> Result<Work> {
        let work = match &mut self.rest {
            Rest::All(trees) => {
                let next = trees.iter_mut().filter(|tree| tree.status == Status::Open).min_by_key(|tree| tree.spent);
                let work = next.map_or(Ok(0), Self::grow)?;
                let has = |status| trees.iter().any(|tree| tree.status == status);
                self.status = [Status::Stuck, Status::Open].into_iter().find(|&one| has(one)).unwrap_or(Status::Proved);
                work
            }
            Rest::One(goal, attempts) => {
                let open = attempts.iter_mut().filter(|attempt| attempt.is_open());
                let Some(attempt) = open.min_by(|one, other| one.time().total_cmp(&other.time())) else {
                    self.status = Status::Stuck;
                    return Ok(0);
                };
                let work = attempt.go_on(goal)?;
                if let Some(tree) = attempt.take_if_final() {
                    self.steps.extend(tree.steps);
                    (self.rest, self.status) = (tree.rest, tree.status);
                }
                work
            }
        };
        self.spent += work;
        Ok(work)
    }

    /// In the order in which the checker takes them.
    pub fn collect_steps(self, all: &mut Vec<Step>) {
        all.extend(self.steps);
        if let Rest::All(trees) = self.rest {
            trees.into_iter().for_each(|tree| tree.collect_steps(all));
        }
    }

    /// The problems that are open after the move named `through`, and after those that commit.
    pub fn collect_open<'a>(&'a self, through: &str, all: &mut Vec<&'a Problem>) {
        match &self.rest {
            Rest::All(trees) => trees.iter().for_each(|tree| tree.collect_open(through, all)),
            Rest::One(goal, attempts) => {
                match attempts.iter().find(|attempt| attempt.of.name == through).map(|attempt| &attempt.stage) {
                    Some(Stage::Taken(tree)) => tree.collect_open(through, all),
                    _ => all.push(&goal.problem),
                }
            }
        }
    }

    /// Gives up the least promising half of each goal's searches.
    pub fn shrink(&mut self) {
        match &mut self.rest {
            Rest::All(trees) => trees.iter_mut().for_each(Self::shrink),
            Rest::One(_, attempts) => {
                let mut searching = Vec::new();
                for attempt in attempts {
                    match &mut attempt.stage {
                        Stage::Taken(tree) => tree.shrink(),
                        Stage::Searching(_) => searching.push(attempt),
                        _ => {}
                    }
                }
                searching.sort_by(|one, other| one.turn.weight.total_cmp(&other.turn.weight));
                let kept = searching.len() / 2;
                searching[kept..].iter_mut().for_each(|attempt| attempt.stage = Stage::Failed);
            }
        }
    }
}

impl Attempt {
    fn is_open(&self) -> bool {
        match &self.stage {
            Stage::Failed => false,
            Stage::Taken(tree) => tree.status == Status::Open,
            _ => true,
        }
    }

    fn time(&self) -> f64 {
        self.turn.delay as f64 + self.turn.weight * self.spent as f64
    }

    fn go_on(&mut self, goal: &Goal) -> Result<Work> {
        let (found, work) = match (&mut self.stage, &self.of.how) {
            (Stage::Taken(tree), _) => (None, tree.grow()?),
            (Stage::Waiting(limit), How::Directly(make)) => {
                let budget = goal.budget(*limit);
                let found = make(goal, &budget).ok().flatten();
                if budget.spent() > *limit && *limit < MAX_STEP_WORK {
                    *limit = MAX_STEP_WORK.min(*limit * BUDGET_GROWTH as usize);
                } else {
                    self.stage = Stage::Failed;
                }
                (found, budget.spent().min(MAX_STEP_WORK) as Work)
            }
            (Stage::Searching(search), _) => {
                let (steps, work) = search.slice(SLICE);
                let (budget, is_over) = (goal.budget(MAX_STEP_WORK), search.is_exhausted());
                let found = match steps.map(|steps| goal.advance(steps, &budget)) {
                    Some(Err(Error::Invalid(cause))) => {
                        return Err(Error::Invalid(format!("{}: {cause}", self.of.name)));
                    }
                    // Otherwise it is too large to check.
                    other => other.and_then(Result::ok),
                };
                if is_over {
                    self.stage = Stage::Failed;
                }
                (found, work + budget.spent().min(MAX_STEP_WORK) as Work)
            }
            (_, How::BySearch(begin)) => {
                self.stage = Stage::Searching(begin(goal));
                return self.go_on(goal);
            }
            (Stage::Failed, _) => (None, 0),
        };
        self.spent += work + 1;
        if let Some(advance) = found {
            trace(goal, self.of.name, &advance, self.spent);
            self.stage = Stage::Taken(Tree::after(goal, self.of.name, advance).into());
        }
        Ok(work + 1)
    }

    /// What it leaves, if the goal needs no other move any more.
    fn take_if_final(&mut self) -> Option<Tree> {
        let is_final = matches!(&self.stage, Stage::Taken(tree) if self.of.commits || tree.status == Status::Proved);
        match is_final.then(|| std::mem::replace(&mut self.stage, Stage::Failed)) {
            Some(Stage::Taken(tree)) => Some(*tree),
            _ => None,
        }
    }
}

/// For those who tune the moves: with `NEVERHALT_TRACE` set, each that is taken gets a line on standard error.
fn trace(goal: &Goal, name: &str, advance: &Advance, work: Work) {
    static IS_ON: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| std::env::var_os("NEVERHALT_TRACE").is_some());
    if *IS_ON {
        let sizes =
            |problem: &Problem| format!("{}/{}", problem.pairs.as_ref().map_or(0, Vec::len), problem.rules.len());
        let left: Vec<String> = advance.left.iter().map(sizes).collect();
        eprintln!("{name}: {} pairs/rules -> [{}], after {work} work", sizes(&goal.problem), left.join(" "));
    }
}
