//! What every kind of proof must say about itself. No method has a default, so a new kind inherits no answer.

use crate::error::Result;
use crate::rewriting::{Ground, Relation, RuleId, System, Term};

/// What a valid proof shows of its term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// Other reductions may end.
    InfiniteReduction,
    NoNormalForm,
    /// It has a normal form. Other reductions may be endless.
    SomeReductionEnds,
    EveryReductionEnds,
}

impl Conclusion {
    /// Whether the rules that the proof uses are known not to terminate.
    pub fn denies_termination(self) -> bool {
        match self {
            Self::InfiniteReduction | Self::NoNormalForm => true,
            Self::SomeReductionEnds | Self::EveryReductionEnds => false,
        }
    }
}

/// The term that a claim is about.
pub enum Start {
    Ground(Ground),
    /// With the names of its variables.
    Open(Term, Vec<String>),
    /// Every term at once.
    Every,
}

/// Which of two proofs people would rather have. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// Beyond full rewriting, it is all that CeTA can check.
    AllowedLoop,
    Automaton {
        states: usize,
    },
    /// Its steps are written out.
    Explicit,
    /// It takes an argument to follow.
    Indirect,
    /// It holds the place until the search for an automaton, or for a stronger claim, has had all its work.
    StandIn,
}

pub trait Kind {
    /// The relations for which `check` is sound, full rewriting among them. For the others, see `carrying`.
    fn relations(&self) -> &'static [Relation] {
        &[Relation::Full]
    }

    /// The rules of `rules_used` must exist.
    fn check(&self, system: &System) -> Result<()>;

    fn conclusion(&self, system: &System) -> Conclusion;

    /// In any order, perhaps repeated.
    fn rules_used(&self, system: &System) -> Vec<RuleId>;

    /// The claim must have been checked.
    fn start(&self, system: &System) -> Start;

    /// Otherwise the term is only a witness for the rules.
    fn is_about_given_term(&self) -> bool;

    /// One line on what it is.
    fn summary(&self) -> String;

    fn rank(&self) -> Rank;
}
