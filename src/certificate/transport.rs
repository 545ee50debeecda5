//! A transport system, as JSON and text store it.

use super::bound::Bound;
use super::envelope::Envelope;
use super::form::{self, Entry, Form, Line, formula, words};
use crate::error::{Parsed, Result};
use crate::index::{Numbered, from_one, numbered};
use crate::proof::transport::{Block, TransportClaim};
use crate::rewriting::System;
use crate::syntax::patterns::{self, word_text};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub struct TransportForm {
    transport: Option<StoredTransport>,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredTransport {
    mirrored: bool,
    blocks: Vec<StoredBlock>,
    pivot: Vec<usize>,
    start: Vec<usize>,
    exponent: usize,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredBlock {
    word: String,
    image: Vec<usize>,
    /// Each is a rule, and the letter at which its redex starts.
    steps: Vec<[usize; 2]>,
}

impl Form for TransportForm {
    type Claim = TransportClaim;
    const NAME: &str = "transport";
    /// It also writes `starting with`, `gives` and `again`, which are for people, as in a proof by counting.
    const FIELDS: &[&str] = &["direction", "pivot", "block", "letters", "image", "apply", "start", "exponent"];

    fn new(system: &System, claim: &TransportClaim) -> Self {
        Self { transport: Some(StoredTransport::new(system, claim)) }
    }

    fn resolve(&self, system: &System, _: &Envelope) -> Option<Result<TransportClaim, String>> {
        Some(self.transport.as_ref()?.resolve(system).map_err(|cause| format!("transport: {cause}")))
    }

    fn check_term(system: &System, claim: &TransportClaim, term: &str) -> Result<()> {
        form::check_instance_of_start(system, claim, term)
    }

    fn write(system: &System, claim: &TransportClaim, _: Option<&Bound>) -> Vec<String> {
        form::argument_text(system, claim, argument(system, claim))
    }

    fn read(&mut self, entry: Entry, _: &mut Envelope) -> Parsed<()> {
        self.field(entry.name, entry.value).map_or_else(|| entry.malformed(), Ok)
    }
}

impl TransportForm {
    /// `None` if the line is malformed or out of place.
    fn field(&mut self, name: &str, value: &str) -> Option<()> {
        if ["letters", "image", "apply"].contains(&name) {
            return block_field(self.transport.as_mut()?.blocks.last_mut()?, name, value);
        }
        let transport = self.transport.get_or_insert_default();
        match name {
            "direction" => {
                let direction = value.split('(').next()?.trim();
                transport.mirrored =
                    ["mirrored", "as written"].contains(&direction).then_some(direction == "mirrored")?;
            }
            "pivot" => transport.pivot = numbers(value)?,
            "start" => transport.start = numbers(value)?,
            "exponent" => transport.exponent = value.parse().ok()?,
            _ => transport.blocks.push(StoredBlock::default()),
        }

        Some(())
    }
}

fn numbers(text: &str) -> Option<Vec<usize>> {
    text.split('(').next()?.split_whitespace().map(|word| word.parse().ok()).collect()
}

fn block_field(block: &mut StoredBlock, name: &str, value: &str) -> Option<()> {
    match name {
        "letters" => block.word = value.into(),
        "image" => block.image = numbers(value)?,
        _ => {
            let (rule, at) = value.strip_prefix("rule ")?.split_once(" at letter ")?;
            block.steps.push([rule.parse().ok()?, at.parse().ok()?]);
        }
    }
    Some(())
}

impl StoredTransport {
    fn new(system: &System, claim: &TransportClaim) -> Self {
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

    fn resolve(&self, system: &System) -> Result<TransportClaim, String> {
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

/// The claim must have been checked.
pub fn argument(system: &System, claim: &TransportClaim) -> Vec<Line> {
    let direction = if claim.is_mirrored {
        "mirrored (the rules and all strings below are read from right to left)"
    } else {
        "as written"
    };
    let mut lines =
        vec![words(0, "direction", direction), words(0, "pivot", format!("{} (blocks)", numbered(&claim.pivot, " ")))];
    for (block, number) in claim.blocks.iter().zip(1..) {
        let mut string = [block.word.clone(), claim.spelled(&claim.pivot)].concat();
        lines.extend([
            words(0, "", ""),
            words(0, "block", number.to_string()),
            formula(1, "letters", word_text(system, &block.word)),
        ]);
        lines.push(words(
            1,
            "image",
            format!("{} (the block and the pivot rewrite to the pivot and these)", numbered(&block.image, " ")),
        ));
        lines.push(formula(1, "starting with", word_text(system, &string)));
        for &(rule, at) in &block.steps {
            claim.step(system, &mut string, (rule, at));
            lines.extend([
                words(1, "apply", format!("rule {rule} at letter {}", at + 1)),
                formula(2, "gives", word_text(system, &string)),
            ]);
        }
    }
    let (exponent, pivots) = (claim.exponent, claim.pivots_after_start());
    lines.extend([
        words(0, "", ""),
        words(0, "start", format!("{} (blocks)", numbered(&claim.start, " "))),
        words(0, "exponent", exponent.to_string()),
    ]);
    lines.push(words(0, "again", format!("once {exponent} pivots have passed the start, their wake holds the start and {pivots} pivots after it, which can pass on to it")));
    lines
}
