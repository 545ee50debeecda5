//! The tokens of WST, and its sections.

use crate::error::{Parsed, Place, fail};
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[(),]|[^\s(),]+").expect("a constant"));
static SIGN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"->=|->\||->|\|").expect("a constant"));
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

/// People write `a->b` for a rule, so a word is cut at its signs, unless it is made of signs, like `||` or `-->`.
pub fn tokens(text: &str, start: Place) -> Vec<Token<'_>> {
    let mut found: Vec<Token> = Vec::new();
    let (mut place, mut passed) = (start, 0);
    for word in WORD.find_iter(text) {
        (place, passed) = (place.after(&text[passed..word.start()]), word.start());
        let starts_term = text[word.end()..].starts_with('(')
            && found.last().is_none_or(|last| last.place.line < place.line || last.text != ")");
        let word = word.as_str();
        let is_operator = !word.contains(char::is_alphanumeric) && (starts_term || !word.starts_with("->"));
        let signs = SIGN.find_iter(word).filter(|_| !is_operator).flat_map(|sign| [sign.start(), sign.end()]);
        let (mut place, mut start) = (place, 0);
        for end in signs.chain([word.len()]) {
            let text = &word[start..end];
            found.extend((!text.is_empty()).then_some(Token { text, place }));
            (place, start) = (place.after(text), end);
        }
    }
    found
}

pub struct Section<'a> {
    pub keyword: Token<'a>,
    /// With its closing parenthesis, as an end mark.
    pub body: Vec<Token<'a>>,
}

/// A stray quote is common in comments, so the text is also tried as if quotes meant nothing.
pub fn sections(text: &str) -> Parsed<Vec<Section<'_>>> {
    split(text, &FREE_TEXT).or_else(|error| split(text, &PARENTHESIS).map_err(|_| error))
}

fn split<'a>(text: &'a str, free_text: &Regex) -> Parsed<Vec<Section<'a>>> {
    let (mut found, mut rest, mut place) = (Vec::new(), text, Place::start_of(1));
    loop {
        place = place.of(rest.trim_start(), rest);
        rest = rest.trim_start();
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
        let body = tokens(&rest[opening.len()..end], place.after(opening));
        found.push(Section { keyword: Token { text: keyword, place }, body });
        (place, rest) = (place.after(&rest[..end]), &rest[end..]);
    }
}
