//! Sparse tiling (Geser, Hofbauer and Waldmann, FSCD 2019).
//!
//! Put `width - 1` borders at each end of a word. Its *tiles* are its factors of `width` letters: `a b` has the tiles `<.a`,
//! `a.b` and `b.>`. A step on the word is a step on its row of tiles, by a rule that also spells the letters around the redex.
//! If there is an endless reduction, there is one from a closure, so only the tiles that closures have are needed.
//!
//! Forward closures are defined in `closures`. *Overlap closures* also cover weak rules. They start from all right sides, and
//! a redex may reach out of a word at either end, or join the end of one word to the start of another.

use super::words::Spelled;
use super::{Origin, Problem, Rules, Symbols, demand};
use crate::error::{Error, Result};
use crate::proof::Budget;
use crate::rewriting::Symbol;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

const NAME: &str = "tiling";
const MAX_WIDTH: usize = 32;
/// In all new rules together, which is about 50 MB.
const MAX_LETTERS: usize = 500_000;
/// For a new tile, and for a letter of a new rule.
const WORK_TO_STORE: usize = 4;

/// It leaves one problem, whose letters are the tiles. A pair becomes pairs, and a weak rule becomes weak rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tiling {
    pub width: usize,
    /// Overlap closures, in place of forward closures.
    pub overlaps: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Cell {
    Begin,
    Letter(Symbol),
    End,
}

/// The number of a word of `width - 1` cells.
type Window = usize;
const BEGIN: Window = 0;
const END: Window = 1;

/// A redex of the rule at this place, with the windows before and after it.
type Redex = (usize, Window, Window);

impl Tiling {
    pub(super) fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        let old = problem.spelled(NAME, budget)?;
        let (tiles, redexes) = self.complete(problem, &old, MAX_LETTERS, budget)?;
        let mut symbols = (*problem.symbols).clone();
        let (mut next, names) = (problem.clone(), tiles.declare(&mut symbols, budget)?);
        next.symbols = symbols.into();
        let (mut pairs, mut rules) = (Vec::new(), Vec::new());
        for (place, before, after) in redexes {
            let [lhs, rhs] = [&old[place].lhs, &old[place].rhs].map(|side| {
                let cells = letters(side).chain(tiles.windows[after].iter().copied());
                let tile = |at: &mut Window, cell| Some(names[&(std::mem::replace(at, tiles.next[*at][&cell]), cell)]);
                Vec::from_iter(cells.scan(before, tile))
            });
            budget.spend(WORK_TO_STORE * (lhs.len() + rhs.len()))?;
            if old[place].is_pair { &mut pairs } else { &mut rules }.push(next.respell(old[place].rule, [&lhs, &rhs]));
        }
        (next.pairs, next.rules) = (problem.pairs.as_ref().map(|_| pairs), Rules::new(rules).into());
        Ok(vec![next])
    }

    /// Fails if the new rules would have more than so many letters. It is faster than the step itself.
    pub fn fits(&self, problem: &Problem, max_letters: usize, budget: &Budget) -> Result<()> {
        self.complete(problem, &problem.spelled(NAME, budget)?, max_letters, budget).map(drop)
    }

    /// Adds tiles until their words include the closures. Returns them, and the redexes in those words.
    fn complete(
        &self,
        problem: &Problem,
        rules: &[Spelled],
        max_letters: usize,
        budget: &Budget,
    ) -> Result<(Tiles, Vec<Redex>)> {
        demand((2..=MAX_WIDTH).contains(&self.width), NAME, &format!("the width must be from 2 to {MAX_WIDTH}"))?;
        if !self.overlaps {
            problem.needs_forward_closures(NAME)?;
        }
        let mut tiles = Tiles::new(self.width);
        loop {
            let (count, mut redexes, mut size) = (tiles.count, Vec::new(), 0);
            for (place, rule) in rules.iter().enumerate() {
                for (before, after) in tiles.around(&rule.lhs, budget)? {
                    size += rule.lhs.len() + rule.rhs.len() + 2 * (self.width - 1);
                    if size > max_letters {
                        return Err(Error::input(format!(
                            "too large to check: tiling makes over {max_letters} letters"
                        )));
                    }
                    tiles.add(before, &rule.rhs, after, budget)?;
                    redexes.push((place, before, after));
                }
                let is_start = self.overlaps || rule.is_pair || problem.pairs.is_none();
                self.reach_out(&mut tiles, rule, is_start, budget)?;
            }
            if tiles.count == count {
                return Ok((tiles, redexes));
            }
        }
    }

    /// Adds the right side for each redex that is not within one word. The word to its left holds the left side up to some
    /// place, and the word to its right holds it from some place on. Where there is no such word, there is a border.
    fn reach_out(&self, tiles: &mut Tiles, rule: &Spelled, is_start: bool, budget: &Budget) -> Result<()> {
        let (lhs, mut lefts) = (&rule.lhs, Vec::from_iter(is_start.then_some((0, BEGIN))));
        for before in 0..tiles.windows.len() {
            let proper_prefixes = (1..lhs.len()).zip(tiles.walk(before, lhs));
            let ending = proper_prefixes.filter(|&(_, at)| tiles.next[at].contains_key(&Cell::End));
            lefts.extend(ending.map(|(length, _)| (length, before)));
        }
        let mut rights = vec![(lhs.len(), END)];
        for place in (1..lhs.len()).filter(|_| self.overlaps) {
            rights.extend(tiles.after(BEGIN, &lhs[place..], budget)?.into_iter().map(|after| (place, after)));
        }
        for (up_to, before) in lefts {
            budget.spend(rights.len())?;
            for &(_, after) in rights.iter().filter(|&&(from, _)| up_to <= from) {
                tiles.add(before, &rule.rhs, after, budget)?;
            }
        }
        Ok(())
    }
}

fn letters(word: &[Symbol]) -> impl Iterator<Item = Cell> {
    word.iter().map(|&letter| Cell::Letter(letter))
}

/// A set of tiles, as an automaton: a tile leads from the window at its start to the window at its end.
struct Tiles {
    windows: Vec<Vec<Cell>>,
    numbers: FxHashMap<Vec<Cell>, Window>,
    next: Vec<BTreeMap<Cell, Window>>,
    count: usize,
}

impl Tiles {
    fn new(width: usize) -> Self {
        let windows = vec![vec![Cell::Begin; width - 1], vec![Cell::End; width - 1]];
        Self { numbers: windows.iter().cloned().zip(0..).collect(), windows, next: vec![BTreeMap::new(); 2], count: 0 }
    }

    /// The window after each letter, for as long as there are tiles.
    fn walk(&self, from: Window, word: &[Symbol]) -> impl Iterator<Item = Window> {
        letters(word).scan(from, |at, cell| {
            *at = *self.next[*at].get(&cell)?;
            Some(*at)
        })
    }

    /// The windows that may follow this word, where it follows `before`.
    fn after(&self, before: Window, word: &[Symbol], budget: &Budget) -> Result<BTreeSet<Window>> {
        let (end, length) = self.walk(before, word).zip(1..).last().unwrap_or((before, 0));
        budget.spend(1 + length / 4)?;
        let mut reached = BTreeSet::from_iter((length == word.len()).then_some(end));
        for _ in self.windows[BEGIN].iter().filter(|_| length == word.len()) {
            reached = reached.iter().flat_map(|&at| self.next[at].values().copied()).collect();
            budget.spend(reached.len())?;
        }
        Ok(reached)
    }

    /// The windows between which this word may stand.
    fn around(&self, word: &[Symbol], budget: &Budget) -> Result<Vec<(Window, Window)>> {
        let mut all = Vec::new();
        for before in 0..self.windows.len() {
            all.extend(self.after(before, word, budget)?.into_iter().map(|after| (before, after)));
        }
        Ok(all)
    }

    /// Lets this word stand between these windows.
    fn add(&mut self, before: Window, word: &[Symbol], after: Window, budget: &Budget) -> Result<()> {
        budget.spend(1 + (word.len() + self.windows[after].len()) / 4)?;
        let mut at = before;
        for cell in letters(word).chain(self.windows[after].clone()) {
            if !self.next[at].contains_key(&cell) {
                let window = [&self.windows[at][1..], &[cell]].concat();
                budget.spend(WORK_TO_STORE * window.len())?;
                let number = *self.numbers.entry(window.clone()).or_insert(self.windows.len());
                if number == self.windows.len() {
                    self.windows.push(window);
                    self.next.push(BTreeMap::new());
                }
                self.next[at].insert(cell, number);
                self.count += 1;
                if self.count > MAX_LETTERS {
                    return Err(Error::input(format!("too large to check: there are over {MAX_LETTERS} tiles")));
                }
            }
            at = self.next[at][&cell];
        }
        Ok(())
    }

    /// A new letter for each tile. It is marked if the tile ends in a marked letter, as only the first tile of a word can.
    fn declare(&self, symbols: &mut Symbols, budget: &Budget) -> Result<FxHashMap<(Window, Cell), Symbol>> {
        let mut names = FxHashMap::default();
        for (at, window) in self.windows.iter().enumerate() {
            for &last in self.next[at].keys() {
                let name = |&cell: &Cell| match cell {
                    Cell::Begin => "<",
                    Cell::Letter(letter) => symbols.name(letter),
                    Cell::End => ">",
                };
                let name = Vec::from_iter(window.iter().chain([&last]).map(name)).join(".");
                budget.spend(name.len())?;
                let origin =
                    if let Cell::Letter(letter) = last { symbols.origin(letter).clone() } else { Origin::Plain };
                names.insert((at, last), symbols.add(name, 1, origin));
            }
        }
        Ok(names)
    }
}
