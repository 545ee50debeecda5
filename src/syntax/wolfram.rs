//! Combinators in the Wolfram Language: `{s[x_][y_][z_] -> x[z][y[z]], k[x_][y_] -> x}`.

use super::HOW_TO_WRITE_TERMS;
use crate::error::{Parsed, fail};
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the patterns are constants")
}

static CALL: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[\s{]*\w+\["));
/// The name that a list of rules is given.
static ASSIGNMENT: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(\s*)\w+[ \t]*:?=(\s*\{)"));
static FIRST_ORDER: LazyLock<Regex> = LazyLock::new(|| pattern(r"\[[^\]]*,"));
static RULE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\s*(\w+)((?:\s*\[\s*\p{L}[\p{L}\d]*_\s*\])*)\s*(?:->|:>|:=|=|→|⧴)([\w\s\[\]]+)$"));
static NAME: LazyLock<Regex> = LazyLock::new(|| pattern(r"[\p{L}\d]+"));

pub(super) fn is_rules(text: &str) -> bool {
    text.contains('[') && text.split(['\n', ';', ',', '{']).any(|rule| CALL.is_match(rule))
}

/// `s[k][x]` as `s (k) (x)`.
fn translate_term(text: &str) -> String {
    text.replace('[', " (").replace(']', ") ")
}

/// Each rule stays on its line.
pub(super) fn translate_rules(text: &str) -> Parsed<String> {
    let text = ASSIGNMENT.replace(text, "$1$2").replace(['{', '}'], " ");
    let mut rules = Vec::new();
    for (content, line) in text.lines().zip(1..) {
        if FIRST_ORDER.is_match(content) {
            return fail(line, format!("a combinator takes one argument at a time; {HOW_TO_WRITE_TERMS}"));
        }
        for rule in content.split([',', ';']).filter(|rule| !rule.trim().is_empty()) {
            let Some((_, parts)) = RULE.captures(rule).map(|found| found.extract::<3>()) else {
                return fail(line, format!("expected a rule such as `k[x_][y_] -> x`, not {}", excerpt(rule.trim())));
            };
            if !super::words::is_name(parts[0]) {
                return super::words::not_a_name(parts[0], line.into());
            }
            rules.push((line, parts));
        }
    }
    let heads: rustc_hash::FxHashSet<&str> = rules.iter().map(|(_, [head, ..])| *head).collect();
    let mut lines = vec![String::new(); text.lines().count()];
    for &(line, [head, arguments, right]) in &rules {
        let variables: Vec<&str> = NAME.find_iter(arguments).map(|name| name.as_str()).collect();
        // Names do not run together here, as they may in the notation that this becomes.
        let mut names = NAME.find_iter(right).map(|name| name.as_str());
        if let Some(name) = names.find(|name| !variables.contains(name) && !heads.contains(name)) {
            return fail(
                line,
                format!("{} is neither a variable of the left side nor a combinator with a rule", excerpt(name)),
            );
        }
        lines[line - 1] += &format!("{head} {} -> {};", variables.join(" "), translate_term(right));
    }
    Ok(lines.join("\n"))
}
