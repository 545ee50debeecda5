//! The terms of a survey, in batches: all with so many leaves, or the lines of a file.

use crate::error::{Error, Parsed, Result, fail};
use crate::files::Lines;
use crate::rewriting::{Combinators, Dag, Ground, Node, Symbol, System};
use crate::syntax::{margins, typed_term};
use std::ops::Range;
use std::sync::Arc;

/// At a million terms a second, that is four months.
const MAX_TERMS: u64 = 10_000_000_000_000;
/// Handing a batch over then costs little, and a hard term holds up few others.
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

/// Each by its leaves and its number.
pub struct Halves {
    pub function: (usize, u64),
    pub argument: (usize, u64),
}

impl AllTerms {
    pub fn new(system: &System, leaves: usize) -> Result<Self> {
        let apply =
            Combinators::in_any_notation(system).map_err(|cause| Error::input(format!("--leaves: {cause}")))?.apply;
        let is_leaf = |&symbol: &Symbol| system.signature.arity(symbol) == 0 && Some(symbol) != system.spare_constant;
        let constants: Vec<Symbol> = system.signature.symbols().filter(is_leaf).collect();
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

    pub fn leaves(&self) -> usize {
        self.counts.len() - 1
    }

    /// For at most as many leaves as the survey has.
    pub fn count_with(&self, leaves: usize) -> u64 {
        self.counts[leaves]
    }

    pub fn constants(&self) -> &[Symbol] {
        &self.constants
    }

    /// `None` for a constant.
    #[inline]
    pub fn halves(&self, leaves: usize, mut number: u64) -> Option<Halves> {
        for left in (1..leaves).rev() {
            let arguments = self.counts[leaves - left];
            let Some(later) = number.checked_sub(self.counts[left] * arguments) else {
                return Some(Halves {
                    function: (left, number / arguments),
                    argument: (leaves - left, number % arguments),
                });
            };
            number = later;
        }
        None
    }

    pub fn term(&self, number: u64) -> Ground {
        let mut dag = Dag::with_capacity(64);
        Ground { root: self.build(self.counts.len() - 1, number, &mut dag), dag }
    }

    /// The inverse of `term`.
    pub fn number(&self, term: &Ground) -> Option<u64> {
        let has_size = term.size().div_ceil(2) == self.counts.len() as u64 - 1;
        has_size.then(|| self.number_of(&term.dag, term.root))?
    }

    fn number_of(&self, dag: &Dag, node: Node) -> Option<u64> {
        let &[function, argument] = dag.args(node) else {
            return self.constants.iter().position(|&constant| constant == dag.symbol(node)).map(|at| at as u64);
        };
        let [leaves, left] = [node, function].map(|node| dag.size(node).div_ceil(2) as usize);
        let earlier: u64 = (left + 1..leaves).map(|larger| self.counts[larger] * self.counts[leaves - larger]).sum();
        Some(earlier + self.number_of(dag, function)? * self.counts[leaves - left] + self.number_of(dag, argument)?)
    }

    fn build(&self, leaves: usize, number: u64, dag: &mut Dag) -> Node {
        let Some(Halves { function, argument }) = self.halves(leaves, number) else {
            return dag.add(self.constants[number as usize], &[]);
        };
        let parts = [function, argument].map(|(leaves, number)| self.build(leaves, number, dag));
        dag.add(self.apply, &parts)
    }
}

/// Enough batches to keep all threads busy, but none so small that handing it over costs much.
pub fn by_number(numbers: Range<u64>, total: u64) -> impl Iterator<Item = Batch> + Send {
    let size = (total / 1024).clamp(4, 4096);
    numbers.clone().step_by(size as usize).map(move |first| Batch::Numbers(first..numbers.end.min(first + size)))
}

/// Lines are read one by one, so what follows an open comment would be taken for terms.
pub fn refuse_open_comment(system: &Arc<System>, line: &str, number: u64) -> Parsed<()> {
    if margins::leaves_comment_open(line) && typed_term::read(system, line, &mut Vec::new()).is_err() {
        return fail(number as usize, "in a file of terms, a comment must end on its line");
    }
    Ok(())
}

/// A batch ends where the input pauses, so a program that waits for each answer gets it.
/// The first line has the number after `number`.
pub fn by_line(system: &Arc<System>, mut lines: Lines, mut number: u64) -> impl Iterator<Item = Result<Batch>> + Send {
    let mut fault = None;
    std::iter::from_fn(move || {
        let mut batch = Vec::new();
        while fault.is_none() && (batch.is_empty() || batch.len() < LINES_PER_BATCH && !lines.may_block()) {
            number += 1;
            let Some(line) = lines.next() else { break };
            let checked = |line: String| match refuse_open_comment(system, &line, number) {
                Ok(()) => Ok(line),
                Err(error) => Err(Error::in_file(lines.path(), error)),
            };
            match line.and_then(checked) {
                Ok(line) => batch.extend((!line.trim().is_empty()).then_some((number, line))),
                Err(error) => fault = Some(error),
            }
        }
        if batch.is_empty() { fault.take().map(Err) } else { Some(Ok(Batch::Lines(batch))) }
    })
}
