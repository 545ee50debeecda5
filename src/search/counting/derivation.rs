//! A derivation in the making, and how a substitution acts on it.

use crate::proof::counting::{Placement, Reason};
use crate::rewriting::pattern::{Count, Counter, Form, HOLE, Pattern, Substitution};

/// `left` rewrites to `outer` with `right` in its hole.
#[derive(Clone)]
pub struct Derivation {
    pub left: Pattern,
    pub outer: Pattern,
    pub right: Pattern,
    pub steps: Vec<(Reason, Placement)>,
}

/// The variables and the counters of some patterns, each in the order of their first occurrence.
pub fn names<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> (Vec<usize>, Vec<Counter>) {
    let (mut variables, mut counters) = (Vec::new(), Vec::new());
    for part in patterns.into_iter().flat_map(Pattern::subpatterns) {
        match part.form() {
            Form::Var(variable) if *variable != HOLE && !variables.contains(variable) => variables.push(*variable),
            Form::Tower(_, counter, _) if !counters.contains(counter) => counters.push(*counter),
            _ => {}
        }
    }
    (variables, counters)
}

/// Numbers a pattern's variables and counters from `first` on.
pub fn renaming(pattern: &Pattern, first: usize) -> Substitution {
    let (variables, counters) = names([pattern]);
    Substitution {
        values: variables.into_iter().zip((first..).map(Pattern::variable)).collect(),
        counts: counters.into_iter().zip((first..).map(|number| Count::of(Counter::new(number), 0))).collect(),
    }
}

/// One after the other. `first` must list all that matters.
pub fn composed(first: &Substitution, then: &Substitution) -> Option<Substitution> {
    let count = |count: &Count| {
        let parts: Vec<Count> = count.counters.iter().map(|&counter| then.count_of(counter)).collect();
        Count {
            constant: count.constant + parts.iter().map(|part| part.constant).sum::<usize>(),
            counters: parts.into_iter().flat_map(|part| part.counters).collect(),
        }
    };
    Some(Substitution {
        values: first
            .values
            .iter()
            .map(|(variable, value)| Some((*variable, value.instance(then)?)))
            .collect::<Option<_>>()?,
        counts: first.counts.iter().map(|(counter, own)| (*counter, count(own))).collect(),
    })
}

impl Derivation {
    pub fn instance(&self, substitution: &Substitution) -> Option<Self> {
        let step = |(reason, Placement { context, substitution: own }): &(Reason, Placement)| {
            Some((
                *reason,
                Placement { context: context.instance(substitution)?, substitution: composed(own, substitution)? },
            ))
        };
        Some(Self {
            left: self.left.instance(substitution)?,
            outer: self.outer.instance(substitution)?,
            right: self.right.instance(substitution)?,
            steps: self.steps.iter().map(step).collect::<Option<_>>()?,
        })
    }

    pub fn after(&self, solution: &[Substitution]) -> Option<Self> {
        solution.iter().try_fold(self.clone(), |derivation, substitution| derivation.instance(substitution))
    }
}
