//! What a search is asked for, and how much work it gets.

use super::agenda::Work;
use crate::automaton::Method;
use crate::proof::Certificate;
use crate::rewriting::{RuleId, Strategy};
use crate::stop::Stop;
use std::ops::RangeInclusive;

/// At effort 1, the work before giving up, which is about half a minute of one core,
pub const WORK: f64 = 200e6;
/// the work for improving on a proof,
pub const IMPROVING_WORK: f64 = 4e6;
/// the work after a normal form, since the term may have an infinite reduction too,
pub const WORK_AFTER_NORMAL_FORM: f64 = 2e6;
/// and the work for shrinking a flow proof.
const SHRINKING_WORK: f64 = 1e6;
/// With less, hardly any proof gets smaller.
const LEAST_SHRINKING_WORK: Work = 300_000;
/// For one set of rules, where the least size is of interest, improving gets at least this much work,
const LEAST_MINIMISING_WORK: Work = 400_000;
/// and this many times more when the user has said how long it may take.
const PATIENCE: f64 = 15.0;

/// A kind of proof that can be asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum ProofKind {
    /// An automaton with one final state, which absorbs every context (Nakano and Iwami)
    Sink,
    /// An automaton in which every state is closed under every step (Endrullis and Zantema)
    Ez,
    /// An automaton that need only follow the steps that it selects
    Weak,
    /// Classes of combinator terms, from which no evaluation returns
    Flow,
    /// A term that rewrites to one with an instance of itself inside
    Loop,
}

impl ProofKind {
    pub(crate) fn as_method(self) -> Option<Method> {
        match self {
            Self::Sink => Some(Method::Sink),
            Self::Ez => Some(Method::Ez),
            Self::Weak => Some(Method::Weak),
            Self::Flow | Self::Loop => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sought {
    Any,
    Automata,
    Flow,
    Loop,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub kind: Option<ProofKind>,
    /// Without them: whichever subsets look promising.
    pub rules: Option<Vec<RuleId>>,
    pub sizes: Option<RangeInclusive<usize>>,
    /// For a question about a term.
    pub strategy: Option<Strategy>,
    /// Other proofs of non-termination are passed over.
    pub is_wanted: fn(&Certificate) -> bool,
    /// A proof of termination is an answer too, and not only a reason to stop.
    pub decides: bool,
    /// Nothing is searched for that would deny termination.
    pub only_termination: bool,
    /// A proof of termination must be one that CeTA checks.
    pub for_ceta: bool,
    pub threads: usize,
    pub effort: f64,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            kind: None,
            rules: None,
            sizes: None,
            strategy: None,
            is_wanted: |_| true,
            decides: false,
            only_termination: false,
            for_ceta: false,
            threads: 1,
            effort: 1.0,
        }
    }
}

impl Plan {
    pub fn method(&self) -> Option<Method> {
        self.kind.and_then(ProofKind::as_method)
    }

    pub fn wants_only_automata(&self) -> bool {
        self.method().is_some() || self.rules.is_some() || self.sizes.is_some()
    }

    pub fn sought(&self) -> Sought {
        match self.kind {
            Some(ProofKind::Flow) => Sought::Flow,
            Some(ProofKind::Loop) => Sought::Loop,
            _ if self.wants_only_automata() => Sought::Automata,
            _ => Sought::Any,
        }
    }

    pub fn scaled(&self, work: f64) -> Work {
        (work * self.effort) as Work
    }

    pub fn minimising_work(&self, stop: &Stop) -> Work {
        self.scaled(IMPROVING_WORK * if stop.has_deadline() { PATIENCE } else { 1.0 }).max(LEAST_MINIMISING_WORK)
    }

    pub fn shrinking_work(&self) -> Work {
        self.scaled(SHRINKING_WORK).max(LEAST_SHRINKING_WORK)
    }

    /// A search with a time limit goes on until then.
    pub fn limit(&self, work: f64, stop: &Stop) -> Work {
        if stop.has_deadline() { Work::MAX } else { self.scaled(work) }
    }
}
