//! Finds a transport system for one pivot: which strings it can pass, a set of them that is closed under
//! that, and a start that breeds enough pivots.

use super::alphabet::{Step, Strings};
use super::tuning::{CHOICES, IMAGES_PER_BLOCK, MAX_BRED_BLOCKS, MAX_EXPONENT, MAX_IMAGE, MAX_UNFOLDED_STEPS};
use crate::proof::transport::{Block, TransportClaim};
use crate::search::agenda::Work;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::hash::BuildHasher;

/// A string that a block leaves behind the pivot, with the steps.
pub type Passage = (Vec<u8>, Vec<Step>);

/// The strings u with `block pivot ->* pivot u`, among the first so many reducts.
pub fn passages(strings: &Strings, block: &[u8], pivot: &[u8], reducts: usize, work: &mut Work) -> Vec<Passage> {
    /// The place of the word before, and the step from there.
    type Parent = Option<(usize, Step)>;
    let mut reached: Vec<(Vec<u8>, Parent)> = vec![([block, pivot].concat(), None)];
    let (mut waiting, mut seen, mut found) = (BinaryHeap::from([Reverse((0, 0))]), FxHashSet::default(), Vec::new());
    let mut result = Vec::new();
    for _ in 0..reducts {
        let Some(Reverse((_, place))) = waiting.pop().filter(|_| found.len() < IMAGES_PER_BLOCK) else { break };
        let string = reached[place].0.clone();
        *work += 2;
        if let Some(image) = string.strip_prefix(pivot).filter(|image| !image.is_empty() && image.len() <= MAX_IMAGE) {
            let mut steps: Vec<Step> = std::iter::successors(reached[place].1, |&(parent, _)| reached[parent].1)
                .map(|(_, step)| step)
                .collect();
            steps.reverse();
            found.push((image.to_vec(), steps));
        }
        for (at, &letter) in string.iter().enumerate() {
            for &rule in strings.by_initial[usize::from(letter)]
                .iter()
                .filter(|&&rule| string[at..].starts_with(&strings.rules[rule][0]))
            {
                result.clear();
                strings.rewrite(&string, (rule, at), &mut result);
                *work += 1;
                if result.len() <= MAX_IMAGE + pivot.len() && seen.insert(FxBuildHasher.hash_one(&result)) {
                    // Strings that begin like the pivot go first, and among those the short ones.
                    let lacking =
                        pivot.len() - result.iter().zip(pivot).take_while(|(one, other)| one == other).count();
                    waiting.push(Reverse((result.len() + 2 * lacking, reached.len())));
                    reached.push((result.clone(), Some((place, (rule, at)))));
                }
            }
        }
    }
    found
}

/// The string as a row of blocks. `cost` says which to prefer.
fn spelling(string: &[u8], blocks: &[&[u8]], cost: impl Fn(usize) -> i64) -> Option<Vec<usize>> {
    let mut best: Vec<Option<(i64, usize)>> = vec![None; string.len()];
    best.push(Some((0, 0)));
    for at in (0..string.len()).rev() {
        let fitting = (0..blocks.len())
            .filter(|&block| blocks[block][0] == string[at] && string[at..].starts_with(blocks[block]));
        best[at] = fitting.filter_map(|block| Some((best[at + blocks[block].len()]?.0 + cost(block), block))).min();
    }
    let (mut spelled, mut at) = (Vec::new(), 0);
    while at < string.len() {
        spelled.push(best[at]?.1);
        at += blocks[best[at]?.1].len();
    }
    Some(spelled)
}

/// A system, with its steps in the numbers of `strings`.
pub fn system(
    strings: &Strings,
    pivot: &[u8],
    mut table: BTreeMap<Vec<u8>, Vec<Passage>>,
    work: &mut Work,
) -> Option<TransportClaim> {
    loop {
        table.retain(|_, passages| !passages.is_empty());
        let words: Vec<Vec<u8>> = table.keys().cloned().collect();
        let blocks: Vec<&[u8]> = words.iter().map(Vec::as_slice).collect();
        for passages in table.values_mut() {
            *work += (passages.len() * (4 + blocks.len() / 2)) as Work;
            passages.retain(|(image, _)| spelling(image, &blocks, |_| 0).is_some());
        }
        if table.values().all(|passages| !passages.is_empty()) {
            break;
        }
    }
    let blocks: Vec<&[u8]> = table.keys().map(Vec::as_slice).collect();
    let passages: Vec<&Vec<Passage>> = table.values().collect();
    if !passages.iter().copied().flatten().any(|(_, steps)| !steps.is_empty()) {
        return None;
    }
    let mut random = fastrand::Rng::with_seed(0);
    (0..CHOICES).find_map(|choice| {
        // First the finest spellings and the longest images, and then others at random.
        let costs: Vec<i64> = blocks.iter().map(|_| if choice == 0 { -1 } else { random.i64(-8..4) }).collect();
        let spell = |string: &[u8]| spelling(string, &blocks, |block| costs[block]);
        let mut chosen = Vec::new();
        for (word, passages) in blocks.iter().zip(&passages) {
            let pivots = |image: &[u8]| memchr::memmem::find_iter(image, pivot).count() * (choice % 3);
            let (image, steps) = passages
                .iter()
                .max_by_key(|(image, _)| image.len() + 4 * pivots(image) + random.usize(..=choice / 2))?;
            *work += (passages.len() + blocks.len()) as Work;
            chosen.push(Block {
                word: strings.word(word),
                image: spell(image)?,
                steps: steps.iter().map(|&(rule, at)| (strings.ids[rule], at)).collect(),
            });
        }
        let claim = TransportClaim {
            is_mirrored: strings.is_mirrored,
            blocks: chosen,
            pivot: spell(pivot)?,
            start: Vec::new(),
            exponent: MAX_EXPONENT,
        };
        (0..blocks.len())
            .filter(|&start| !claim.blocks[start].steps.is_empty())
            .find_map(|start| with_start(&claim, start, work))
    })
}

/// With only the blocks that it needs, and the least exponent.
fn with_start(all: &TransportClaim, start: usize, work: &mut Work) -> Option<TransportClaim> {
    let (mut needed, mut next) = (Vec::new(), 0);
    let place = |needed: &mut Vec<usize>, block: usize| {
        needed.iter().position(|&known| known == block).unwrap_or_else(|| {
            needed.push(block);
            needed.len() - 1
        })
    };
    let mut claim =
        TransportClaim { start: vec![place(&mut needed, start)], blocks: Vec::new(), pivot: Vec::new(), ..*all };
    claim.pivot = all.pivot.iter().map(|&block| place(&mut needed, block)).collect();
    while let Some(block) = needed.get(next).map(|&block| &all.blocks[block]) {
        claim.blocks.push(Block {
            image: block.image.iter().map(|&block| place(&mut needed, block)).collect(),
            ..block.clone()
        });
        next += 1;
    }
    *work += (20 * claim.blocks.len() * (claim.pivot.len() + 1)) as Work;
    if claim.pivots_after_start() < MAX_EXPONENT {
        return None;
    }
    let mut lengths = vec![1usize; claim.blocks.len()];
    for exponent in 1..=MAX_EXPONENT {
        lengths = claim.blocks.iter().map(|block| block.image.iter().map(|&part| lengths[part]).sum()).collect();
        claim.exponent = exponent;
        if lengths.iter().any(|&length| length > MAX_BRED_BLOCKS) {
            break;
        }
        if claim.pivots_after_start() >= exponent {
            return Some(claim);
        }
    }
    None
}

/// The loop's first string and all its steps, unless they are many.
pub fn unfolded(strings: &Strings, claim: &TransportClaim) -> Option<(Vec<u8>, Vec<Step>)> {
    let length = |blocks: &[usize]| blocks.iter().map(|&block| claim.blocks[block].word.len()).sum::<usize>();
    let mut steps = Vec::new();
    // A pivot passes the blocks that stand before it, from `offset` on.
    let mut pass = |blocks: &[usize], offset: usize| {
        let mut at = offset + length(blocks);
        for block in blocks.iter().rev().map(|&block| &claim.blocks[block]) {
            at -= block.word.len();
            steps.extend(
                block.steps.iter().filter_map(|(id, within)| Some((strings.ids.binary_search(id).ok()?, at + within))),
            );
        }
        (steps.len().max(blocks.len()) <= MAX_UNFOLDED_STEPS)
            .then(|| blocks.iter().flat_map(|&block| claim.blocks[block].image.clone()).collect::<Vec<usize>>())
    };
    let (pivot, rounds) = (length(&claim.pivot), claim.exponent);
    let bred = (0..rounds).try_fold(claim.start.clone(), |blocks, round| pass(&blocks, round * pivot))?;
    let find = |blocks: &[usize], wanted: &[usize]| blocks.windows(wanted.len()).position(|window| window == wanted);
    let (before, mut rest) = bred.split_at(find(&bred, &claim.start)? + claim.start.len());
    let mut between = Vec::new();
    for round in 0..rounds {
        let (gap, from_pivot) = rest.split_at(find(rest, &claim.pivot)?);
        between = pass(&[&between[..], gap].concat(), (rounds + round) * pivot + length(before))?;
        rest = &from_pivot[claim.pivot.len()..];
    }
    let start = [claim.spelled(&claim.start), claim.spelled(&claim.pivot).repeat(rounds)].concat();
    let byte = |letter| strings.letters.iter().position(|&known| known == letter).map(|place| place as u8);
    Some((start.into_iter().map(byte).collect::<Option<_>>()?, steps))
}
