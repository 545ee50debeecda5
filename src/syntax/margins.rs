//! What stands around a rule or a term on a page: comments, a bullet, a number or label, and a full stop.

use crate::error::{Parsed, Place, fail};
use regex::Regex;
use std::borrow::Cow;
use std::sync::LazyLock;

const LINE_COMMENTS: [&str; 4] = ["#", "--", "%", "//"];
const BLOCK_COMMENTS: [(&str, &str); 4] = [("(*", "*)"), ("/*", "*/"), ("{-", "-}"), ("<!--", "-->")];
const NEVER_CLOSED: &str = "is never closed";
/// These are operators too, so a space must follow.
const TYPED_BULLETS: &str = "*-+>";
const BULLETS: &str = "•◦▪▫‣⁃·∙●○■□▸►";

static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?:(?:\[[^\]]*\]\s*:?|\(?[\w'-]+\)?\s*:|\(?\d+[.)]|(?:[a-z]|[ivx]+)[.)])\s+|[\w'-]+:\b)")
        .expect("a constant")
});

/// The mark that opens a comment at the start of `text`.
pub fn comment_mark(text: &str) -> Option<&'static str> {
    let mut marks = LINE_COMMENTS.into_iter().chain(BLOCK_COMMENTS.map(|(opening, _)| opening));
    marks.find(|mark| text.starts_with(mark)).filter(|_| !text.starts_with("-->"))
}

/// `text` from its first line that is neither blank nor a line comment.
pub fn after_comment_lines(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with(';') || comment_mark(rest).is_some_and(|mark| LINE_COMMENTS.contains(&mark)) {
        rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
    }
    rest
}

/// Comments become spaces, so that all else keeps its line and column.
pub fn without_comments(text: &str) -> Parsed<Cow<'_, str>> {
    if !text.contains(['#', '%', '/', '*', ';']) && !text.contains("--") && !text.contains("{-") {
        return Ok(text.into());
    }
    let (mut code, mut rest) = (String::with_capacity(text.len()), text);
    // Where the code on this line starts, if it has any.
    let mut code_from = None;
    while let Some(first) = rest.chars().next() {
        let before = code_from.map_or("", |from| &code[from..]);
        let comment = comment_length(rest, before).or_else(|cause| fail(Place::start_of(1).of(rest, text), cause))?;
        let (part, later) = rest.split_at(comment.unwrap_or(first.len_utf8()));
        if part.contains('\n') {
            code_from = None;
        } else if comment.is_none() && !first.is_whitespace() {
            code_from.get_or_insert(code.len());
        }
        code.extend(part.chars().map(|c| if comment.is_some() && c != '\n' { ' ' } else { c }));
        rest = later;
    }
    Ok(code.into())
}

pub fn leaves_comment_open(line: &str) -> bool {
    without_comments(line).is_err_and(|error| error.cause.ends_with(NEVER_CLOSED))
}

/// The length of the comment that `rest` starts with, if it does. `code` stands before it on its line.
fn comment_length(rest: &str, code: &str) -> Result<Option<usize>, String> {
    let line = || rest.split('\n').next().unwrap_or(rest);
    if let Some(&(opening, closing)) = BLOCK_COMMENTS.iter().find(|(opening, _)| rest.starts_with(opening)) {
        return block_length(rest, opening, closing).map(Some).ok_or(format!("the comment `{opening}` {NEVER_CLOSED}"));
    }
    if rest.starts_with(';') && (code.is_empty() || code.ends_with(';')) {
        return match super::combinator::has_arrow(line()) {
            true => Err("`;` may start a comment here, or separate rules: write `#` for a comment, or drop it".into()),
            false => Ok(Some(line().len())),
        };
    }
    let starts_word = code.chars().next_back().is_none_or(char::is_whitespace);
    match comment_mark(rest).filter(|_| starts_word) {
        Some(mark) if mark == "#" || code.is_empty() || is_prose(&line()[mark.len()..], code) => Ok(Some(line().len())),
        Some(mark) => Err(format!("`{mark}` may start a comment or be an infix operator: write `#` for a comment")),
        None => Ok(None),
    }
}

/// Comments may nest, as in ML and Haskell.
fn block_length(text: &str, opening: &str, closing: &str) -> Option<usize> {
    let (mut depth, mut at) = (1, opening.len());
    while depth > 0 {
        let end = at + text[at..].find(closing)?;
        depth += text[at..end].matches(opening).count();
        (depth, at) = (depth - 1, end + closing.len());
    }
    Some(at)
}

/// Whether `text` cannot be the second operand of an operator that follows `code`.
fn is_prose(text: &str, code: &str) -> bool {
    let is_foreign = |c: char| c.is_lowercase() && !code.contains(c);
    let is_word = |word: &str| word.chars().nth(1).is_some() && word.contains(is_foreign);
    text.trim().is_empty()
        || super::combinator::has_arrow(text)
        || text.split(|c: char| !c.is_alphabetic()).any(is_word)
}

/// A rule or a term, as it stands in a list.
pub struct Item<'a> {
    pub bullet: Option<char>,
    /// `S` for `S:`, `swap` for `[swap]`, `1` for `1.`.
    pub label: &'a str,
    pub text: &'a str,
}

impl<'a> Item<'a> {
    pub fn new(line: &'a str) -> Self {
        let line = line.trim();
        let is_bullet =
            |&c: &char| BULLETS.contains(c) || TYPED_BULLETS.contains(c) && line[1..].starts_with(char::is_whitespace);
        let bullet = line.chars().next().filter(is_bullet);
        let (label, text) = split_label(line[bullet.map_or(0, char::len_utf8)..].trim_start());
        let before_stop = text.strip_suffix('.').filter(|before| !before.ends_with('.'));
        Self { bullet, label, text: before_stop.unwrap_or(text).trim_end() }
    }
}

fn split_label(text: &str) -> (&str, &str) {
    let first = text.split_whitespace().next().unwrap_or("");
    // Compiling the pattern would take longer than proving a small rule.
    if first.starts_with(char::is_alphabetic) && !first.ends_with(['.', ')']) && !text.contains(':') {
        return ("", text);
    }
    let (label, rest) = text.split_at(LABEL.find(text).map_or(0, |label| label.end()));
    // `h : t` is more likely a list.
    let is_infix = first.len() == 1 && first.starts_with(char::is_lowercase) && label.contains(':');
    if is_infix { ("", text) } else { (label.trim_matches(|c: char| !c.is_alphanumeric()), rest) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_leave_the_rest_in_its_place() {
        for (text, code) in [
            ("-- M x = x x\nK", "            \nK"),
            ("a (* b (* c *)\n*) d % note", "a             \n   d       "),
            ("a --> b // c = d", "a --> b         "),
            ("; note\na;; b", "      \na;   "),
            ("C* x = (C*) a#b", "C* x = (C*) a#b"),
        ] {
            assert_eq!(without_comments(text).unwrap(), code);
        }
    }

    #[test]
    fn what_may_be_no_comment_is_refused() {
        for (text, column) in [("R x y = x % y", 11), ("R x y = x -- xy", 11), ("a /* b", 3), (" ; M x = x x", 2)] {
            assert_eq!(without_comments(text).unwrap_err().column, Some(column), "{text}");
        }
    }

    #[test]
    fn an_item_loses_its_bullet_its_label_and_its_stop() {
        for line in ["S K", "* S K", "•S K.", "- 12. S K", "(3) S K", "iv. S K .", "b) S K", "[id] S K", "id: S K"] {
            assert_eq!(Item::new(line).text, "S K", "{line}");
        }
        for line in ["S K ...", "h : t", "-S", "(S) K"] {
            assert_eq!(Item::new(line).text, line);
        }
    }
}
