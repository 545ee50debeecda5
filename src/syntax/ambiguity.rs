//! Texts that parse as combinator rules, but may well mean something else.

use super::combinator::{letters, split_at_arrow};
use super::{HOW_TO_WRITE_TERMS, Notes};
use crate::error::{Parsed, fail};
use crate::rewriting::{Rule, RuleId, System, Term};
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

pub(super) const OPERATORS: &str = "+*/^<>&·∘×•⋅,:.[]{}=!~";

/// An operator among the words of a left side, or between the letters of one that starts in lower case.
static INFIX: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"[\w)]\s+[^\w\s()]+\s*[\w(]|^[\s(]*[\p{Ll}\d]\w*\s*[-+*/^<>&·∘×•⋅.:@]+[\w(]+\)*\s*$|^\s*[\p{Ll}\d][-+*/^<>&·∘×•⋅.:@]+\s*\w")
        .expect("a constant")
});

/// `x`, `y'`, `w₁`: names that nobody gives to the letters of a string system by accident.
pub(super) fn is_usual_variable(name: &str) -> bool {
    name.starts_with(['x', 'y', 'z', 'w', 'v', 'u']) && !name[1..].contains(char::is_alphabetic)
}

/// `xy` or `abc`, as opposed to `fn` or `arg`.
pub(super) fn looks_like_variables(word: &str) -> bool {
    let names = letters(word);
    let initials: Vec<u32> = names.iter().filter_map(|name| name.chars().next().map(u32::from)).collect();
    let is_run = initials.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    names.len() > 1 && (is_run || names.iter().all(|name| is_usual_variable(name)))
}

pub(super) fn refuse_first_order(rule: &str, line: usize) -> Parsed<()> {
    let Some((left, _, _)) = split_at_arrow(rule) else { return Ok(()) };
    if left.contains(',') {
        fail(line, format!("nothing says which names are variables: {HOW_TO_WRITE_TERMS}"))
    } else if left.contains(|c: char| !c.is_ascii_alphanumeric() && c != ' ') && INFIX.is_match(left) {
        infix(line)
    } else {
        Ok(())
    }
}

fn infix<T>(line: usize) -> Parsed<T> {
    fail(line, format!("infix operators are not supported: {HOW_TO_WRITE_TERMS}"))
}

fn head<'a>(system: &'a System, rule: &Rule) -> &'a str {
    let constant = rule.lhs.subterms().find(|term| term.args().is_empty()).and_then(Term::root);
    constant.map_or("", |symbol| system.signature.name(symbol))
}

/// `a b -> b b` terminates as a string rule, and does not as a combinator.
pub(super) fn refuse_strings(rules: &[(String, usize)], as_combinators: Option<&System>) -> Parsed<()> {
    let could_be_strings = |(rule, _): &(String, usize)| {
        split_at_arrow(rule).is_some_and(|(_, arrow, _)| ["->", "-->", "→", "⟶"].contains(&arrow))
            && !rule.contains(['(', ')', '|', '='])
    };
    let Some((first, line)) = rules.first().filter(|_| rules.iter().all(could_be_strings)) else { return Ok(()) };
    let side = |side: &str| match side.split_whitespace().collect::<Vec<_>>()[..] {
        [word] => letters(word).join(" "),
        ref words => words.join(" "),
    };
    let (left, right) =
        split_at_arrow(first).map_or_else(Default::default, |(left, _, right)| (side(left), side(right)));
    let as_string = excerpt(&format!("(RULES {left} -> {right})"));
    match as_combinators {
        Some(system) if system.rules.iter().all(|rule| is_plainly_combinator(system, rule)) => Ok(()),
        Some(_) => fail(
            *line,
            format!(
                "this may be a string rule or a combinator: write {as_string} for the first, and {} for the second",
                excerpt(&format!("{left} = {right}"))
            ),
        ),
        None if left.starts_with(char::is_uppercase) => Ok(()),
        None => fail(*line, format!("these are no combinator rules; a string rule is written {as_string}")),
    }
}

fn is_plainly_combinator(system: &System, rule: &Rule) -> bool {
    let (head, variables) = (head(system, rule), &rule.variables);
    let has_usual_variables = variables.iter().all(|name| is_usual_variable(name));
    if !head.starts_with(char::is_uppercase) {
        return has_usual_variables && !variables.is_empty() && !["x", "y", "z"].contains(&head);
    }
    let mentions_combinator = rule.rhs.subterms().any(|term| term.root().is_some() && term.args().is_empty());
    has_usual_variables || !mentions_combinator && variables.iter().all(|name| name.starts_with(char::is_lowercase))
}

pub(super) fn check_variables(system: &System, id: RuleId, text: &str, line: usize, notes: &mut Notes) -> Parsed<()> {
    let rule = &system.rules[id];
    let head = head(system, rule);
    let is_name = |name: &&String| {
        name.starts_with(|c: char| c.is_alphabetic() || c == '_') && !name.contains(|c| OPERATORS.contains(c))
    };
    if let Some(name) = rule.variables.iter().find(|name| !is_name(name)) {
        return fail(line, format!("{} would be a variable of a combinator; {HOW_TO_WRITE_TERMS}", excerpt(name)));
    }
    if ["x", "y", "z"].contains(&head) && rule.variables.len() == 2 && !is_usual_variable(&rule.variables[0]) {
        return infix(line);
    }
    let (left, _, _) = split_at_arrow(text).unwrap_or_default();
    let applies_variable = rule.rhs.subterms().any(|term| matches!(term.args(), [Term::Var(_), _]));
    if left.trim_start().strip_prefix(head).is_some_and(|rest| rest.trim_start().starts_with('('))
        && rule.variables.len() == 1
        && !applies_variable
    {
        let combinator = excerpt(&system.rule_text(id));
        return fail(line, format!("write {combinator} for a combinator, or {HOW_TO_WRITE_TERMS}"));
    }
    for name in rule.variables.iter().filter(|name| letters(name).len() > 1) {
        let apart =
            rule.variables.iter().map(|other| if other == name { letters(name).join(" ") } else { other.clone() });
        let apart = excerpt(&format!("{head} {}", apart.collect::<Vec<_>>().join(" ")));
        if looks_like_variables(name) {
            let name = excerpt(name);
            return fail(line, format!("{name} may be one variable or several: write {apart}, or give it one letter"));
        }
        notes.push(format!("line {line}: {} is read as one variable; {apart} would have several", excerpt(name)));
    }
    Ok(())
}
