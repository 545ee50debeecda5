//! The terms of a survey, in batches: all with so many leaves, or the lines of a file.

use crate::error::{Error, Result};
use crate::files::Lines;
use crate::rewriting::{Combinators, Dag, Ground, Node, Symbol, System};
use std::ops::Range;

const MAX_TERMS: u64 = 10_000_000_000_000;
const LINES_PER_BATCH: usize = 32;

pub enum Batch {
    Numbers(Range<u64>),
    /// Each with its number in the file.
    Lines(Vec<(u64, String)>),
}

/// The terms with a number of leaves, numbered: larger functions first, then by function, then by argument.
pub struct AllTerms {
    constants: Vec<Symbol>,
    apply: Symbol,
    /// By leaves.
    counts: Vec<u64>,
}

impl AllTerms {
    pub fn new(system: &System, leaves: usize) -> Result<Self> {
        let apply = Combinators::of(system).map_err(|cause| Error::input(format!("--leaves: {cause}")))?.apply;
        let constants: Vec<Symbol> = system.signature.symbols().filter(|&symbol| symbol != apply).collect();
        let mut counts = vec![0, constants.len() as u64];
        for size in 2..=leaves {
            counts.push(
                (1..size).map(|left| counts[left].saturating_mul(counts[size - left])).fold(0, u64::saturating_add),
            );
            if counts[size] > MAX_TERMS {
                return Err(Error::input(format!(
                    "with {size} leaves there are more terms than the limit of {MAX_TERMS}"
                )));
            }
        }
        Ok(Self { constants, apply, counts })
    }

    pub fn count(&self) -> u64 {
        self.counts[self.counts.len() - 1]
    }

    pub fn term(&self, number: u64) -> Ground {
        let mut dag = Dag::with_capacity(64);
        Ground { root: self.build(self.counts.len() - 1, number, &mut dag), dag }
    }

    fn build(&self, leaves: usize, mut number: u64, dag: &mut Dag) -> Node {
        for left in (1..leaves).rev() {
            let arguments = self.counts[leaves - left];
            let Some(later) = number.checked_sub(self.counts[left] * arguments) else {
                let parts =
                    [self.build(left, number / arguments, dag), self.build(leaves - left, number % arguments, dag)];
                return dag.add(self.apply, &parts);
            };
            number = later;
        }
        dag.add(self.constants[number as usize], &[])
    }
}

/// Enough batches to keep all threads busy, but none so small that handing it over costs much.
pub fn by_number(numbers: Range<u64>, total: u64) -> impl Iterator<Item = Batch> + Send {
    let size = (total / 1024).clamp(4, 512);
    numbers.clone().step_by(size as usize).map(move |first| Batch::Numbers(first..numbers.end.min(first + size)))
}

pub fn is_term(line: &str) -> bool {
    !line.trim().is_empty() && !line.trim_start().starts_with('#')
}

/// A batch ends where the input pauses, so a program that waits for each answer gets it.
pub fn by_line(mut lines: Lines, mut number: u64) -> impl Iterator<Item = Result<Batch>> + Send {
    std::iter::from_fn(move || {
        let mut batch = Vec::new();
        while batch.is_empty() || batch.len() < LINES_PER_BATCH && !lines.may_block() {
            number += 1;
            match lines.next() {
                Some(Ok(line)) => batch.extend(is_term(&line).then_some((number, line))),
                Some(Err(error)) => return Some(Err(error)),
                None => break,
            }
        }
        (!batch.is_empty()).then_some(Ok(Batch::Lines(batch)))
    })
}
