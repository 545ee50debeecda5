//! WST, the competition's older format: `(VAR x y) (RULES f(x,y) -> x)`, and `(RULES a b -> b a, …)` for strings.

mod doubts;
mod reader;
mod roles;
mod sections;
pub mod textbook;

use super::restrictions::Read;
use super::{Notes, names};
use crate::error::{Parsed, Place, fail};
use crate::rewriting::notation::Style;
use crate::rewriting::{Signature, System, Term, Variables};
use crate::wording::excerpt;
use reader::Reader;
use rustc_hash::FxHashSet;
use sections::{Section, Token, sections, tokens};

/// The sections that change the question. Any other is free text.
const KEYWORDS: [&str; 20] = [
    "VAR",
    "RULES",
    "SIG",
    "STRATEGY",
    "THEORY",
    "EQUATIONS",
    "CONDITIONTYPE",
    "STARTTERM",
    "SIGNATURE",
    "FUN",
    "SORTS",
    "PAIRS",
    "GOAL",
    "CONTEXTSENSITIVE",
    "REPLACEMENT-MAP",
    "INNERMOST",
    "OUTERMOST",
    "RELATIVE",
    "FORBIDDEN",
    "ENTRYPOINT",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flavour {
    Terms,
    Strings,
}

/// Without a flavour, rules with neither variables nor parentheses are read as terms first, then as strings.
pub fn parse(text: &str, flavour: Option<Flavour>, notes: &mut Notes) -> Parsed<Read> {
    let sections = sections(text, notes)?;
    let (mut variables, mut symbols, mut bodies) = (FxHashSet::default(), Vec::new(), Vec::new());
    let mut strategies = Vec::new();
    for Section { keyword, body, .. } in &sections {
        let words = &body[..body.len() - 1];
        match keyword.text {
            "VAR" => {
                for word in words.iter().filter(|word| word.text != ",") {
                    if !names::is_variable(word.text) {
                        let cause = "`VAR` lists only names that start with a letter, as in `(VAR x y)`";
                        return fail(word.place, format!("expected a variable, not {}: {cause}", excerpt(word.text)));
                    }
                    variables.insert(word.text);
                }
            }
            "SIG" => symbols.extend(words.chunks(4).map(declaration).collect::<Parsed<Vec<_>>>()?),
            "RULES" => bodies.push(&body[..]),
            "STRATEGY" => strategies.push(body),
            _ => check_other_section(keyword, body, notes)?,
        }
    }
    if bodies.is_empty() {
        return fail(1, "there is no `(RULES …)` section");
    }
    let read = |flavour| -> Parsed<(Read, Notes)> {
        let mut reader = Reader::new(variables.clone(), &symbols)?;
        let (rules, style) = match flavour {
            Flavour::Terms => (reader.term_rules(&bodies)?, Style::Calls),
            Flavour::Strings => (reader.string_rules(&bodies)?, Style::Strings),
        };
        strategies.iter().try_for_each(|body| reader.strategy(body))?;
        let system = System::in_prefix_notation(reader.signature, rules).typed_in(style);
        Ok((reader.restrictions.apply(system)?, reader.notes))
    };
    let has_arguments = bodies.iter().copied().flatten().any(|token| token.text == "(");
    if variables.is_empty() && has_arguments {
        notes.push("no `(VAR …)` declares a variable, so every name is a symbol".into());
    }
    let (read, mut doubts) = match flavour {
        None if variables.is_empty() && !has_arguments => read(Flavour::Terms).or_else(|_| read(Flavour::Strings)),
        // Whatever the file is called, a string has no variables.
        Some(Flavour::Strings) if !variables.is_empty() => read(Flavour::Terms),
        _ => read(flavour.unwrap_or(Flavour::Terms)),
    }?;
    notes.append(&mut doubts);
    Ok(read)
}

fn declaration<'t>(words: &[Token<'t>]) -> Parsed<(Token<'t>, usize)> {
    if let [Token { text: "(", .. }, name, arity, Token { text: ")", .. }] = words
        && let Ok(arity) = arity.text.parse()
    {
        return Ok((*name, arity));
    }
    fail(words[0].place, "expected `(NAME ARITY)` in SIG: sorts and theories are not supported")
}

fn check_other_section(keyword: &Token, body: &[Token], notes: &mut Notes) -> Parsed<()> {
    let Token { text: name, place } = *keyword;
    let upper = name.to_uppercase();
    let resembles = |known: &&&str| {
        upper.starts_with(**known) && known.len() > 3 || strsim::osa_distance(&upper, known) <= 1 + known.len() / 8
    };
    match (name, KEYWORDS.iter().find(resembles)) {
        ("COMMENT" | "from", _) => Ok(()),
        ("STARTTERM", _) if body.len() == 2 && body[0].text == "FULL" => Ok(()),
        ("THEORY" | "EQUATIONS", _) => fail(place, format!("{name}: equational theories are not supported")),
        ("CONDITIONTYPE", _) => fail(place, "CONDITIONTYPE: conditional rules are not supported"),
        ("FUN", _) => fail(place, "FUN: typed and higher-order rules are not supported"),
        (_, Some(&"REPLACEMENT-MAP" | &"CONTEXTSENSITIVE")) => {
            fail(place, format!("{}: write replacement maps as `(STRATEGY CONTEXTSENSITIVE (f 1) (g))`", excerpt(name)))
        }
        (_, Some(&known @ ("INNERMOST" | "OUTERMOST"))) => {
            fail(place, format!("{}: write the strategy as `(STRATEGY {known})`", excerpt(name)))
        }
        (_, Some(&"RELATIVE")) => fail(place, format!("{}: write weak rules in `RULES`, with `->=`", excerpt(name))),
        (_, Some(&known)) if known == name => fail(place, format!("the section `{name}` is not supported")),
        (_, Some(known)) => {
            fail(place, format!("the section {} may be meant as {known}, so it is not skipped", excerpt(name)))
        }
        _ if upper == "VARIABLES" => fail(place, "variables are declared with `(VAR x y)`"),
        _ => {
            notes.push(format!("line {}: the section {} is skipped", place.line, excerpt(name)));
            Ok(())
        }
    }
}

/// One term such as `f(a, g(b))` over a known signature. Other names are variables.
pub(super) fn term(text: &str, signature: &Signature, variables: &mut Variables) -> Parsed<Term> {
    let mut tokens = tokens(text, Place::start_of(1));
    tokens.push(Token { text: "", place: Place::start_of(1).after(text) });
    let unknown = tokens.iter().map(|token| token.text).filter(|name| signature.find(name).is_none());
    Reader::over(signature, unknown.collect()).lone_term(&tokens, variables)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rules(text: &str, flavour: Option<Flavour>) -> Vec<String> {
        let system = parse(text, flavour, &mut Notes::new()).unwrap().system;
        assert_eq!(crate::syntax::ari::parse(&system.source()).unwrap(), system);
        system.rule_ids().map(|rule| system.rule_text(rule)).collect()
    }

    #[test]
    fn reads_terms_with_sections_in_any_order() {
        let text = "(COMMENT see (1), a | b)\n(RULES f(x,y)->f(x) \n -(a(), x) -> x)(VAR x y)(STRATEGY FULL)";
        assert_eq!(rules(text, None), ["(f x y) -> (f_1 x)", "(- a x) -> x"]);
    }

    #[test]
    fn reads_free_sections_signatures_and_names_made_of_signs() {
        let text = "(ORIGIN \"part a) (i\")(SIG (|| 2) (--> 1) (- 1))(VAR x, y)(NOTE a 5\" disk)\n(RULES ||(x,y)->-(y)\n-->(x) -> x)";
        assert_eq!(rules(text, None), ["(|¦¦| x y) -> (- y)", "(--> x) -> x"]);
    }

    #[test]
    fn reads_strings() {
        assert_eq!(rules("(RULES a b -> b a a,\n c -> )", None), ["(a (b _x)) -> (b (a (a _x)))", "(c _x) -> _x"]);
        assert_eq!(rules("(RULES a -> b)", Some(Flavour::Strings)), ["(a _x) -> (b _x)"]);
        assert_eq!(rules("(RULES a -> b)", None), ["a -> b"]);
    }

    #[test]
    fn reads_each_relation() {
        assert_eq!(rules("(RULES a b -> b)(RULES ->= a)", None), ["(a (b _x)) -> (b _x)", "_x ->= (a _x)"]);
        assert_eq!(rules("(VAR x)(RULES f(x)->=x f(a) -> a)", None), ["(f x) ->= x", "(f a) -> a"]);
        let read = |text| parse(text, None, &mut Notes::new()).unwrap().system;
        assert_eq!(read("(STRATEGY INNERMOST)(RULES a -> a)").relation.name(), "innermost");
        let source = read("(STRATEGY CONTEXTSENSITIVE (f 2) (a))(RULES a -> f(a,g(a)))").source();
        assert!(source.contains("(fun g 1 :replacement-map (1))\n(fun f 2 :replacement-map (2))"), "{source}");
    }

    #[test]
    fn refuses_by_name_and_line() {
        for (text, line, cause) in [
            ("(RULES a -> a)\n(STRATEGY LAZY)", 2, "LAZY"),
            ("(RULES a -> a)(STRATEGY INNERMOST)\n(STRATEGY FULL)", 2, "contradicts"),
            ("(RULES a -> a)\n(STRATEGY INNERMOST OUTERMOST)", 2, "OUTERMOST"),
            ("(RULES f(a) -> a)(STRATEGY CONTEXTSENSITIVE\n(F))", 2, "no symbol"),
            ("(RULES f(a) -> f)(STRATEGY CONTEXTSENSITIVE\n(f))", 2, "two arities"),
            ("(RULES f(a) -> a)(STRATEGY CONTEXTSENSITIVE (f)\n(f 1))", 2, "two replacement maps"),
            ("(THEORY (AC f))(RULES a -> a)", 1, "equational theories"),
            ("(VAR x)(RULES f(x) ->= x)\n(STRATEGY INNERMOST)", 2, "together with"),
            ("(VAR x)(RULES\n\nf(x) -> x | x -> a)", 3, "conditional"),
            ("(VAR x)(RULES x(a) -> a)", 1, "has arguments"),
            ("(VAR x)(RULES f(x x) -> a)", 1, "expected `,`"),
            ("(VAR x)\n(RULES f(x -> a)", 2, "never closed"),
            ("(RULES a b\n ->| b)", 2, "top"),
            ("(VAR x)(RULES f(x) -> x|x -> a)", 1, "conditional"),
            ("(strategy innermost)(RULES a -> a)", 1, "STRATEGY"),
            ("(VARS x)(RULES f(x) -> x)", 1, "VAR"),
            ("(SIG (f 1))\n(RULES f(x) -> x)", 2, "`x` is not declared"),
            ("(SIG (f N -> N))(RULES)", 1, "sorts"),
            ("(VAR x)", 1, "no `(RULES"),
            ("(STARTTERM CONSTRUCTOR-BASED)", 1, "STARTTERM"),
        ] {
            let error = parse(text, None, &mut Notes::new()).unwrap_err();
            assert!(error.line == line && error.cause.contains(cause), "{text}: {error}");
        }
    }
}
