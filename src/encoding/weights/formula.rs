//! One formula for a whole proof: so many rounds, of which each call must be removed by one.

use super::cases::{self, MAX_CASES, MAX_CLASSES};
use super::circuit::{Circuit, Shape};
use super::round::{self, Choice, MAX_SIZE, Promise, RoundClauses};
use crate::encoding::layout::{Block, Layout};
use crate::encoding::tuples::Tuples;
use crate::error::{Error, Result};
use crate::proof::combinator_termination::weights::{Arithmetic, MAX_DIMENSION, Role};
use crate::proof::combinator_termination::{Argument, Call, Case, HeadClass, Round, TerminationClaim, basis_for};
use crate::rewriting::{Combinators, System};
use crate::sat::{ClauseOutput, Counter, Lit, Model, Size};
use crate::wording::counted;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Maps rely on both, so neither can change.
const WEIGHTS: RangeInclusive<i32> = -2..=3;
const COEFFICIENTS: RangeInclusive<i32> = -4..=6;
/// Each is a copy of the whole circuit.
const MAX_ROUNDS: usize = 64;

#[derive(Clone)]
pub struct WeightsQuestion {
    pub system: Arc<System>,
    pub dimension: usize,
    pub rounds: usize,
    /// How often each case is split on the class of a variable.
    pub splits: usize,
}

pub struct WeightsFormula {
    pub question: WeightsQuestion,
    pub layout: Layout,
    cases: Vec<Case>,
    calls: Vec<Call>,
    circuit: Circuit,
    rounds: Vec<(RoundClauses, BTreeMap<Call, Promise>)>,
}

/// The variables of one operator.
struct OperatorBlocks {
    weights: Block,
    parts: usize,
    unbounded: Block,
}

/// For a block's meaning, where a brace opens a slot.
fn literally(text: &str) -> String {
    text.replace('{', "{{")
}

impl WeightsQuestion {
    /// Without the rules.
    pub fn describe(&self) -> String {
        let (rounds, splits) = (counted(self.rounds, "round"), counted(self.splits, "split"));
        format!(
            "weights from {} to {} in dimension {}, with {rounds} and {splits}",
            WEIGHTS.start(),
            WEIGHTS.end(),
            self.dimension
        )
    }

    fn shape(&self) -> Shape {
        Shape { arithmetic: Arithmetic::Max, dimension: self.dimension, weights: WEIGHTS, range: COEFFICIENTS }
    }

    fn operator_blocks(&self, layout: &mut Layout, round: usize, role: Role) -> OperatorBlocks {
        let name = |symbol| self.system.symbol_text(symbol);
        let class = |class: HeadClass| format!("{}/{}", name(class.head), class.given);
        let (kind, about) = match role {
            Role::Measure(own) => ("measure", format!("the measure of {}", class(own))),
            Role::Result(head, own) => {
                ("result", format!("the bound on what {} returns in {}", name(head), class(own)))
            }
            Role::Rank(head) => ("rank", format!("the rank of {}", name(head))),
        };
        let (about, [entries, parts]) =
            (format!("round {round}: in {}, entry {{1}}", literally(&about)), self.shape().extent(role));
        let meaning = format!(
            "{about} has a part {{2}} (constant, f, a), whose weight is at least {{3}} - {}",
            1 - WEIGHTS.start()
        );
        let unbounded = if matches!(role, Role::Result(..)) { entries } else { 0 };
        OperatorBlocks {
            weights: layout.block(kind, Tuples::UNIT, &[entries, parts, WEIGHTS.count()], meaning),
            parts,
            unbounded: layout.block("unbounded", Tuples::UNIT, &[unbounded], format!("{about} promises no bound")),
        }
    }

    fn promise(&self, layout: &mut Layout, round: usize, cases: &[Case], call: &Call) -> Promise {
        let text = literally(&self.system.term_text(&call.term, &cases[call.case].rule.variables));
        let [does_not_rise, falls] = [("stays", "does not rise"), ("falls", "falls")].map(|(name, what)| {
            let meaning = format!("round {round}: the rank {what} at the call {text} of case {}", call.case + 1);
            layout.block(name, Tuples::UNIT, &[], meaning).at(0usize)
        });
        Promise { does_not_rise, falls }
    }
}

impl WeightsFormula {
    pub fn new(question: WeightsQuestion) -> Result<Self> {
        let WeightsQuestion { system, dimension, rounds, splits } = &question;
        let combinators =
            Combinators::in_any_notation(system).map_err(|cause| Error::input(format!("weights: {cause}")))?;
        if !(1..=MAX_DIMENSION).contains(dimension) || !(1..=MAX_ROUNDS).contains(rounds) {
            return Err(Error::input(format!(
                "the dimension goes from 1 to {MAX_DIMENSION}, and the rounds from 1 to {MAX_ROUNDS}"
            )));
        }
        let too_large = || {
            Error::input(format!(
                "the formula is too large, or a definition unfolds for ever; the limits for weights are {MAX_CLASSES} classes, \
                 {MAX_CASES} cases and {}",
                counted(MAX_SIZE, "literal")
            ))
        };
        let basis = basis_for(system, &combinators, None);
        let mut cases =
            cases::plain(system, &basis).filter(|_| cases::has_few_classes(&basis)).ok_or_else(too_large)?;
        for _ in 0..*splits {
            if !cases.iter().any(|case| cases::applied_variable(case).is_some()) {
                break;
            }
            cases = cases::split(system, &basis, &cases).ok_or_else(too_large)?;
        }
        let calls = cases::calls(&basis, &cases).ok_or_else(too_large)?;

        let (mut layout, roles, shape) = (Layout::default(), round::roles(&basis, &cases), question.shape());
        layout.block("true", Tuples::UNIT, &[], "true".into());
        let mut unknowns = Vec::new();
        for round in 1..=*rounds {
            let operators: BTreeMap<Role, _> =
                roles.iter().map(|&role| (role, question.operator_blocks(&mut layout, round, role))).collect();
            let promises: BTreeMap<Call, _> =
                calls.iter().map(|call| (call.clone(), question.promise(&mut layout, round, &cases, call))).collect();
            unknowns.push((operators, promises));
        }
        let (mut circuit, mut rounds) = (Circuit::new(&shape, layout.variables), Vec::new());
        for (operators, promises) in unknowns {
            let variable = |_: &mut Circuit, role, choice| {
                let OperatorBlocks { weights, parts, unbounded } = &operators[&role];
                match choice {
                    Choice::AtLeast { entry, part, level } => {
                        weights.at((entry * parts + part) * WEIGHTS.count() + level)
                    }
                    Choice::Unbounded { entry } => unbounded.at(entry),
                }
            };
            let clauses =
                RoundClauses::new(&mut circuit, &basis, &cases, &shape, &promises, variable).ok_or_else(too_large)?;
            rounds.push((clauses, promises));
        }
        for call in &calls {
            each_call_stays_until_it_falls(&mut circuit, rounds.iter().map(|(_, promises)| promises[call]));
        }
        let gates = (circuit.variables - layout.variables) as usize;
        layout.block("gate", Tuples::UNIT, &[gates], "a bound on a coefficient, which follows from the weights".into());
        Ok(Self { question, layout, cases, calls, circuit, rounds })
    }

    pub fn size(&self) -> Size {
        let mut counter = Counter::default();
        self.emit(&mut counter);
        Size { variables: self.layout.variables, clauses: counter.0 as u64 }
    }

    pub fn emit(&self, output: &mut dyn ClauseOutput) {
        self.circuit.emit(output);
    }

    /// The proof in a model, after testing the model against every clause. A round that removes nothing is left out.
    pub fn read_model(&self, model: &Model) -> Result<TerminationClaim> {
        model.test(|output| self.emit(output))?;
        let (mut left, mut rounds) = (self.calls.clone(), Vec::new());
        let mut is_true = |literal| model.value(literal) == Some(true);
        for (clauses, promises) in &self.rounds {
            let removed: Vec<Call> = left.extract_if(.., |call| is_true(promises[call].falls)).collect();
            rounds.extend(
                (!removed.is_empty()).then(|| Round::Weights(clauses.read(&self.circuit, &mut is_true), removed)),
            );
        }
        Ok(TerminationClaim { given: None, argument: Argument::Calls { cases: self.cases.clone(), rounds } })
    }
}

fn each_call_stays_until_it_falls(circuit: &mut Circuit, by_round: impl Iterator<Item = Promise>) {
    let mut has_fallen: Vec<Lit> = Vec::new();
    for Promise { does_not_rise, falls } in by_round {
        circuit.clause(has_fallen.iter().copied().chain([does_not_rise]));
        has_fallen.push(falls);
    }
    circuit.clause(has_fallen);
}
