//! The one place that decides which notation a problem is in.

use super::restrictions::Read;
use super::wst::Flavour;
use super::{Notes, ari, margins, strings, typed_rules, unicode, wst, xtc};
use crate::error::{Parsed, Place, fail};
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

static ARI: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^(?:\s|;[^\n]*)*\(\s*(?:format|meta-info|fun|rule)[\s()]").expect("a constant"));
/// WST may open with a section of any name, so its own sections are sought anywhere.
static WST: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?s)^\s*(?:\(.*)?\(\s*(?:(?i:VAR|RULES|COMMENT|STRATEGY|THEORY)|EQUATIONS|SIG|STARTTERM)[\s()]")
        .expect("a constant")
});
/// A type declaration, such as `map : (nat -> nat) * list --> list`, and later a rule with `=>`.
static TYPED: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m)^[ \t]*\S+[ \t]+::?[ \t]+[^=\n]*$[\s\S]*=>").expect("a constant"));

/// More notes than this hide the result.
const MAX_NOTES: usize = 10;

/// `extension` is that of the file, in lower case.
pub fn parse(text: &str, extension: Option<&str>, notes: &mut Notes) -> Parsed<Read> {
    let mut found = Notes::new();
    let read = by_content(text, extension, &mut found)?;
    if read.system.rules.is_empty() {
        found.push("the system has no rule".into());
    }
    let hidden = found.len().saturating_sub(MAX_NOTES);
    notes.extend(found.into_iter().take(MAX_NOTES));
    notes.extend((hidden > 0).then(|| format!("{hidden} more of these notes are left out")));
    Ok(read)
}

fn by_content(text: &str, extension: Option<&str>, notes: &mut Notes) -> Parsed<Read> {
    let flavour = match extension {
        Some("srs") => Some(Flavour::Strings),
        Some("trs") => Some(Flavour::Terms),
        _ => None,
    };
    let is_xml = ["<?", "<!", "<problem"].iter().any(|start| text.trim_start().starts_with(start));
    let is_only_comment = text.trim_start().starts_with("<!--") && !text.contains("</");
    if is_xml && !is_only_comment {
        return xtc::parse(text, notes);
    }
    let as_ari = |notes| ari::parse_typed(&unicode::normalise_signs(text, Some('|'))?, notes).map(Read::from);
    let mut guesses = Notes::new();
    let plain = unicode::normalise(text, &mut guesses);
    let seen = plain.as_deref().unwrap_or(text);
    // Compiling the patterns would take longer than proving a small rule.
    let code = margins::after_comment_lines(seen);
    let may_have_sections = code.starts_with('(');
    if may_have_sections && ARI.is_match(code) {
        as_ari(notes)
    } else if may_have_sections && WST.is_match(code) {
        wst::parse(&unicode::normalise_signs(text, None)?, flavour, notes)
    } else if matches!(extension, Some("afs" | "afsm" | "atrs" | "hrs")) || seen.contains("=>") && TYPED.is_match(seen)
    {
        fail(1, "typed and higher-order rules are not supported")
    } else {
        notes.append(&mut guesses);
        let read = match extension {
            Some("ari") => as_ari(notes),
            Some("xml" | "xtc") => return xtc::parse(text, notes),
            Some("srs") => plain.and_then(|plain| strings::parse(&plain, notes)).map(Read::from),
            _ => plain.and_then(|plain| bare_rules(&plain, notes)),
        };
        read.or_else(|error| refuse_other_notation(text).and(Err(error)))
    }
}

/// Only a text that holds no combinator rules may hold those of a textbook.
fn bare_rules(text: &str, notes: &mut Notes) -> Parsed<Read> {
    let earlier = notes.len();
    typed_rules::parse(text, notes).or_else(|error| {
        notes.truncate(earlier);
        wst::textbook::parse(text, notes).unwrap_or(Err(error))
    })
}

/// A better cause than that of a reader for which the text was never meant.
fn refuse_other_notation(text: &str) -> Parsed<()> {
    let code = margins::after_comment_lines(text);
    let start = Place::start_of(1).of(code, text);
    let opening = ["(VAR", "(RULES", "(format "].into_iter().filter_map(|opening| code.find(opening)).min();
    if let Some(at) = opening.filter(|_| !code.starts_with('(')) {
        let before = excerpt(code[..at].lines().next().unwrap_or_default().trim());
        let cause = "stands before the system: drop it, or make it a `(COMMENT …)` section in WST or a `;` line in ARI";
        return fail(start, format!("{before} {cause}"));
    }
    match code.find("::=") {
        Some(at) => fail(
            start.after(&code[..at]),
            "`::=`: Thue programs and grammars are not supported; a string rule is written `(RULES a b -> b a)`",
        ),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rules(text: &str, extension: Option<&str>) -> Parsed<String> {
        let system = parse(text, extension, &mut Notes::new())?.system;
        Ok(system.rule_ids().map(|rule| system.rule_text(rule)).collect::<Vec<_>>().join("; "))
    }

    #[test]
    fn combinators_are_read_in_every_notation() {
        for (text, expected) in [
            ("L: L x y -> x (y y)", "L x y -> x (y y)"),
            ("1. Kxy = x\n2) Mx = xx\n(3) Ix = x", "K x y -> x; M x -> x x; I x -> x"),
            ("[lark] L x y -> x (y y)", "L x y -> x (y y)"),
            ("L = λxy.x(yy)", "L x y -> x (y y)"),
            ("L ≡ λx.λy. x (y y)", "L x y -> x (y y)"),
            ("L x := (λy. x (y y))", "L x y -> x (y y)"),
            ("λab.a(bb)", "Z a b -> a (b b)"),
            (r"lark = \fn -> \xs -> fn (xs xs)", "lark fn xs -> fn (xs xs)"),
            ("l = fun x y => x (y y)", "l x y -> x (y y)"),
            ("{l[x_][y_] :> x[y[y]], (* kestrel *) k[x_][y_] -> x}", "l x y -> x (y y); k x y -> x"),
            ("m x -> x x", "m x -> x x"),
            ("p q = q p", "p q -> q p"),
            ("M(x) -> x(x)", "M x -> x x"),
            ("W*xy = xyy", "W* x y -> x y y"),
            ("Twice fn arg -> fn (fn arg)", "Twice fn arg -> fn (fn arg)"),
            ("Omega = M M, M x = x x", "Omega -> M M; M x -> x x"),
        ] {
            assert_eq!(rules(text, None).as_deref(), Ok(expected), "{text}");
        }
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        for (text, cause) in [
            ("rs -> sr", "(RULES r s -> s r)"),
            ("a b -> b b", "a b = b b"),
            ("AB -> BA", "string rule"),
            ("A b -> b A", "string rule"),
            ("a * b -> b * (a * b)", "infix"),
            ("a*b -> a*(a*b)", "infix"),
            ("(x . y) . z -> x . (y . z)", "infix"),
            ("x and y -> y and (x and y)", "infix"),
            ("f 0 = f 0 0", "prefix"),
            ("h(x) -> h(h(x))", "VAR"),
            ("h(x, y) -> h(y, x)", "VAR"),
            ("h[x_, y_] -> h[y, x]", "VAR"),
            ("h[a] -> h[a][a]", "x_"),
            ("h[x_][y_] -> xy", "`xy`"),
            ("Q xy = xy xy", "Q x y"),
            ("L: x y -> x (y y)", "label"),
            (r"Y = \f. (\x. f (x x)) (\x. f (x x))", "lambda"),
            ("s : nat --> nat\n\ns(X) => X", "higher-order"),
            ("(Var x) (Rules f(x) -> x)", "VAR"),
        ] {
            let error = rules(text, None).expect_err(text);
            assert!(error.cause.contains(cause), "{text}: {error}");
        }
    }

    #[test]
    fn a_file_of_strings_never_holds_combinators() {
        for (text, expected) in [
            ("rs -> sr", "(r (s _x)) -> (s (r _x))"),
            ("M x -> x x", "(M (x _x)) -> (x (x _x))"),
            ("# two\n1: up on → on,\n\n2: on -> ε", "(up (on _x)) -> (on _x); (on _x) -> _x"),
            ("ab -> b\nb ->= a", "(a (b _x)) -> (b _x); (b _x) ->= (a _x)"),
            ("01 -> 1", "(|0| (|1| _x)) -> (|1| _x)"),
        ] {
            assert_eq!(rules(text, Some("srs")).as_deref(), Ok(expected), "{text}");
        }
        for (text, cause) in [
            ("a1 -> a11", "spaces"),
            ("a b -> b a\nab -> b", "spaces"),
            ("a^2 b -> b a^3", "power"),
            ("a (b c) -> c", "`(`"),
            ("a →= b", "relative"),
            ("a -> b ->= c", "relative"),
            ("a b ->| b", "top"),
            ("a b <-> b a", "equational"),
            ("a b", "`->`"),
            ("", "no rule"),
        ] {
            let error = rules(text, Some("srs")).expect_err(text);
            assert!(error.cause.contains(cause), "{text}: {error}");
        }
    }
}
