//! A termination proof with names in place of symbols, and the way there and back.

use super::types;
use crate::certificate::envelope::Envelope;
use crate::index::from_one;
use crate::proof::combinator_termination::types::{Subject, Typing};
use crate::proof::combinator_termination::weights::{Arithmetic, Operator, Role, Weights};
use crate::proof::combinator_termination::{Argument, Call, Case, Given, HeadClass, Linear, Round, TerminationClaim};
use crate::rewriting::{Position, Rule, Symbol, System, Variables};
use crate::syntax::read_term;
use crate::wording::excerpt;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredTermination {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Vec<usize>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<StoredCase>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rounds: Vec<StoredRound>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<StoredTyping>,
}

#[derive(Serialize, Deserialize)]
pub struct StoredCase {
    pub left: String,
    pub right: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Vec<usize>>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "by", rename_all = "kebab-case")]
pub enum StoredRound {
    Subterm { removes: Vec<StoredCall> },
    Weights { arithmetic: Arithmetic, dimension: usize, operators: Vec<StoredOperator>, removes: Vec<StoredCall> },
    Linear { function: u16, argument: u16, constants: BTreeMap<String, u16> },
    PathOrder { precedence: Vec<String> },
}

#[derive(Serialize, Deserialize)]
pub struct StoredCall {
    pub case: usize,
    pub call: String,
}

/// A combinator, and how many arguments it has.
pub type StoredClass = (String, usize);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StoredRole {
    Measure(StoredClass),
    Result(String, StoredClass),
    Rank(String),
}

#[derive(Serialize, Deserialize)]
pub struct StoredOperator {
    #[serde(flatten)]
    pub role: StoredRole,
    pub entries: Operator,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StoredSubject {
    Constant(String),
    Apply(usize, usize),
}

#[derive(Serialize, Deserialize)]
pub struct StoredTyping {
    #[serde(flatten)]
    pub subject: StoredSubject,
    #[serde(rename = "type")]
    pub has: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arguments: Vec<String>,
}

impl StoredTermination {
    pub fn new(system: &System, claim: &TerminationClaim) -> Self {
        let positions = |steps: &[Position]| steps.iter().map(from_one).collect();
        let steps = claim.given.as_ref().map_or(Vec::new(), |given| positions(&given.steps));
        let case = |Case { rule, steps }: &Case| {
            let [left, right] = [&rule.lhs, &rule.rhs].map(|side| system.term_text(side, &rule.variables));
            StoredCase { left, right, steps: positions(steps) }
        };
        match &claim.argument {
            Argument::Calls { cases, rounds } => Self {
                steps,
                cases: cases.iter().map(case).collect(),
                rounds: rounds.iter().map(|round| StoredRound::new(system, cases, round)).collect(),
                types: Vec::new(),
            },
            Argument::Types(typings) => Self {
                steps,
                types: typings.iter().map(|one| StoredTyping::new(system, one)).collect(),
                ..Self::default()
            },
        }
    }

    pub fn claim(&self, system: &System, envelope: &Envelope) -> Result<TerminationClaim, String> {
        let given = match envelope.term {
            None if self.steps.is_empty() => None,
            _ => Some(Given {
                term: envelope.ground_term(system)?,
                steps: positions(&self.steps)?,
                every_reduction_ends: envelope.every_reduction_ends == Some(true),
            }),
        };
        let argument = if self.types.is_empty() {
            let cases = numbered("case", &self.cases, |case| case.resolve(system))?;
            Argument::Calls { rounds: numbered("round", &self.rounds, |round| round.resolve(system, &cases))?, cases }
        } else if self.cases.is_empty() && self.rounds.is_empty() {
            Argument::Types(numbered("typing", &self.types, |typing| typing.resolve(system))?)
        } else {
            return Err("termination: it has types, and cases or rounds too".into());
        };
        Ok(TerminationClaim { given, argument })
    }
}

/// An error names its item.
fn numbered<S, T>(noun: &str, items: &[S], resolve: impl Fn(&S) -> Result<T, String>) -> Result<Vec<T>, String> {
    let located = |(item, number)| resolve(item).map_err(|cause| format!("{noun} {number}: {cause}"));
    items.iter().zip(1usize..).map(located).collect()
}

fn from_zero(number: usize) -> Result<usize, String> {
    number.checked_sub(1).ok_or("numbers start at 1".into())
}

fn positions(steps: &[Vec<usize>]) -> Result<Vec<Position>, String> {
    steps.iter().map(|position| position.iter().copied().map(from_zero).collect()).collect()
}

fn symbol(system: &System, name: &str) -> Result<Symbol, String> {
    system.signature.find(name).ok_or(format!("{} is not a symbol of the problem", excerpt(name)))
}

impl StoredCase {
    fn resolve(&self, system: &System) -> Result<Case, String> {
        let mut variables = Variables::default();
        let lhs = read_term::open_term(system, &self.left, &mut variables)?;
        let rhs = read_term::open_term(system, &self.right, &mut variables)?;
        Ok(Case { rule: Rule { lhs, rhs, variables: variables.names }, steps: positions(&self.steps)? })
    }
}

impl StoredRound {
    fn new(system: &System, cases: &[Case], round: &Round) -> Self {
        let name = |symbol| system.signature.name(symbol).to_string();
        let call = |Call { case, term }: &Call| StoredCall {
            case: case + 1,
            call: system.term_text(term, &cases[*case].rule.variables),
        };
        let operator = |(&role, entries): (&Role, &Operator)| {
            let role = match role {
                Role::Measure(class) => StoredRole::Measure((name(class.head), class.given)),
                Role::Result(head, class) => StoredRole::Result(name(head), (name(class.head), class.given)),
                Role::Rank(head) => StoredRole::Rank(name(head)),
            };
            StoredOperator { role, entries: entries.clone() }
        };
        match round {
            Round::Subterm(removed) => Self::Subterm { removes: removed.iter().map(call).collect() },
            Round::Weights(weights, removed) => Self::Weights {
                arithmetic: weights.arithmetic,
                dimension: weights.dimension,
                operators: weights.operators.iter().map(operator).collect(),
                removes: removed.iter().map(call).collect(),
            },
            Round::Linear(Linear { function, argument, constants }) => Self::Linear {
                function: *function,
                argument: *argument,
                constants: constants.iter().map(|(&constant, &weight)| (name(constant), weight)).collect(),
            },
            Round::PathOrder(order) => Self::PathOrder { precedence: order.iter().copied().map(name).collect() },
        }
    }

    fn resolve(&self, system: &System, cases: &[Case]) -> Result<Round, String> {
        let call = |StoredCall { case, call }: &StoredCall| {
            let rule = &cases.get(from_zero(*case)?).ok_or(format!("there is no case {case}"))?.rule;
            let mut variables = Variables::default();
            rule.variables.iter().for_each(|name| drop(variables.term(name)));
            Ok(Call { case: case - 1, term: read_term::open_term(system, call, &mut variables)? })
        };
        let calls = |removes: &[StoredCall]| removes.iter().map(call).collect::<Result<_, String>>();
        let class = |(head, given): &StoredClass| symbol(system, head).map(|head| HeadClass { head, given: *given });
        let operator = |StoredOperator { role, entries }: &StoredOperator| {
            let role = match role {
                StoredRole::Measure(own) => Role::Measure(class(own)?),
                StoredRole::Result(head, returned) => Role::Result(symbol(system, head)?, class(returned)?),
                StoredRole::Rank(head) => Role::Rank(symbol(system, head)?),
            };
            Ok::<_, String>((role, entries.clone()))
        };
        Ok(match self {
            Self::Subterm { removes } => Round::Subterm(calls(removes)?),
            Self::Weights { arithmetic, dimension, operators: listed, removes } => {
                let operators: BTreeMap<_, _> = listed.iter().map(operator).collect::<Result<_, _>>()?;
                if operators.len() < listed.len() {
                    return Err("an operator is given twice".into());
                }
                Round::Weights(Weights { arithmetic: *arithmetic, dimension: *dimension, operators }, calls(removes)?)
            }
            Self::Linear { function, argument, constants } => {
                let constant = |(name, &weight): (&String, _)| symbol(system, name).map(|symbol| (symbol, weight));
                let constants = constants.iter().map(constant).collect::<Result<_, _>>()?;
                Round::Linear(Linear { function: *function, argument: *argument, constants })
            }
            Self::PathOrder { precedence } => {
                Round::PathOrder(precedence.iter().map(|name| symbol(system, name)).collect::<Result<_, _>>()?)
            }
        })
    }
}

impl StoredTyping {
    fn new(system: &System, Typing { subject, has, arguments }: &Typing) -> Self {
        let subject = match *subject {
            Subject::Constant(constant) => StoredSubject::Constant(system.signature.name(constant).into()),
            Subject::Apply(function, argument) => StoredSubject::Apply(function + 1, argument + 1),
        };
        Self { subject, has: types::text(has), arguments: arguments.iter().map(types::text).collect() }
    }

    fn resolve(&self, system: &System) -> Result<Typing, String> {
        let subject = match &self.subject {
            StoredSubject::Constant(name) => Subject::Constant(symbol(system, name)?),
            StoredSubject::Apply(function, argument) => Subject::Apply(from_zero(*function)?, from_zero(*argument)?),
        };
        let mut variables = Variables::default();
        let has = types::parse(&self.has, &mut variables)?;
        let arguments =
            self.arguments.iter().map(|text| types::parse(text, &mut variables)).collect::<Result<_, _>>()?;
        Ok(Typing { subject, has, arguments })
    }
}
