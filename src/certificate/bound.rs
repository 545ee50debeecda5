//! A lower bound on the size of an automaton, together with the question that it is about.

use crate::automaton::Method;
use crate::index::numbered;
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::{Ground, RuleId, Symbol, System};
use crate::wording::counted;
use std::sync::Arc;

/// Which automata a bound speaks of.
#[derive(Clone, Debug)]
pub struct Scope {
    pub method: Method,
    pub rules: Vec<RuleId>,
    /// Otherwise it is about automata that use all of `rules`. Fewer rules may need fewer states.
    pub covers_subsets: bool,
    /// It is only about automata that accept this term.
    pub term: Option<Arc<Ground>>,
}

/// No automaton within the scope has fewer states.
#[derive(Clone, Debug)]
pub struct Bound {
    pub states: usize,
    pub scope: Scope,
}

/// The mark of a statement that no checker has seen.
pub const UNCHECKED: &str = "unchecked";

/// What a refutation or a bound rests on. It is never taken from a file, since anyone can edit that.
#[derive(Clone, Debug, Default)]
pub struct Support {
    /// The outside proof checker that has accepted the solver's refutation.
    pub checker: Option<String>,
    /// Some cases were ruled out by evaluating terms, and no formula holds them.
    pub rests_on_evaluator: bool,
}

impl std::fmt::Display for Support {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.checker {
            Some(checker) => write!(f, "checked by {}", checker.escape_debug())?,
            None => f.write_str(UNCHECKED)?,
        }
        f.write_str(if self.rests_on_evaluator { "; it also rests on the evaluator" } else { "" })
    }
}

impl Scope {
    pub fn of_claim(claim: &AutomatonClaim) -> Self {
        let method = match (&claim.selection, claim.automaton.has_sink) {
            (Some(_), _) => Method::Weak,
            (None, true) => Method::Sink,
            (None, false) => Method::Ez,
        };
        Self { method, rules: claim.rules.clone(), covers_subsets: false, term: claim.given.clone() }
    }

    /// With one more constant, a smaller automaton may exist.
    pub fn signature(&self, system: &System) -> Vec<Symbol> {
        system.symbols_with(&self.rules, self.term.as_deref())
    }

    pub fn contains(&self, system: &System, claim: &AutomatonClaim) -> bool {
        let (own, signature) = (Self::of_claim(claim), self.signature(system));
        let is_subset = own.rules.iter().all(|rule| self.rules.binary_search(rule).is_ok());
        (own.method == self.method || (own.method, self.method) == (Method::Sink, Method::Weak))
            && (self.term.is_none() || own.term == self.term)
            && (own.rules == self.rules || self.covers_subsets && is_subset)
            && claim.automaton.transitions.iter().all(|transition| signature.binary_search(&transition.symbol).is_ok())
    }

    /// Whether a stored automaton, which has a copy of the system, is one that was asked for. It may do with fewer rules.
    pub fn is_answered_by(&self, system: &System, copy: &System, claim: &AutomatonClaim) -> bool {
        let own = Self::of_claim(claim);
        (own.method == self.method || self.method == Method::Weak)
            && own.rules.iter().all(|rule| self.rules.contains(rule))
            && own.term.map(|term| copy.in_full(&term)) == self.term.as_ref().map(|term| system.in_full(term))
    }

    /// What it means that this size is refuted.
    pub fn refutation(&self, system: &System, states: usize) -> String {
        let what = format!(
            "no {} automaton has {} or fewer",
            self.method.adjective(system.relation),
            counted(states, "state")
        );
        if system.is_single_combinator() && self.term.is_none() {
            what
        } else {
            format!("{what} (among {})", self.describe(system))
        }
    }

    /// `sink automata; rules 1 2 together; symbols f a`
    pub fn describe(&self, system: &System) -> String {
        let numbers = numbered(&self.rules, " ");
        let rules = match self.rules.len() {
            1 => format!("rule {numbers}"),
            _ if self.covers_subsets => format!("any of the rules {numbers}"),
            _ => format!("rules {numbers} together"),
        };
        let symbols: Vec<_> = self.signature(system).into_iter().map(|symbol| system.symbol_text(symbol)).collect();
        let accepting = if self.term.is_some() { " that accept the term" } else { "" };
        format!("{} automata{accepting}; {rules}; symbols {}", self.method.name(), symbols.join(" "))
    }
}
