//! The kinds of automaton.

use crate::rewriting::Relation;
use serde::{Deserialize, Serialize};

/// A kind of automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// One final state, which absorbs every context (Nakano and Iwami)
    Sink,
    /// Every state is closed under every step (Endrullis and Zantema)
    Ez,
    /// An automaton that need only follow the steps that it selects, with a sink where the relation permits one
    Weak,
}

impl Method {
    pub(crate) const ALL: [Self; 3] = [Self::Sink, Self::Ez, Self::Weak];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Sink => "sink",
            Self::Ez => "ez",
            Self::Weak => "weak",
        }
    }

    /// For a formula, when the user names none. Beyond full rewriting, few automata can follow every step.
    pub(crate) fn default_for(relation: Relation) -> Self {
        if relation == Relation::Full { Self::Sink } else { Self::Weak }
    }

    pub(crate) fn has_sink(self, relation: Relation) -> bool {
        self != Self::Ez && relation.ignores_contexts()
    }

    /// Goes before the word "automaton".
    pub(crate) fn adjective(self, relation: Relation) -> &'static str {
        match self {
            Self::Sink => "sink",
            Self::Ez => "EZ",
            Self::Weak if self.has_sink(relation) => "weakly closed sink",
            Self::Weak => "weakly closed",
        }
    }
}
