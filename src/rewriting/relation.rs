//! Which steps a problem allows.

use super::{RuleId, Strategy, Symbol, System, Term};
use std::collections::BTreeSet;

/// A rewrite relation. A `Strategy` picks one step for one term; this says which steps there are at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// Any redex may be contracted.
    Full,
    /// Only one with no redex inside it.
    Innermost,
    /// Only one inside no other.
    Outermost,
    /// Only one outside the arguments that the replacement map freezes.
    ContextSensitive,
    /// Any, but a reduction is endless only if infinitely many of its steps use a strict rule.
    Relative,
}

impl Relation {
    pub(crate) const ALL: [Self; 5] =
        [Self::Full, Self::Innermost, Self::Outermost, Self::ContextSensitive, Self::Relative];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Full => "full",
            Self::Innermost => "innermost",
            Self::Outermost => "outermost",
            Self::ContextSensitive => "context-sensitive",
            Self::Relative => "relative",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|relation| relation.name() == name)
    }

    /// Its steps, in words.
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Full => "any redex may be contracted",
            Self::Innermost => "a redex may be contracted if it holds no other",
            Self::Outermost => "a redex may be contracted if no other holds it",
            Self::ContextSensitive => "a redex may be contracted if it is in no frozen argument",
            Self::Relative => "infinitely many steps must use a strict rule",
        }
    }

    /// Whether it comes with the rules themselves, so that nothing else can choose it.
    pub(crate) fn is_in_the_rules(self) -> bool {
        matches!(self, Self::ContextSensitive | Self::Relative)
    }

    /// Whether a redex forbids other steps, even if its rule is never applied.
    pub(crate) fn is_strategy(self) -> bool {
        matches!(self, Self::Innermost | Self::Outermost)
    }

    /// The strategy for one term, if it was asked for or follows from the relation.
    pub(crate) fn order(self, asked: Option<Strategy>) -> Result<Option<Strategy>, String> {
        let own = match self {
            Self::Innermost => Strategy::Innermost,
            Self::Outermost => Strategy::Outermost,
            _ => return Ok(asked),
        };
        match asked {
            Some(asked) if asked != own => Err(format!("the strategy {asked} does not go with {self} rewriting")),
            _ => Ok(Some(own)),
        }
    }

    /// Whether an allowed step stays allowed in every context.
    pub(crate) fn ignores_contexts(self) -> bool {
        !matches!(self, Self::Outermost | Self::ContextSensitive)
    }
}

impl std::fmt::Display for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

/// Arguments in which no step is taken, counted from 0.
pub type Frozen = BTreeSet<(Symbol, usize)>;

impl System {
    /// No two restrictions go together.
    pub fn restricted(self, relation: Relation) -> Result<Self, String> {
        match self.relation {
            own if own == relation || own == Relation::Full => Ok(Self { relation, ..self }),
            own => Err(format!("{own} rewriting together with {relation} rewriting is not supported")),
        }
    }

    /// The same rules, all strict, with every step allowed.
    pub fn unrestricted(&self) -> Self {
        Self { relation: Relation::Full, weak_rules: BTreeSet::new(), frozen: Frozen::new(), ..self.clone() }
    }

    pub fn is_strict(&self, rule: RuleId) -> bool {
        !self.weak_rules.contains(&rule)
    }

    pub fn is_frozen(&self, symbol: Symbol, argument: usize) -> bool {
        self.frozen.contains(&(symbol, argument))
    }

    /// The arguments that are not frozen.
    pub fn replacement_map(&self, symbol: Symbol) -> impl Iterator<Item = usize> {
        (0..self.signature.arity(symbol)).filter(move |&argument| !self.is_frozen(symbol, argument))
    }

    /// Whether the way to that position, which must exist, enters a frozen argument.
    pub fn is_frozen_at(&self, mut term: &Term, position: &[usize]) -> bool {
        position.iter().any(|&argument| {
            let parent = term;
            term = &parent.args()[argument];
            parent.root().is_some_and(|symbol| self.is_frozen(symbol, argument))
        })
    }
}
