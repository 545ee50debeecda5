//! Condition 2. A run is *idle* if it passes no selected redex. Without a selection, the terms
//! with idle runs are the normal forms.

use crate::automaton::{State, StateSet};
use crate::error::{Error, Result};
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::{Dag, Node, Symbol, System, Term};
use std::collections::{BTreeMap, BTreeSet};

/// So that a certificate which is too large is refused within seconds.
const MAX_COMBINATIONS: usize = 20_000_000;

/// The subterms of left sides that a term is an instance of.
pub type Matched<'a> = BTreeSet<&'a Term>;

pub struct IdleRuns<'a> {
    pub dag: Dag,
    /// For each state: what the terms with an idle run to it match, with an example of each.
    pub by_state: Vec<BTreeMap<Matched<'a>, Node>>,
}

impl<'a> IdleRuns<'a> {
    /// Follows idle runs upward until no new pair of a state and a set of patterns turns up.
    /// The sink's implied transitions start from the sink, so they cannot be the first to reach it.
    pub fn find(system: &'a System, claim: &AutomatonClaim) -> Result<Self> {
        let mut patterns: BTreeMap<Option<Symbol>, Matched> = BTreeMap::new();
        for pattern in claim.rules.iter().flat_map(|&rule| system.rules[rule].lhs.subterms()) {
            patterns.entry(pattern.root()).or_default().insert(pattern);
        }
        let mut idle = Self { dag: Dag::default(), by_state: vec![BTreeMap::new(); claim.automaton.states] };
        let mut work = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (symbol, args, targets) in claim.automaton.rows() {
                let with_this_root = patterns.get(&Some(symbol)).cloned().unwrap_or_default();
                for (matched, examples) in idle.parents(with_this_root, args, &mut work)? {
                    let redexes = claim.selected_rules().filter(|&(rule, _)| matched.contains(&system.rules[rule].lhs));
                    let selected = redexes.fold(StateSet::EMPTY, |states, (_, selected)| states | selected);
                    for state in (targets - selected).iter() {
                        if !idle.by_state[state].contains_key(&matched) {
                            idle.by_state[state].insert(matched.clone(), idle.dag.add(symbol, &examples));
                            changed = true;
                        }
                    }
                }
            }
        }
        Ok(idle)
    }

    /// Which of `patterns` a term can match when its arguments have idle runs to `args`.
    fn parents(
        &self,
        patterns: Matched<'a>,
        args: &[State],
        work: &mut usize,
    ) -> Result<BTreeMap<Matched<'a>, Vec<Node>>> {
        let mut so_far = BTreeMap::from([(patterns, Vec::new())]);
        for (index, &state) in args.iter().enumerate() {
            *work += so_far.len() * self.by_state[state].len();
            if *work > MAX_COMBINATIONS {
                return Err(Error::input(format!(
                    "too large to check: the left sides combine in more than {MAX_COMBINATIONS} ways"
                )));
            }
            let mut extended = BTreeMap::new();
            for (possible, examples) in &so_far {
                for (matched, &example) in &self.by_state[state] {
                    let fits = |wanted: &Term| wanted.root().is_none() || matched.contains(wanted);
                    let remaining = possible.iter().copied().filter(|pattern| fits(&pattern.args()[index])).collect();
                    extended.entry(remaining).or_insert_with(|| [&examples[..], &[example]].concat());
                }
            }
            so_far = extended;
        }
        Ok(so_far)
    }

    pub fn smallest_in(&self, states: StateSet) -> Option<(State, Node)> {
        let examples = states.iter().flat_map(|state| self.by_state[state].values().map(move |&term| (state, term)));
        examples.min_by_key(|&(_, term)| self.dag.size(term))
    }
}
