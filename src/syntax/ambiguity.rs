//! Texts that parse as combinator rules, but may well mean something else.

use super::combinator::{letters, split_at_arrow};
use super::{HOW_TO_WRITE_TERMS, Notes, words};
use crate::error::{Parsed, Place, fail};
use crate::rewriting::{Rule, RuleId, System, Term};
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

/// An operator among the words of a left side, or between the letters of one that starts in lower case.
static INFIX: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"[\w)]\s+[^\w\s()]+\s*[\w(]|^[\s(]*[\p{Ll}\d]\w*\s*[-+*/^<>&·∘×•⋅.:@]+[\w(]+\)*\s*$|^\s*[\p{Ll}\d][-+*/^<>&·∘×•⋅.:@]+\s*\w")
        .expect("a constant")
});

/// Characters. A message shows only one of the rules of a longer text.
const SHOWN_IN_FULL: usize = 400;

/// One rule, in the notation of `combinator`.
pub(super) struct Written {
    pub text: String,
    /// It has no column if the text is a translation.
    pub place: Place,
    /// A sign before it that is taken for a bullet.
    pub bullet: Option<char>,
    /// Its arrow may be that of a nameless function, as in `x ↦ x x`.
    pub may_be_function: bool,
    pub is_lambda: bool,
}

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

/// All the rules, or only that `at` this place.
pub(super) fn rules_in_message(rules: &[String], at: usize, separator: &str) -> String {
    let all = rules.join(separator);
    let fits = |text: &str| text.chars().nth(SHOWN_IN_FULL).is_none();
    let shown = match &rules[at] {
        _ if fits(&all) => all,
        rule if fits(rule) => format!("… {rule} …"),
        _ => "…".into(),
    };
    shown.replace(char::is_control, " ")
}

pub(super) fn refuse_first_order(rule: &str, place: Place) -> Parsed<()> {
    let Some((left, _, _)) = split_at_arrow(rule) else { return Ok(()) };
    if left.contains(',') {
        fail(place, format!("the left side of a combinator has no comma: {HOW_TO_WRITE_TERMS}"))
    } else if left.contains(|c: char| !c.is_alphanumeric() && c != ' ') && INFIX.is_match(left) {
        infix(place)
    } else {
        Ok(())
    }
}

fn infix<T>(place: Place) -> Parsed<T> {
    fail(place, format!("infix operators are not supported: {HOW_TO_WRITE_TERMS}"))
}

pub(super) fn head<'a>(system: &'a System, rule: &Rule) -> &'a str {
    let constant = rule.lhs.subterms().find(|term| term.args().is_empty()).and_then(Term::root);
    constant.map_or("", |symbol| system.signature.name(symbol))
}

/// `a b -> b b` terminates as a string rule, and does not as a combinator.
pub(super) fn refuse_strings(rules: &[Written], as_combinators: Option<&System>) -> Parsed<()> {
    let could_be_strings = |Written { text: rule, .. }: &Written| {
        split_at_arrow(rule).is_some_and(|(_, arrow, _)| ["->", "-->", "→", "⟶"].contains(&arrow))
            && !rule.contains(['(', ')', '|', '='])
    };
    let Some(Written { text: first, place, .. }) = rules.first().filter(|_| rules.iter().all(could_be_strings)) else {
        return Ok(());
    };
    let side = |side: &str| match side.split_whitespace().collect::<Vec<_>>()[..] {
        [word] => letters(word).join(" "),
        ref words => words.join(" "),
    };
    let sides = || rules.iter().filter_map(|rule| split_at_arrow(&rule.text));
    let each_with = |arrow, separator| {
        let rules = sides().map(|(left, _, right)| format!("{} {arrow} {}", side(left), side(right)));
        rules_in_message(&rules.collect::<Vec<_>>(), 0, separator)
    };
    let as_string = format!("`(RULES {})`", each_with("->", ", "));
    match as_combinators {
        Some(system) if system.rules.iter().all(|rule| is_plainly_combinator(system, rule)) => Ok(()),
        Some(_) => fail(
            *place,
            format!(
                "this may be a string rule or a combinator: write {as_string} for the first, and `{}` for the second",
                each_with("=", "; ")
            ),
        ),
        None if first.trim_start().starts_with(char::is_uppercase) => Ok(()),
        None => fail(*place, format!("these are no combinator rules; a string rule is written {as_string}")),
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

/// A lower-case letter at the head may be a variable after all.
pub(super) fn check_head(rule: &Rule, head: &str, written: &Written) -> Parsed<()> {
    if letters(head).len() > 1 || !head.starts_with(char::is_lowercase) {
        return Ok(());
    }
    let symbol = rule.lhs.subterms().find(|term| term.args().is_empty());
    let recurs = rule.rhs.subterms().any(|term| Some(term) == symbol);
    let is_plain =
        !recurs && !["x", "y", "z"].contains(&head) && rule.variables.iter().all(|name| is_usual_variable(name));
    match written.bullet {
        Some(sign) if sign.is_ascii() && !is_plain => {
            fail(written.place, format!("`{sign}` may be a bullet or the combinator: drop it, or write a name for it"))
        }
        _ if recurs && (head == "x" || written.may_be_function) => fail(
            written.place,
            format!("`{head}` may be a variable or the combinator: put a name before it, or write it as a capital"),
        ),
        _ => Ok(()),
    }
}

/// A word is cut into names only where it cannot be one name.
pub(super) fn check_cuts(written: &Written, is_known: impl Fn(&str) -> bool) -> Parsed<()> {
    let (left, _, right) = split_at_arrow(&written.text).unwrap_or_default();
    let names = |side| words::split(side, "()").filter(|word| !"()".contains(word));
    if left.split_whitespace().nth(1).is_none() {
        return Ok(());
    }
    let is_whole = |&(index, word): &(usize, &str)| {
        !is_known(word) && (index == 0 || !looks_like_variables(word) && names(right).any(|other| other == word))
    };
    match names(left).enumerate().find(is_whole) {
        Some((_, word)) => fail(
            written.place.of(word, &written.text),
            format!(
                "{} may be one name, a heading or several names: write {} for several, and put spaces between all names",
                excerpt(word),
                excerpt(&letters(word).join(" "))
            ),
        ),
        None => Ok(()),
    }
}

pub(super) fn check_variables(system: &System, id: RuleId, written: &Written, notes: &mut Notes) -> Parsed<()> {
    let (rule, Written { text, place, .. }) = (&system.rules[id], written);
    let (head, place) = (head(system, rule), *place);
    if let Some(name) = rule.variables.iter().find(|name| !words::is_name(name) || name.contains('*')) {
        let place = place.after(&text[..text.find(name).unwrap_or(0)]);
        return fail(place, format!("{} would be a variable of a combinator; {HOW_TO_WRITE_TERMS}", excerpt(name)));
    }
    if ["x", "y", "z"].contains(&head) && rule.variables.len() == 2 && !is_usual_variable(&rule.variables[0]) {
        return infix(place);
    }
    let (left, _, _) = split_at_arrow(text).unwrap_or_default();
    let applies_variable = rule.rhs.subterms().any(|term| matches!(term.args(), [Term::Var(_), _]));
    if left.trim_start().strip_prefix(head).is_some_and(|rest| rest.trim_start().starts_with('('))
        && rule.variables.len() == 1
        && !applies_variable
    {
        let combinator = excerpt(&system.rule_text(id));
        return fail(place, format!("write {combinator} for a combinator, or {HOW_TO_WRITE_TERMS}"));
    }
    for name in rule.variables.iter().filter(|name| letters(name).len() > 1) {
        let apart =
            rule.variables.iter().map(|other| if other == name { letters(name).join(" ") } else { other.clone() });
        let apart = excerpt(&format!("{head} {}", apart.collect::<Vec<_>>().join(" ")));
        if looks_like_variables(name) {
            let name = excerpt(name);
            return fail(place, format!("{name} may be one variable or several: write {apart}, or give it one letter"));
        }
        notes.push(format!(
            "line {}: {} is read as one variable; {apart} would have several",
            place.line,
            excerpt(name)
        ));
    }
    Ok(())
}
