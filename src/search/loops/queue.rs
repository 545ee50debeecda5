//! The pairs that wait to be unfolded, and the hashes of all that have waited.

use super::tuning::{MAX_SEEN, MAX_WAITING_SYMBOLS};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

pub struct Queue<P> {
    /// By cost, and then by age. Each has its number of symbols.
    waiting: BTreeMap<(usize, usize), (P, usize)>,
    symbols: usize,
    max_symbols: usize,
    added: usize,
    pub seen: FxHashSet<u64>,
}

impl<P> Queue<P> {
    pub fn new() -> Self {
        Self {
            waiting: BTreeMap::new(),
            symbols: 0,
            max_symbols: MAX_WAITING_SYMBOLS,
            added: 0,
            seen: FxHashSet::default(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn is_half_full(&self) -> bool {
        self.symbols >= self.max_symbols / 2
    }

    pub fn has_seen_too_many(&self) -> bool {
        self.seen.len() > MAX_SEEN
    }

    pub fn push(&mut self, cost: usize, pair: P, symbols: usize) {
        self.added += 1;
        self.symbols += symbols;
        self.waiting.insert((cost, self.added), (pair, symbols));
        self.drop_costliest();
    }

    /// The cheapest.
    pub fn pop(&mut self) -> Option<P> {
        let (_, (pair, symbols)) = self.waiting.pop_first()?;
        self.symbols -= symbols;
        Some(pair)
    }

    /// Frees about half, and leaves room for a pair of so many symbols.
    pub fn shrink(&mut self, room: usize) {
        self.max_symbols = self.symbols / 2 + room;
        self.drop_costliest();
        self.seen = FxHashSet::default();
    }

    fn drop_costliest(&mut self) {
        while self.symbols > self.max_symbols
            && let Some((_, (_, symbols))) = self.waiting.pop_last()
        {
            self.symbols -= symbols;
        }
    }
}
