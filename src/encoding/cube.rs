//! A *cube* fixes the first row that enters the sink, and each state below it. It restricts nothing
//! else, so the cubes of all divergent terms together cover every automaton (`docs/campaigns.md`).

use super::frame::Frame;
use super::rows::{self, Row};
use crate::automaton::State;
use crate::encoding::rows::RowId;
use crate::sat::Lit;

/// The index of each node's row, in the order of `rows::ordered`. The last node is the sink.
pub type Cube = Vec<RowId>;

/// Turns cubes into literals of the formula with unsorted states.
pub struct CubeLiterals<'a> {
    frame: &'a Frame,
    rows: Vec<Row>,
}

impl<'a> CubeLiterals<'a> {
    pub fn new(frame: &'a Frame) -> Self {
        Self { frame, rows: rows::ordered(&frame.question, frame.question.inner_states()) }
    }

    fn enters(&self, row: RowId, state: State) -> Lit {
        self.frame.block(self.rows[row].symbol).listed(&self.rows[row].args, state)
    }

    /// Each node's row enters its state, and no earlier row does.
    pub fn of_cube(&self, cube: &[RowId]) -> Vec<Lit> {
        let state = |node| State::new(if node + 1 == cube.len() { self.frame.question.states - 1 } else { node });
        let of_node = |(node, &first): (usize, &RowId)| {
            RowId::all(first.index() + 1).map(move |row| self.enters(row, state(node)).with_sign(row == first))
        };
        cube.iter().enumerate().flat_map(of_node).collect()
    }

    /// Halving goes through the open transitions from the first rows on, since those decide the most.
    pub fn of_part(&self, cube: &[RowId], halves: &str) -> Vec<Lit> {
        let fixed = self.of_cube(cube);
        let all = RowId::all(self.rows.len())
            .flat_map(|row| State::all(self.frame.question.inner_states()).map(move |state| self.enters(row, state)));
        let open = all.filter(|&variable| !fixed.contains(&variable) && !fixed.contains(&!variable));
        fixed
            .iter()
            .copied()
            .chain(open.zip(halves.chars()).map(|(variable, digit)| variable.with_sign(digit == '1')))
            .collect()
    }
}
