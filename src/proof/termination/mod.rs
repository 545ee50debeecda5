//! Termination of any rewrite system, in the dependency pair framework (Giesl, Thiemann, Schneider-Kamp and Falke, 2006).
//!
//! A *processor* turns a problem into smaller ones, such that the problem terminates if they all do. A proof is a list of
//! processors, each with its parameters. The first is applied to the system, and each later one to the first problem that
//! is still open. The checker computes what each leaves, and no problem may stay open.
//!
//! `add(s(x), y) -> s(add(x, y))` has the one pair `add#(s(x), y) -> add#(x, y)`. The subterm criterion on the first
//! argument removes it, so the proof is `Pairs`, `Subterm`.

pub mod bounds;
pub mod closures;
pub mod contexts;
mod disjoint;
pub mod dropping;
pub mod graph;
pub mod increase;
pub mod innermost;
mod inversion;
pub mod labelling;
pub mod order;
pub mod pairs;
mod problem;
pub mod reach;
mod removal;
mod reversal;
mod rules;
pub mod size_change;
pub mod splitting;
pub mod subterm;
mod symbols;
#[cfg(test)]
pub mod tests;
pub mod tiling;
pub mod transformation;
pub mod uncurrying;
pub mod words;

pub use problem::{Number, Numbered, Problem};
pub use rules::Rules;
pub use symbols::{Origin, Symbols};

use super::{Budget, Conclusion, Kind, Rank, Start, invalid};
use crate::error::{Error, Result};
use crate::rewriting::{Relation, RuleId, System};
use crate::wording::counted;
use order::Order;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Symbols visited and numbers computed for a whole proof, which is under a minute.
pub const MAX_WORK: usize = 500_000_000;

/// Symbols go by their names. Rules, pairs, arguments and positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "processor", rename_all = "kebab-case")]
pub enum Step {
    /// Weak rules become strict, and frozen arguments thaw.
    Unrestricted,
    /// A strictly monotone order, which no rule or pair raises. These fall in it.
    RemoveRules {
        order: Order,
        removed: Vec<Number>,
    },
    Reverse,
    /// These rules have no symbol in common with the others.
    Disjoint {
        apart: Vec<Number>,
    },
    /// The two sides of each rule change places. All rules keep the length of a word.
    Invert,
    /// Each symbol takes so many more arguments.
    Uncurry {
        application: String,
        arities: BTreeMap<String, usize>,
    },
    /// The critical pairs join, in at most so many steps on each side.
    Innermost {
        joining_steps: usize,
    },
    Pairs,
    Graph,
    Subterm {
        projection: BTreeMap<String, usize>,
        removed: Vec<Number>,
    },
    SizeChange,
    /// An order which no pair raises, and no usable rule. Without `usable_only`, no rule at all.
    RemovePairs {
        order: Order,
        usable_only: bool,
        removed: Vec<Number>,
    },
    UsableRules,
    Narrow {
        pair: Number,
        position: Vec<usize>,
    },
    Rewrite {
        pair: Number,
        position: Vec<usize>,
        rule: Number,
    },
    Instantiate {
        pair: Number,
    },
    InstantiateForward {
        pair: Number,
    },
    ForwardClosures(closures::Closures),
    Drop(dropping::Dropping),
    Tile(tiling::Tiling),
    Split(splitting::Splitting),
    CloseUnderContexts(contexts::Contexts),
    Label(labelling::Labelling),
    MatchBounds(bounds::Bounds),
    BoundedIncrease(increase::Increase),
}

impl Step {
    /// The problems that are left, solved ones included.
    pub fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        budget.spend(problem.rules.len() + problem.pairs.as_ref().map_or(0, Vec::len))?;
        let left = match self {
            Self::Disjoint { apart } => return disjoint::split(problem, apart, budget),
            Self::Graph => return graph::split(problem, budget),
            Self::ForwardClosures(step) => return step.apply(problem, budget),
            Self::Drop(step) => return step.apply(problem, budget),
            Self::Tile(step) => return step.apply(problem, budget),
            Self::Split(step) => return step.apply(problem, budget),
            Self::CloseUnderContexts(step) => return step.apply(problem, budget),
            Self::Label(step) => return step.apply(problem, budget),
            Self::MatchBounds(step) => return step.apply(problem, budget),
            Self::BoundedIncrease(step) => return step.apply(problem, budget),
            Self::Unrestricted => problem.unrestricted()?,
            Self::RemoveRules { order, removed } => removal::of_rules(problem, order, removed, budget)?,
            Self::Reverse => reversal::reverse(problem, budget)?,
            Self::Invert => inversion::invert(problem, budget)?,
            Self::Uncurry { application, arities } => uncurrying::uncurry(problem, application, arities, budget)?,
            Self::Innermost { joining_steps } => innermost::switch(problem, *joining_steps, budget)?,
            Self::Pairs => pairs::introduce(problem, budget)?,
            Self::Subterm { projection, removed } => subterm::remove(problem, projection, removed, budget)?,
            Self::SizeChange => size_change::close(problem, budget)?,
            Self::RemovePairs { order, usable_only, removed } => {
                removal::of_pairs(problem, order, *usable_only, removed, budget)?
            }
            Self::UsableRules => innermost::keep_usable_rules(problem, budget)?,
            Self::Narrow { pair, position } => transformation::narrow(problem, *pair, position, budget)?,
            Self::Rewrite { pair, position, rule } => transformation::rewrite(problem, *pair, position, *rule, budget)?,
            Self::Instantiate { pair } => transformation::instantiate(problem, *pair, budget)?,
            Self::InstantiateForward { pair } => transformation::instantiate_forward(problem, *pair, budget)?,
        };
        Ok(vec![left])
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    pub steps: Vec<Step>,
}

/// A problem of a proof, with what was done to it. They are numbered in the order in which the proof takes them up.
pub struct Node<'a> {
    pub problem: Problem,
    /// `None` if the problem is solved as it stands.
    pub step: Option<&'a Step>,
    pub children: Vec<usize>,
}

impl Proof {
    /// Checks the proof. The first node is the system's.
    pub fn tree(&self, system: &System) -> Result<Vec<Node<'_>>> {
        let (budget, mut steps) = (Budget::of(MAX_WORK), self.steps.iter().zip(1..));
        let (mut nodes, mut open) = (Vec::<Node>::new(), vec![(None::<usize>, Problem::of(system))]);
        while let Some((parent, problem)) = open.pop() {
            let own = nodes.len();
            parent.into_iter().for_each(|parent| nodes[parent].children.push(own));
            if problem.is_solved() {
                nodes.push(Node { problem, step: None, children: Vec::new() });
                continue;
            }
            let Some((step, number)) = steps.next() else {
                return invalid("processors", format!("the proof ends with {} left", problem.what_is_left()));
            };
            let left = step.apply(&problem, &budget).map_err(|error| match error {
                Error::Invalid(cause) => Error::Invalid(format!("step {number}: {cause}")),
                other => other,
            })?;
            open.extend(left.into_iter().rev().map(|problem| (Some(own), problem)));
            nodes.push(Node { problem, step: Some(step), children: Vec::new() });
        }
        match steps.next() {
            Some((_, number)) => invalid("processors", format!("no problem is left for step {number}")),
            None => Ok(nodes),
        }
    }
}

impl Kind for Proof {
    fn relations(&self) -> &'static [Relation] {
        &[Relation::Full, Relation::Innermost, Relation::ContextSensitive, Relation::Relative]
    }

    fn check(&self, system: &System) -> Result<()> {
        self.tree(system).map(drop)
    }

    fn conclusion(&self, _: &System) -> Conclusion {
        Conclusion::EveryReductionEnds
    }

    fn rules_used(&self, system: &System) -> Vec<RuleId> {
        system.rule_ids().collect()
    }

    fn start(&self, _: &System) -> Start {
        Start::Every
    }

    fn is_about_given_term(&self) -> bool {
        false
    }

    fn summary(&self) -> String {
        let by = if self.steps.contains(&Step::Pairs) { " with dependency pairs" } else { "" };
        format!("a proof of termination in {}{by}", counted(self.steps.len(), "step"))
    }

    fn rank(&self) -> Rank {
        Rank::Indirect
    }
}

/// A processor's condition.
fn demand(holds: bool, processor: &str, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { invalid(processor, otherwise) }
}
