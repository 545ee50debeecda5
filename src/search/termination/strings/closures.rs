//! Finds the automaton for match-bounds on forward closures, which `proof::termination::closures` defines.
//!
//! It has at most one path for each rule and height, so completion ends. Wherever a walk spells a left side, its start gets
//! an empty move to the path of the right side, and that path gets one to its end. For `a a -> a b a`, the path of height 0
//! ends in `a`, which is a prefix of the left side, so it gets a move back to its own start. No walk spells `a a`, and the rule goes.
//!
//! Only the set of all starts and the set of all ends matter. So walks run forwards to find the ends and backwards to find the
//! starts, and forget where they came from. Each state keeps the walks that have reached it, as a node of a trie with a bit
//! set of least heights. A new empty move only passes those on, so no walk is followed twice.

use super::trie::{NodeId, SUFFIXES, Trie, WHOLE};
use crate::proof::Budget;
use crate::proof::termination::closures::{Closures, Path};
use crate::proof::termination::{Number, Step};
use crate::rewriting::Symbol;
use crate::rewriting::word::Word;
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use crate::search::termination::goal::{Goal, Sought};
use rustc_hash::{FxHashMap, FxHashSet};

/// A higher top removes at least the same rules, but a lower one is found and checked sooner.
const TOPS: [usize; 8] = [0, 1, 2, 3, 5, 8, 15, 31];
/// An operation takes some 20 ns.
const OPERATIONS_FOR_WORK: usize = 6;
/// Walks, states and empty moves that are kept, which is under 100 MB.
const MAX_STORED: usize = 4_000_000;
/// A state or an empty move costs as much as so many walks, in time and in memory.
const COST_OF_PART: usize = 6;

const FORWARDS: usize = 0;
const BACKWARDS: usize = 1;

type State = u32;
/// A bit for each.
type Heights = u32;

pub fn search(goal: &Goal, mirrored: bool) -> Sought {
    let spelled = goal.problem.spelled("", &Budget::default()).unwrap_or_default();
    let read = |word: &Word, is_backwards: bool| match is_backwards == mirrored {
        true => word.clone(),
        false => word.iter().rev().copied().collect(),
    };
    let rules = spelled.iter().map(|rule| Rule {
        number: rule.rule.number,
        rhs: read(&rule.rhs, false),
        is_start: rule.is_pair || !goal.has_pairs(),
    });
    let trie = |is_backwards| Trie::new(spelled.iter().map(|rule| read(&rule.lhs, is_backwards)).collect());
    let (rules, tries) = (rules.collect(), [false, true].map(trie));
    let mut search =
        Completion { rules, tries, mirrored, round: 0, automaton: Default::default(), operations: goal.size };
    search.begin();
    Box::new(search)
}

struct Rule {
    number: Number,
    rhs: Word,
    /// Its right side is a forward closure.
    is_start: bool,
}

#[derive(Clone, Copy)]
struct Walk {
    direction: usize,
    state: State,
    node: NodeId,
    least: Heights,
}

/// What a state has for one direction.
#[derive(Default)]
struct Side {
    /// With its height, as a set.
    letter: Option<(Symbol, Heights)>,
    empty_moves: Vec<State>,
    /// In the order of the nodes.
    walks: Vec<(NodeId, Heights)>,
}

#[derive(Default)]
struct Automaton {
    top: usize,
    states: Vec<[Side; 2]>,
    /// The rule's place, the height and the first state, in the order of the states.
    paths: Vec<(usize, usize, State)>,
    starts: FxHashMap<(usize, usize), State>,
    empty_moves: FxHashSet<(State, State)>,
    pending: Vec<Walk>,
    /// The places of the rules that cannot be removed.
    at_top: FxHashSet<usize>,
    stored: usize,
}

struct Completion {
    rules: Vec<Rule>,
    /// The left sides, as each direction reads them.
    tries: [Trie; 2],
    mirrored: bool,
    /// The place in `TOPS`.
    round: usize,
    automaton: Automaton,
    operations: usize,
}

impl Automaton {
    #[inline]
    fn reach(&mut self, walk: Walk) {
        let walks = &mut self.states[walk.state as usize][walk.direction].walks;
        let least = match walks.binary_search_by_key(&walk.node, |known| known.0) {
            Ok(place) => {
                let new = walk.least & !walks[place].1;
                walks[place].1 |= new;
                new
            }
            Err(place) => {
                walks.insert(place, (walk.node, walk.least));
                self.stored += 1;
                walk.least
            }
        };
        if least != 0 {
            self.pending.push(Walk { least, ..walk });
        }
    }
}

impl Completion {
    fn begin(&mut self) {
        self.automaton = Automaton::default();
        let Some(&top) = TOPS.get(self.round) else { return };
        self.automaton.top = top;
        for rule in 0..self.rules.len() {
            if self.rules[rule].is_start {
                self.path(rule, 0);
            }
        }
    }

    /// Its first state. If it is new, walks start all along it.
    fn path(&mut self, rule: usize, height: usize) -> State {
        let (automaton, rhs) = (&mut self.automaton, &self.rules[rule].rhs);
        let start = automaton.states.len() as State;
        let known = *automaton.starts.entry((rule, height)).or_insert(start);
        if known != start {
            return known;
        }
        automaton.paths.push((rule, height, start));
        for at in 0..=rhs.len() {
            let letters = [rhs.get(at), at.checked_sub(1).map(|before| &rhs[before])];
            let side =
                |letter: Option<&Symbol>| Side { letter: letter.map(|&one| (one, 1 << height)), ..Side::default() };
            automaton.states.push(letters.map(side));
            let walk =
                |direction| Walk { direction, state: start + at as State, node: WHOLE, least: 1 << automaton.top };
            automaton.pending.extend([FORWARDS, BACKWARDS].map(walk));
        }
        if height == 0 {
            automaton.reach(Walk { direction: BACKWARDS, state: start + rhs.len() as State, node: SUFFIXES, least: 1 });
        }
        automaton.stored += COST_OF_PART * (rhs.len() + 1);
        self.operations += COST_OF_PART * (rhs.len() + 1);
        start
    }

    fn follow(&mut self, walk: Walk) {
        let (direction, at) = (walk.direction, walk.state as usize);
        // Walks start everywhere, so one that has read nothing needs no empty move.
        let count = if walk.node == WHOLE { 0 } else { self.automaton.states[at][direction].empty_moves.len() };
        for place in 0..count {
            self.automaton.reach(Walk { state: self.automaton.states[at][direction].empty_moves[place], ..walk });
        }
        self.operations += 1 + count;
        let Some((letter, height)) = self.automaton.states[at][direction].letter else { return };
        let Some(node) = self.tries[direction].child(walk.node, letter) else { return };
        let least = walk.least & (height - 1) | if walk.least >= height { height } else { 0 };
        let next =
            Walk { direction, state: if direction == FORWARDS { walk.state + 1 } else { walk.state - 1 }, node, least };
        let reached = &self.tries[direction].nodes[node as usize];
        if !reached.is_leaf {
            self.automaton.reach(next);
        }
        self.operations += 1;
        for place in 0..reached.complete.len() {
            let reached = &self.tries[direction].nodes[node as usize];
            self.rewrite(reached.complete[place] as usize, reached.is_of_suffixes, next);
        }
    }

    /// The walk has spelled the rule's left side, or backwards from a final state a prefix of it.
    fn rewrite(&mut self, rule: usize, is_prefix: bool, mut walk: Walk) {
        let top = self.automaton.top;
        if !is_prefix && walk.least >> top != 0 {
            self.automaton.at_top.insert(rule);
        }
        while walk.least != 0 {
            let start = self.path(rule, if is_prefix { 0 } else { top.min(walk.least.trailing_zeros() as usize + 1) });
            let end = start + self.rules[rule].rhs.len() as State;
            let (from, to) = if walk.direction == FORWARDS { (end, walk.state) } else { (walk.state, start) };
            if self.automaton.empty_moves.insert((from, to)) {
                self.connect(FORWARDS, from, to);
                self.connect(BACKWARDS, to, from);
            }
            self.operations += 2;
            walk.least &= walk.least - 1;
        }
    }

    fn connect(&mut self, direction: usize, from: State, to: State) {
        let side = &mut self.automaton.states[from as usize][direction];
        side.empty_moves.push(to);
        let count = side.walks.len();
        for place in 0..count {
            let (node, least) = self.automaton.states[from as usize][direction].walks[place];
            self.automaton.reach(Walk { direction, state: to, node, least });
        }
        self.automaton.stored += COST_OF_PART / 2;
        self.operations += COST_OF_PART / 2 + count;
    }

    fn step(&self) -> Step {
        let Automaton { top, states, paths, at_top, .. } = &self.automaton;
        let moves = |state: usize, direction: usize| {
            let mut others = Vec::from_iter(states[state][direction].empty_moves.iter().map(|&other| other as usize));
            others.sort_unstable();
            others
        };
        let paths = paths.iter().map(|&(rule, height, start)| {
            let (Rule { number, rhs, .. }, start) = (&self.rules[rule], start as usize);
            Path { rule: *number, height, from: moves(start, BACKWARDS), to: moves(start + rhs.len(), FORWARDS) }
        });
        let removed = self.rules.iter().enumerate().filter(|(place, _)| !at_top.contains(place));
        let removed = removed.map(|(_, rule)| rule.number).collect();
        Step::ForwardClosures(Closures { mirrored: self.mirrored, top: *top, paths: paths.collect(), removed })
    }
}

impl Search for Completion {
    type Find = Vec<Step>;

    fn next(&mut self, work_limit: Work) -> Option<Vec<Step>> {
        while !self.is_exhausted() && self.work() < work_limit {
            if self.automaton.stored > MAX_STORED {
                self.round = TOPS.len();
            } else if self.automaton.at_top.len() == self.rules.len() {
                self.round += 1;
                self.begin();
            } else if let Some(walk) = self.automaton.pending.pop() {
                self.follow(walk);
            } else {
                self.round = TOPS.len();
                return Some(vec![self.step()]);
            }
        }
        None
    }

    fn work(&self) -> Work {
        ((self.operations + self.tries[0].operations + self.tries[1].operations) / OPERATIONS_FOR_WORK) as Work
    }

    fn is_exhausted(&self) -> bool {
        self.round == TOPS.len()
    }
}
