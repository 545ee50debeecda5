//! Condition 2, as reachability in the product with the matcher. `idle(K,q)` says that `q` may hold a term of one of the
//! kinds `K` by a run that passes no selected redex at which the relation allows a step.

use super::Question;
use super::frame::Frame;
use super::groups::{Groups, is_not_final, passes_upward};
use super::layout::{Block, Layout};
use super::matcher::Matcher;
use super::tuples::Tuples;
use crate::automaton::{Method, State};
use crate::error::Result;
use crate::rewriting::Relation;
use crate::sat::ClauseOutput;

pub struct Idle {
    matcher: Matcher,
    idle: Groups,
    restriction: Restriction,
}

/// What else a state must know for the relation's sake.
enum Restriction {
    None,
    /// Here `idle` is for normal forms. An idle term with a redex is *stuck*, and so is all above it.
    Innermost {
        stuck: Block,
        normal_or_stuck: Block,
    },
    /// Below a redex, or in a frozen argument, any term will do for an idle run.
    ByContext {
        any: Groups,
    },
}

impl Idle {
    pub fn new(question: &Question, layout: &mut Layout) -> Result<Self> {
        let (matcher, relation) = (Matcher::new(question)?, question.system.relation);
        let noun = match relation {
            Relation::Outermost | Relation::ContextSensitive => "a term with no allowed step to follow",
            Relation::Full | Relation::Relative if question.method == Method::Weak => "a term with no selected redex",
            _ => "a normal form",
        };
        let idle = Groups::new(question, &matcher, "idle", noun, layout);
        let mut block = |name, noun| {
            layout.block(name, Tuples::UNIT, &[question.inner_states()], format!("state {{1}} may hold {noun}"))
        };
        let restriction = match relation {
            Relation::Full | Relation::Relative => Restriction::None,
            Relation::Innermost => Restriction::Innermost {
                stuck: block("stuck", "a term with a redex, and no innermost step to follow"),
                normal_or_stuck: block("still", "a term with no innermost step to follow"),
            },
            Relation::Outermost | Relation::ContextSensitive => {
                Restriction::ByContext { any: Groups::new(question, &matcher, "holds", "a term", layout) }
            }
        };
        Ok(Self { matcher, idle, restriction })
    }

    /// idle(K1,a1) ∧ … ∧ f(a1,…) -> q ∧ no matching rule selected at q → idle(kind,q), and no final state is idle.
    pub fn no_normal_form_is_accepted(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        let mut not_final = self.idle.of_any_kind;
        match &self.restriction {
            Restriction::None => self.idle_runs_are_noticed(frame, None, output),
            &Restriction::Innermost { stuck, normal_or_stuck } => {
                self.idle_runs_are_noticed(frame, Some(stuck), output);
                self.stuck_arguments_stick(frame, stuck, normal_or_stuck, output);
                not_final = normal_or_stuck;
            }
            Restriction::ByContext { any } => self.runs_are_noticed_by_context(frame, any, output),
        }
        for state in State::all(frame.question.inner_states()) {
            self.idle.kinds_join_their_groups(state, output);
            is_not_final(frame, not_final, state, output);
        }
    }

    fn idle_runs_are_noticed(&self, frame: &Frame, stuck: Option<Block>, output: &mut dyn ClauseOutput) {
        for case in &self.matcher.cases {
            let result = case.kind.map(|kind| self.idle.of(&[kind])).or(stuck).expect("only a stuck term has no kind");
            passes_upward(frame, case.symbol, &self.idle.guards(case), &case.rules, result, output);
        }
    }

    fn stuck_arguments_stick(
        &self,
        frame: &Frame,
        stuck: Block,
        normal_or_stuck: Block,
        output: &mut dyn ClauseOutput,
    ) {
        for &symbol in &frame.symbols {
            let arity = frame.question.system.signature.arity(symbol);
            for place in 0..arity {
                let mut guards = vec![normal_or_stuck; arity];
                guards[place] = stuck;
                passes_upward(frame, symbol, &guards, &[], stuck, output);
            }
        }
        for state in State::all(frame.question.inner_states()) {
            for block in [stuck, self.idle.of_any_kind] {
                output.add(&[!block.at(state), normal_or_stuck.at(state)]);
            }
        }
    }

    fn runs_are_noticed_by_context(&self, frame: &Frame, any: &Groups, output: &mut dyn ClauseOutput) {
        let Question { system, method, states, .. } = &frame.question;
        for case in &self.matcher.cases {
            let kind = [case.kind.expect("only a stuck term has no kind")];
            passes_upward(frame, case.symbol, &any.guards(case), &[], any.of(&kind), output);
            if case.rules.is_empty() || *method == Method::Weak {
                let is_shut = |place| case.is_redex || system.is_frozen(case.symbol, place);
                let guard =
                    |(place, kinds): (usize, &Vec<usize>)| if is_shut(place) { any } else { &self.idle }.of(kinds);
                let guards: Vec<Block> = case.args.iter().enumerate().map(guard).collect();
                passes_upward(frame, case.symbol, &guards, &case.rules, self.idle.of(&kind), output);
            }
        }
        State::all(*states).for_each(|state| any.kinds_join_their_groups(state, output));
    }
}
