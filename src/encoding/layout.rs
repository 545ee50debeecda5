//! Variables come in labelled blocks, so a variable's meaning is computed and never stored.

use super::tuples::{Tuple, Tuples};
use crate::automaton::State;
use crate::rewriting::{Symbol, System, Term};
use crate::sat::Lit;
use regex::{Captures, Regex};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// One variable for each list of states in `key` and each offset.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    first: u64,
    pub key: Tuples,
    stride: u64,
}

impl Block {
    /// `None` if the key is too wide to have variables.
    #[inline]
    pub fn keyed(&self, key: &[State], offset: impl Into<usize>) -> Option<Lit> {
        // Wrapping happens only while measuring a formula that is then refused.
        let start = self.key.rank(key)?.wrapping_mul(self.stride).wrapping_add(self.first);
        Some(Lit(start.wrapping_add(offset.into() as u64) as i64))
    }

    /// For a key that `self.key` lists.
    pub fn listed(&self, key: &[State], offset: impl Into<usize>) -> Lit {
        self.keyed(key, offset).expect("the key belongs to this block")
    }

    /// For a block with no key.
    pub fn at(&self, offset: impl Into<usize>) -> Lit {
        self.listed(&[], offset)
    }

    /// The key and the offset of a variable, if it is one of this block's.
    pub fn locate(&self, variable: u64) -> Option<(Tuple, usize)> {
        let index = variable.checked_sub(self.first)?;
        let rank = index.checked_div(self.stride).filter(|&rank| rank < self.key.count())?;
        Some((self.key.unrank(rank), (index % self.stride) as usize))
    }

    pub fn first(&self) -> u64 {
        self.first
    }
}

/// A block as the variable map describes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Description {
    pub name: String,
    pub first: u64,
    pub count: u64,
    pub key: Tuples,
    pub axes: Vec<usize>,
    /// `{i}` stands for the i-th number of the key and then the axes. `{{` is a brace.
    pub meaning: String,
}

#[derive(Default)]
pub struct Layout {
    pub blocks: Vec<Description>,
    /// It saturates.
    pub variables: u64,
}

impl Layout {
    /// The offset runs over `axes`, the last one fastest.
    pub fn block(&mut self, name: &str, key: Tuples, axes: &[usize], meaning: String) -> Block {
        let stride = axes.iter().map(|&size| size as u64).product();
        let (first, count) = (self.variables.saturating_add(1), key.count().saturating_mul(stride));
        self.variables = self.variables.saturating_add(count);
        if count > 0 {
            self.blocks.push(Description { name: name.into(), first, count, key, axes: axes.into(), meaning });
        }
        Block { first, key, stride }
    }

    /// The name of the variable's block, and what the variable says.
    pub fn explain(&self, variable: u64) -> Option<(&str, String)> {
        static SLOT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{\{|\{(\d+)\}").expect("a constant"));
        let about = self.blocks[..self.blocks.partition_point(|block| block.first <= variable)].last()?;
        let mut stride: usize = about.axes.iter().product();
        let (mut numbers, offset) =
            Block { first: about.first, key: about.key, stride: stride as u64 }.locate(variable)?;
        for size in &about.axes {
            stride /= size;
            numbers.push(State::new(offset / stride % size));
        }
        let fill = |slot: &Captures| match slot.get(1).and_then(|place| place.as_str().parse::<usize>().ok()) {
            Some(place) => numbers[place - 1].to_string(),
            None => "{".into(),
        };
        Some((&about.name, SLOT.replace_all(&about.meaning, fill).into()))
    }
}

/// The slot for the number with this index, from 0.
pub fn slot(index: usize) -> String {
    format!("{{{}}}", index + 1)
}

/// A term for a block's meaning. A variable shows as the state in its slot, or as `_` if it has none.
pub fn term_meaning(system: &System, term: &Term, mut slot_of: impl FnMut(usize) -> Option<usize>) -> String {
    // No name holds a control character, so one can stand in for a slot's brace while the others are doubled.
    let text = system
        .term_text_with(term, |variable| slot_of(variable).map_or("_".into(), |index| format!("[\0{}}}]", index + 1)));
    text.replace('{', "{{").replace('\0', "{")
}

pub fn row_meaning(system: &System, symbol: Symbol) -> String {
    let args = (0..system.signature.arity(symbol)).map(Term::Var).collect();
    term_meaning(system, &Term::App(symbol, args), Some)
}
