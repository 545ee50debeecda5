//! Variables which say that a state may hold a certain sort of term, by the matcher's kinds. They are only ever forced true.

use super::Question;
use super::frame::Frame;
use super::layout::{Block, Layout, term_meaning};
use super::matcher::{Case, Matcher};
use super::tuples::Tuples;
use crate::automaton::State;
use crate::rewriting::Symbol;
use crate::sat::ClauseOutput;
use std::collections::BTreeMap;

pub struct Groups {
    /// For each kind alone, for all kinds together, and for each group that a case asks about.
    blocks: BTreeMap<Vec<usize>, Block>,
    pub of_any_kind: Block,
}

impl Groups {
    /// `noun` says what sort of term it is.
    pub fn new(question: &Question, matcher: &Matcher, name: &str, noun: &str, layout: &mut Layout) -> Self {
        let all: Vec<usize> = (0..matcher.kinds.len()).collect();
        let asked = matcher.cases.iter().flat_map(|case| case.args.iter().cloned());
        let mut blocks = BTreeMap::new();
        for kinds in all.iter().map(|&kind| vec![kind]).chain([all.clone()]).chain(asked) {
            blocks.entry(kinds).or_insert_with_key(|kinds| {
                layout.block(name, Tuples::UNIT, &[question.inner_states()], meaning(question, matcher, noun, kinds))
            });
        }
        Self { of_any_kind: blocks[&all], blocks }
    }

    pub fn of(&self, kinds: &[usize]) -> Block {
        self.blocks[kinds]
    }

    /// A guard for each of the case's arguments.
    pub fn guards(&self, case: &Case) -> Vec<Block> {
        case.args.iter().map(|kinds| self.of(kinds)).collect()
    }

    pub fn kinds_join_their_groups(&self, state: State, output: &mut dyn ClauseOutput) {
        for (kinds, group) in self.blocks.iter().filter(|(kinds, _)| kinds.len() > 1) {
            kinds.iter().for_each(|&kind| output.add(&[!self.of(&[kind]).at(state), group.at(state)]));
        }
    }
}

/// guard1(a1) ∧ … ∧ f(a1,…) -> q ∧ none of `rules` selected at q → result(q). For the sink, that is a contradiction.
/// `rules` are places in the question.
pub fn passes_upward(
    frame: &Frame,
    symbol: Symbol,
    guards: &[Block],
    rules: &[usize],
    result: Block,
    output: &mut dyn ClauseOutput,
) {
    let (question, transitions, mut clause) = (&frame.question, frame.block(symbol), Vec::new());
    transitions.key.emit_each(output, true, |output, args| {
        for state in State::all(question.states) {
            clause.clear();
            clause.push(!transitions.listed(args, state));
            clause.extend(guards.iter().zip(args).map(|(guard, &arg)| !guard.at(arg)));
            clause.extend(rules.iter().filter_map(|&place| frame.selected(place, state)));
            clause.extend((Some(state) != question.sink()).then(|| result.at(state)));
            output.add(&clause);
        }
    });
}

pub fn is_not_final(frame: &Frame, holds: Block, state: State, output: &mut dyn ClauseOutput) {
    frame.finals.iter().for_each(|finals| output.add(&[!finals.at(state), !holds.at(state)]));
}

fn meaning(question: &Question, matcher: &Matcher, noun: &str, kinds: &[usize]) -> String {
    let pattern = |&pattern: &usize| term_meaning(&question.system, &matcher.patterns[pattern].term, |_| None);
    let which = match *kinds {
        _ if kinds.len() == matcher.kinds.len() => String::new(),
        [kind] if matcher.kinds[kind].is_empty() => format!(" of kind {}, which matches no pattern", kind + 1),
        [kind] => format!(
            " of kind {}, which matches {}",
            kind + 1,
            matcher.kinds[kind].iter().map(pattern).collect::<Vec<_>>().join(" and ")
        ),
        _ => format!(" of kind {}", crate::index::numbered(kinds, " or ")),
    };
    format!("state {{1}} may hold {noun}{which}")
}
