//! The one place that decides which notation a problem is in.

use super::restrictions::Read;
use super::wst::Flavour;
use super::{Notes, ari, strings, typed_rules, unicode, wst, xtc};
use crate::error::{Parsed, fail};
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

/// `extension` is that of the file, in lower case.
pub fn parse(text: &str, extension: Option<&str>, notes: &mut Notes) -> Parsed<Read> {
    let flavour = match extension {
        Some("srs") => Some(Flavour::Strings),
        Some("trs") => Some(Flavour::Terms),
        _ => None,
    };
    let is_xml = ["<?", "<!", "<problem"].iter().any(|start| text.trim_start().starts_with(start));
    if is_xml {
        return xtc::parse(text);
    }
    let as_ari = || ari::parse(&unicode::normalise_signs(text, Some('|'))?).map(Read::from);
    let mut guesses = Notes::new();
    let plain = unicode::normalise(text, &mut guesses);
    let seen = plain.as_deref().unwrap_or(text);
    // Compiling the patterns would take longer than proving a small rule.
    let may_have_sections = seen.trim_start().starts_with(['(', ';']);
    if may_have_sections && ARI.is_match(seen) {
        as_ari()
    } else if may_have_sections && WST.is_match(seen) {
        wst::parse(&unicode::normalise_signs(text, None)?, flavour, notes)
    } else if matches!(extension, Some("afs" | "afsm" | "atrs" | "hrs")) || seen.contains("=>") && TYPED.is_match(seen)
    {
        fail(1, "typed and higher-order rules are not supported")
    } else {
        let read = match extension {
            Some("ari") => return as_ari(),
            Some("xml" | "xtc") => return xtc::parse(text),
            Some("srs") => strings::parse,
            _ => typed_rules::parse,
        };
        notes.append(&mut guesses);
        read(&plain?, notes).map(Read::from)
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
