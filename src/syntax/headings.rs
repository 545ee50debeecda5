//! A keyword, a number or a column of names before a rule would pass for its combinator, and a name after it for an
//! argument. `Warbler W x y = x y y` is a rule, but not the one that was meant.

use super::ambiguity::is_usual_variable;
use crate::error::{Parsed, Place, fail};
use crate::rewriting::{Rule, Term};
use crate::wording::excerpt;

/// What opens a definition, a rule or a remark in common languages and proof assistants.
const KEYWORDS: [&str; 30] = [
    "abbrev",
    "axiom",
    "combinator",
    "def",
    "define",
    "defined",
    "definition",
    "defn",
    "defun",
    "equation",
    "example",
    "export",
    "fixpoint",
    "fun",
    "func",
    "function",
    "lemma",
    "let",
    "macro",
    "note",
    "rec",
    "rem",
    "rewrite",
    "rule",
    "theorem",
    "todo",
    "type",
    "val",
    "var",
    "where",
];
/// These are also the names of combinators, as in `const x y = x`. Word processors write `o` for a bullet.
const SOMETIMES_KEYWORDS: [&str; 10] = ["and", "or", "const", "eq", "fn", "rl", "the", "with", "bird", "o"];

/// Without `let` or `let rec`.
pub fn without_let(rule: &str) -> &str {
    let without = |text, keyword| {
        str::split_once(text, char::is_whitespace)
            .filter(|&(first, _)| first == keyword)
            .map(|(_, rest)| rest.trim_start())
    };
    without(rule, "let").map_or(rule, |rest| without(rest, "rec").unwrap_or(rest))
}

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&&*word.to_lowercase())
}

pub fn refuse_keyword(rule: &str, follows_let: bool, place: Place) -> Parsed<()> {
    let first = rule.split(|c: char| c.is_whitespace() || c == '(').next().unwrap_or("");
    if is_keyword(first) || follows_let && first == "and" {
        return fail(place, format!("`{first}` may be a keyword or the combinator: leave it out, or rename it"));
    }
    Ok(())
}

/// `λf.λx.f (f x)` is 2.
pub fn church_numeral(rule: &Rule) -> Option<usize> {
    let (mut count, mut rest) = (0, &rule.rhs);
    while let [Term::Var(0), inner] = rest.args() {
        (count, rest) = (count + 1, inner);
    }
    (rule.variables.len() == 2 && *rest == Term::Var(1)).then_some(count)
}

/// `left` is the rule's left side as it was written.
pub fn refuse_first_column(rule: &Rule, head: &str, left: &str, place: Place) -> Parsed<()> {
    let Some(first) = rule.variables.first() else { return Ok(()) };
    let is_unused = |variable: usize| rule.rhs.occurrences().all(|used| used != variable);
    let is_word = head.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    let after_head = left.trim().split_once(head).map_or("", |(_, rest)| rest);
    let is_tabbed = after_head.starts_with('\t') && (after_head.trim().contains(' ') || is_unused(0) && is_word);
    let is_bracketed = after_head.strip_prefix(')').is_some_and(|rest| !rest.contains(')'));

    let capital = rule.variables.iter().rposition(|name| name.starts_with(char::is_uppercase));
    let is_heading = is_word || is_tabbed || head.starts_with(char::is_lowercase);
    let capital = capital.filter(|&at| match rule.variables.len() {
        1 => is_heading && is_unused(at),
        count => at + 1 < count && (is_heading || is_unused(at)),
    });

    let is_initial = head.len() > first.len() && head.to_lowercase().starts_with(&first.to_lowercase());
    // `zero f x = x` is a rule, unless a wide gap suggests otherwise.
    let second = rule.variables.get(1).filter(|_| rule.variables.len() >= 3 || after_head.starts_with("  "));
    let is_odd_one_out = is_word && second.is_some_and(|second| !is_in_sequence(first, second));
    let looks_like_head = is_initial || is_tabbed || is_odd_one_out || SOMETIMES_KEYWORDS.contains(&head);
    let is_set_apart = is_tabbed && is_word || is_bracketed && head.starts_with(char::is_lowercase);
    let is_suspect = rule.variables.len() > 1 && first != "_" && (is_unused(0) && looks_like_head || is_set_apart);

    let Some(at) = capital.or(is_suspect.then_some(0)) else { return Ok(()) };
    let rest = excerpt(&rule.variables[at..].join(" "));
    let [head, name] = [head, &rule.variables[at]].map(excerpt);
    fail(
        place,
        format!(
            "{head} may be the combinator, or a heading before {name}: start the rule at {rest}, or separate the words \
             by spaces and call the variables x, y, z"
        ),
    )
}

/// `x y`, `a b`, `x1 x2` or `left right`, as opposed to `w x` or `b x`.
fn is_in_sequence(first: &str, second: &str) -> bool {
    let [one, two] = [first, second].map(|name| name.chars().next().map_or(0, u32::from));
    let is_word = first.chars().nth(1).is_some();
    is_word && (one == two || !is_usual_variable(second)) || one + 1 == two && first != "w"
}

/// Papers put a rule's name after it: `K x y = x   (K)`.
pub fn refuse_last_column(head: &str, right: &str, place: Place) -> Parsed<()> {
    let Some((before, last)) = right.trim().rsplit_once(char::is_whitespace) else { return Ok(()) };
    let is_set_apart = before.ends_with(char::is_whitespace) || right.trim()[before.len()..].starts_with('\t');
    let is_evenly_spaced = before.trim_end().contains(char::is_whitespace) && !has_single_space(before.trim_end());
    if last == format!("({head})") || last == head && is_set_apart && !is_evenly_spaced {
        let [last, head] = [last, head].map(excerpt);
        return fail(
            place,
            format!("{last} may be the rule's name or an argument: drop it, or write {head} after one space"),
        );
    }
    Ok(())
}

pub fn has_single_space(text: &str) -> bool {
    text.as_bytes().windows(3).any(|w| w[1] == b' ' && !w[0].is_ascii_whitespace() && !w[2].is_ascii_whitespace())
}
