//! A *row* is a symbol with states as arguments: the left side of a transition.
//! Symmetry breaking, witnesses and cubes all rely on one order of the rows.

use super::Question;
use crate::automaton::State;
use crate::rewriting::Symbol;

crate::index::index_type!(
/// A row, by its place in `ordered`.
RowId
);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub symbol: Symbol,
    pub args: Vec<State>,
}

impl Row {
    /// How many states it takes to write this row.
    pub(super) fn level(&self) -> usize {
        self.args.iter().max().map_or(0, |largest| largest.index() + 1)
    }
}

/// The rows over the first `states` states: by largest argument, then by symbol, then by arguments.
/// So the rows over fewer states come first, in the same order.
pub fn ordered(question: &Question, states: usize) -> Vec<Row> {
    let rows_of = |symbol| question.rows(symbol, states).iter().map(move |args| Row { symbol, args: args.to_vec() });
    let mut rows: Vec<Row> = question.symbols().into_iter().flat_map(rows_of).collect();
    rows.sort_by_key(Row::level);
    rows
}

/// The number of rows over the first `states` states. It saturates.
pub fn count(question: &Question, states: usize) -> usize {
    let counts = question.symbols().into_iter().map(|symbol| question.rows(symbol, states).count() as usize);
    counts.fold(0, usize::saturating_add)
}
