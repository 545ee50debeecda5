//! Combinator rules as people type them. Each notation is translated into that of `combinator`,
//! and `ambiguity` refuses what may mean something else.

use super::combinator::without_comment;
use super::{Notes, ambiguity, combinator, lambda, wolfram};
use crate::error::{Parsed, fail};
use crate::rewriting::System;
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^\s*(?:\[[^\]]*\]\s*:?|\(?[\w'-]+\)?\s*:|\(?\d+[.)])\s+|^\s*[\w'-]+:\b").expect("a constant")
});

/// A label such as `S:`, `[swap]` or `1.`, and the rule after it.
pub(super) fn split_label(rule: &str) -> (&str, &str) {
    // Compiling the pattern would take longer than proving a small rule.
    if rule.trim_start().starts_with(|c: char| c.is_ascii_alphabetic()) && !rule.contains(':') {
        return ("", rule);
    }
    let (label, rest) = rule.split_at(LABEL.find(rule).map_or(0, |label| label.end()));
    (label.trim_matches(|c: char| !c.is_alphanumeric()), rest)
}

pub fn parse(text: &str, notes: &mut Notes) -> Parsed<System> {
    if wolfram::is_rules(text) {
        return combinator::parse(&wolfram::translate_rules(text)?);
    }
    let mut rules = Vec::new();
    for (content, line) in text.lines().zip(1..) {
        for rule in rules_on(without_comment(content)) {
            let (label, rule) = split_label(rule);
            let rule = lambda::translate(rule, line)?.unwrap_or_else(|| rule.into());
            let head = rule.split_whitespace().next().unwrap_or("");
            if !label.is_empty() && label != head && ambiguity::is_usual_variable(head) {
                let label = excerpt(label);
                return fail(line, format!("{label} is read as a label, so name the combinator before its variables"));
            }
            ambiguity::refuse_first_order(&rule, line)?;
            rules.push((rule, line));
        }
    }
    let system = combinator::from_rules(rules.iter().map(|(rule, line)| (rule.as_str(), (*line).into())));
    ambiguity::refuse_strings(&rules, system.as_ref().ok())?;
    let system = system?;
    for (rule, (text, line)) in system.rule_ids().zip(&rules) {
        ambiguity::check_variables(&system, rule, text, *line, notes)?;
    }
    Ok(system)
}

/// A comma separates rules only where each part has an arrow.
fn rules_on(line: &str) -> impl Iterator<Item = &str> {
    let is_filled = |part: &&str| !part.trim().is_empty();
    line.split(';').filter(is_filled).flat_map(move |part| {
        let parts: Vec<&str> = part.split(',').filter(is_filled).collect();
        if parts.iter().all(|part| combinator::has_arrow(part)) { parts } else { vec![part] }
    })
}
