//! The kinds of automaton.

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
    /// A sink automaton that need only follow the steps that it selects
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

    /// Goes before the word "automaton".
    pub(crate) fn adjective(self) -> &'static str {
        match self {
            Self::Sink => "sink",
            Self::Ez => "EZ",
            Self::Weak => "weakly closed sink",
        }
    }
}
