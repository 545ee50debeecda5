//! The rules and terms inside a WST section.

use super::Flavour;
use super::sections::Token;
use crate::error::{Parsed, fail};
use crate::rewriting::{MAX_DEPTH, Relation, Rule, Signature, Symbol, Term, Variables};
use crate::syntax::ari::MAX_ARITY;
use crate::syntax::restrictions::Restrictions;
use crate::syntax::sexpr::{too_deep, writable_name};
use crate::syntax::strings;
use crate::wording::excerpt;
use rustc_hash::FxHashMap;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Reader<'a, 't> {
    /// Never empty: the last token marks the end.
    rest: &'a [Token<'t>],
    variable_names: FxHashSet<&'t str>,
    pub signature: Signature,
    /// Then a name that is neither declared nor a variable is an error.
    is_signature_closed: bool,
    symbols: FxHashMap<(&'t str, usize), Symbol>,
    pub restrictions: Restrictions,
    rules_read: usize,
}

impl<'a, 't> Reader<'a, 't> {
    pub fn new(variable_names: FxHashSet<&'t str>, declared: &[(Token<'t>, usize)]) -> Parsed<Self> {
        let mut reader = Self { variable_names, ..Self::default() };
        for &(name, arity) in declared {
            if reader.variable_names.contains(name.text) {
                return fail(name.place, format!("{} is both a symbol and a variable", excerpt(name.text)));
            }
            reader.symbol(name, arity)?;
        }
        Ok(Self { is_signature_closed: !declared.is_empty(), ..reader })
    }

    /// For terms over a known signature.
    pub fn over(signature: &'t Signature, variable_names: FxHashSet<&'t str>) -> Self {
        let symbols = signature.symbols().map(|symbol| ((signature.name(symbol), signature.arity(symbol)), symbol));
        Self { variable_names, symbols: symbols.collect(), is_signature_closed: true, ..Self::default() }
    }

    pub fn rules(&mut self, body: &'a [Token<'t>], flavour: Flavour) -> Parsed<Vec<Rule>> {
        self.rest = body;
        let mut rules = Vec::new();
        while self.rest.len() > 1 {
            rules.push(if flavour == Flavour::Terms { self.term_rule()? } else { self.string_rule()? });
        }
        Ok(rules)
    }

    pub fn lone_term(&mut self, tokens: &'a [Token<'t>], variables: &mut Variables) -> Parsed<Term> {
        self.rest = tokens;
        let term = self.term(1, variables)?;
        if self.rest.len() > 1 { self.expected("the end of the term") } else { Ok(term) }
    }

    fn skip(&mut self, text: &str) -> bool {
        let present = self.rest.len() > 1 && self.rest[0].text == text;
        self.rest = &self.rest[usize::from(present)..];
        present
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let Token { text, place } = self.rest[0];
        match text {
            "->|" | "|->" => fail(place, format!("`{text}`: rules that apply at the top only are not supported")),
            "|" => fail(place, "`|`: conditional rules are not supported"),
            "==" => fail(place, "`==`: equational theories are not supported"),
            "" => fail(place, format!("expected {what} before the end")),
            _ => fail(place, format!("expected {what}, not {}", excerpt(text))),
        }
    }

    fn name(&mut self) -> Parsed<Token<'t>> {
        let token = self.rest[0];
        if !token.is_name() {
            return self.expected("a name");
        }
        self.rest = &self.rest[1..];
        Ok(token)
    }

    /// One name with two arities is two symbols. The later one gets its arity as a suffix.
    fn symbol(&mut self, Token { text: name, place }: Token<'t>, arity: usize) -> Parsed<Symbol> {
        if let Some(&symbol) = self.symbols.get(&(name, arity)) {
            return Ok(symbol);
        }
        if self.is_signature_closed {
            return fail(place, format!("{} is not declared with this number of arguments, {arity}", excerpt(name)));
        }
        if arity > MAX_ARITY {
            return fail(place, format!("arity {arity} is past the limit of {MAX_ARITY}"));
        }
        let mut unique = writable_name(name, place)?;
        while self.signature.find(&unique).is_some() || self.variable_names.contains(unique.as_str()) {
            unique = format!("{unique}_{arity}");
        }
        let symbol = self.signature.declare(&unique, arity);
        self.symbols.insert((name, arity), symbol);
        Ok(symbol)
    }

    fn arrow(&mut self) -> Parsed<()> {
        let place = self.rest[0].place;
        if self.skip("->=") {
            self.restrictions.weaken(self.rules_read, place);
        } else if !self.skip("->") {
            return self.expected("`->`");
        }
        self.rules_read += 1;
        Ok(())
    }

    /// The body of a section `STRATEGY`, once the rules are read.
    pub fn strategy(&mut self, body: &'a [Token<'t>]) -> Parsed<()> {
        self.rest = body;
        let Token { text: word, place } = self.name()?;
        if word == "CONTEXTSENSITIVE" {
            self.restrictions.name(Relation::ContextSensitive, place);
            while self.skip("(") {
                self.replacement_map()?;
            }
        } else {
            self.restrictions.strategy(word, place)?;
        }
        if self.rest.len() > 1 { self.expected("the end of STRATEGY") } else { Ok(()) }
    }

    /// `f 1 3)`. A name that is not quite a symbol's would leave that symbol without its map.
    fn replacement_map(&mut self) -> Parsed<()> {
        let (Token { text: name, place }, mut active) = (self.name()?, Vec::new());
        while !self.skip(")") {
            active.push(self.name()?.text);
            self.skip(",");
        }
        let named = (0..=MAX_ARITY).filter_map(|arity| self.symbols.get(&(name, arity)));
        match named.collect::<Vec<_>>()[..] {
            [&symbol] => self.restrictions.map(&self.signature, symbol, active, place),
            [] => fail(place, format!("{} has a replacement map, and is no symbol of the rules", excerpt(name))),
            _ => fail(place, format!("{} has two arities, so its replacement map is not clear", excerpt(name))),
        }
    }

    fn term_rule(&mut self) -> Parsed<Rule> {
        let mut variables = Variables::default();
        let lhs = self.term(1, &mut variables)?;
        self.arrow()?;
        let rhs = self.term(1, &mut variables)?;
        self.skip(",");
        Ok(Rule { lhs, rhs, variables: variables.names })
    }

    fn string_rule(&mut self) -> Parsed<Rule> {
        self.variable_names.insert(strings::REST);
        let (place, lhs) = (self.rest[0].place, self.string()?);
        self.arrow()?;
        let rhs = self.string()?;
        if !self.skip(",") && self.rest.len() > 1 {
            return self.expected("`,` between rules");
        }
        strings::rule([lhs, rhs], place.line)
    }

    fn term(&mut self, depth: usize, variables: &mut Variables) -> Parsed<Term> {
        let token @ Token { text: name, place } = self.name()?;
        if depth > MAX_DEPTH {
            return too_deep(place, MAX_DEPTH);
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
            true if args.is_empty() => Ok(variables.term(&writable_name(name, place)?)),
            true => fail(place, format!("the variable {} has arguments", excerpt(name))),
            false => Ok(Term::App(self.symbol(token, args.len())?, args)),
        }
    }

    fn string(&mut self) -> Parsed<Vec<Symbol>> {
        let mut letters = Vec::new();
        while self.rest[0].is_name() {
            let letter = self.name()?;
            letters.push(self.symbol(letter, 1)?);
        }
        Ok(letters)
    }
}
