//! What a formula asks.

use super::tuples::Tuples;
use crate::automaton::{Method, State};
use crate::certificate::{Outcome, Scope};
use crate::error::{Error, Result};
use crate::rewriting::{Ground, Notation, RuleId, Symbol, System, measuring};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A width narrows only symbols with more arguments than this,
const FREE_ARITY: usize = 4;
/// and only substitutions of more variables than this.
const FREE_VARIABLES: usize = 5;
/// The formula then grows with the square of the arity.
const DEFAULT_WIDTH: usize = 2;

/// A way to write the question as clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Encoding {
    /// The same question in far fewer clauses
    Compact,
    /// The formulas of Nakano and Iwami, for one combinator
    Paper,
}

impl Encoding {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Compact => "compact",
            Self::Paper => "paper",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Question {
    pub system: Arc<System>,
    /// The indices of the rules in use. None has an obstacle to automata.
    pub rules: Vec<RuleId>,
    pub method: Method,
    pub states: usize,
    /// In a long list of states, at most this many differ from the first state.
    pub width: Option<usize>,
    /// A term that must be accepted.
    pub term: Option<Arc<Ground>>,
}

impl Question {
    pub fn scope(&self) -> Scope {
        Scope { method: self.method, rules: self.rules.clone(), covers_subsets: false, term: self.term.clone() }
    }

    /// What follows if its formula is unsatisfiable.
    pub fn refuted(&self) -> Outcome {
        let Some(width) = self.width else { return Outcome::no_automaton(&self.system, self.states, self.scope()) };
        let what = self.scope().refutation(&self.system, self.states);
        Outcome::unknown(&self.system, format!("at width {width} only, {what}; wider automata were not tried"), None)
            .about(&self.term)
            .refuting()
    }

    /// All that an automaton can speak about, and of the weak ones as many as cannot go on alone.
    pub fn default_rules(system: &System) -> Vec<RuleId> {
        measuring::without_endless_weak_rules(system, system.automaton_rules())
    }

    pub fn new(system: &Arc<System>, rules: Option<Vec<RuleId>>, method: Method, states: usize) -> Result<Self> {
        let rules = rules.unwrap_or_else(|| Self::default_rules(system));
        if method == Method::Sink && !method.has_sink(system.relation) {
            let relation = system.relation;
            return Err(Error::input(format!(
                "a sink absorbs every context, and a context may forbid {relation} steps; the methods `weak` and `ez` do without one"
            )));
        }
        for &index in &rules {
            if let Some(obstacle) = system.rules[index].obstacle_to_automata() {
                return Err(Error::input(format!("rule {index} {obstacle}, so an automaton cannot use it")));
            }
        }
        if rules.is_empty() {
            return Err(Error::input(
                "no rule suits an automaton, which needs left-linear rules with no fresh variables",
            ));
        }
        if measuring::measure_for(system, &rules).is_none() {
            return Err(Error::input("no measure was found which shows that these weak rules cannot go on alone"));
        }
        if states == 0 {
            return Err(Error::input("an automaton has at least 1 state"));
        }
        let mut question = Self { system: system.clone(), rules, method, states, width: None, term: None };
        question.width = question.default_width();
        Ok(question)
    }

    /// Only a rewrite system with a wide symbol or rule is narrowed unasked.
    pub fn default_width(&self) -> Option<usize> {
        let system = &self.system;
        let is_wide = self.symbols().iter().any(|&symbol| system.signature.arity(symbol) > FREE_ARITY)
            || self.rules.iter().any(|&index| system.rules[index].kept_variables().len() > FREE_VARIABLES);
        (is_wide && system.notation == Notation::Prefix).then_some(DEFAULT_WIDTH)
    }

    pub fn with_states(&self, states: usize) -> Self {
        Self { states, ..self.clone() }
    }

    pub fn with_term(self, term: Option<Arc<Ground>>) -> Self {
        let question = Self { term, ..self };
        Self { width: question.default_width(), ..question }
    }

    pub fn symbols(&self) -> Vec<Symbol> {
        self.system.symbols_with(&self.rules, self.term.as_deref())
    }

    pub fn sink(&self) -> Option<State> {
        self.method.has_sink(self.system.relation).then(|| State::new(self.states - 1))
    }

    /// The number of states other than the sink. Only they are arguments or values of variables.
    pub fn inner_states(&self) -> usize {
        self.sink().map_or(self.states, State::index)
    }

    /// An accepted term holds a redex, and its witness needs a state for each level of it.
    pub fn fewest_states(&self) -> usize {
        self.rules.iter().map(|&index| self.system.rules[index].lhs.depth()).min().unwrap_or(1)
    }

    /// The argument lists that `symbol` may have, over the first `states` states.
    pub fn rows(&self, symbol: Symbol, states: usize) -> Tuples {
        let length = self.system.signature.arity(symbol);
        Tuples::new(length, states, self.width.filter(|_| length > FREE_ARITY))
    }

    pub fn substitutions(&self, variables: usize) -> Tuples {
        Tuples::new(variables, self.inner_states(), self.width.filter(|_| variables > FREE_VARIABLES))
    }
}
