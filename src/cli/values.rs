//! The values of flags whose types belong to the trusted layers, which know nothing of clap.

use crate::automaton::Method;
use crate::proof::termination::order::Arithmetic;
use crate::rewriting::{Relation, Strategy};
use clap::ValueEnum;
use clap::builder::PossibleValue;

impl ValueEnum for Strategy {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::Innermost => "The leftmost redex with no redex inside it",
            Self::Outermost => "The leftmost redex inside no other",
        }))
    }
}

/// The other relations need more than a name.
impl ValueEnum for Relation {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Full, Self::Innermost, Self::Outermost]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(self.meaning()))
    }
}

impl ValueEnum for Method {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::Sink => "One final state, which absorbs every context (Nakano and Iwami)",
            Self::Ez => "Every state is closed under every step (Endrullis and Zantema)",
            Self::Weak => "An automaton that need only follow the steps that it selects",
        }))
    }
}

/// What a formula asks for.
#[derive(Clone, Copy)]
pub enum Sought {
    Automaton(Method),
    Weights,
    Matrices(Arithmetic),
}

impl ValueEnum for Sought {
    fn value_variants<'a>() -> &'a [Self] {
        &[
            Self::Automaton(Method::Sink),
            Self::Automaton(Method::Ez),
            Self::Automaton(Method::Weak),
            Self::Weights,
            Self::Matrices(Arithmetic::Natural),
            Self::Matrices(Arithmetic::Arctic),
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Automaton(method) => method.to_possible_value(),
            Self::Weights => {
                Some(PossibleValue::new("weights").help("No automaton, but weights by which combinators terminate"))
            }
            Self::Matrices(Arithmetic::Natural) => Some(
                PossibleValue::new("matrices").help("Matrices of natural numbers by which strings or terms terminate"),
            ),
            Self::Matrices(Arithmetic::Arctic) => Some(
                PossibleValue::new("arctic")
                    .help("The same with max for + and + for *, where no symbol has two arguments"),
            ),
        }
    }
}
