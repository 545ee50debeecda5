//! A skeleton gives each distinct subterm of a term a state, and the term itself the sink.
//! It is a guess: a formula with a skeleton refutes nothing else when it is unsatisfiable.

use super::Question;
use super::frame::Frame;
use super::rows::Row;
use crate::automaton::{MAX_STATES, State, Transition};
use crate::error::{Error, Result};
use crate::rewriting::{Dag, Node};
use crate::sat::Lit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skeleton {
    /// One row for each subterm, children first. Row `i` enters state `i`, and the last enters the sink.
    pub rows: Vec<Row>,
    /// No other transition enters the first so many states.
    pub exact: usize,
    /// The state before the sink holds every term.
    pub catch_all: bool,
}

impl Skeleton {
    /// The states are numbered as the search numbers them, by rising rows, so a term has one skeleton.
    pub fn of_term(dag: &Dag, term: Node, exact: usize, catch_all: bool) -> Result<Self, String> {
        let mut waiting = dag.subterms(term);
        if waiting.len() > MAX_STATES {
            return Err(format!("it has {} distinct subterms, and the limit is {MAX_STATES} states", waiting.len()));
        }
        let (mut numbered, mut rows) = (Vec::new(), Vec::new());
        loop {
            let state = |arg: &Node| numbered.iter().position(|node| node == arg).map(State::new);
            let row = |node: Node| {
                Some(Row { symbol: dag.symbol(node), args: dag.args(node).iter().map(state).collect::<Option<_>>()? })
            };
            let ready = waiting.iter().enumerate().filter_map(|(place, &node)| Some((place, row(node)?)));
            let Some((place, row)) = ready.min_by_key(|(_, row)| (row.level(), row.symbol, row.args.clone())) else {
                return Ok(Self { rows, exact, catch_all });
            };
            numbered.push(waiting.remove(place));
            rows.push(row);
        }
    }

    pub fn term(&self) -> (Dag, Node) {
        let mut dag = Dag::default();
        let mut nodes: Vec<Node> = Vec::new();
        for row in &self.rows {
            nodes.push(dag.add(row.symbol, &row.args.iter().map(|&arg| nodes[arg]).collect::<Vec<_>>()));
        }
        (dag, nodes[nodes.len() - 1])
    }

    pub fn fewest_states(&self) -> usize {
        self.rows.len() + usize::from(self.catch_all)
    }

    pub(super) fn fits(&self, question: &Question) -> Result<()> {
        let symbols = question.symbols();
        let has_variable = |row: &Row| {
            symbols.contains(&row.symbol) && question.rows(row.symbol, question.states).rank(&row.args).is_some()
        };
        let cause = match question.sink() {
            None => "a skeleton needs a sink: use --method sink".into(),
            _ if self.fewest_states() > question.states => {
                format!("this skeleton needs at least {} states", self.fewest_states())
            }
            _ if self.exact >= self.rows.len() => {
                format!("at most {} states of this skeleton can be exact", self.rows.len() - 1)
            }
            _ if !self.rows.iter().all(has_variable) => {
                "the skeleton has a symbol that the rules in use lack, or is too wide".into()
            }
            _ => return Ok(()),
        };
        Err(Error::Input(cause))
    }

    fn catch_all_state(&self, question: &Question) -> Option<State> {
        self.catch_all.then(|| State::new(question.states - 2))
    }

    /// Besides the skeleton's own transitions: a constant has its listed state only, and the
    /// catch-all is never applied to anything but to give the catch-all.
    pub fn units(&self, frame: &Frame) -> Vec<Lit> {
        let question = &frame.question;
        let catch_all = self.catch_all_state(question);
        let fixed = |Transition { symbol, args, to }: &Transition| {
            let own_row = if Some(*to) == question.sink() {
                self.rows.last()
            } else {
                self.rows[..self.rows.len() - 1].get(to.index())
            };
            if Some(*to) == catch_all || own_row.is_some_and(|row| row.symbol == *symbol && row.args == *args) {
                return Some(true);
            }
            let is_listed_constant = args.is_empty() && self.rows.iter().any(|row| row.symbol == *symbol);
            let applies_catch_all = question.system.is_application(*symbol) && Some(args[0]) == catch_all;
            (to.index() < self.exact || is_listed_constant || applies_catch_all).then_some(false)
        };
        frame.transitions().filter_map(|(transition, variable)| Some(variable.with_sign(fixed(&transition)?))).collect()
    }
}
