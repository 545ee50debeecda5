//! A *cube* fixes the first row that enters the sink, and each state below it. The cubes together cover every
//! automaton.
//!
//! Number an automaton's states greedily: take the first row, over the states that have numbers, that enters a new
//! state. The sink comes last, with the first row that enters it. The states that this row depends on form a graph with
//! at most N nodes, whose rows rise, and whose root is an accepted term. A cube is such a graph. It says that each
//! node's row enters its state, that no earlier row does, and nothing else. An accepted term has no innermost normal
//! form, so only the cubes of divergent terms need a solver.
//!
//! If two nodes have the same row, the term has fewer distinct subterms than the graph has nodes. Graphs are listed by
//! their number of nodes, so that term has been met, and each node must spell a subterm of a smaller cube's term. Once
//! the first nodes repeat a row and break this, all graphs that start with them are dropped, and counted by a
//! recurrence.
//!
//! The other states are *free*, which makes a cube far harder. A free state has a first row too, over the states before
//! it, and between those of its neighbours. A *case* of a cube inserts the state at one place, with one such row, and
//! renumbers the later states. So every automaton in which all N states hold a term satisfies some case. One with fewer
//! gets there by doubling a state, which is why neighbours may have the same row.
//!
//! The tests in `campaign::cubes` find a case for every tiny automaton, and for random ones with 5 states. Those in
//! `search::automata::graphs` normalise every small graph that is left out.

use super::frame::Frame;
use super::rows::{self, Row};
use crate::automaton::State;
use crate::encoding::rows::RowId;
use crate::sat::Lit;
use rustc_hash::FxHashMap;

/// The index of each node's row, in the order of `rows::ordered`. The last node is the sink.
pub type Cube = Vec<RowId>;

#[derive(Clone, Debug)]
pub struct Case {
    /// Like a cube. Its states are numbered by their first rows, so placing one renumbers the later ones.
    pub rows: Cube,
    /// The places that were given to free states. They rise.
    places: Vec<usize>,
    /// Transitions that are there or not, in the cube's own numbering.
    halves: Vec<(RowId, State, bool)>,
}

impl Case {
    pub fn of_cube(cube: &[RowId]) -> Self {
        Self { rows: cube.to_vec(), places: Vec::new(), halves: Vec::new() }
    }

    /// The number that one of the cube's states now has. There, the free states come after the inner nodes.
    fn renumber(&self, state: State) -> State {
        let inner_nodes = self.rows.len() - 1 - self.places.len();
        match state.index().checked_sub(inner_nodes) {
            Some(free) => self.places.get(free).map_or(state, |&place| State::new(place)),
            None => self.places.iter().fold(state, |state, &place| make_room(state, place)),
        }
    }
}

fn make_room(state: State, place: usize) -> State {
    State::new(state.index() + usize::from(state.index() >= place))
}

/// Cuts cubes up, and turns them into literals of the formula with unsorted states.
pub struct Cubes {
    states: usize,
    rows: Vec<Row>,
    numbers: FxHashMap<Row, RowId>,
    /// For each row, its variable for the first state. Those for the other states follow.
    variables: Vec<Lit>,
}

impl Cubes {
    pub fn new(frame: &Frame) -> Self {
        let rows = rows::ordered(&frame.question, frame.question.inner_states());
        Self {
            states: frame.question.states,
            numbers: rows.iter().cloned().zip(RowId::all(rows.len())).collect(),
            variables: rows.iter().map(|row| frame.block(row.symbol).listed(&row.args, State::FIRST)).collect(),
            rows,
        }
    }

    fn enters(&self, row: RowId, state: State) -> Lit {
        Lit(self.variables[row].0 + state.index() as i64)
    }

    fn renumber(&self, row: RowId, renumber: impl Fn(State) -> State) -> RowId {
        let Row { symbol, args } = &self.rows[row];
        self.numbers[&Row { symbol: *symbol, args: args.iter().copied().map(renumber).collect() }]
    }

    pub fn free_states(&self, case: &Case) -> usize {
        self.states - case.rows.len()
    }

    /// Each node's row enters its state, and no earlier row does.
    pub fn units(&self, case: &Case) -> Vec<Lit> {
        let state = |node| State::new(if node + 1 == case.rows.len() { self.states - 1 } else { node });
        let of_node = |(node, &first): (usize, &RowId)| {
            RowId::all(first.index() + 1).map(move |row| self.enters(row, state(node)).with_sign(row == first))
        };
        let of_half = |&(row, to, is_there): &(RowId, State, bool)| {
            self.enters(self.renumber(row, |state| case.renumber(state)), case.renumber(to)).with_sign(is_there)
        };
        case.rows.iter().enumerate().flat_map(of_node).chain(case.halves.iter().map(of_half)).collect()
    }

    /// Each digit gives a value to one more open transition, from the first rows on, since those decide the most.
    pub fn part(&self, cube: &[RowId], halves: &str) -> Case {
        let all = RowId::all(self.rows.len()).flat_map(|row| State::all(self.states - 1).map(move |to| (row, to)));
        let open = all.filter(|&(row, to)| cube[..cube.len() - 1].get(to.index()).is_none_or(|&first| row > first));
        let halves = halves.chars().zip(open).map(|(digit, (row, to))| (row, to, digit == '1')).collect();
        Case { halves, ..Case::of_cube(cube) }
    }

    /// Every place and first row that the next free state can have. The case must have one.
    pub fn cases(&self, case: &Case) -> Vec<Case> {
        let mut cases = Vec::new();
        for place in case.places.last().map_or(0, |last| last + 1)..case.rows.len() {
            let moved: Cube =
                case.rows.iter().map(|&row| self.renumber(row, |state| make_room(state, place))).collect();
            let inner = &moved[..moved.len() - 1];
            let fits = |&row: &RowId| {
                inner[..place].last().is_none_or(|&before| before <= row)
                    && inner.get(place).is_none_or(|&after| row <= after)
            };
            for row in RowId::all(self.rows.partition_point(|row| row.level() <= place)).filter(fits) {
                let mut placed = Case { rows: moved.clone(), ..case.clone() };
                placed.rows.insert(place, row);
                placed.places.push(place);
                cases.push(placed);
            }
        }
        cases
    }
}
