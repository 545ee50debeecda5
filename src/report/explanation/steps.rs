//! Rewrite steps, as a table.

use super::document::{Document, MAX_ROWS};
use super::terms;
use crate::rewriting::{RuleId, System, Term};

pub const HEADER: &[&str] = &["step", "rule", "redex", "whole term after the step"];
/// Steps. A loop is read from end to end, so it gets more rows than a list of cases.
const MAX_STEPS: usize = 2 * MAX_ROWS;

/// Each step has its rule, its redex and its result. Only the first of the `total` are asked for.
pub fn table(
    document: &mut Document,
    system: &System,
    variables: &[String],
    steps: impl Iterator<Item = (RuleId, Term, Term)>,
    total: usize,
) {
    let row = |((rule, redex, result), number): ((RuleId, Term, Term), usize)| {
        let [redex, result] = [&redex, &result].map(|term| terms::term(system, term, variables));
        vec![number.to_string(), rule.to_string(), redex, result]
    };
    document.first_rows(HEADER, steps.zip(1..).map(row), (MAX_STEPS, total));
}

/// For checked steps that are known only by their positions. Without a rule, it is the one that applies.
pub fn replayed<'a>(
    system: &'a System,
    start: Term,
    steps: impl Iterator<Item = (Option<RuleId>, &'a [usize])>,
) -> impl Iterator<Item = (RuleId, Term, Term)> {
    steps.scan(start, |term, (rule, position)| {
        let mut rules = system.rule_ids().filter(|&own| rule.is_none_or(|rule| rule == own));
        let (rule, result) = rules.find_map(|rule| Some((rule, system.rules[rule].apply_at(term, position)?)))?;
        let redex = term.at(position)?.clone();
        *term = result.clone();
        Some((rule, redex, result))
    })
}
