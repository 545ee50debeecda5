//! The steps that have made a pair. They are replayed as a derivation only for the few pairs that give a lemma or a proof.

use super::derivation::{Derivation, renaming};
use super::tuning::MAX_LOWERED;
use super::unify::{APART, Solution, Stack};
use crate::proof::counting::{Placement, Reason};
use crate::rewriting::pattern::{Count, HOLE, Pattern, Substitution, Top};
use crate::rewriting::{Position, Symbol};
use std::sync::Arc;

/// A rule or a lemma, renamed apart.
pub struct PatternRule {
    pub reason: Reason,
    pub renaming: Substitution,
    pub left: Pattern,
    pub right: Pattern,
    /// For a step at the root: its right side as a context, and the call in its hole.
    pub calls: Vec<(Pattern, Pattern)>,
}

/// The last step, after the `earlier` ones.
pub struct History {
    pub earlier: Option<Arc<History>>,
    pub rule: Arc<PatternRule>,
    pub context: Pattern,
    /// For a step at the root: which of the rule's calls the pair follows.
    pub call: Option<usize>,
    pub solution: Solution,
    pub length: usize,
}

/// A symbol, and whether it starts the context of a tower.
pub type Root = (Symbol, bool);

pub fn root(pattern: &Pattern) -> Option<Root> {
    match pattern.form() {
        Top::Var(_) => None,
        Top::App(symbol, _) => Some((*symbol, false)),
        Top::Tower(context, ..) => Some((context.root()?, true)),
    }
}

/// The pattern with a hole at the position, and what was there. A tower's one part has the place 0.
pub fn split(pattern: &Pattern, position: &[usize]) -> Option<(Pattern, Pattern)> {
    let Some((&index, rest)) = position.split_first() else { return Some((Pattern::variable(HOLE), pattern.clone())) };
    let (inner, part) = split(&pattern.form().parts()[index], rest)?;
    let context = match pattern.form() {
        Top::App(symbol, args) => Pattern::app(*symbol, [&args[..index], &[inner], &args[index + 1..]].concat())?,
        Top::Tower(context, counter, _) => inner.repeated(context, &Count::of(*counter, 0))?,
        Top::Var(_) => return None,
    };
    Some((context, part))
}

/// Copies of a context stand above its tower, so none touches what is below. These are the places where one would, each
/// as a context and what is in its hole: `c(cⁿ(b(x)))` is also `cⁿ(□)` around `c(b(x))`.
pub fn junctions(pattern: &Pattern) -> Vec<(Pattern, Pattern)> {
    let mut found = Vec::new();
    let nearest = pattern
        .subpatterns()
        .find_map(|part| if let Top::Tower(context, ..) = part.form() { Some(context) } else { None });
    let context = nearest.filter(|context| (1..=MAX_LOWERED).contains(&Stack::of(pattern, context).count.constant));
    if let Some((context, Stack { count, foot })) = context.map(|context| (context, Stack::of(pattern, context))) {
        let towers = Pattern::variable(HOLE).repeated(context, &Count { constant: 0, ..count.clone() });
        let lowered = foot.repeated(context, &Count { counters: Vec::new(), constant: count.constant });
        found.extend(towers.zip(lowered).filter(|_| !count.counters.is_empty()));
    }
    for (place, part) in pattern.form().parts().iter().enumerate().filter(|_| nearest.is_some()) {
        let Some((around, _)) = split(pattern, &[place]) else { continue };
        found.extend(junctions(part).into_iter().filter_map(|(context, redex)| Some((around.filled(context)?, redex))));
    }
    found
}

impl PatternRule {
    pub fn new(reason: Reason, left: &Pattern, right: &Pattern, calls: &[Position]) -> Option<Arc<Self>> {
        let renaming = renaming(left, APART);
        let (left, right) = (left.instance(&renaming)?, right.instance(&renaming)?);
        let calls = calls.iter().filter_map(|position| split(&right, position)).collect();
        Some(Arc::new(Self { reason, renaming, left, right, calls }))
    }
}

impl History {
    /// That of a dependency pair.
    pub fn of_call(rule: &Arc<PatternRule>, call: usize) -> Self {
        let context = Pattern::variable(HOLE);
        Self { earlier: None, rule: rule.clone(), context, call: Some(call), solution: Vec::new(), length: 1 }
    }

    pub fn replay(&self) -> Option<Derivation> {
        let PatternRule { reason, renaming, left, right, calls } = &*self.rule;
        let mut derivation = match &self.earlier {
            Some(earlier) => earlier.replay()?,
            None => Derivation {
                left: left.clone(),
                outer: Pattern::variable(HOLE),
                right: left.clone(),
                steps: Vec::new(),
            },
        };
        derivation.steps.push((
            *reason,
            Placement { context: derivation.outer.filled(self.context.clone())?, substitution: renaming.clone() },
        ));
        (derivation.outer, derivation.right) = match self.call {
            Some(call) => (derivation.outer.filled(calls[call].0.clone())?, calls[call].1.clone()),
            None => (derivation.outer, self.context.filled(right.clone())?),
        };
        derivation.after(&self.solution)
    }

    pub fn reasons(&self) -> impl Iterator<Item = Reason> {
        std::iter::successors(Some(self), |history| history.earlier.as_deref()).map(|history| history.rule.reason)
    }
}
