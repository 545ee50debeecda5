//! Lists of states, numbered in lexicographic order.

use crate::automaton::State;
use crate::sat::{ClauseOutput, Counter};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub type Tuple = SmallVec<[State; 8]>;

/// The lists of `length` states below `states` in which at most `width` are not the first state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tuples {
    pub length: usize,
    pub states: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<usize>,
}

impl Tuples {
    pub const UNIT: Self = Self { length: 0, states: 1, width: None };

    pub fn new(length: usize, states: usize, width: Option<usize>) -> Self {
        Self { length, states, width: width.filter(|&width| width < length && states > 0) }
    }

    /// It saturates.
    pub fn count(self) -> u64 {
        let Some(width) = self.width else { return (self.states as u64).saturating_pow(self.length as u32) };
        let (mut total, mut with_exactly) = (1u64, 1u64);
        for raised in 0..width.min(self.length) as u64 {
            let Some(product) = with_exactly.checked_mul((self.length as u64 - raised) * (self.states as u64 - 1))
            else {
                return u64::MAX;
            };
            with_exactly = product / (raised + 1);
            total = total.saturating_add(with_exactly);
        }
        total
    }

    fn suffixes(self, after: usize, width: usize) -> u64 {
        Self::new(self.length - after - 1, self.states, Some(width)).count()
    }

    /// `None` for a list that is too wide.
    pub fn rank(self, tuple: &[State]) -> Option<u64> {
        let Some(mut width) = self.width else {
            return Some(
                tuple.iter().fold(0u64, |rank, &state| {
                    rank.wrapping_mul(self.states as u64).wrapping_add(state.index() as u64)
                }),
            );
        };
        let mut rank = 0;
        for (place, &state) in tuple.iter().enumerate().filter(|&(_, &state)| state > State::FIRST) {
            rank += self.suffixes(place, width);
            width = width.checked_sub(1)?;
            rank += (state.index() as u64 - 1) * self.suffixes(place, width);
        }
        Some(rank)
    }

    pub fn unrank(self, mut rank: u64) -> Tuple {
        let mut width = self.width.unwrap_or(self.length);
        let state_at = |place| {
            let Some(past_first) = rank.checked_sub(self.suffixes(place, width)) else { return State::FIRST };
            width -= 1;
            let each = self.suffixes(place, width);
            rank = past_first % each;
            State::new(1 + (past_first / each) as usize)
        };
        (0..self.length).map(state_at).collect()
    }

    pub fn iter(self) -> impl Iterator<Item = Tuple> {
        let first = (self.states > 0 || self.length == 0).then(|| Tuple::from_elem(State::FIRST, self.length));
        std::iter::successors(first, move |tuple| {
            let has_room = |place: usize| self.width.is_none_or(|width| raised(&tuple[..place]) < width);
            let place = (0..self.length).rfind(|&place| tuple[place].index() + 1 < self.states && has_room(place))?;
            let mut next = tuple.clone();
            next[place] = State::new(next[place].index() + 1);
            next[place + 1..].fill(State::FIRST);
            Some(next)
        })
    }

    /// Calls `emit` on each list. If every list yields as many clauses as the first (`is_uniform`),
    /// an output that only counts is spared the others.
    pub fn emit_each(
        self,
        output: &mut dyn ClauseOutput,
        is_uniform: bool,
        mut emit: impl FnMut(&mut dyn ClauseOutput, &[State]),
    ) {
        if let Some(total) = output.tally().filter(|_| is_uniform) {
            let mut one = Counter::default();
            self.iter().take(1).for_each(|tuple| emit(&mut one, &tuple));
            *total = total.saturating_add(one.0.saturating_mul(self.count().into()));
            return;
        }
        for tuple in self.iter() {
            if output.is_closed() {
                return;
            }
            emit(output, &tuple);
        }
    }
}

/// How many of these are not the first state.
pub fn raised(states: &[State]) -> usize {
    states.iter().filter(|&&state| state > State::FIRST).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_ranking_and_listing_agree() {
        for (length, states) in Tuples::new(2, 5, None).iter().map(|pair| (pair[0].index(), pair[1].index())) {
            for width in [None, Some(0), Some(1), Some(2)] {
                let tuples = Tuples::new(length, states, width);
                let listed: Vec<Tuple> = tuples.iter().collect();
                assert_eq!(listed.len() as u64, tuples.count());
                for tuple in Tuples::new(length, states, None).iter() {
                    let place = listed.iter().position(|listed| *listed == tuple).map(|place| place as u64);
                    assert_eq!(place.is_some(), raised(&tuple) <= width.unwrap_or(length));
                    assert_eq!(tuples.rank(&tuple), place);
                    assert!(place.is_none_or(|place| tuples.unrank(place) == tuple));
                }
            }
        }
    }
}
