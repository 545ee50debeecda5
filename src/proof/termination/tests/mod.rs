//! Steps are written as JSON, and what they leave as text.

mod conditions;
mod looping_strings;
mod orders;
pub mod random;
mod results;
mod strings;
pub mod typed;

use super::{Problem, Proof, Step};
use crate::error::Result;
use crate::proof::{Budget, Kind};
use crate::rewriting::{System, Term};
use serde_json::{Value, json};
use std::sync::Arc;

/// The variables are w, x, y and z. A leading `innermost` chooses that strategy.
fn system(rules: &str) -> Arc<System> {
    let (strategy, rules) = rules.strip_prefix("innermost").map_or(("", rules), |rest| ("(STRATEGY INNERMOST)", rest));
    crate::testing::system(&format!("(VAR w x y z) {strategy} (RULES {rules})"))
}

/// For string rules that commas part, such as `a b -> a, c ->= b c`.
fn as_terms(rules: &str) -> String {
    let term = |side: &str| side.split_whitespace().rfold("x".into(), |rest, letter| format!("{letter}({rest})"));
    let rule = |text: &str| {
        let arrow = if text.contains("->=") { "->=" } else { "->" };
        text.split(arrow).map(term).collect::<Vec<String>>().join(&format!(" {arrow} "))
    };
    Vec::from_iter(rules.split(',').map(rule)).join(" ")
}

/// A bare name stands for a step with no parameters.
fn steps(written: Value) -> Vec<Step> {
    let step = |one: &Value| if one.is_string() { json!({ "processor": one }) } else { one.clone() };
    written.as_array().unwrap().iter().map(|one| serde_json::from_value(step(one)).unwrap()).collect()
}

fn check(rules: &str, written: Value) -> Result<()> {
    Proof { steps: steps(written) }.check(&system(rules))
}

/// What the last step leaves. Each is taken on the first problem that the one before has left.
fn after(system: &System, written: Value) -> Result<Vec<Problem>> {
    let take = |left: Vec<Problem>, step: Step| step.apply(&left[0], &Budget::default());
    steps(written).into_iter().try_fold(vec![Problem::of(system)], take)
}

fn show(problem: &Problem, term: &Term, variables: &[String]) -> String {
    let args = Vec::from_iter(term.args().iter().map(|arg| show(problem, arg, variables))).join(",");
    match term {
        Term::Var(variable) => variables[*variable].clone(),
        Term::App(symbol, _) if args.is_empty() => problem.symbols.name(*symbol).into(),
        Term::App(symbol, _) => format!("{}({args})", problem.symbols.name(*symbol)),
    }
}

/// Its pairs, or else its rules, with their numbers.
fn listed(problem: &Problem) -> String {
    let line = |one: &Arc<super::Numbered>| {
        let [lhs, rhs] = [&one.lhs, &one.rhs].map(|side| show(problem, side, &one.variables));
        format!("{}: {lhs} ->{} {rhs}", one.number, if one.is_weak { "=" } else { "" })
    };
    Vec::from_iter(problem.pairs.as_deref().unwrap_or(&problem.rules).iter().map(line)).join("; ")
}

#[track_caller]
fn left(rules: &str, written: Value) -> Vec<String> {
    after(&system(rules), written).unwrap().iter().map(listed).collect()
}

#[track_caller]
fn refuses(rules: &str, written: Value, cause: &str) {
    let message = after(&system(rules), written).err().expect("a step must be refused").to_string();
    assert!(message.contains(cause), "{message}");
}

fn values(arithmetic: &str, symbols: Value) -> Value {
    let vector = |(name, value): (&String, &Value)| {
        (name.clone(), if value.is_string() { json!([value]) } else { value.clone() })
    };
    let symbols: serde_json::Map<_, _> = symbols.as_object().unwrap().iter().map(vector).collect();
    let dimension = symbols.values().next().map_or(1, |first| first.as_array().unwrap().len());
    json!({ "interpretation": { "arithmetic": arithmetic, "dimension": dimension, "symbols": symbols } })
}

fn natural(symbols: Value) -> Value {
    values("natural", symbols)
}

fn arctic(symbols: Value) -> Value {
    values("arctic", symbols)
}

/// Each symbol has its level, and then its status.
fn with_path(mut order: Value, symbols: Value) -> Value {
    let entry = |(name, own): (&String, &Value)| {
        (name.clone(), json!({ "level": own[0], "status": own.as_array().unwrap()[1..] }))
    };
    order["path"] = Value::Object(symbols.as_object().unwrap().iter().map(entry).collect());
    order
}

fn path(symbols: Value) -> Value {
    with_path(json!({}), symbols)
}

fn remove_rules(order: Value, removed: &[usize]) -> Value {
    json!({ "processor": "remove-rules", "order": order, "removed": removed })
}

fn remove_pairs(order: Value, usable_only: bool, removed: &[usize]) -> Value {
    json!({ "processor": "remove-pairs", "order": order, "usable_only": usable_only, "removed": removed })
}

fn subterm(projection: Value, removed: &[usize]) -> Value {
    json!({ "processor": "subterm", "projection": projection, "removed": removed })
}

fn innermost(joining_steps: usize) -> Value {
    json!({ "processor": "innermost", "joining_steps": joining_steps })
}

fn narrow(pair: usize, position: &[usize]) -> Value {
    json!({ "processor": "narrow", "pair": pair, "position": position })
}

fn rewrite(pair: usize, position: &[usize], rule: usize) -> Value {
    json!({ "processor": "rewrite", "pair": pair, "position": position, "rule": rule })
}

fn uncurry(application: &str, arities: Value) -> Value {
    json!({ "processor": "uncurry", "application": application, "arities": arities })
}
