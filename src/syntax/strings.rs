//! String rules with nothing around them, one on a line: `a b -> b b a a`, or `ab -> bbaa`.

use super::alphabet::{self, Written};
use super::combinator::{has_arrow, without_comment};
use super::margins::{self, Item};
use super::restrictions::Restrictions;
use super::sexpr::{check_name, too_deep};
use super::{Notes, headings, names};
use crate::error::{Parsed, Place, fail};
use crate::rewriting::notation::{REST, Style};
use crate::rewriting::{MAX_DEPTH, Rule, Signature, Symbol, System, Term};
use crate::wording::excerpt;
use rustc_hash::FxHashSet;

const WEAK_ARROW: &str = "->=";
const UNSUPPORTED: [(&str, &str); 8] = [
    ("->|", "rules that apply at the top only are not supported"),
    ("|->", "rules that apply at the top only are not supported"),
    ("<->", "equational theories are not supported"),
    ("|", "conditional rules are not supported"),
    ("^", "a power must be written out"),
    ("(", "a string rule has no parentheses"),
    (")", "a string rule has no parentheses"),
    ("\"", "a string rule has no quotes"),
];

/// The string `a b` is the term `a(b(x))`.
pub(super) fn rule(sides: [Vec<Symbol>; 2], line: usize) -> Parsed<Rule> {
    if sides.iter().any(|side| side.len() >= MAX_DEPTH) {
        return too_deep(line, MAX_DEPTH);
    }
    let [lhs, rhs] =
        sides.map(|side| side.into_iter().rfold(Term::Var(0), |rest, letter| Term::App(letter, vec![rest])));
    Ok(Rule { lhs, rhs, variables: vec![REST.into()] })
}

pub fn parse(text: &str, notes: &mut Notes) -> Parsed<System> {
    let (mut written, mut restrictions) = (Vec::new(), Restrictions::default());
    let mut comments = Vec::new();
    for (whole, line) in text.lines().zip(1..) {
        let content = without_comment(whole);
        if margins::comment_mark(content.trim_start()).is_some()
            && !has_arrow(content)
            && !margins::leaves_comment_open(content)
        {
            continue;
        }
        comments.extend(whole[content.len()..].strip_prefix('#').map(|comment| (line, content, comment)));
        refuse_margins(content, line)?;
        for rule in content.split([',', ';']).filter(|rule| !rule.trim().is_empty()) {
            if rule.contains(WEAK_ARROW) {
                restrictions.weaken(written.len(), line);
            }
            written.push(Written { line, sides: sides(Item::new(rule).text, line)? });
        }
    }
    if written.is_empty() {
        check_comments(&comments, &written, notes)?;
        return fail(1, "there is no rule");
    }
    alphabet::drop_empty_words(&mut written)?;
    let by_character = is_run_together(&written)?;
    if by_character {
        notes.push("each character is read as a letter; spaces between letters would allow longer names".into());
        for side in written.iter_mut().flat_map(|rule| &mut rule.sides) {
            *side = side.iter().flat_map(|word| word.split_inclusive(|_| true)).collect();
        }
    }
    check_comments(&comments, &written, notes)?;
    alphabet::check(&written, notes)?;
    let mut signature = Signature::default();
    let mut letter = |name: &str| signature.find(name).unwrap_or_else(|| signature.declare(name, 1));
    let rules = written
        .into_iter()
        .map(|Written { line, sides }| rule(sides.map(|side| side.into_iter().map(&mut letter).collect()), line));
    let rules = rules.collect::<Parsed<_>>()?;
    Ok(restrictions.apply(System::in_prefix_notation(signature, rules).typed_in(Style::Strings))?.system)
}

/// `#` is also the usual mark for the end of a tape. Each comment comes with its line and the code before it.
fn check_comments(comments: &[(usize, &str, &str)], rules: &[Written], notes: &mut Notes) -> Parsed<()> {
    let letters: FxHashSet<&str> = rules.iter().flat_map(|rule| rule.sides.iter().flatten().copied()).collect();
    let is_in_use = letters.iter().any(|letter| letter.contains('#'));
    let is_letters = |word: &str| {
        let mut characters = word.split_inclusive(|_| true).filter(|&c| c != "#");
        letters.contains(word)
            || word.chars().filter(|c| c.is_alphabetic()).count() < 2
            || word.chars().nth(2).is_none()
            || characters.all(|c| letters.contains(c))
    };
    for &(line, code, comment) in comments {
        let is_whole_line = code.trim().is_empty();
        let may_be_letter = match is_whole_line {
            true => has_arrow(comment) && (is_in_use || comment.trim_start_matches('#').contains('#')),
            false => comment.split(|c: char| c.is_whitespace() || ",;->→".contains(c)).all(is_letters),
        };
        if may_be_letter {
            let cause =
                "`#` may start a comment or be a letter: drop the comment, or write `(RULES …)` around the rules";
            return fail(Place::start_of(line).after(code), cause);
        }
        if !comment.starts_with([' ', '\t', '#']) && (!is_whole_line || has_arrow(comment)) {
            notes.push(format!("line {line}: `#` is read as the start of a comment, and not as a letter"));
        }
    }
    Ok(())
}

/// Any sign may be a letter, so nothing tells it from a bullet or the start of a comment.
fn refuse_margins(content: &str, line: usize) -> Parsed<()> {
    let (place, text) = (Place::start_of(line), content.trim());
    let left = text.split(['-', '→']).next().unwrap_or("").trim();
    let mut items = text.split([',', ';']).map(str::trim);
    let suspect = (text
        .split_whitespace()
        .find(|word| margins::comment_mark(word).is_some() || !word.is_ascii() && Item::new(word).bullet.is_some()))
    .or_else(|| {
        items.clone().find(|item| Item::new(item).bullet.is_some()).and_then(|item| item.split_whitespace().next())
    })
    .or_else(|| items.find(|item| item.ends_with('.')).map(|item| &item[item.len() - 1..]))
    .or_else(|| text.starts_with(';').then(|| &text[..1]))
    .or_else(|| left.split_whitespace().next().filter(|word| headings::is_keyword(word) && left.len() > word.len()))
    .or_else(|| text.split_once('\t').map(|(column, _)| column).filter(|_| has_columns(text)));
    let Some(word) = suspect else { return Ok(()) };
    let cause = "may be a letter, or no part of the rule: drop it, or write `(RULES …)` around the rules to keep it";
    fail(place.of(word, content), format!("{} {cause}", excerpt(word)))
}

/// A tab within a side, where letters are otherwise set apart in another way.
fn has_columns(rule: &str) -> bool {
    let is_tabbed =
        |side: &str| side.contains('\t') && (side.contains(' ') || side.split('\t').any(|word| word.len() > 1));
    rule.split([',', ';', '→']).flat_map(|part| Item::new(part).text.split("->")).any(|side| is_tabbed(side.trim()))
}

fn sides(text: &str, line: usize) -> Parsed<[Vec<&str>; 2]> {
    if let Some((sign, cause)) = UNSUPPORTED.iter().find(|(sign, _)| text.contains(sign)) {
        return fail(line, format!("`{sign}`: {cause}"));
    }
    let arrow = [WEAK_ARROW, "-->", "->", "→", "⟶"].into_iter().find(|arrow| text.contains(arrow)).unwrap_or("->");
    let [left, right] = text.split(arrow).collect::<Vec<_>>()[..] else {
        return fail(line, format!("expected a string rule with one `->`, not {}", excerpt(text.trim())));
    };
    if right.trim_start().starts_with('=')
        || arrow == WEAK_ARROW && (left.ends_with('-') || has_arrow(left) || has_arrow(right))
    {
        return fail(line, "a relative rule has one arrow, `->=`; `(RULES …)` around the rules allows a letter `=`");
    }
    let sides = [left, right].map(|side| side.split_whitespace().collect::<Vec<_>>());
    for word in sides.iter().flatten() {
        check_name(word, line)?;
        if *word == REST {
            return fail(line, format!("the name `{REST}` is reserved"));
        }
    }
    Ok(sides)
}

/// Whether `ab` stands for two letters. It is an error if that is not clear.
fn is_run_together(rules: &[Written]) -> Parsed<bool> {
    let words = || rules.iter().flat_map(|rule| rule.sides.iter().flatten().map(|&word| (word, rule.line)));
    let is_long = |word: &str| word.chars().nth(1).is_some();
    let has_spaces = rules.iter().flat_map(|rule| &rule.sides).any(|side| side.len() > 1);
    let letters: FxHashSet<char> =
        words().filter(|(word, _)| !is_long(word)).flat_map(|(word, _)| word.chars()).collect();
    let is_unclear = |word: &str| match has_spaces {
        true => word.chars().all(|c| letters.contains(&c)),
        false => !word.chars().all(char::is_alphabetic) && !word.chars().all(|c| c.is_ascii_digit()),
    };
    let unclear = words().find(|(word, _)| is_long(word) && is_unclear(word));
    if let Some((cause, line)) = unclear.and_then(|(word, line)| Some((names::foreign_syntax(word)?, line))) {
        return fail(line, cause);
    }
    match unclear {
        Some((word, line)) => fail(
            line,
            format!(
                "{} may be one letter or several: put spaces between all letters, or write `(RULES …)` around the \
                 rules to keep every word whole",
                excerpt(word)
            ),
        ),
        None => Ok(!has_spaces && words().any(|(word, _)| is_long(word))),
    }
}
