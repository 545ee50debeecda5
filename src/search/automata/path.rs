//! The normal forms of a growing and shrinking list of terms, each a row over the earlier ones.

use super::tuning::{FAST_FUEL, FUEL, WORK_PER_STEP};
use crate::encoding::Question;
use crate::encoding::rows::Row;
use crate::rewriting::Node;
use crate::rewriting::fast_innermost::{FastInnermost, Memory, Value};
use crate::rewriting::innermost::Innermost;
use smallvec::SmallVec;

struct Entry {
    row: usize,
    /// The size of the fast evaluator's memory before it.
    mark: usize,
    value: Option<Value>,
    /// Only worked out when the fast evaluator fails on this term or a later one.
    node: Option<Node>,
    normalises: bool,
}

pub struct Path {
    fast: Option<FastInnermost>,
    memory: Memory,
    evaluator: Innermost,
    entries: Vec<Entry>,
}

impl Path {
    pub fn new(question: &Question) -> Self {
        Self {
            fast: FastInnermost::new(&question.system, &question.rules),
            memory: Memory::default(),
            evaluator: Innermost::new(&question.system, &question.rules),
            entries: Vec::new(),
        }
    }

    #[inline]
    pub fn work(&self) -> u64 {
        WORK_PER_STEP * self.evaluator.steps + self.memory.steps
    }

    /// Returns whether the term normalises. No is no proof.
    #[inline]
    pub fn push(&mut self, rows: &[Row], row: usize) -> bool {
        let (mark, Row { symbol, args }) = (self.memory.size(), &rows[row]);
        let values: Option<SmallVec<[Value; 4]>> = args.iter().map(|&arg| self.entries[arg].value).collect();
        let value = (self.fast.as_ref().zip(values))
            .and_then(|(fast, values)| fast.normalise(&mut self.memory, *symbol, &values, FAST_FUEL));
        let may_normalise = args.iter().all(|&arg| self.entries[arg].normalises);
        self.entries.push(Entry { row, mark, value, node: None, normalises: may_normalise });
        let last = self.entries.len() - 1;
        if value.is_none() && may_normalise {
            if self.evaluator.is_crowded() {
                self.evaluator.forget();
                self.entries.iter_mut().for_each(|entry| entry.node = None);
            }
            self.entries[last].normalises = self.evaluate(rows, last).is_some();
        }
        self.entries[last].normalises
    }

    #[inline]
    pub fn pop(&mut self) {
        self.entries.pop().into_iter().for_each(|entry| self.memory.shrink_to(entry.mark));
    }

    /// Like `push` and `pop`. Most rows are no redex, and need not be stored.
    #[inline]
    pub fn normalises(&mut self, rows: &[Row], row: usize) -> bool {
        let Row { symbol, args } = &rows[row];
        if let Some(fast) = &self.fast
            && args.iter().all(|&arg| self.entries[arg].value.is_some())
            && !fast.is_redex(&self.memory, *symbol, |place| self.entries[args[place]].value.expect("just tested"))
        {
            return true;
        }
        let normalises = self.push(rows, row);
        self.pop();
        normalises
    }

    fn evaluate(&mut self, rows: &[Row], place: usize) -> Option<Node> {
        if self.entries[place].node.is_none() {
            let Row { symbol, args } = &rows[self.entries[place].row];
            let args: SmallVec<[Node; 4]> =
                args.iter().map(|arg| self.evaluate(rows, arg.index())).collect::<Option<_>>()?;
            self.entries[place].node = self.evaluator.normalise(*symbol, &args, FUEL);
        }
        self.entries[place].node
    }
}
