//! Reads back the lines that `argument` writes.

use super::json::Stored;
use super::stored_counting::{StoredLemma, StoredStep};
use super::stored_transport::StoredBlock;

pub const FIELDS: &str =
    "lemma|from|to|starting with|use|in|put|count|gives|again|direction|pivot|block|letters|image|apply|start|exponent";

#[derive(Default)]
pub struct ArgumentReader {
    /// The lines that place a term are then about the last lemma's right side.
    is_past_lemmas: bool,
}

fn numbers(text: &str) -> Option<Vec<usize>> {
    text.split('(').next()?.split_whitespace().map(|word| word.parse().ok()).collect()
}

/// `x = …` or `|a b| = …`
fn assignment(text: &str) -> Option<(String, String)> {
    let (name, value) = text.strip_prefix('|').map_or_else(|| text.split_once(' '), |quoted| quoted.split_once('|'))?;
    Some((name.into(), value.trim_start().strip_prefix('=')?.trim().into()))
}

impl ArgumentReader {
    /// `None` if the line is malformed or out of place.
    pub fn field(&mut self, stored: &mut Stored, name: &str, value: &str) -> Option<()> {
        match name {
            "starting with" | "gives" => {}
            "again" => self.is_past_lemmas = true,
            "lemma" => stored
                .counting
                .get_or_insert_default()
                .lemmas
                .push(StoredLemma { induction: value.contains("induction"), ..StoredLemma::default() }),
            "from" | "to" | "use" => lemma_field(stored.counting.as_mut()?.lemmas.last_mut()?, name, value)?,
            "in" | "put" | "count" => {
                let counting = stored.counting.as_mut()?;
                let step = if self.is_past_lemmas {
                    &mut counting.instance
                } else {
                    counting.lemmas.last_mut()?.steps.last_mut()?
                };
                match name {
                    "in" => step.context = Some(value.into()),
                    "put" => step.values.extend([assignment(value)?]),
                    _ => step.counts.extend([assignment(value)?]),
                }
            }
            "letters" | "image" | "apply" => block_field(stored.transport.as_mut()?.blocks.last_mut()?, name, value)?,
            _ => {
                let transport = stored.transport.get_or_insert_default();
                match name {
                    "direction" => transport.mirrored = value.starts_with("mirrored"),
                    "pivot" => transport.pivot = numbers(value)?,
                    "start" => transport.start = numbers(value)?,
                    "exponent" => transport.exponent = value.parse().ok()?,
                    _ => transport.blocks.push(StoredBlock::default()),
                }
            }
        }
        Some(())
    }
}

fn lemma_field(lemma: &mut StoredLemma, name: &str, value: &str) -> Option<()> {
    match (name, value.split_once(' ')) {
        ("from", _) => lemma.left = value.into(),
        ("to", _) => lemma.right = value.into(),
        (_, Some(("rule", number))) => {
            lemma.steps.push(StoredStep { rule: Some(number.parse().ok()?), ..StoredStep::default() })
        }
        (_, Some(("lemma", number))) => {
            lemma.steps.push(StoredStep { lemma: Some(number.parse().ok()?), ..StoredStep::default() })
        }
        _ => return None,
    }
    Some(())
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
