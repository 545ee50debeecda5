//! The paper's test for normal forms, by the least left depth of each state's terms.

use super::{define_conjunction, define_disjunction, rule, transition_blocks};
use crate::automaton::State;
use crate::encoding::Question;
use crate::encoding::frame::Frame;
use crate::encoding::layout::{Block, Layout};
use crate::encoding::tuples::Tuples;
use crate::sat::{ClauseOutput, Lit};

pub struct LeftDepth {
    arity: usize,
    least: Block,
    /// Tseitin variables: some transition, or a given one, enters a state from a function of some depth.
    entered: Block,
    entered_by: Block,
    only_redexes: Block,
}

impl LeftDepth {
    pub fn new(question: &Question, layout: &mut Layout) -> Self {
        let (arity, inner) = (rule(question).variables.len(), question.inner_states());
        let [one, three] = [1, 3].map(|length| Tuples::new(length, inner, None));
        Self {
            arity,
            least: layout.block("depth", one, &[arity], "the least left depth in state {1} is {2} - 1".into()),
            entered: layout.block(
                "tseitin",
                one,
                &[arity - 1],
                "state {1} is entered from a function of least left depth {2} - 1".into(),
            ),
            entered_by: layout.block(
                "tseitin",
                three,
                &[arity - 1],
                "[{2}] [{3}] -> {1}, and state {2} has least left depth {4} - 1".into(),
            ),
            only_redexes: layout.block(
                "redex",
                Tuples::UNIT,
                &[question.states],
                "state {1} holds no normal form".into(),
            ),
        }
    }

    /// v(q,0) ↔ Z -> q, and v(q,m) ↔ ¬(Z -> q) ∧ entered(q,m-1) ∧ no entered(q,k) for k < m-1
    pub fn least_depths_are_exact(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        let [constant, application] = transition_blocks(frame);
        let pairs = Tuples::new(2, frame.question.inner_states(), None);
        self.least.key.emit_each(output, true, |output, key| {
            let state = key[0];
            define_conjunction(self.least.listed(key, 0usize), &[constant.at(state)], output);
            for depth in 0..self.arity - 1 {
                let by = |row: &[State]| self.entered_by.listed(&[state, row[0], row[1]], depth);
                for row in pairs.iter() {
                    define_conjunction(
                        by(&row),
                        &[application.listed(&row, state), self.least.listed(&row[..1], depth)],
                        output,
                    );
                }
                define_disjunction(self.entered.listed(key, depth), pairs.iter().map(|row| by(&row)), output);
                let shallower = (0..depth).map(|less| !self.entered.listed(key, less));
                let parts: Vec<Lit> = shallower.chain([!constant.at(state), self.entered.listed(key, depth)]).collect();
                define_conjunction(self.least.listed(key, depth + 1), &parts, output);
            }
        });
    }

    /// redex(q) → ¬(Z -> q), and redex(q) ∧ @(a,b) -> q ∧ ¬redex(a) ∧ ¬redex(b) → v(a,M-1)
    pub fn no_normal_form_is_accepted(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        let [constant, application] = transition_blocks(frame);
        let redex = |state| self.only_redexes.at(state);
        output.add(&[redex(State::new(frame.question.states - 1))]);
        for state in State::all(frame.question.states) {
            output.add(&[!redex(state), !constant.at(state)]);
            Tuples::new(2, frame.question.inner_states(), None).emit_each(output, true, |output, row| {
                let saturated = self.least.listed(&row[..1], self.arity - 1);
                output.add(&[!redex(state), !application.listed(row, state), redex(row[0]), redex(row[1]), saturated]);
            });
        }
    }
}
