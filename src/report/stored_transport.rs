//! A transport system, as JSON and text store it.

use crate::index::{Numbered, from_one};
use crate::proof::transport::{Block, TransportClaim};
use crate::rewriting::System;
use crate::syntax::patterns;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub struct StoredTransport {
    pub mirrored: bool,
    pub blocks: Vec<StoredBlock>,
    pub pivot: Vec<usize>,
    pub start: Vec<usize>,
    pub exponent: usize,
}

#[derive(Default, Serialize, Deserialize)]
pub struct StoredBlock {
    pub word: String,
    pub image: Vec<usize>,
    /// Each is a rule, and the letter at which its redex starts.
    pub steps: Vec<[usize; 2]>,
}

impl StoredTransport {
    pub fn new(system: &System, claim: &TransportClaim) -> Self {
        let block = |block: &Block| StoredBlock {
            word: patterns::word_text(system, &block.word),
            image: from_one(&block.image),
            steps: block.steps.iter().map(|(rule, at)| [rule.number(), at.number()]).collect(),
        };
        Self {
            mirrored: claim.is_mirrored,
            blocks: claim.blocks.iter().map(block).collect(),
            pivot: from_one(&claim.pivot),
            start: from_one(&claim.start),
            exponent: claim.exponent,
        }
    }

    pub fn resolve(&self, system: &System) -> Result<TransportClaim, String> {
        let index = |number: usize| number.checked_sub(1).ok_or("blocks and letters are numbered from 1".to_string());
        let indices = |numbers: &[usize]| numbers.iter().copied().map(index).collect::<Result<Vec<_>, _>>();
        let block = |StoredBlock { word, image, steps }: &StoredBlock| {
            let steps = steps.iter().map(|&[rule, at]| Ok((system.rule_indices(&[rule])?[0], index(at)?)));
            Ok(Block {
                word: patterns::read_word(system, word)?,
                image: indices(image)?,
                steps: steps.collect::<Result<_, String>>()?,
            })
        };
        let blocks = self.blocks.iter().map(block).collect::<Result<_, String>>()?;
        Ok(TransportClaim {
            is_mirrored: self.mirrored,
            blocks,
            pivot: indices(&self.pivot)?,
            start: indices(&self.start)?,
            exponent: self.exponent,
        })
    }
}
