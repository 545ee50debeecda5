//! Chooses pivots and blocks for transport systems. A closure `b p -> p u` suggests both.

use super::alphabet::Strings;
use super::closures::{Closures, Order};
use super::transport::{self, Passage};
use super::tuning::{
    CLOSURE_GROWTH, FIRST_BLOCKS, FIRST_CLOSURE_WORK, FIRST_PIVOTS, FIRST_REDUCTS, MAX_BLOCK, MAX_PIVOT, MAX_ROUNDS,
};
use crate::proof::transport::TransportClaim;
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

/// With the blocks that closures have shown it to pass.
type Candidate = (Vec<u8>, BTreeMap<Vec<u8>, Vec<Passage>>);

pub struct Pivots {
    closures: Closures,
    round: u32,
    candidates: VecDeque<Candidate>,
    work: Work,
}

impl Pivots {
    pub fn new(strings: &Arc<Strings>) -> Self {
        Self {
            closures: Closures::new(strings, Order { left: 3, steps: 0.0 }),
            round: 0,
            candidates: VecDeque::new(),
            work: 0,
        }
    }

    fn choose(&mut self) {
        let (before, limit) = (self.closures.work(), FIRST_CLOSURE_WORK * CLOSURE_GROWTH.pow(self.round));
        while self.closures.next(limit).is_some() {}
        self.work += 1 + self.closures.work() - before + self.closures.count() as Work;
        let mut candidates: Vec<Candidate> = Vec::new();
        for closure in 0..self.closures.count() {
            let (left, right) = self.closures.sides(closure);
            for (pivot, block, image, padding) in readings(left, right) {
                let place = candidates.iter().position(|(known, _)| known == pivot).unwrap_or(candidates.len());
                if place == candidates.len() && place < FIRST_PIVOTS << self.round {
                    candidates.push((pivot.to_vec(), BTreeMap::new()));
                }
                if let Some(passages) = candidates.get_mut(place).map(|(_, table)| table.entry(block).or_default())
                    && passages.len() < FIRST_REDUCTS << self.round
                {
                    passages.push((
                        image.to_vec(),
                        self.closures.steps(closure).into_iter().map(|(rule, at)| (rule, at + padding)).collect(),
                    ));
                }
            }
        }
        self.candidates = candidates.into();
    }
}

/// The ways to read a closure as `block pivot -> pivot image`, perhaps with one more letter in front of both sides.
fn readings<'a>(left: &'a [u8], right: &'a [u8]) -> impl Iterator<Item = (&'a [u8], Vec<u8>, &'a [u8], usize)> {
    let lengths = (1..left.len().min(MAX_PIVOT + 1)).rev().filter(move |&length| left.len() - length <= MAX_BLOCK);
    lengths.flat_map(move |length| {
        let (block, pivot) = left.split_at(left.len() - length);
        let reading = move |padding: usize| {
            Some((pivot, [&pivot[..padding], block].concat(), right.strip_prefix(&pivot[padding..])?, padding))
        };
        reading(0).or_else(|| reading(1).filter(|_| length > 2)).filter(|(_, _, image, _)| !image.is_empty())
    })
}

/// All that are not empty, shortest first.
fn short_strings(letters: usize) -> impl Iterator<Item = Vec<u8>> {
    (1usize..).map(move |mut number| {
        let mut string = Vec::new();
        while number > 0 {
            string.push(((number - 1) % letters) as u8);
            number = (number - 1) / letters;
        }
        string
    })
}

impl Search for Pivots {
    type Find = TransportClaim;

    /// Tries one pivot, or chooses those for the next round.
    fn next(&mut self, _: Work) -> Option<TransportClaim> {
        let Some((pivot, mut table)) = self.candidates.pop_front() else {
            self.choose();
            self.round += 1;
            return None;
        };
        let (strings, scale) = (&self.closures.strings, 1 << (self.round - 1));
        let mut blocks: Vec<Vec<u8>> = table.keys().cloned().collect();
        blocks.sort_by_key(Vec::len);
        blocks.truncate(FIRST_BLOCKS * scale / 2);
        table.retain(|block, _| blocks.contains(block));
        let padded = blocks
            .iter()
            .take(scale)
            .flat_map(|block| (0..strings.letters.len()).map(|letter| [&[letter as u8], &block[..]].concat()));
        let prefixes = (1..=pivot.len()).map(|length| pivot[..length].to_vec());
        let images = blocks.iter().take(scale).map(|block| &table[block][0].0);
        let ends = images
            .flat_map(|image| (2..=image.len().min(MAX_BLOCK)).map(|length| image[image.len() - length..].to_vec()));
        let others: Vec<Vec<u8>> = short_strings(strings.letters.len())
            .take(FIRST_BLOCKS * scale)
            .chain(prefixes)
            .chain(padded)
            .chain(ends)
            .collect();
        for block in blocks.into_iter().chain(others).collect::<std::collections::BTreeSet<_>>() {
            let found = transport::passages(strings, &block, &pivot, FIRST_REDUCTS * scale, &mut self.work);
            table.entry(block).or_default().extend(found);
        }
        transport::system(strings, &pivot, table, &mut self.work)
    }

    fn is_exhausted(&self) -> bool {
        self.round == MAX_ROUNDS && self.candidates.is_empty()
    }

    fn work(&self) -> Work {
        self.work
    }
}
