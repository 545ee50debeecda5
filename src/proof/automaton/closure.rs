//! Condition 3: for every way to put states for a rule's variables, each selected state that the
//! left side reaches is reached by the right side too, unless the right side reaches the sink.

use crate::automaton::{Automaton, State, StateSet};
use crate::error::{Error, Result};
use crate::rewriting::{Rule, RuleId, Symbol, System, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// For one rule, so that a certificate which is too large is refused within a minute.
const MAX_SUBSTITUTIONS: u64 = 100_000_000;

/// A description of a counterexample, if there is one. Below its root, the left side's run uses
/// only states in `below_root`.
pub fn violation(
    system: &System,
    automaton: &Automaton,
    index: RuleId,
    selected: StateSet,
    below_root: StateSet,
) -> Result<Option<String>> {
    let rule = &system.rules[index];
    let binding = vec![below_root; rule.variables.len()];
    let mut search = Search { automaton, rule, selected, below_root, binding, steps: FxHashMap::default(), tried: 0 };
    let Some(state) = search.lost_state(&rule.kept_variables())? else { return Ok(None) };

    let with_states = |term| system.term_text_with(term, |variable| format!("[{}]", search.binding[variable]));
    let (left, right) = (with_states(&rule.lhs), with_states(&rule.rhs));
    let reached = search.run(&rule.rhs, StateSet::first(automaton.states));
    let reached = if reached.is_empty() { "no state".into() } else { format!("only {reached}") };
    Ok(Some(format!(
        "{left} reaches state {state}, but rule {index} rewrites it to {right}, which reaches {reached} ([q] is a term in state q)"
    )))
}

struct Search<'a> {
    automaton: &'a Automaton,
    rule: &'a Rule,
    selected: StateSet,
    below_root: StateSet,
    /// One state for a variable that has been chosen, and every state for the others.
    binding: Vec<StateSet>,
    steps: FxHashMap<(Symbol, SmallVec<[StateSet; 2]>), StateSet>,
    tried: u64,
}

impl Search<'_> {
    /// Tries every state for each of `open`. A variable that the rule erases needs no choice:
    /// it occurs once, so leaving it all states gives the union over its choices.
    fn lost_state(&mut self, open: &[usize]) -> Result<Option<State>> {
        self.tried += 1;
        if self.tried > MAX_SUBSTITUTIONS {
            return Err(Error::input(format!(
                "too large to check: a rule has more than {MAX_SUBSTITUTIONS} substitutions"
            )));
        }
        let left = self.run(&self.rule.lhs, self.below_root) & self.selected;
        if left.is_empty() {
            return Ok(None);
        }
        let Some((&variable, rest)) = open.split_first() else {
            let right = self.run(&self.rule.rhs, StateSet::first(self.automaton.states));
            let reaches_sink = self.automaton.sink().is_some_and(|sink| right.contains(sink));
            return Ok((left - right).iter().next().filter(|_| !reaches_sink));
        };
        for state in self.below_root.iter() {
            self.binding[variable] = StateSet::single(state);
            if let Some(lost) = self.lost_state(rest)? {
                return Ok(Some(lost));
            }
        }
        self.binding[variable] = self.below_root;
        Ok(None)
    }

    /// The states that `term` reaches by runs that stay within `inner` below the root.
    fn run(&mut self, term: &Term, inner: StateSet) -> StateSet {
        match term {
            Term::Var(variable) => self.binding[*variable],
            Term::App(symbol, args) => {
                let args = args.iter().map(|arg| self.run(arg, inner) & inner).collect();
                *self
                    .steps
                    .entry((*symbol, args))
                    .or_insert_with_key(|(symbol, args)| self.automaton.step(*symbol, args))
            }
        }
    }
}
