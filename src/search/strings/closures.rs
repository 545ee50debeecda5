//! Forward closures: derivations that grow from a rule, by steps that may lengthen the first string at
//! its end. A system loops just if some closure has its left side within its right (Geser and Zantema).
//! With weak rules, only a closure that has a strict step counts, and a weak loop grows on until it has one.

use super::alphabet::{Step, Strings};
use super::tuning::{LETTERS_PER_WORK, MAX_CLOSURE_LETTERS, MAX_SEEN, WORTH_DROPPING};
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::Arc;

const NONE: u32 = u32::MAX;

/// Closures go by `left·|l| + |r| − steps·log₂(steps taken)`.
#[derive(Clone, Copy)]
pub struct Order {
    pub left: usize,
    pub steps: f64,
}

/// Only a closure that has had its turn holds its strings.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    rule: u16,
    at: u16,
}

struct Closure {
    link: Link,
    first_byte: usize,
    lengths: [u16; 2],
    steps: u32,
    has_strict_step: bool,
}

pub struct Closures {
    pub strings: Arc<Strings>,
    order: Order,
    closures: Vec<Closure>,
    bytes: Vec<u8>,
    /// By cost.
    waiting: Vec<VecDeque<Link>>,
    cheapest: usize,
    seen: FxHashSet<u64>,
    work: Work,
}

impl Closures {
    pub fn new(strings: &Arc<Strings>, order: Order) -> Self {
        let seeds = (0..strings.rules.len()).map(|rule| Link { parent: NONE, rule: rule as u16, at: 0 }).collect();
        Self {
            strings: strings.clone(),
            order,
            closures: Vec::new(),
            bytes: Vec::new(),
            waiting: vec![seeds],
            cheapest: 0,
            seen: FxHashSet::default(),
            work: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.closures.len()
    }

    pub fn sides(&self, closure: usize) -> (&[u8], &[u8]) {
        let Closure { first_byte, lengths: [left, right], .. } = self.closures[closure];
        self.bytes[first_byte..][..usize::from(left + right)].split_at(left.into())
    }

    /// Writes both sides to `text`, and returns the length of the left.
    fn spell(&self, Link { parent, rule, at }: Link, text: &mut Vec<u8>) -> usize {
        let (left, right) = if parent == NONE { Default::default() } else { self.sides(parent as usize) };
        let redex = &self.strings.rules[usize::from(rule)][0];
        text.clear();
        text.extend_from_slice(left);
        text.extend_from_slice(redex.get(right.len() - usize::from(at)..).unwrap_or_default());
        let length = text.len();
        self.strings.rewrite(right, (rule.into(), at.into()), text);
        length
    }

    fn has_strict_step(&self, link: Link) -> bool {
        self.strings.is_strict[usize::from(link.rule)]
            || self.closures.get(link.parent as usize).is_some_and(|parent| parent.has_strict_step)
    }

    pub fn steps(&self, closure: usize) -> Vec<Step> {
        self.steps_to(self.closures[closure].link)
    }

    fn steps_to(&self, last: Link) -> Vec<Step> {
        let links = std::iter::successors(Some(last), |link| Some(self.closures.get(link.parent as usize)?.link));
        let mut steps: Vec<Step> = links.map(|link| (link.rule.into(), link.at.into())).collect();
        steps.reverse();
        steps
    }

    fn expand(&mut self, closure: usize, text: &mut Vec<u8>) {
        let strings = self.strings.clone();
        let discount = (self.order.steps * (32.0 - f64::from(self.closures[closure].steps + 1).log2())) as usize;
        self.work += self.sides(closure).1.len() as Work / 12;
        let mut children = SmallVec::<[(u64, Link, usize); 32]>::new();
        for at in 0..=self.sides(closure).1.len() {
            let initial = self.sides(closure).1.get(at);
            for &rule in initial
                .map_or(&[][..], |&letter| &strings.by_initial[usize::from(letter)])
                .iter()
                .chain(&strings.insertions)
            {
                if !self.sides(closure).1[at..]
                    .iter()
                    .zip(&strings.rules[rule][0])
                    .all(|(letter, wanted)| letter == wanted)
                {
                    continue;
                }
                let link = Link { parent: closure as u32, rule: rule as u16, at: at as u16 };
                let left = self.spell(link, text);
                self.work += 1 + (text.len() / LETTERS_PER_WORK) as Work;
                if text.len() <= MAX_CLOSURE_LETTERS {
                    let cost = self.order.left * left + text.len() - left + discount;
                    children.push((
                        FxBuildHasher.hash_one((2 * left + usize::from(self.has_strict_step(link)), &text)),
                        link,
                        cost,
                    ));
                }
            }
        }
        // Nearly every look-up misses the cache. Side by side, the misses overlap.
        children.retain(|&mut (hash, ..)| self.seen.insert(hash));
        for (_, link, cost) in children {
            self.waiting.resize_with(self.waiting.len().max(cost + 1), VecDeque::new);
            self.waiting[cost].push_back(link);
            self.cheapest = self.cheapest.min(cost);
        }
    }
}

impl Search for Closures {
    type Find = (Vec<u8>, Vec<Step>);

    /// A string that loops, with its steps.
    fn next(&mut self, work_limit: Work) -> Option<(Vec<u8>, Vec<Step>)> {
        let mut text = Vec::new();
        while self.work < work_limit && !self.is_exhausted() {
            let Some(link) = self.waiting[self.cheapest].pop_front() else {
                self.cheapest += 1;
                continue;
            };
            let left = self.spell(link, &mut text);
            self.work += 2;
            let has_strict_step = self.has_strict_step(link);
            if has_strict_step && memchr::memmem::find(&text[left..], &text[..left]).is_some() {
                return Some((text[..left].to_vec(), self.steps_to(link)));
            }
            let steps = self.closures.get(link.parent as usize).map_or(0, |parent| parent.steps) + 1;
            self.closures.push(Closure {
                link,
                first_byte: self.bytes.len(),
                lengths: [left, text.len() - left].map(|length| length as u16),
                steps,
                has_strict_step,
            });
            self.bytes.extend_from_slice(&text);
            self.expand(self.closures.len() - 1, &mut text);
        }
        None
    }

    fn is_exhausted(&self) -> bool {
        self.cheapest >= self.waiting.len() || self.seen.len() > MAX_SEEN
    }

    fn shrink(&mut self) {
        if self.count() > WORTH_DROPPING {
            *self = Self { waiting: Vec::new(), work: self.work, ..Self::new(&self.strings, self.order) };
        }
    }

    fn work(&self) -> Work {
        self.work
    }
}
