//! Under a width, a rule with many variables gets closure clauses for its narrow substitutions only.
//! That is sound because these clauses forbid its left side to have a run under any other.

use super::frame::Frame;
use super::layout::{Block, Layout, term_meaning};
use super::tuples::Tuples;
use crate::automaton::State;
use crate::rewriting::{Symbol, Term};
use crate::sat::{ClauseOutput, Lit};

/// `spread(t,q,c)`: `t` may reach `q` with at least `c` kept variables outside the first state.
pub struct Spread {
    symbol: Symbol,
    /// The arguments that are kept variables.
    kept: Vec<usize>,
    subterms: Vec<(usize, Spread)>,
    /// One more than the width.
    too_many: usize,
    block: Block,
}

impl Spread {
    pub fn new(frame: &Frame, term: &Term, kept: &[usize], width: usize, layout: &mut Layout) -> Option<Self> {
        let symbol = term.root()?;
        let args = term.args().iter().enumerate();
        let subterms = args
            .clone()
            .filter_map(|(place, arg)| Some((place, Self::new(frame, arg, kept, width, layout)?)))
            .collect();
        let kept = args
            .filter(|(_, arg)| matches!(arg, Term::Var(variable) if kept.contains(variable)))
            .map(|(place, _)| place)
            .collect();
        let shown = term_meaning(&frame.question.system, term, |_| None);
        let meaning = format!("{shown} may reach state {{1}} with at least {{2}} - 1 kept variables outside state 1");
        let block = layout.block("spread", Tuples::UNIT, &[frame.question.states, width + 2], meaning);
        Some(Self { symbol, kept, subterms, too_many: width + 1, block })
    }

    fn at_least(&self, state: State, count: usize) -> Lit {
        self.block.at(state.index() * (self.too_many + 1) + count)
    }

    /// `place` is the rule's place in the question.
    pub fn wide_runs_are_forbidden(&self, frame: &Frame, place: usize, output: &mut dyn ClauseOutput) {
        self.counts_add_up(frame, output);
        for state in State::all(frame.question.states) {
            let unselected = frame.selected(place, state).map(|selected| !selected);
            output.add(&unselected.into_iter().chain([!self.at_least(state, self.too_many)]).collect::<Vec<_>>());
        }
    }

    fn counts_add_up(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        self.subterms.iter().for_each(|(_, subterm)| subterm.counts_add_up(frame, output));
        let transitions = frame.block(self.symbol);
        let shares = Tuples::new(self.subterms.len(), self.too_many + 1, Some(self.too_many));
        let shares = shares.iter().map(|counts| counts.into_iter().map(State::index).collect::<Vec<_>>());
        for counts in shares.filter(|counts| counts.iter().sum::<usize>() <= self.too_many) {
            transitions.key.emit_each(output, true, |output, row| {
                let total =
                    counts.iter().sum::<usize>() + self.kept.iter().filter(|&&place| row[place] > State::FIRST).count();
                let below = self
                    .subterms
                    .iter()
                    .zip(&counts)
                    .map(|((place, subterm), &count)| !subterm.at_least(row[*place], count));
                for state in State::all(frame.question.states) {
                    let step = [!transitions.listed(row, state), self.at_least(state, total.min(self.too_many))];
                    output.add(&below.clone().chain(step).collect::<Vec<_>>());
                }
            });
        }
        for state in State::all(frame.question.states) {
            (0..self.too_many)
                .for_each(|count| output.add(&[!self.at_least(state, count + 1), self.at_least(state, count)]));
        }
    }
}
