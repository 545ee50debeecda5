//! The tokens of WST, and its sections.

use crate::error::{Parsed, Place, fail};
use crate::syntax::{Notes, margins};
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[(),]|[^\s(),]+").expect("a constant"));
static SIGN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"->=|->\||->|\|").expect("a constant"));
/// The same, with the arrows of typesetters.
static PASTED_SIGN: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?:[-−–]>|[→⟶➔➜➝➞⭢])[=|]?|\|").expect("a constant"));
static INNER_SECTION: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\(\s*(VAR|RULES|SIG|STRATEGY|THEORY)\s").expect("a constant"));
/// In free text, a parenthesis between quotes does not count.
static FREE_TEXT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r#""[^"\n]*"|[()]"#).expect("a constant"));
static PARENTHESIS: LazyLock<Regex> = LazyLock::new(|| Regex::new("[()]").expect("a constant"));
static OPENING: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"^\(\s*([^\s(),]+)").expect("a constant"));

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub place: Place,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        !matches!(self.text, "(" | ")" | "," | "|" | "->" | "->=" | "->|" | "|->" | "==" | "")
    }
}

pub fn tokens(text: &str, start: Place) -> Vec<Token<'_>> {
    cut(text, start, &SIGN)
}

pub fn pasted_tokens(text: &str, start: Place) -> Vec<Token<'_>> {
    cut(text, start, &PASTED_SIGN)
}

/// People write `a->b` for a rule, so a word is cut at its signs, unless it is made of signs, like `||` or `-->`.
fn cut<'a>(text: &'a str, start: Place, signs: &Regex) -> Vec<Token<'a>> {
    let mut found: Vec<Token> = Vec::new();
    let (mut place, mut passed) = (start, 0);
    for word in WORD.find_iter(text) {
        (place, passed) = (place.after(&text[passed..word.start()]), word.start());
        let starts_term = text[word.end()..].starts_with('(')
            && found.last().is_none_or(|last| last.place.line < place.line || last.text != ")");
        let word = word.as_str();
        let is_arrow = |word| signs.find(word).is_some_and(|sign| sign.start() == 0 && sign.as_str() != "|");
        let is_operator = !word.contains(char::is_alphanumeric) && (starts_term || !is_arrow(word));
        let signs = signs.find_iter(word).filter(|_| !is_operator).flat_map(|sign| [sign.start(), sign.end()]);
        let (mut place, mut start) = (place, 0);
        for end in signs.chain([word.len()]) {
            let text = &word[start..end];
            let plain = match text.chars().next_back() {
                _ if is_operator || text.is_ascii() || !is_arrow(text) => text,
                Some('=') => "->=",
                Some('|') => "->|",
                _ => "->",
            };
            found.extend((!text.is_empty()).then_some(Token { text: plain, place }));
            (place, start) = (place.after(text), end);
        }
    }
    found
}

pub struct Section<'a> {
    pub keyword: Token<'a>,
    /// With its closing parenthesis, as an end mark.
    pub body: Vec<Token<'a>>,
    text: &'a str,
}

/// A stray quote is common in comments, so the text is also tried as if quotes meant nothing.
pub fn sections<'a>(text: &'a str, notes: &mut Notes) -> Parsed<Vec<Section<'a>>> {
    let found = split(text, &FREE_TEXT).or_else(|error| split(text, &PARENTHESIS).map_err(|_| error))?;
    let mut free = found.iter().filter(|section| !["VAR", "RULES", "SIG"].contains(&section.keyword.text));
    let holder = free.find_map(|section| Some((section, INNER_SECTION.captures(&section.text[1..])?)));
    if let Some((Section { keyword, text: outer, .. }, inner)) = holder {
        let place = keyword.place.of(inner.get(1).map_or(outer, |name| name.as_str()), outer);
        let cause = format!("the section {} is part of the {} before it", &inner[1], excerpt(keyword.text));
        if split(text, &PARENTHESIS).is_ok_and(|unquoted| unquoted.len() != found.len()) {
            return fail(place, format!("{cause} only if two quotes belong together: drop the quotes"));
        }
        notes.push(format!("line {}: {cause}, so it is skipped as a comment", place.line));
    }
    Ok(found)
}

fn split<'a>(text: &'a str, free_text: &Regex) -> Parsed<Vec<Section<'a>>> {
    let (mut found, mut rest, mut place) = (Vec::new(), text, Place::start_of(1));
    loop {
        // After a section on the same line, `;` may separate it from the next.
        let line = rest.trim_start_matches([' ', '\t']);
        let may_separate =
            !found.is_empty() && line.starts_with(';') && line.lines().next().is_some_and(|line| line.contains('('));
        let code = if may_separate { line } else { margins::after_comment_lines(rest) };
        (place, rest) = (place.of(code, rest), code);
        let Some(first) = rest.split_whitespace().next() else { return Ok(found) };
        let Some((opening, [keyword])) = OPENING.captures(rest).map(|opening| opening.extract()) else {
            return fail(place, format!("expected a section such as `(RULES …)`, not {}", excerpt(first)));
        };
        let marks = if ["VAR", "RULES", "SIG"].contains(&keyword) { &PARENTHESIS } else { free_text };
        let mut depth = 0;
        let closing = marks.find_iter(rest).find(|mark| {
            depth += i64::from(mark.as_str() == "(") - i64::from(mark.as_str() == ")");
            depth == 0
        });
        let Some(end) = closing.map(|mark| mark.end()).filter(|&end| end > opening.len()) else {
            return fail(place, "`(` is never closed");
        };
        let body = cut(&rest[opening.len()..end], place.after(opening), &PASTED_SIGN);
        found.push(Section { keyword: Token { text: keyword, place }, body, text: &rest[..end] });
        (place, rest) = (place.after(&rest[..end]), &rest[end..]);
    }
}
