//! Condition 2, as reachability in the product with the matcher. `idle(K,q)` says that `q` may
//! hold a term of one of the kinds `K` by a run with no selected redex. It is only ever forced true.

use super::Question;
use super::frame::Frame;
use super::layout::{Block, Layout, term_meaning};
use super::matcher::Matcher;
use super::tuples::Tuples;
use crate::automaton::{Method, State};
use crate::error::Result;
use crate::sat::ClauseOutput;
use std::collections::BTreeMap;

pub struct Idle {
    matcher: Matcher,
    /// For each kind alone, for all kinds together, and for each group that a case asks about.
    groups: BTreeMap<Vec<usize>, Block>,
}

impl Idle {
    pub fn new(question: &Question, layout: &mut Layout) -> Result<Self> {
        let matcher = Matcher::new(question)?;
        let all: Vec<usize> = (0..matcher.kinds.len()).collect();
        let asked = matcher.cases.iter().flat_map(|case| case.args.iter().cloned());
        let mut groups = BTreeMap::new();
        for kinds in all.iter().map(|&kind| vec![kind]).chain([all.clone()]).chain(asked) {
            groups.entry(kinds).or_insert_with_key(|kinds| {
                layout.block("idle", Tuples::UNIT, &[question.inner_states()], meaning(question, &matcher, kinds))
            });
        }
        Ok(Self { matcher, groups })
    }

    /// idle(K1,a1) ∧ … ∧ f(a1,…) -> q ∧ no matching rule selected at q → idle(kind,q), and no final state is idle.
    pub fn no_normal_form_is_accepted(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        let question = &frame.question;
        let mut clause = Vec::new();
        for case in &self.matcher.cases {
            let guards: Vec<Block> = case.args.iter().map(|kinds| self.groups[kinds]).collect();
            let (transitions, result) = (frame.block(case.symbol), self.groups[&vec![case.kind]]);
            transitions.key.emit_each(output, true, |output, args| {
                for state in State::all(question.states) {
                    clause.clear();
                    clause.push(!transitions.listed(args, state));
                    clause.extend(guards.iter().zip(args).map(|(guard, &arg)| !guard.at(arg)));
                    clause.extend(case.rules.iter().filter_map(|&place| frame.selected(place, state)));
                    clause.extend((Some(state) != question.sink()).then(|| result.at(state)));
                    output.add(&clause);
                }
            });
        }
        for state in State::all(question.inner_states()) {
            for (kinds, group) in self.groups.iter().filter(|(kinds, _)| kinds.len() > 1) {
                kinds.iter().for_each(|&kind| output.add(&[!self.groups[&vec![kind]].at(state), group.at(state)]));
            }
            if let Some(finals) = frame.finals {
                let any_kind = self.groups[&(0..self.matcher.kinds.len()).collect::<Vec<_>>()];
                output.add(&[!finals.at(state), !any_kind.at(state)]);
            }
        }
    }
}

fn meaning(question: &Question, matcher: &Matcher, kinds: &[usize]) -> String {
    let noun = if question.method == Method::Weak { "a term with no selected redex" } else { "a normal form" };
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
