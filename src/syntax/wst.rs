//! WST, the competition's older format: `(VAR x y) (RULES f(x,y) -> x)`, and `(RULES a b -> b a, …)` for strings.

use super::ari::MAX_ARITY;
use super::sexpr::{check_name, too_deep};
use crate::error::{Parsed, fail};
use crate::rewriting::{MAX_DEPTH, Rule, Signature, Symbol, System, Term, Variables};
use crate::wording::excerpt;
use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flavour {
    Terms,
    Strings,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    line: usize,
}

impl Token<'_> {
    fn is_name(&self) -> bool {
        !matches!(self.text, "(" | ")" | "," | "|" | "->" | "->=" | "==" | "")
    }
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    static PUNCTUATION: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"->=|->|[(),|]|\s+").expect("a constant"));
    let mut found = Vec::new();
    for (content, line) in text.lines().zip(1..) {
        let mut start = 0;
        for mark in PUNCTUATION.find_iter(content) {
            found.extend([&content[start..mark.start()], mark.as_str().trim()].map(|text| Token { text, line }));
            start = mark.end();
        }
        found.push(Token { text: &content[start..], line });
    }
    found.retain(|token| !token.text.is_empty());
    found
}

/// Splits the file into `(KEYWORD body)`. Each body keeps its closing parenthesis, as an end mark.
fn sections<'a, 't>(mut rest: &'a [Token<'t>]) -> Parsed<Vec<(Token<'t>, &'a [Token<'t>])>> {
    let mut found = Vec::new();
    while let Some(first) = rest.first() {
        if first.text != "(" || !rest.get(1).is_some_and(Token::is_name) {
            return fail(first.line, format!("expected a section such as `(RULES …)`, not {}", excerpt(first.text)));
        }
        let mut depth = 0;
        let end = rest.iter().position(|token| {
            depth += i64::from(token.text == "(") - i64::from(token.text == ")");
            depth == 0
        });
        let Some(end) = end else { return fail(first.line, "`(` is never closed") };
        found.push((rest[1], &rest[2..=end]));
        rest = &rest[end + 1..];
    }
    Ok(found)
}

/// Without a flavour, rules with neither variables nor parentheses are read as terms first, then as strings.
pub fn parse(text: &str, flavour: Option<Flavour>) -> Parsed<System> {
    let tokens = tokens(text);
    let mut variables = FxHashSet::default();
    let mut bodies = Vec::new();
    for (keyword, body) in sections(&tokens)? {
        let words = &body[..body.len() - 1];
        match keyword.text {
            "COMMENT" | "from" => {}
            "VAR" => match words.iter().find(|word| !word.is_name()) {
                Some(word) => return fail(word.line, format!("expected a variable, not {}", excerpt(word.text))),
                None => variables.extend(words.iter().map(|word| word.text)),
            },
            "RULES" => bodies.push(body),
            "STRATEGY" if words.len() == 1 && words[0].text == "FULL" => {}
            "STRATEGY" => {
                return fail(
                    keyword.line,
                    format!("STRATEGY {} is not supported: only full rewriting is", excerpt(body[0].text)),
                );
            }
            "THEORY" | "EQUATIONS" => {
                return fail(keyword.line, format!("{}: equational theories are not supported", keyword.text));
            }
            "CONDITIONTYPE" => return fail(keyword.line, "CONDITIONTYPE: conditional rules are not supported"),
            other => return fail(keyword.line, format!("the section {} is not supported", excerpt(other))),
        }
    }
    if bodies.is_empty() {
        return fail(1, "there is no `(RULES …)` section");
    }
    let read = |flavour| {
        let mut reader = Reader { variable_names: variables.clone(), ..Reader::default() };
        let mut rules = Vec::new();
        for body in &bodies {
            reader.rest = body;
            while reader.rest.len() > 1 {
                rules.push(reader.rule(flavour)?);
            }
        }
        Ok(System::in_prefix_notation(reader.signature, rules))
    };
    let may_be_strings = variables.is_empty() && bodies.iter().copied().flatten().all(|token| token.text != "(");
    match flavour {
        None if may_be_strings => read(Flavour::Terms).or_else(|_| read(Flavour::Strings)),
        _ => read(flavour.unwrap_or(Flavour::Terms)),
    }
}

/// One term such as `f(a, g(b))` over a known signature. Other names are variables.
pub(super) fn term(text: &str, signature: &Signature, variables: &mut Variables) -> Parsed<Term> {
    let mut tokens = tokens(text);
    tokens.push(Token { text: "", line: 1 });
    let unknown = tokens.iter().map(|token| token.text).filter(|name| signature.find(name).is_none());
    let symbols = signature.symbols().map(|symbol| ((signature.name(symbol), signature.arity(symbol)), symbol));
    let mut reader = Reader {
        rest: &tokens,
        variable_names: unknown.collect(),
        signature: signature.clone(),
        symbols: symbols.collect(),
    };
    let term = reader.term(1, variables)?;
    match reader.rest {
        _ if reader.signature.count() > signature.count() => fail(1, "a symbol has the wrong number of arguments"),
        [extra, _, ..] => fail(extra.line, format!("unexpected {} after the term", excerpt(extra.text))),
        _ => Ok(term),
    }
}

#[derive(Default)]
struct Reader<'a, 't> {
    /// Never empty: the last token marks the end.
    rest: &'a [Token<'t>],
    variable_names: FxHashSet<&'t str>,
    signature: Signature,
    symbols: FxHashMap<(&'t str, usize), Symbol>,
}

impl<'t> Reader<'_, 't> {
    fn skip(&mut self, text: &str) -> bool {
        let present = self.rest.len() > 1 && self.rest[0].text == text;
        self.rest = &self.rest[usize::from(present)..];
        present
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let Token { text, line } = self.rest[0];
        match text {
            "->=" => fail(line, "`->=`: relative rules are not supported"),
            "|" => fail(line, "`|`: conditional rules are not supported"),
            "==" => fail(line, "`==`: equational theories are not supported"),
            "" => fail(line, format!("expected {what} before the end")),
            _ => fail(line, format!("expected {what}, not {}", excerpt(text))),
        }
    }

    fn name(&mut self) -> Parsed<Token<'t>> {
        let token = self.rest[0];
        if !token.is_name() {
            return self.expected("a name");
        }
        check_name(token.text, token.line)?;
        self.rest = &self.rest[1..];
        Ok(token)
    }

    /// One name with two arities is two symbols. The later one gets its arity as a suffix.
    fn symbol(&mut self, name: &'t str, arity: usize) -> Symbol {
        *self.symbols.entry((name, arity)).or_insert_with(|| {
            let mut unique = name.to_string();
            while self.signature.find(&unique).is_some() || self.variable_names.contains(unique.as_str()) {
                unique = format!("{unique}_{arity}");
            }
            self.signature.declare(&unique, arity)
        })
    }

    fn rule(&mut self, flavour: Flavour) -> Parsed<Rule> {
        let mut variables = Variables::default();
        let mut side = |reader: &mut Self| match flavour {
            Flavour::Terms => reader.term(1, &mut variables),
            Flavour::Strings => reader.string(&mut variables),
        };
        let lhs = side(self)?;
        if !self.skip("->") {
            return self.expected("`->`");
        }
        let rhs = side(self)?;
        if !self.skip(",") && flavour == Flavour::Strings && self.rest.len() > 1 {
            return self.expected("`,` between rules");
        }
        Ok(Rule { lhs, rhs, variables: variables.names })
    }

    fn term(&mut self, depth: usize, variables: &mut Variables) -> Parsed<Term> {
        let Token { text: name, line } = self.name()?;
        if depth > MAX_DEPTH {
            return too_deep(line);
        }
        let mut args = Vec::new();
        if self.skip("(") {
            while !self.skip(")") {
                if !args.is_empty() && !self.skip(",") {
                    return self.expected("`,` or `)`");
                }
                args.push(self.term(depth + 1, variables)?);
            }
        }
        match self.variable_names.contains(name) {
            true if args.is_empty() => Ok(variables.term(name)),
            true => fail(line, format!("the variable {} has arguments", excerpt(name))),
            false if args.len() > MAX_ARITY => {
                fail(line, format!("arity {} is past the limit of {MAX_ARITY}", args.len()))
            }
            false => Ok(Term::App(self.symbol(name, args.len()), args)),
        }
    }

    /// The string `a b` is the term `a(b(x))`.
    fn string(&mut self, variables: &mut Variables) -> Parsed<Term> {
        self.variable_names.insert(STRING_END);
        let mut letters = Vec::new();
        while self.rest[0].is_name() {
            let letter = self.name()?;
            if letters.len() + 1 == MAX_DEPTH {
                return too_deep(letter.line);
            }
            letters.push(self.symbol(letter.text, 1));
        }
        Ok(letters.into_iter().rfold(variables.term(STRING_END), |rest, letter| Term::App(letter, vec![rest])))
    }
}

/// The variable that stands for the rest of a string.
const STRING_END: &str = "_x";

#[cfg(test)]
mod tests {
    use super::*;

    fn rules(text: &str, flavour: Option<Flavour>) -> Vec<String> {
        let system = parse(text, flavour).unwrap();
        assert_eq!(crate::syntax::ari::parse(&system.source()).unwrap(), system);
        system.rule_ids().map(|rule| system.rule_text(rule)).collect()
    }

    #[test]
    fn reads_terms_with_sections_in_any_order() {
        let text = "(COMMENT see (1), a | b)\n(RULES f(x,y)->f(x) \n -(a(), x) -> x)(VAR x y)(STRATEGY FULL)";
        assert_eq!(rules(text, None), ["(f x y) -> (f_1 x)", "(- a x) -> x"]);
    }

    #[test]
    fn reads_strings() {
        assert_eq!(rules("(RULES a b -> b a a,\n c -> )", None), ["(a (b _x)) -> (b (a (a _x)))", "(c _x) -> _x"]);
        assert_eq!(rules("(RULES a -> b)", Some(Flavour::Strings)), ["(a _x) -> (b _x)"]);
        assert_eq!(rules("(RULES a -> b)", None), ["a -> b"]);
    }

    #[test]
    fn refuses_by_name_and_line() {
        for (text, line, cause) in [
            ("(RULES a -> a)\n(STRATEGY INNERMOST)", 2, "INNERMOST"),
            ("(THEORY (AC f))(RULES a -> a)", 1, "equational theories"),
            ("(VAR x)(RULES\nf(x) ->= x)", 2, "relative rules"),
            ("(RULES a b -> b,\n b ->= a)", 2, "relative rules"),
            ("(VAR x)(RULES\n\nf(x) -> x | x -> a)", 3, "conditional"),
            ("(VAR x)(RULES x(a) -> a)", 1, "has arguments"),
            ("(VAR x)(RULES f(x x) -> a)", 1, "expected `,`"),
            ("(VAR x)\n(RULES f(x -> a)", 2, "never closed"),
            ("(VAR x)", 1, "no `(RULES"),
            ("(STARTTERM CONSTRUCTOR-BASED)", 1, "STARTTERM"),
        ] {
            let error = parse(text, None).unwrap_err();
            assert!(error.line == line && error.cause.contains(cause), "{text}: {error}");
        }
    }
}
