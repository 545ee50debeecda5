//! The compact encoding of conditions 2 and 3, for any left-linear rules.
//! It emits closure for all substitutions at once, or for one at a time.
//!
//! Each block is implied in one direction only. `idle` and `left` are forced upward, with no auxiliary variables.
//! `right` is demanded downward one argument at a time, which takes N auxiliaries (`pick`) in place of N². The sink's
//! own transitions are constants.

use super::Guidance;
use super::frame::Frame;
use super::idle::Idle;
use super::layout::{Block, Layout, slot};
use super::left::LeftSides;
use super::right::{Instance, RightSides};
use super::spread::Spread;
use super::tuples::Tuples;
use crate::automaton::State;
use crate::error::{Error, Result};
use crate::rewriting::Term;
use crate::sat::{ClauseOutput, Lit};
use smallvec::SmallVec;

/// Shapes take space that is quadratic in the size of a rule.
const MAX_RULE_SYMBOLS: usize = 1000;

enum RightSide {
    /// A variable, with its place in the key.
    Variable(usize),
    Term(Instance),
}

struct EncodedRule {
    substitutions: Tuples,
    left: usize,
    right: RightSide,
    spread: Option<Spread>,
    /// In a guided formula: the left side's largest argument, and the variables which say that it has a run.
    ///
    /// Most substitutions give it none. A solver that must keep all their picks up to date meets ten conflicts a
    /// second, and one that may leave them alone meets hundreds.
    live: Option<(usize, Block)>,
}

#[derive(Clone, Copy)]
enum Definition {
    Left(usize),
    Right(usize),
}

pub struct Compact {
    idle: Idle,
    left: LeftSides,
    right: RightSides,
    rules: Vec<EncodedRule>,
    /// The blocks whose variables have defining clauses, in order, each with its number of targets.
    defined: Vec<(Block, usize, Definition)>,
}

impl Compact {
    pub fn new(frame: &Frame, guidance: Option<Guidance>, layout: &mut Layout) -> Result<Self> {
        let question = &frame.question;
        let idle = Idle::new(question, layout)?;
        let (mut left, mut rules) = (LeftSides::default(), Vec::new());
        let mut right = RightSides::new(guidance.is_some_and(|guidance| guidance.catch_all));
        for &index in &question.rules {
            let rule = &question.system.rules[index];
            if rule.lhs.size() + rule.rhs.size() > MAX_RULE_SYMBOLS {
                return Err(Error::input(format!(
                    "rule {} has more than the limit of {MAX_RULE_SYMBOLS} symbols that can be encoded",
                    index
                )));
            }
            let kept = rule.kept_variables();
            let substitutions = question.substitutions(kept.len());
            let (node, rhs) =
                (left.add(frame, &rule.lhs, &kept, question.states, layout), rule.rhs.renumber(&mut kept.clone()));
            let has_picks = rhs.args().iter().any(|arg| arg.root().is_some());
            let live =
                left.largest_argument(node).filter(|_| guidance.is_some() && has_picks).map(|(argument, part)| {
                    let states: Vec<String> = (0..part.len()).map(slot).collect();
                    let meaning =
                        format!("rule {index} may match where some variables have the states {}", states.join(" "));
                    (argument, layout.block("live", question.substitutions(part.len()), &[], meaning), part)
                });
            rules.push(EncodedRule {
                substitutions,
                left: node,
                right: match (rhs, live.clone()) {
                    (Term::Var(place), _) => RightSide::Variable(place),
                    (term, Some((_, block, part))) => {
                        RightSide::Term(right.add_guarded(frame, &term, (block, part), layout))
                    }
                    (term, None) => RightSide::Term(right.add(frame, &term, layout)),
                },
                live: live.map(|(argument, block, _)| (argument, block)),
                spread: substitutions.width.and_then(|width| Spread::new(frame, &rule.lhs, &kept, width, layout)),
            });
        }
        let lefts = left.blocks().map(|(node, block, targets)| (block, targets, Definition::Left(node)));
        let rights = right.blocks().map(|(shape, block)| (block, question.states, Definition::Right(shape)));
        let mut defined: Vec<_> = lefts.chain(rights).collect();
        defined.sort_by_key(|(block, ..)| block.first());
        Ok(Self { idle, left, right, rules, defined })
    }

    pub fn emit_all_but_closure(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        self.idle.no_normal_form_is_accepted(frame, output);
        for (place, rule) in self.rules.iter().enumerate() {
            rule.spread.iter().for_each(|spread| spread.wide_runs_are_forbidden(frame, place, output));
        }
    }

    pub fn emit_closure(&self, frame: &Frame, output: &mut dyn ClauseOutput) {
        let is_uniform = frame.question.width.is_none();
        for &(block, targets, definition) in &self.defined {
            block.key.emit_each(output, is_uniform, |output, key| {
                State::all(targets).for_each(|state| self.emit_definition(frame, definition, key, state, output))
            });
        }
        for (place, rule) in self.rules.iter().enumerate() {
            rule.live.iter().for_each(|&(argument, live)| self.runs_are_live(frame, argument, live, output));
            rule.substitutions.emit_each(output, is_uniform, |output, key| {
                State::all(frame.question.states)
                    .for_each(|state| self.step_keeps_state(frame, place, key, state, output));
            });
        }
    }

    /// left(t,α,q) → live(α)
    fn runs_are_live(&self, frame: &Frame, argument: usize, live: Block, output: &mut dyn ClauseOutput) {
        live.key.emit_each(output, true, |output, key| {
            let runs = State::all(frame.question.inner_states())
                .filter_map(|state| self.left.reaches(frame, argument, key, state));
            runs.for_each(|run| output.add(&[!run, live.listed(key, 0usize)]));
        });
    }

    /// selected(q) ∧ left(l,α,q) → right(r,α,q) ∨ right(r,α,sink)
    pub fn step_keeps_state(
        &self,
        frame: &Frame,
        place: usize,
        key: &[State],
        state: State,
        output: &mut dyn ClauseOutput,
    ) {
        let rule = &self.rules[place];
        let Some(left) = self.left.reaches(frame, rule.left, key, state) else { return };
        let mut clause: SmallVec<[Lit; 4]> =
            frame.selected(place, state).into_iter().chain([left]).map(|premise| !premise).collect();
        match &rule.right {
            RightSide::Variable(place) if key[*place] == state => return,
            RightSide::Variable(_) => {}
            RightSide::Term(term) => {
                let targets = std::iter::once(state).chain(frame.question.sink().filter(|&last| last != state));
                clause.extend(targets.filter_map(|target| self.right.reaches(frame, term, key, target)));
            }
        }
        output.add(&clause);
    }

    /// The clauses that give a left or right variable its meaning, and the variable as they have it.
    /// Everywhere else it has the other sign. Before its own clauses come those of its picks, each
    /// with the negated pick first. Other variables have none.
    pub fn define(&self, frame: &Frame, variable: u64, output: &mut dyn ClauseOutput) -> Option<Lit> {
        let started = self.defined.partition_point(|(block, ..)| block.first() <= variable);
        let &(block, _, definition) = self.defined[..started].last()?;
        let (key, state) = block.locate(variable)?;
        self.emit_definition(frame, definition, &key, State::new(state), output);
        Some(Lit(variable as i64).with_sign(matches!(definition, Definition::Left(_))))
    }

    fn emit_definition(
        &self,
        frame: &Frame,
        definition: Definition,
        key: &[State],
        state: State,
        output: &mut dyn ClauseOutput,
    ) {
        match definition {
            Definition::Left(node) => self.left.runs_are_noticed(frame, node, key, state, output),
            Definition::Right(shape) => self.right.runs_are_demanded(frame, shape, key, state, output),
        }
    }
}
