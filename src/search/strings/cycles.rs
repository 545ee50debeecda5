//! Cycles with a strict step, by rules that keep a string's length.
//!
//! A forward closure closes such a cycle only if it has started on it, so closures visit each string once for every start
//! that reaches it. This visits only their right sides, each once, length after length. It merges the strongly connected
//! components as it goes, and stops when a strict step falls within one (Couvreur's test for emptiness).

use super::alphabet::{Step, Strings};
use super::tuning::{MAX_CYCLE_SEEDS, MAX_CYCLE_STRINGS, PLACES_PER_WORK, WORTH_DROPPING};
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// A string of a known length, with its first letter in the lowest bits.
type Packed = u64;
/// The number of a string whose component is complete.
const DONE: u32 = 0;

struct PackedRule {
    place: usize,
    length: usize,
    left: Packed,
    right: Packed,
    is_strict: bool,
}

struct Visit {
    number: u32,
    /// The strings that it rewrites to and that are still to be tried, each with whether its step is strict.
    onward: SmallVec<[(Packed, bool); 4]>,
}

pub struct Cycles {
    bits: usize,
    rules: Vec<PackedRule>,
    length: usize,
    /// By length: the strings to start from.
    seeds: Vec<Vec<Packed>>,
    seed_count: usize,
    numbers: FxHashMap<Packed, u32>,
    path: Vec<Visit>,
    /// The strings whose component is not complete.
    open: Vec<(Packed, u32)>,
    /// The first number of each such component, and whether the step into it was strict.
    roots: Vec<(u32, bool)>,
    work: Work,
}

impl Cycles {
    /// `None` unless a strict rule keeps the length.
    pub fn new(strings: &Strings) -> Option<Self> {
        let bits = strings.letters.len().next_power_of_two().ilog2().max(1) as usize;
        let longest = (Packed::BITS as usize - 1) / bits;
        let pack = |side: &[u8]| side.iter().rfold(0, |rest, &letter| rest << bits | Packed::from(letter));
        let fitting = strings
            .rules
            .iter()
            .enumerate()
            .filter(|(_, [left, right])| left.len() == right.len() && (1..=longest).contains(&left.len()));
        let rule = |(place, [left, right]): (usize, &[Vec<u8>; 2])| PackedRule {
            place,
            length: left.len(),
            left: pack(left),
            right: pack(right),
            is_strict: strings.is_strict[place],
        };
        let (rules, mut seeds) = (fitting.map(rule).collect::<Vec<_>>(), vec![Vec::new(); longest + 1]);
        rules.iter().for_each(|rule| seeds[rule.length].push(rule.right));
        let (numbers, path, open, roots) = Default::default();
        let (has_strict, seed_count) = (rules.iter().any(|rule| rule.is_strict), rules.len());
        has_strict.then_some(Self { bits, rules, length: 0, seeds, seed_count, numbers, path, open, roots, work: 0 })
    }

    /// The first so many letters.
    fn mask(&self, letters: usize) -> Packed {
        (1 << (letters * self.bits)) - 1
    }

    fn steps(&self, string: Packed) -> impl Iterator<Item = (Packed, &PackedRule, usize)> {
        self.rules.iter().flat_map(move |rule| {
            let places = (0..(self.length + 1).saturating_sub(rule.length))
                .filter(move |at| string >> (at * self.bits) & self.mask(rule.length) == rule.left);
            places.map(move |at| (string ^ (rule.left ^ rule.right) << (at * self.bits), rule, at))
        })
    }

    /// Steps whose redex hangs over the end give the seeds of greater lengths.
    fn sow(&mut self, string: Packed) {
        for rule in &self.rules {
            for overlap in 1..rule.length.min(self.length + 1) {
                let (at, longer) = (self.length - overlap, self.length - overlap + rule.length);
                let fits = longer < self.seeds.len() && self.seed_count < MAX_CYCLE_SEEDS;
                if fits && string >> (at * self.bits) == rule.left & self.mask(overlap) {
                    let seed = string & self.mask(at) | rule.right << (at * self.bits);
                    self.seeds[longer].push(seed);
                    self.seed_count += 1;
                }
            }
        }
    }

    /// Returns whether the step closes a cycle with a strict step.
    fn arrive(&mut self, string: Packed, mut is_strict: bool) -> bool {
        self.work += 1;
        let number = self.numbers.len() as u32 + 1;
        match self.numbers.entry(string) {
            Entry::Occupied(known) if *known.get() == DONE => false,
            Entry::Occupied(known) => {
                while let Some(&(_, was_strict)) = self.roots.last().filter(|(root, _)| root > known.get()) {
                    is_strict |= was_strict;
                    self.roots.pop();
                }
                is_strict
            }
            Entry::Vacant(unknown) => {
                unknown.insert(number);
                self.work += (self.rules.len() * self.length) as Work / PLACES_PER_WORK;
                self.open.push((string, number));
                self.roots.push((number, is_strict));
                let onward = self.steps(string).map(|(next, rule, _)| (next, rule.is_strict)).collect();
                self.path.push(Visit { number, onward });
                self.sow(string);
                false
            }
        }
    }

    fn leave(&mut self, number: u32) {
        self.path.pop();
        if self.roots.pop_if(|(root, _)| *root == number).is_some() {
            while let Some((string, _)) = self.open.pop_if(|(_, own)| *own >= number) {
                self.numbers.insert(string, DONE);
            }
        }
    }

    /// Breadth first among the open strings, so that the proof is short.
    fn cycle_through(&self, start: Packed) -> Option<(Vec<u8>, Vec<Step>)> {
        let (mut earlier, mut waiting) = (FxHashMap::default(), VecDeque::from([(start, false)]));
        while !earlier.contains_key(&(start, true)) {
            let from @ (string, has_strict) = waiting.pop_front()?;
            for (next, rule, at) in self.steps(string).filter(|(next, ..)| self.numbers.get(next) > Some(&DONE)) {
                let to = (next, has_strict || rule.is_strict);
                if let (Entry::Vacant(unknown), true) = (earlier.entry(to), to != (start, false)) {
                    unknown.insert((from, (rule.place, at)));
                    waiting.push_back(to);
                }
            }
        }
        let links = std::iter::successors(earlier.get(&(start, true)), |(from, _)| earlier.get(from));
        let mut steps: Vec<Step> = links.map(|&(_, step)| step).collect();
        steps.reverse();
        Some(((0..self.length).map(|at| (start >> (at * self.bits) & self.mask(1)) as u8).collect(), steps))
    }
}

impl Search for Cycles {
    type Find = (Vec<u8>, Vec<Step>);

    /// A string on a cycle, with its steps. After that, it is exhausted.
    fn next(&mut self, work_limit: Work) -> Option<(Vec<u8>, Vec<Step>)> {
        while self.work < work_limit && !self.is_exhausted() {
            if let Some(visit) = self.path.last_mut() {
                let Some((string, is_strict)) = visit.onward.pop() else {
                    let number = visit.number;
                    self.leave(number);
                    continue;
                };
                if self.arrive(string, is_strict) {
                    let found = self.cycle_through(string);
                    self.length = self.seeds.len();
                    return found;
                }
            } else if let Some(seed) = self.seeds[self.length].pop() {
                self.seed_count -= 1;
                self.arrive(seed, false);
            } else {
                self.seeds[self.length] = Vec::new();
                self.numbers.clear();
                self.length += 1;
            }
        }
        None
    }

    fn is_exhausted(&self) -> bool {
        self.length >= self.seeds.len() || self.numbers.len() > MAX_CYCLE_STRINGS
    }

    fn shrink(&mut self) {
        if self.numbers.len() > WORTH_DROPPING {
            (self.seeds, self.numbers, self.path, self.open, self.roots) = Default::default();
        }
    }

    fn work(&self) -> Work {
        self.work
    }
}
