//! The pairs that wait to be unfolded, and the hashes of all that have waited.
//!
//! Most pairs never get a turn, so their terms wait as lists of symbols, in a sixth of the memory that trees take.

use super::tuning::{MAX_SEEN, MAX_WAITING_SYMBOLS};
use crate::rewriting::{Signature, Symbol, Term};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

enum Cell {
    Var(u32),
    /// It follows its arguments.
    App(Symbol),
}

fn pack(term: &Term, cells: &mut Vec<Cell>) {
    term.args().iter().for_each(|arg| pack(arg, cells));
    cells.push(match *term {
        Term::Var(variable) => Cell::Var(variable as u32),
        Term::App(symbol, _) => Cell::App(symbol),
    });
}

/// A pair's packed terms, with the rest of it.
type Waiting<P> = (Box<[Cell]>, P);

/// `P` is what a pair has beside its terms.
pub struct Queue<P> {
    /// By cost, and then by age.
    waiting: BTreeMap<(usize, usize), Waiting<P>>,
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

    pub fn push(&mut self, cost: usize, terms: &[Term], rest: P) {
        let mut cells = Vec::with_capacity(terms.iter().map(Term::size).sum());
        terms.iter().for_each(|term| pack(term, &mut cells));
        self.added += 1;
        self.symbols += cells.len();
        self.waiting.insert((cost, self.added), (cells.into(), rest));
        self.drop_costliest();
    }

    /// The cheapest.
    pub fn pop(&mut self, signature: &Signature) -> Option<(Vec<Term>, P)> {
        let ((_, (cells, rest)), mut terms) = (self.waiting.pop_first()?, Vec::new());
        self.symbols -= cells.len();
        for cell in cells {
            let term = match cell {
                Cell::Var(variable) => Term::Var(variable as usize),
                Cell::App(symbol) => Term::App(symbol, terms.drain(terms.len() - signature.arity(symbol)..).collect()),
            };
            terms.push(term);
        }
        Some((terms, rest))
    }

    /// Frees about half, and leaves room for a pair of so many symbols.
    pub fn shrink(&mut self, room: usize) {
        self.max_symbols = self.symbols / 2 + room;
        self.drop_costliest();
        self.seen = FxHashSet::default();
    }

    fn drop_costliest(&mut self) {
        while self.symbols > self.max_symbols
            && let Some((_, (cells, _))) = self.waiting.pop_last()
        {
            self.symbols -= cells.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_queue_holds_32_megabytes_of_terms_and_keeps_the_cheapest() {
        let system = crate::testing::system("(VAR x y) (RULES f(x,g(y),a) -> g(f(y,a,x)))");
        let (terms, mut queue) = ([&system.rules[0].lhs, &system.rules[0].rhs].map(Term::clone), Queue::new());
        (0..MAX_WAITING_SYMBOLS / 9).rev().for_each(|cost| queue.push(cost, &terms, cost));
        let bytes: usize = queue.waiting.values().map(|(cells, _)| size_of_val(&**cells)).sum();
        assert!((31_000_000..=32_000_000).contains(&bytes), "{bytes}");
        assert_eq!(queue.pop(&system.signature), Some((terms.into(), 0)));
    }
}
