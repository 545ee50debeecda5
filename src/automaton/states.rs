//! States, counted from 0 inside the program and from 1 wherever users see them.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

crate::index::index_type!(State);

/// A set of states is one machine word.
pub const MAX_STATES: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StateSet(u64);

impl StateSet {
    pub const EMPTY: Self = Self(0);

    pub fn single(state: State) -> Self {
        Self(1 << state.index())
    }

    /// The first `count` states.
    pub fn first(count: usize) -> Self {
        Self(((1u128 << count) - 1) as u64)
    }

    pub fn contains(self, state: State) -> bool {
        self.0 >> state.index() & 1 == 1
    }

    pub fn insert(&mut self, state: State) {
        self.0 |= 1 << state.index();
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn iter(self) -> impl Iterator<Item = State> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let state = (rest != 0).then(|| State::new(rest.trailing_zeros() as usize))?;
            rest &= rest - 1;
            Some(state)
        })
    }
}

impl FromIterator<State> for StateSet {
    fn from_iter<I: IntoIterator<Item = State>>(states: I) -> Self {
        states.into_iter().fold(Self::EMPTY, |set, state| set | Self::single(state))
    }
}

impl BitAnd for StateSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for StateSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Sub for StateSet {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl fmt::Display for StateSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::index::numbered(self.iter(), ","))
    }
}
