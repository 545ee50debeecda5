//! From what narrowing has recorded to the steps of a loop.

use super::tuning::MAX_LOOP_SYMBOLS;
use crate::proof::looping::{Loop, LoopStep};
use crate::rewriting::{Position, RuleId, System, Term};
use std::collections::VecDeque;
use std::sync::Arc;

/// How a pair came from the one before it.
pub enum Move {
    /// A step on the right; after one at the root, the pair goes on at `focus`.
    Forward { rule: RuleId, position: Position, focus: Position },
    /// A step before the left side.
    Backward { rule: RuleId, position: Position },
}

pub struct History {
    pub last: Move,
    pub earlier: Option<Arc<History>>,
    pub length: usize,
}

impl History {
    pub fn after(earlier: Option<Arc<History>>, last: Move) -> Arc<Self> {
        Arc::new(Self { length: earlier.as_ref().map_or(0, |earlier| earlier.length) + 1, last, earlier })
    }

    /// The steps on the whole term, and where the pair's right side is after them.
    pub fn plan(&self) -> (VecDeque<(RuleId, Position)>, Position) {
        let newest_first: Vec<&History> =
            std::iter::successors(Some(self), |history| history.earlier.as_deref()).collect();
        let (mut plan, mut instance_at) = (VecDeque::new(), Position::new());
        for history in newest_first.into_iter().rev() {
            match &history.last {
                Move::Backward { rule, position } => plan.push_front((*rule, position.clone())),
                Move::Forward { rule, position, focus } => {
                    plan.push_back((*rule, [&instance_at[..], position].concat()));
                    instance_at.extend(focus);
                }
            }
        }
        (plan, instance_at)
    }
}

/// Turns the moves into rewrite steps from `start`. `None` if the loop is too large to write.
pub fn replay(system: &System, start: &Term, history: &History) -> Option<Loop> {
    let (plan, instance_at) = history.plan();
    let mut variables = Vec::new();
    let start = start.renumber(&mut variables);
    let variables = system.signature.unused_names("x").take(variables.len()).collect();
    let mut looping = Loop { variables, start, steps: Vec::new(), instance_at, lead_in: None };
    let mut symbols = 0;
    for (rule, position) in plan {
        let result = system.rules[rule].apply_at(looping.path().last_term(), &position)?;
        symbols += result.size();
        if symbols > MAX_LOOP_SYMBOLS || result.depth() > crate::rewriting::MAX_PROOF_DEPTH {
            return None;
        }
        looping.steps.push(LoopStep { rule, position, result });
    }
    Some(looping)
}

/// A rule loops at once if its left side is a variable, or if a fresh variable can stand for its left side.
pub fn from_degenerate_rule(system: &System, rules: &[RuleId]) -> Option<Loop> {
    let (index, rule) = rules.iter().map(|&id| (id, &system.rules[id])).find(|(_, rule)| !rule.is_usable())?;
    let bound = rule.lhs.variables().len();
    let mut instance_at = Position::new();
    rule.rhs.for_each_position(&mut |position, subterm| {
        if matches!(subterm, Term::Var(variable) if *variable >= bound) {
            instance_at.clone_from(position);
        }
    });
    let result =
        rule.rhs.substitute(&mut |variable| if variable < bound { Term::Var(variable) } else { rule.lhs.clone() });
    let steps = vec![LoopStep { rule: index, position: Position::new(), result }];
    Some(Loop {
        variables: rule.variables[..bound].to_vec(),
        start: rule.lhs.clone(),
        steps,
        instance_at,
        lead_in: None,
    })
}
