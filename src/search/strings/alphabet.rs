//! The string rules of a system as bytes, read from the left or from the right.

use super::tuning::{MAX_LOOP_LETTERS, MAX_RULES};
use crate::proof::looping::{Loop, LoopStep};
use crate::rewriting::word::{self, Word};
use crate::rewriting::{MAX_PROOF_DEPTH, RuleId, Symbol, System};

/// A rule's place among the string rules, and the number of letters before its redex.
pub type Step = (usize, usize);

pub struct Strings {
    pub is_mirrored: bool,
    pub letters: Vec<Symbol>,
    pub rules: Vec<[Vec<u8>; 2]>,
    pub ids: Vec<RuleId>,
    /// The places of the rules, by their first letter.
    pub by_initial: Vec<Vec<usize>>,
    /// Those of the weak rules with an empty left side. A strict one would loop at once.
    pub insertions: Vec<usize>,
    pub is_strict: Vec<bool>,
}

impl Strings {
    /// Rules that need more than 256 letters are left out.
    pub fn new(system: &System, rules: &[RuleId], is_mirrored: bool) -> Self {
        let mut strings = Self {
            is_mirrored,
            letters: Vec::new(),
            rules: Vec::new(),
            ids: Vec::new(),
            by_initial: vec![Vec::new(); 256],
            insertions: Vec::new(),
            is_strict: Vec::new(),
        };
        for &id in rules.iter().take(MAX_RULES) {
            let Some(sides) =
                word::sides(&system.rules[id]).filter(|[left, _]| !left.is_empty() || !system.is_strict(id))
            else {
                continue;
            };
            if let [Some(left), Some(right)] = sides.map(|side| strings.bytes(side)) {
                let list =
                    left.first().map_or(&mut strings.insertions, |&first| &mut strings.by_initial[usize::from(first)]);
                list.push(strings.rules.len());
                strings.is_strict.push(system.is_strict(id));
                strings.rules.push([left, right]);
                strings.ids.push(id);
            }
        }
        strings
    }

    fn bytes(&mut self, mut word: Word) -> Option<Vec<u8>> {
        if self.is_mirrored {
            word.reverse();
        }
        let mut byte = |letter| {
            let place = self.letters.iter().position(|&known| known == letter).unwrap_or(self.letters.len());
            u8::try_from(place).ok().inspect(|_| self.letters.extend((place == self.letters.len()).then_some(letter)))
        };
        word.into_iter().map(&mut byte).collect()
    }

    /// In the direction of the bytes.
    pub fn word(&self, bytes: &[u8]) -> Word {
        bytes.iter().map(|&byte| self.letters[usize::from(byte)]).collect()
    }

    /// The redex may hang over the end of the string.
    pub fn rewrite(&self, string: &[u8], (rule, at): Step, result: &mut Vec<u8>) {
        let [left, right] = &self.rules[rule];
        result.extend_from_slice(&string[..at]);
        result.extend_from_slice(right);
        result.extend_from_slice(string.get(at + left.len()..).unwrap_or_default());
    }

    /// As terms, under the rules as they are. `None` if it is too large to write, or is no loop.
    pub fn flat_loop(&self, system: &System, start: &[u8], steps: &[Step]) -> Option<Loop> {
        let term = |bytes: &[u8]| {
            let mut word = self.word(bytes);
            if self.is_mirrored {
                word.reverse();
            }
            word::term(&word)
        };
        let position =
            |whole: usize, at: usize, length: usize| vec![0; if self.is_mirrored { whole - at - length } else { at }];
        let (mut strings, mut letters) = (vec![start.to_vec()], 0);
        for &step in steps {
            let mut result = Vec::new();
            self.rewrite(strings.last()?, step, &mut result);
            letters += result.len();
            if letters > MAX_LOOP_LETTERS || result.len().max(start.len()) >= MAX_PROOF_DEPTH {
                return None;
            }
            strings.push(result);
        }
        let last = strings.last()?;
        let instance_at = position(last.len(), memchr::memmem::find(last, start)?, start.len());
        let step = |(&(rule, at), pair): (&Step, &[Vec<u8>])| LoopStep {
            rule: self.ids[rule],
            position: position(pair[0].len(), at, self.rules[rule][0].len()),
            result: term(&pair[1]),
        };
        let steps = steps.iter().zip(strings.windows(2)).map(step).collect();
        Some(Loop {
            variables: system.signature.unused_names("x").take(1).collect(),
            start: term(start),
            steps,
            instance_at,
            lead_in: None,
        })
    }
}
