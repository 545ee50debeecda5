//! A combinator that is defined by a lambda term: `W = λxy.xyy`, `w = \x y -> x y y`, `w = fun x y => x y y`.

use super::combinator::letters;
use super::words;
use crate::error::{Parsed, fail};
use regex::Regex;
use std::sync::LazyLock;

/// The name of a term that is given without one.
const UNNAMED: &str = "Z";

pub(super) const WEAK_REDUCTION: &str = "a λ-term is read as a combinator, so reduction is weak: no step is taken \
    under a λ, and a normal form need not be a β-normal form";

static DEFINITION: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(
        r"^(?:([^=≡λ\\]+?)\s*(?::=|=>|==|=|≡|->|→))?\s*((?:\(\s*)*(?:[λ\\]|(?:fun|lambda)\s).*(?:\.|->|→|↦|=>|:).*)$",
    )
    .expect("a constant")
});
static BINDER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?:[λ\\]|(?:fun|lambda)\s)\s*([[\w'₀-₉\s,]--λ]+?)\s*(\.|->|→|↦|=>|:|[λ\\])").expect("a constant")
});
static ABSTRACTION: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"λ[\w\s]*\.|(?:^|[\s(])[λ\\]\s*\w").expect("a constant"));

/// Where the first one starts.
pub(super) fn find_abstraction(text: &str) -> Option<usize> {
    text.contains(['λ', '\\']).then(|| ABSTRACTION.find(text))?.map(|found| found.start())
}

/// The rule, if `text` defines one in this way.
pub(super) fn translate(text: &str, line: usize) -> Parsed<Option<String>> {
    // Compiling the patterns would take longer than proving a small rule.
    if !["λ", "\\", "fun", "lambda"].iter().any(|binder| text.contains(binder)) {
        return Ok(None);
    }
    let Some(definition) = DEFINITION.captures(text.trim()) else { return Ok(None) };
    let mut left = vec![definition.get(1).map_or(UNNAMED, |name| name.as_str())];
    let mut body = without_outer_parentheses(&definition[2]);
    while let Some(binder) = BINDER.captures(body) {
        let (whole, [names, separator]) = binder.extract();
        // In `λxλy.x`, the next binder ends the names.
        let is_chained = ["λ", "\\"].contains(&separator);
        let rest = &body[whole.len() - if is_chained { separator.len() } else { 0 }..];
        match names.split([' ', '\t', ',']).filter(|name| !name.is_empty()).collect::<Vec<_>>()[..] {
            // Only the notation with a dot runs variables together.
            [word]
                if (separator == "." || is_chained)
                    && !words::split(rest, "().").any(|other| other == word && rest.contains(' ')) =>
            {
                left.extend(letters(word))
            }
            ref words => left.extend(words),
        }
        body = without_outer_parentheses(rest);
    }
    if left.len() == 1 || find_abstraction(body).is_some() {
        return fail(
            line,
            "a lambda (λ) may only start a definition: give each inner one a name and a rule of its own",
        );
    }
    Ok(Some(format!("{} = {body}", left.join(" "))))
}

fn without_outer_parentheses(text: &str) -> &str {
    let text = text.trim();
    let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else { return text };
    let mut depth = 0;
    let stays_open = inner.chars().all(|c| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        depth >= 0
    });
    if stays_open { inner.trim() } else { text }
}
