//! Match-bounds on forward closures (after Geser, Hofbauer and Waldmann).
//!
//! The *forward closures* start from the right sides, or from those of the pairs if there are pairs. Rewrite anywhere. Also, where
//! a word ends in a non-empty proper prefix of a left side, put the right side for that prefix. If there is an endless
//! reduction, there is one from such a word.
//!
//! Give its letters the *height* 0. A step whose redex has the least height h writes letters of height h + 1, but at most `top`.
//! A step with h < `top` trades a letter for higher ones, so such steps come to an end. Hence a rule may be removed if
//! none of its redexes ever has all its letters at `top`.
//!
//! An automaton shows this. It spells each such word, with its heights, on a walk to a final state. The checker only tests
//! that the automaton is closed under the two ways to make a word.

use super::words::Spelled;
use super::{Number, Problem, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const NAME: &str = "forward closures";
/// A set of heights is one machine word.
pub const MAX_TOP: usize = 63;
/// States take memory, which the budget alone would not limit enough.
const WORK_FOR_STATE: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Closures {
    /// Every word is read from right to left. What is left is not mirrored.
    pub mirrored: bool,
    pub top: usize,
    /// The automaton. States are numbered from 0, path after path, and a path of n letters has n + 1 of them.
    pub paths: Vec<Path>,
    /// Rules and pairs.
    pub removed: Vec<Number>,
}

/// A chain of states that spells the right side of a rule or pair, in letters of one height. At height 0, its end is final.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Path {
    pub rule: Number,
    pub height: usize,
    /// The states that have an empty move to its start.
    pub from: Vec<usize>,
    /// The states to which its end has an empty move.
    pub to: Vec<usize>,
}

impl Closures {
    pub(super) fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        let mut rules = problem.spelled(NAME, budget)?;
        problem.needs_forward_closures(NAME)?;
        if self.mirrored {
            demand(problem.pairs.is_none(), NAME, "pairs have no mirror image")?;
            rules.iter_mut().flat_map(|rule| [&mut rule.lhs, &mut rule.rhs]).for_each(|side| side.reverse());
        }
        let is_in_range = self.top <= MAX_TOP && self.paths.iter().all(|path| path.height <= self.top);
        demand(is_in_range, NAME, "a height is too large")?;

        let mut automaton = Automaton::new(&self.paths, &rules, budget)?;
        let mut paths = FxHashMap::<Number, Vec<&Path>>::default();
        self.paths.iter().for_each(|path| paths.entry(path.rule).or_default().push(path));
        let removed: FxHashSet<&Number> = self.removed.iter().collect();
        for rule in &rules {
            let number = rule.rule.number;
            let own = paths.remove(&number).unwrap_or_default();
            if (rule.is_pair || problem.pairs.is_none()) && !own.iter().any(|path| path.height == 0) {
                return invalid(NAME, format!("the right side of {number} has no path of height 0"));
            }
            if self.check_closed(&mut automaton, rule, &own, budget)? && removed.contains(&number) {
                return invalid(NAME, format!("a redex of {number} has all its letters at the top height"));
            }
        }
        Ok(vec![problem.without(&self.removed, true)?])
    }

    /// Follows each walk that spells the rule's left side or a prefix. Returns whether some redex is all at the top.
    fn check_closed(&self, automaton: &mut Automaton, rule: &Spelled, own: &[&Path], budget: &Budget) -> Result<bool> {
        let (number, mut reaches_top) = (rule.rule.number, false);
        for (entered, starts) in automaton.starts_by_paths_entered(rule.lhs[0], own, budget)? {
            let entered = entered.into_iter().map(|place| own[place]);
            budget.spend(entered.clone().map(|path| 1 + path.to.len()).sum())?;
            let may_extend = entered.clone().any(|path| path.height == 0);
            let exits: FxHashSet<_> = entered.flat_map(|path| path.to.iter().map(|&to| (to, path.height))).collect();

            let mut walks = automaton.read(starts.into_iter().map(|state| (state, self.top)).collect(), rule.lhs[0]);
            for &letter in &rule.lhs[1..] {
                walks = automaton.with_empty_moves(walks, budget)?;
                if !may_extend && walks.iter().any(|&(state, _)| automaton.states[state].is_final) {
                    return invalid(NAME, format!("a word ends in a prefix of {number}, and no path extends it"));
                }
                walks = automaton.read(walks, letter);
            }
            for (end, least) in walks {
                if !exits.contains(&(end, self.top.min(least + 1))) {
                    return invalid(NAME, format!("a redex of {number} ends in state {end}, and no path rewrites it"));
                }
                reaches_top |= least == self.top;
            }
        }
        Ok(reaches_top)
    }
}

#[derive(Default)]
struct State {
    /// With its height. It leads to the next state.
    letter: Option<(Symbol, usize)>,
    empty_moves: Vec<usize>,
    is_final: bool,
}

/// The state that a walk has reached, and the least height on its way.
type Walk = (usize, usize);

struct Automaton {
    states: Vec<State>,
    by_letter: FxHashMap<Symbol, Vec<usize>>,
    /// For each state, a set of least heights. They are empty between uses.
    seen: Vec<u64>,
}

impl Automaton {
    fn new(paths: &[Path], rules: &[Spelled], budget: &Budget) -> Result<Self> {
        let rules: FxHashMap<Number, &Spelled> = rules.iter().map(|rule| (rule.rule.number, rule)).collect();
        let (mut states, mut starts, mut by_letter) = (Vec::new(), Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for path in paths {
            let Some(rule) = rules.get(&path.rule) else {
                return invalid(NAME, format!("there is no rule {}", path.rule));
            };
            budget.spend(WORK_FOR_STATE * (rule.rhs.len() + 1))?;
            starts.push(states.len());
            for &letter in &rule.rhs {
                by_letter.entry(letter).or_default().push(states.len());
                states.push(State { letter: Some((letter, path.height)), ..State::default() });
            }
            states.push(State { letter: None, empty_moves: path.to.clone(), is_final: path.height == 0 });
        }
        for (path, start) in paths.iter().zip(starts) {
            demand(path.from.iter().chain(&path.to).all(|&state| state < states.len()), NAME, "a state is missing")?;
            path.from.iter().for_each(|&state| states[state].empty_moves.push(start));
        }
        Ok(Self { seen: vec![0; states.len()], states, by_letter })
    }

    /// The states that read this letter, grouped by the places of those `paths` to which they have an empty move.
    fn starts_by_paths_entered(
        &self,
        letter: Symbol,
        paths: &[&Path],
        budget: &Budget,
    ) -> Result<BTreeMap<Vec<usize>, Vec<usize>>> {
        let (mut entered, mut groups) = (FxHashMap::<usize, Vec<usize>>::default(), BTreeMap::<_, Vec<_>>::new());
        for (place, path) in paths.iter().enumerate() {
            path.from.iter().for_each(|&state| entered.entry(state).or_default().push(place));
        }
        let starts = self.by_letter.get(&letter).map_or(&[][..], Vec::as_slice);
        budget.spend(starts.len() / 4)?;
        let (some, none): (Vec<usize>, _) = starts.iter().partition(|state| entered.contains_key(state));
        groups.insert(Vec::new(), none);
        some.into_iter().for_each(|state| groups.entry(entered[&state].clone()).or_default().push(state));
        Ok(groups)
    }

    fn read(&self, mut walks: Vec<Walk>, letter: Symbol) -> Vec<Walk> {
        walks.retain_mut(|(state, least)| {
            let Some((own, height)) = self.states[*state].letter else { return false };
            (*state, *least) = (*state + 1, height.min(*least));
            own == letter
        });
        walks
    }

    /// These walks, and all that go on from them by empty moves.
    fn with_empty_moves(&mut self, mut walks: Vec<Walk>, budget: &Budget) -> Result<Vec<Walk>> {
        let (mut all, mut work) = (Vec::new(), 0);
        while let Some((state, least)) = walks.pop() {
            work += 1;
            if self.seen[state] & 1 << least == 0 {
                self.seen[state] |= 1 << least;
                all.push((state, least));
                walks.extend(self.states[state].empty_moves.iter().map(|&next| (next, least)));
            }
        }
        all.iter().for_each(|&(state, _)| self.seen[state] = 0);
        budget.spend(1 + work / 4)?;
        Ok(all)
    }
}
