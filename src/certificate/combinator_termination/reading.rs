//! Reads the lines that `writing` writes.

use super::operators;
use super::stored::{
    StoredCall, StoredCase, StoredClass, StoredOperator, StoredRole, StoredRound, StoredSubject, StoredTermination,
    StoredTyping,
};
use crate::certificate::form::{Entry, numbers};
use crate::proof::combinator_termination::weights::{Arithmetic, MAX_DIMENSION};

/// Spaces between bars are part of a name.
fn words(text: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let ends_word = |c: char| {
        is_quoted ^= c == '|';
        c.is_whitespace() && !is_quoted
    };
    text.split(ends_word).filter(|word| !word.is_empty()).collect()
}

fn name(word: &str) -> String {
    word.trim_matches('|').into()
}

/// `J/2`
fn class(word: &str) -> Option<StoredClass> {
    let (head, given) = word.rsplit_once('/')?;
    Some((name(head), given.parse().ok()?))
}

/// `(2)`
fn label(word: &str) -> Option<usize> {
    word.strip_prefix('(')?.strip_suffix(')')?.parse().ok()
}

/// `None` if the line is malformed, or out of place.
pub fn read(proof: &mut StoredTermination, Entry { name: field, value, line }: Entry) -> Option<()> {
    let is_next = |word: &str, so_far: usize| label(word) == Some(so_far + 1);
    match (field, &words(value)[..]) {
        // These follow from the others, and `remarks` holds them against the proof.
        ("method" | "reduct" | "stays" | "because" | "that is", _) => {}
        ("reduce at", [position]) => proof.steps.push(numbers(position, line).ok()?),
        ("unfold at", [position]) => proof.cases.last_mut()?.steps.push(numbers(position, line).ok()?),
        ("case", [number, rule @ ..]) if is_next(number, proof.cases.len()) => {
            let (left, right) = rule.split_at(rule.iter().position(|&word| word == "->")?);
            proof.cases.push(StoredCase { left: left.join(" "), right: right[1..].join(" "), steps: Vec::new() });
        }
        ("round", [number, kind @ ..]) if is_next(number, proof.rounds.len()) => proof.rounds.push(round(kind)?),
        ("typing", [number, rest @ ..]) if is_next(number, proof.types.len()) => proof.types.push(typing(rest)?),
        ("arguments", _) => proof.types.last_mut()?.arguments.extend(value.split(';').map(String::from)),
        (_, words) => return add_to_round(proof.rounds.last_mut()?, field, words),
    }
    Some(())
}

fn round(kind: &[&str]) -> Option<StoredRound> {
    let removes = Vec::new();
    Some(match kind {
        ["subterm"] => StoredRound::Subterm { removes },
        ["linear"] => StoredRound::Linear { function: 0, argument: 0, constants: Default::default() },
        ["path", "order"] => StoredRound::PathOrder { precedence: Vec::new() },
        ["weights", "by", arithmetic @ ("max," | "sum,"), "dimension", dimension] => StoredRound::Weights {
            arithmetic: if *arithmetic == "max," { Arithmetic::Max } else { Arithmetic::Sum },
            dimension: dimension.parse().ok().filter(|&dimension| dimension <= MAX_DIMENSION)?,
            operators: Vec::new(),
            removes,
        },
        _ => return None,
    })
}

fn typing(words: &[&str]) -> Option<StoredTyping> {
    let (subject, has) = match words {
        [constant, ":", has @ ..] => (StoredSubject::Constant(name(constant)), has),
        [function, argument, ":", has @ ..] => (StoredSubject::Apply(label(function)?, label(argument)?), has),
        _ => return None,
    };
    Some(StoredTyping { subject, has: has.join(" "), arguments: Vec::new() })
}

fn add_to_round(round: &mut StoredRound, field: &str, words: &[&str]) -> Option<()> {
    match (round, field, words) {
        (StoredRound::Subterm { removes } | StoredRound::Weights { removes, .. }, "falls", [case, call @ ..]) => {
            removes.push(StoredCall { case: label(case)?, call: call.join(" ") });
        }
        (StoredRound::Weights { arithmetic, dimension, operators, .. }, ..) => {
            let (role, entries) = match (field, words) {
                ("measure", [own, "=", entries @ ..]) => (StoredRole::Measure(class(own)?), entries),
                ("result", [head, "returns", returned, "<=", entries @ ..]) => {
                    (StoredRole::Result(name(head), class(returned)?), entries)
                }
                ("rank", [head, "=", entries @ ..]) => (StoredRole::Rank(name(head)), entries),
                _ => return None,
            };
            operators
                .push(StoredOperator { role, entries: operators::parse(*arithmetic, *dimension, &entries.concat())? });
        }
        (
            StoredRound::Linear { function, argument, .. },
            "factors",
            ["[f", "a]", "=", first, "[f]", "+", second, "[a]"],
        ) => {
            (*function, *argument) = (first.parse().ok()?, second.parse().ok()?);
        }
        (StoredRound::Linear { constants, .. }, "weight", [constant, "=", weight]) => {
            return constants.insert(name(constant), weight.parse().ok()?).is_none().then_some(());
        }
        (StoredRound::PathOrder { precedence }, "precedence", ["application", rest @ ..]) => {
            let constant = |pair: &[&str]| if let [">", constant] = pair { Some(name(constant)) } else { None };
            *precedence = rest.chunks(2).map(constant).collect::<Option<_>>()?;
        }
        _ => return None,
    }
    Some(())
}
