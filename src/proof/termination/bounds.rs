//! Match-bounds (Geser, Hofbauer, Waldmann and Zantema, 2007). Give each symbol of a term the *height* 0. A step writes
//! symbols that are one higher than the lowest of the left side. If no rule duplicates a variable, each step so trades a symbol
//! for higher ones, and an endless reduction must reach every height.
//!
//! The proof is a finite tree automaton on symbols with heights. State 0 holds all terms of height 0, and every state is
//! closed under steps. So the heights are bounded. Weak rules count as strict, and the strategy is forgotten.
//!
//! For `a a -> a b a`, a path `a1 b1 a1` from state 0 to itself needs a path `a2 b2 a2` beside its `a1 a1`, and that is all.

use super::contexts::symbols_in_use;
use super::{Problem, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::{Rule, Symbol, Term};
use crate::wording::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

const NAME: &str = "match-bounds";
/// For each state, and each way to read a term. It bounds the memory too.
const WORK_PER_ENTRY: usize = 4;
/// Nor may one side of a rule be read in more ways.
const MAX_READINGS: usize = 4_000_000;

pub type State = u32;
pub type States = SmallVec<[State; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bounds {
    pub transitions: Vec<Transition<String>>,
    /// The second state of each holds all that the first holds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub empty_moves: Vec<[State; 2]>,
}

/// `symbol` at this height, with arguments in the states `from`, is in the state `to`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Transition<S> {
    pub symbol: S,
    pub height: u32,
    pub from: Vec<State>,
    pub to: State,
}

/// A way to read a term: its least height, and the state of each variable from left to right.
pub type Reading = (u32, States);

#[derive(Default)]
pub struct Automaton {
    by_symbol: FxHashMap<Symbol, Vec<Transition<Symbol>>>,
    /// By symbol, height and the state of the first argument, or 0 if there is none.
    by_start: FxHashMap<(Symbol, u32, State), Vec<Transition<Symbol>>>,
    forwards: FxHashMap<State, Vec<State>>,
    backwards: FxHashMap<State, Vec<State>>,
}

impl Automaton {
    pub fn add(&mut self, transition: Transition<Symbol>) {
        let start = (transition.symbol, transition.height, transition.from.first().copied().unwrap_or(0));
        self.by_start.entry(start).or_default().push(transition.clone());
        self.by_symbol.entry(transition.symbol).or_default().push(transition);
    }

    pub fn add_empty_move(&mut self, [from, to]: [State; 2]) {
        self.forwards.entry(from).or_default().push(to);
        self.backwards.entry(to).or_default().push(from);
    }

    /// Each way to read a left side, with the state that its last transition enters. It must be linear, and no variable.
    ///
    /// Empty moves at the root and at a variable are left out, since the right side can take the same ones.
    pub fn readings(&self, term: &Term, budget: &Budget) -> Result<Vec<(State, Reading)>> {
        let mut arguments = Vec::new();
        for arg in term.args() {
            arguments.push(arg.root().map(|_| self.readings(arg, budget)).transpose()?);
        }
        let mut all = Vec::new();
        for transition in term.root().and_then(|symbol| self.by_symbol.get(&symbol)).into_iter().flatten() {
            let mut partial: Vec<Reading> = vec![(transition.height, States::new())];
            for (&state, argument) in transition.from.iter().zip(&arguments) {
                let own = match argument {
                    None => vec![(u32::MAX, smallvec![state])],
                    Some(readings) => self.in_state(state, readings, budget)?,
                };
                budget.spend(WORK_PER_ENTRY * partial.len() * own.len())?;
                demand(all.len() + partial.len() * own.len() <= MAX_READINGS, NAME, "the automaton is too large")?;
                let join =
                    |one: &Reading, other: &Reading| (one.0.min(other.0), [&one.1[..], &other.1].concat().into());
                partial = partial.iter().flat_map(|one| own.iter().map(move |other| join(one, other))).collect();
            }
            budget.spend(1 + arguments.len())?;
            all.extend(partial.into_iter().map(|reading| (transition.to, reading)));
        }
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    /// Those of the sorted readings that empty moves lead to this state.
    fn in_state(&self, state: State, readings: &[(State, Reading)], budget: &Budget) -> Result<Vec<Reading>> {
        let mut found = Vec::new();
        for source in reach(&self.backwards, vec![state], budget)? {
            let rest = &readings[readings.partition_point(|reading| reading.0 < source)..];
            found.extend(rest.iter().take_while(|reading| reading.0 == source).map(|reading| reading.1.clone()));
        }
        budget.spend(found.len())?;
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// The states, in order, of a term whose symbols all have this height, and whose variables are in these states.
    pub fn states_of(&self, term: &Term, height: u32, variables: &[State], budget: &Budget) -> Result<Vec<State>> {
        let (symbol, args) = match term {
            Term::Var(variable) => return reach(&self.forwards, vec![variables[*variable]], budget),
            Term::App(symbol, args) => (*symbol, args),
        };
        let arguments = args.iter().map(|arg| self.states_of(arg, height, variables, budget));
        let (arguments, mut entered) = (arguments.collect::<Result<Vec<_>>>()?, Vec::new());
        for &first in arguments.first().map_or(&[0][..], Vec::as_slice) {
            for transition in self.by_start.get(&(symbol, height, first)).into_iter().flatten() {
                budget.spend(1 + args.len())?;
                if transition.from.iter().zip(&arguments).all(|(state, states)| states.binary_search(state).is_ok()) {
                    entered.push(transition.to);
                }
            }
        }
        reach(&self.forwards, entered, budget)
    }

    /// The readings of the left side whose state does not hold the right side, each with the height that this should have.
    pub fn gaps(&self, rule: &Rule, budget: &Budget) -> Result<Vec<(State, Reading)>> {
        let (mut readings, mut gaps) = (self.readings(&rule.lhs, budget)?, Vec::new());
        readings.sort_by(|one, other| one.1.cmp(&other.1));
        for alike in readings.chunk_by(|one, other| one.1 == other.1) {
            let (least, variables) = &alike[0].1;
            let height = least.checked_add(1).map_or_else(|| invalid(NAME, "a height is too large"), Ok)?;
            let holding = self.states_of(&rule.rhs, height, variables, budget)?;
            let lacking = alike.iter().filter(|reading| holding.binary_search(&reading.0).is_err());
            gaps.extend(lacking.map(|reading| (reading.0, (height, variables.clone()))));
        }
        Ok(gaps)
    }
}

/// These states and all that the moves lead to, in order.
fn reach(moves: &FxHashMap<State, Vec<State>>, mut states: Vec<State>, budget: &Budget) -> Result<Vec<State>> {
    if states.iter().any(|state| moves.contains_key(state)) {
        let (mut seen, mut open) = (FxHashSet::default(), std::mem::take(&mut states));
        while let Some(state) = open.pop() {
            budget.spend(1)?;
            if seen.insert(state) {
                states.push(state);
                open.extend(moves.get(&state).into_iter().flatten());
            }
        }
    }
    budget.spend(1 + states.len())?;
    states.sort_unstable();
    states.dedup();
    Ok(states)
}

impl Bounds {
    /// The greatest height.
    pub fn bound(&self) -> u32 {
        self.transitions.iter().map(|transition| transition.height).max().unwrap_or(0)
    }

    /// Whether match-bounds can speak about these rules.
    pub fn admit(problem: &Problem) -> Result<()> {
        problem.needs_plain_rules(NAME)?;
        problem.needs_proper_rules(NAME)?;
        let is_linear = problem.rules.iter().all(|rule| rule.lhs.is_linear() && rule.rhs.is_linear());
        demand(is_linear, NAME, "a side of a rule has a variable twice")
    }

    pub(super) fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        Self::admit(problem)?;
        let (mut automaton, mut lacking) = (Automaton::default(), symbols_in_use(problem));
        for Transition { symbol: name, height, from, to } in &self.transitions {
            let symbol = problem.symbols.named(name)?;
            if from.len() != problem.symbols.arity(symbol) {
                return invalid(NAME, format!("a transition of {} has a wrong number of arguments", excerpt(name)));
            }
            if *height == 0 && from.iter().chain([to]).all(|&state| state == 0) {
                lacking.remove(&symbol);
            }
            automaton.add(Transition { symbol, height: *height, from: from.clone(), to: *to });
        }
        if let Some(&symbol) = lacking.first() {
            let name = excerpt(problem.symbols.name(symbol));
            return invalid(NAME, format!("state 0 does not hold every term: {name} lacks its transition of height 0"));
        }
        self.empty_moves.iter().for_each(|&states| automaton.add_empty_move(states));
        for rule in problem.rules.iter() {
            if let Some((state, (height, _))) = automaton.gaps(rule, budget)?.first() {
                let cause =
                    format!("state {state} holds the left side of rule {}, but not its right side", rule.number);
                return invalid(NAME, format!("{cause} at height {height}"));
            }
        }
        Ok(Vec::new())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::termination::Step;
    use crate::proof::termination::tests::typed::{problem, refusal};

    /// A transition is its symbol, its height, the states of its arguments, and its own.
    fn bounds(transitions: &str, empty_moves: &[[State; 2]]) -> Step {
        let transition = |text: &str| {
            let mut from: Vec<State> = text[1..].chars().filter_map(|digit| digit.to_digit(10)).collect();
            Transition { symbol: text[..1].into(), height: from.remove(0), to: from.pop().unwrap(), from }
        };
        let transitions = transitions.split_whitespace().map(transition).collect();
        Step::MatchBounds(Bounds { transitions, empty_moves: empty_moves.into() })
    }

    fn proves(source: &str, step: &Step) -> bool {
        step.apply(&problem(source), &Budget::default()).is_ok_and(|left| left.is_empty())
    }

    #[test]
    fn a_closed_automaton_is_a_proof_and_no_part_of_it_is() {
        let (source, whole) = ("a a -> a b a", "a000 b000 a101 b112 a120 a121 a223 b234 a241");
        assert!(proves(source, &bounds(whole, &[])));
        for transition in whole.split(' ') {
            assert!(!proves(source, &bounds(&whole.replace(transition, ""), &[])), "{transition}");
        }
    }

    #[test]
    fn state_0_holds_every_term_of_height_0() {
        for transitions in ["", "a100", "a010", "a001"] {
            assert!(refusal("a a -> a a", &[bounds(transitions, &[])]).contains("does not hold every term"));
        }
        assert!(refusal("a -> a", &[bounds("a00", &[])]).contains("number of arguments"));
    }

    #[test]
    fn the_right_side_is_one_higher_than_the_lowest_symbol() {
        assert!(proves("a b -> b", &bounds("a000 b000 b100", &[])));
        assert!(refusal("a b -> b", &[bounds("a000 b000 b200", &[])]).contains("at height 1"));
        assert!(refusal("a -> a", &[bounds("a000 a100", &[])]).contains("at height 2"));
        assert!(refusal("a -> b, b ->= a", &[bounds("a000 b000 b100", &[])]).contains("rule 2"));
    }

    #[test]
    fn empty_moves_count_on_both_sides() {
        assert!(proves("a -> b", &bounds("a000 b000 b112", &[[0, 1], [2, 3], [3, 0]])));
        assert!(!proves("a -> b", &bounds("a000 b000 b112", &[[1, 0], [2, 0]])));
        assert!(!proves("a -> b", &bounds("a000 b000 b112", &[[0, 1], [0, 2]])));
        let transitions = "a000 b000 b100 a112 a145";
        assert!(proves("a a -> b", &bounds(transitions, &[[3, 2], [4, 3]])));
        assert!(refusal("a a -> b", &[bounds(transitions, &[[2, 3], [3, 4]])]).contains("state 5"));
    }

    #[test]
    fn every_argument_counts() {
        let (source, all) = ("(VAR x y) (RULES f(x,g(y)) -> h(y,x) c -> d)", "f0000 g000 h0000 c00 d00 d10 h1000");
        assert!(proves(source, &bounds(all, &[])));
        assert!(proves(source, &bounds(&format!("{all} f0123 g042 h1413"), &[])));
        for wrong in ["h1143", "h1403", "h1013", "h1410"] {
            assert!(!proves(source, &bounds(&format!("{all} f0123 g042 {wrong}"), &[])), "{wrong}");
        }
    }

    #[test]
    fn the_rules_are_plain_proper_and_linear() {
        for (source, cause) in [
            ("(VAR x) (RULES f(x,x) -> a)", "twice"),
            ("(VAR x) (RULES a -> b g(x) -> f(x,x))", "twice"),
            ("(VAR x y) (RULES g(x) -> h(y))", "on the right only"),
            ("(format TRS) (fun a 1) (rule x (a x))", "as its left side"),
            ("(format CSTRS) (fun a 1 :replacement-map ()) (rule (a x) x)", "frozen"),
        ] {
            assert!(refusal(source, &[bounds("", &[])]).contains(cause), "{source}");
        }
        assert!(refusal("a -> a", &[Step::Pairs, bounds("", &[])]).contains("before dependency pairs"));
    }
}
