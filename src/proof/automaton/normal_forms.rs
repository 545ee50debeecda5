//! Condition 2. A run is *idle* if it passes no selected redex at which the relation allows a step. Under full rewriting
//! and without a selection, the terms with idle runs are the normal forms.
//!
//! A left side that repeats a variable is taken to match wherever its shape does, which forbids more steps.

use crate::automaton::{State, StateSet};
use crate::error::{Error, Result};
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::{Dag, Node, Relation, Symbol, System, Term};
use std::collections::{BTreeMap, BTreeSet};

/// So that a certificate which is too large is refused within seconds.
const MAX_COMBINATIONS: usize = 20_000_000;

/// The subterms of left sides that a term is an instance of, by their places in `IdleRuns::patterns`.
pub type Matched = BTreeSet<usize>;

/// What a run passes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Passes {
    /// Only innermost rewriting tells this from the next.
    NoRedex,
    NoStep,
    /// Such runs are followed only where a context may forbid their step.
    Step,
}

pub type Examples<T> = BTreeMap<(Matched, Passes), T>;

pub struct IdleRuns<'a> {
    pub dag: Dag,
    pub patterns: Vec<&'a Term>,
    /// By pattern: the places of its arguments, and `None` for a variable.
    arguments: Vec<Vec<Option<usize>>>,
    /// For each state: what the terms with a run to it match and what the run passes, with an example of each.
    pub by_state: Vec<Examples<Node>>,
}

/// `below` is the most that the run passes in an argument that is not frozen.
pub fn passes(relation: Relation, below: Passes, is_redex: bool, is_selected: bool) -> Passes {
    match relation {
        Relation::Innermost if below != Passes::NoRedex || !is_redex => below,
        _ if is_selected => Passes::Step,
        Relation::Innermost | Relation::Outermost if is_redex => Passes::NoStep,
        _ => below.max(Passes::NoStep),
    }
}

impl<'a> IdleRuns<'a> {
    /// Follows runs upward until no new pair of a state and a set of patterns turns up.
    /// The sink's implied transitions start from the sink, so they cannot be the first to reach it.
    pub fn find(system: &'a System, claim: &AutomatonClaim) -> Result<Self> {
        let relation = system.relation;
        let rules = if relation == Relation::Full { claim.rules.clone() } else { system.rule_ids().collect() };
        let left_sides = || rules.iter().map(|&rule| &system.rules[rule].lhs);
        let patterns = Vec::from_iter(left_sides().flat_map(Term::subterms).collect::<BTreeSet<_>>());
        let place = |pattern: &Term| patterns.binary_search(&pattern).ok().filter(|_| pattern.root().is_some());
        let arguments = patterns.iter().map(|pattern| pattern.args().iter().map(place).collect()).collect();
        let redexes: Matched = left_sides().filter_map(place).collect();
        let all_are_redexes = left_sides().any(|left| left.root().is_none());
        let selection: Vec<(usize, StateSet)> = claim
            .selected_rules()
            .filter_map(|(rule, states)| Some((place(&system.rules[rule].lhs)?, states)))
            .collect();
        let mut by_root: BTreeMap<Option<Symbol>, Matched> = BTreeMap::new();
        patterns
            .iter()
            .zip(0..)
            .for_each(|(pattern, place)| _ = by_root.entry(pattern.root()).or_default().insert(place));

        let by_state = vec![BTreeMap::new(); claim.automaton.states];
        let mut idle = Self { dag: Dag::default(), patterns, arguments, by_state };
        let mut work = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (symbol, args, targets) in claim.automaton.rows() {
                let with_this_root = by_root.get(&Some(symbol)).cloned().unwrap_or_default();
                let is_frozen = |argument| system.is_frozen(symbol, argument);
                for ((matched, below), examples) in idle.parents(with_this_root, args, is_frozen, &mut work)? {
                    let matching = selection.iter().filter(|(left, _)| matched.contains(left));
                    let selected = matching.fold(StateSet::EMPTY, |states, &(_, selected)| states | selected);
                    let is_redex = all_are_redexes || !matched.is_disjoint(&redexes);
                    for state in targets.iter() {
                        let passes = passes(relation, below, is_redex, selected.contains(state));
                        if passes == Passes::Step && relation.ignores_contexts() {
                            continue;
                        }
                        idle.by_state[state].entry((matched.clone(), passes)).or_insert_with(|| {
                            changed = true;
                            idle.dag.add(symbol, &examples)
                        });
                    }
                }
            }
        }
        Ok(idle)
    }

    /// Which of `patterns` a term can match when its arguments have runs to `args`, and what those pass.
    pub fn parents(
        &self,
        patterns: Matched,
        args: &[State],
        is_frozen: impl Fn(usize) -> bool,
        work: &mut usize,
    ) -> Result<Examples<Vec<Node>>> {
        let mut so_far = BTreeMap::from([((patterns, Passes::NoRedex), Vec::new())]);
        for (index, &state) in args.iter().enumerate() {
            *work += so_far.len() * self.by_state[state].len();
            if *work > MAX_COMBINATIONS {
                return Err(Error::input(format!(
                    "too large to check: the left sides combine in more than {MAX_COMBINATIONS} ways"
                )));
            }
            let mut extended = BTreeMap::new();
            for ((possible, before), examples) in &so_far {
                for ((matched, passes), &example) in &self.by_state[state] {
                    let fits = |&pattern: &usize| {
                        self.arguments[pattern][index].is_none_or(|wanted| matched.contains(&wanted))
                    };
                    let remaining = possible.iter().copied().filter(fits).collect();
                    let below = if is_frozen(index) { *before } else { *before.max(passes) };
                    extended.entry((remaining, below)).or_insert_with(|| [&examples[..], &[example]].concat());
                }
            }
            so_far = extended;
        }
        Ok(so_far)
    }

    /// Among the terms with an idle run.
    pub fn smallest_in(&self, states: StateSet) -> Option<(State, Node)> {
        let idle = |state: State| self.by_state[state].iter().filter(|((_, passes), _)| *passes != Passes::Step);
        let examples = states.iter().flat_map(|state| idle(state).map(move |(_, &term)| (state, term)));
        examples.min_by_key(|&(_, term)| self.dag.size(term))
    }
}
