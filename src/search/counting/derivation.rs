//! A derivation in the making, and how a substitution acts on it.

use crate::proof::counting::{Placement, Reason};
use crate::rewriting::pattern::{Count, Counter, Pattern, Substitution};
use crate::rewriting::towers::{composed, names};

/// `left` rewrites to `outer` with `right` in its hole.
#[derive(Clone)]
pub struct Derivation {
    pub left: Pattern,
    pub outer: Pattern,
    pub right: Pattern,
    pub steps: Vec<(Reason, Placement)>,
}

/// Numbers a pattern's variables and counters from `first` on.
pub fn renaming(pattern: &Pattern, first: usize) -> Substitution {
    let (variables, counters) = names([pattern]);
    Substitution {
        values: variables.into_iter().zip((first..).map(Pattern::variable)).collect(),
        counts: counters.into_iter().zip((first..).map(|number| Count::of(Counter::new(number), 0))).collect(),
    }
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
