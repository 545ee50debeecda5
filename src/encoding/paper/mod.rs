//! The encodings in section 4.2 of Nakano and Iwami, "Disproving Termination of Non-Erasing Sole
//! Combinatory Calculus with Tree Automata" (CIAA 2024), at the sizes that the paper reports.

mod left_depth;

use super::Question;
use super::frame::Frame;
use super::idle::Idle;
use super::layout::{Block, Layout, slot, term_meaning};
use super::tuples::{Tuple, Tuples};
use crate::automaton::{Method, State};
use crate::error::{Error, Result};
use crate::rewriting::{Relation, Rule, Term};
use crate::sat::{ClauseOutput, Lit};
use left_depth::LeftDepth;

struct Subterm {
    term: Term,
    /// The order of its key.
    variables: Vec<usize>,
    runs: Block,
    /// For an application: its two children, and the Tseitin variables for pairs of their states.
    children: Option<([usize; 2], Block)>,
}

enum NoNormalForm {
    ByLeftDepth(LeftDepth),
    ByProduct(Idle),
}

pub struct Paper {
    subterms: Vec<Subterm>,
    sides: [usize; 2],
    no_normal_form: NoNormalForm,
}

fn rule(question: &Question) -> &Rule {
    &question.system.rules[0]
}

/// The blocks of `Z -> q` and of `@(a,b) -> q`.
fn transition_blocks(frame: &Frame) -> [Block; 2] {
    [0, 1].map(|index| *frame.block(frame.symbols[index]))
}

/// result ↔ all of `parts`
fn define_conjunction(result: Lit, parts: &[Lit], output: &mut dyn ClauseOutput) {
    parts.iter().for_each(|&part| output.add(&[!result, part]));
    output.add(&parts.iter().map(|&part| !part).chain([result]).collect::<smallvec::SmallVec<[Lit; 4]>>());
}

/// result ↔ any of `parts`
fn define_disjunction(result: Lit, parts: impl Iterator<Item = Lit>, output: &mut dyn ClauseOutput) {
    define_conjunction(!result, &parts.map(|part| !part).collect::<Vec<_>>(), output);
}

impl Paper {
    pub fn supports(question: &Question) -> Result<()> {
        if question.system.relation != Relation::Full {
            return Err(Error::input("the paper's encoding is for full rewriting"));
        }
        let is_combinator = question.system.is_single_combinator() && !rule(question).variables.is_empty();
        if is_combinator && question.method != Method::Weak && question.width.is_none() {
            return Ok(());
        }
        Err(Error::input(
            "the paper's encoding covers one combinator with variables, by the methods sink and ez; use --encoding compact",
        ))
    }

    pub fn new(frame: &Frame, layout: &mut Layout) -> Result<Self> {
        let question = &frame.question;
        let no_normal_form = match question.method {
            Method::Ez => NoNormalForm::ByProduct(Idle::new(question, layout)?),
            _ => NoNormalForm::ByLeftDepth(LeftDepth::new(question, layout)),
        };
        let mut paper = Self { subterms: Vec::new(), sides: [0, 0], no_normal_form };
        paper.sides = [&rule(question).lhs, &rule(question).rhs].map(|side| paper.add(question, side, layout));
        Ok(paper)
    }

    fn add(&mut self, question: &Question, term: &Term, layout: &mut Layout) -> usize {
        if let Some(known) = self.subterms.iter().position(|known| known.term == *term) {
            return known;
        }
        let children: Vec<usize> = term.args().iter().map(|arg| self.add(question, arg, layout)).collect();
        let mut variables = Vec::new();
        let shown = term_meaning(&question.system, &term.renumber(&mut variables), Some);
        let (length, states) = (variables.len(), question.states);
        let key = question.substitutions(length);
        let reaches = format!("{shown} reaches state {}", slot(length));
        let runs = layout.block("run", key, &[states], reaches.clone());
        let children = <[usize; 2]>::try_from(children).ok().map(|children| {
            let meaning = format!("{reaches} from the states {} and {}", slot(length + 1), slot(length + 2));
            (children, layout.block("tseitin", key, &[states; 3], meaning))
        });
        self.subterms.push(Subterm { term: term.clone(), variables, runs, children });
        self.subterms.len() - 1
    }

    pub fn emit(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        match &self.no_normal_form {
            NoNormalForm::ByProduct(idle) => idle.no_normal_form_is_accepted(frame, output),
            NoNormalForm::ByLeftDepth(depth) => {
                final_state_is_a_sink(frame, output);
                depth.least_depths_are_exact(frame, output);
                depth.no_normal_form_is_accepted(frame, output);
            }
        }
        for subterm in &self.subterms {
            subterm.runs.key.emit_each(output, true, |output, key| self.runs_are_exact(frame, subterm, key, output));
        }
        self.steps_keep_states(frame, output);
    }

    /// The variable for a run of `inner`, under the substitution that `key` gives to `outer`.
    fn run_within(&self, inner: usize, outer: &Subterm, key: &[State]) -> impl Fn(State) -> Lit + use<> {
        let inner = &self.subterms[inner];
        let value =
            |variable| outer.variables.iter().zip(key).find(|(other, _)| *other == variable).map(|(_, &state)| state);
        let first = inner.runs.listed(&inner.variables.iter().filter_map(value).collect::<Tuple>(), 0usize);
        move |state| Lit(first.0.wrapping_add(state.index() as i64))
    }

    /// v(s t,α,q) ↔ some a, b with v(s,α,a) ∧ v(t,α,b) ∧ @(a,b) -> q
    fn runs_are_exact(&self, frame: &Frame, subterm: &Subterm, key: &[State], output: &mut dyn ClauseOutput) {
        let [constant, application] = transition_blocks(frame);
        let states = frame.question.states;
        let Some((children, tseitin)) = subterm.children else {
            for state in State::all(states) {
                match key {
                    [value] => output.add(&[subterm.runs.listed(key, state).with_sign(*value == state)]),
                    _ => define_conjunction(subterm.runs.at(state), &[constant.at(state)], output),
                }
            }
            return;
        };
        let [function, argument] = children.map(|child| self.run_within(child, subterm, key));
        Tuples::new(1, states, None).emit_each(output, true, |output, target| {
            let (state, pairs) = (target[0], 0..states * states);
            let way = |pair| tseitin.listed(key, state.index() * states * states + pair);
            for pair in pairs.clone() {
                let (a, b) = (State::new(pair / states), State::new(pair % states));
                define_conjunction(way(pair), &[function(a), argument(b), application.listed(&[a, b], state)], output);
            }
            define_disjunction(subterm.runs.listed(key, state), pairs.map(way), output);
        });
    }

    /// v(l,α,q) → v(r,α,q) ∨ v(r,α,sink)
    fn steps_keep_states(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        let lhs = &self.subterms[self.sides[0]];
        lhs.runs.key.emit_each(output, true, |output, key| {
            let right = self.run_within(self.sides[1], lhs, key);
            for state in State::all(frame.question.states) {
                let escape = frame.question.sink().filter(|&last| last != state).map(&right);
                output.add(&[!lhs.runs.listed(key, state), right(state)].into_iter().chain(escape).collect::<Vec<_>>());
            }
        });
    }
}

fn final_state_is_a_sink(frame: &Frame, output: &mut dyn ClauseOutput) {
    let [_, application] = transition_blocks(frame);
    let last = State::new(frame.question.states - 1);
    for row in application.key.iter().filter(|row| row.contains(&last)) {
        State::all(frame.question.states)
            .for_each(|state| output.add(&[application.listed(&row, state).with_sign(state == last)]));
    }
}
