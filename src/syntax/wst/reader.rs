//! The rules and terms inside a WST section.

use super::doubts::{self, Seen};
use super::sections::Token;
use crate::error::{ParseError, Parsed, fail};
use crate::rewriting::notation::REST;
use crate::rewriting::{MAX_DEPTH, Relation, Rule, Signature, Symbol, Term, Variables};
use crate::syntax::alphabet::{self, Written};
use crate::syntax::ari::MAX_ARITY;
use crate::syntax::restrictions::Restrictions;
use crate::syntax::sexpr::{too_deep, writable_name};
use crate::syntax::{Notes, names, strings};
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
    pub seen: Seen<'t>,
    pub notes: Notes,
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

    pub fn term_rules(&mut self, bodies: &[&'a [Token<'t>]]) -> Parsed<Vec<Rule>> {
        let mut rules = Vec::new();
        for body in bodies {
            self.rest = body;
            while self.rest.len() > 1 {
                rules.push(self.term_rule()?);
            }
        }
        self.seen.note(&rules, &self.signature, &self.variable_names, &mut self.notes);
        Ok(rules)
    }

    pub fn string_rules(&mut self, bodies: &[&'a [Token<'t>]]) -> Parsed<Vec<Rule>> {
        self.variable_names.insert(REST);
        let mut written = Vec::new();
        for body in bodies {
            self.rest = body;
            while self.rest.len() > 1 {
                written.push(self.string_rule()?);
            }
        }
        if !self.is_signature_closed {
            alphabet::drop_empty_words(&mut written)?;
            alphabet::check(&written, &mut self.notes)?;
        }
        let rule = |Written { line, sides }| {
            let [lhs, rhs] = sides.map(|side| {
                side.into_iter().map(|text| self.symbol(Token { text, place: line.into() }, 1)).collect::<Parsed<_>>()
            });
            strings::rule([lhs?, rhs?], line)
        };
        written.into_iter().map(rule).collect()
    }

    pub fn lone_term(&mut self, tokens: &'a [Token<'t>], variables: &mut Variables) -> Parsed<Term> {
        self.rest = tokens;
        let term = self.term(1, variables)?;
        if self.rest.len() > 1 { self.expected("the end of the term") } else { Ok(term) }
    }

    pub fn lone_rule(&mut self, tokens: &'a [Token<'t>]) -> Parsed<Rule> {
        self.rest = tokens;
        let rule = self.term_rule()?;
        if self.rest.len() > 1 { self.expected("the end of the rule") } else { Ok(rule) }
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
            "|" => fail(place, "`|`: conditional rules and infix operators are not supported"),
            "==" => fail(place, "`==`: equational theories are not supported"),
            "-" if self.rest.get(1).is_some_and(|next| next.text.starts_with('>')) => {
                fail(place, "the arrow `->` has no space in it")
            }
            "" => fail(place, format!("expected {what} before the end")),
            _ => {
                let hint = self.rest[0].is_name().then(|| doubts::explain(text)).flatten();
                let hint = hint.map_or(String::new(), |hint| format!("; {hint}"));
                fail(place, format!("expected {what}, not {}{hint}", excerpt(text)))
            }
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
        let ahead = [0, 1, 2].map(|at| self.rest.get(at).map_or("", |token| token.text));
        if matches!(ahead, ["->", "=", next] if next != "(" && !self.is_signature_closed && !self.seen.first_words.is_empty())
        {
            return fail(place, "`=` after the arrow: a weak rule has `->=` with no space");
        }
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
        let (mut variables, first) = (Variables::default(), self.rest[0]);
        self.seen.first_words.push(first);
        let lhs = self.term(1, &mut variables)?;
        // What trails a rule is taken for the start of the next.
        if !["->", "->=", "->|", "|->"].contains(&self.rest[0].text)
            && lhs.args().is_empty()
            && let Some(cause) = doubts::explain(first.text)
        {
            return fail(first.place, cause);
        }
        self.arrow()?;
        let rhs = self.term(1, &mut variables)?;
        self.skip(",");
        Ok(Rule { lhs, rhs, variables: variables.names })
    }

    fn string_rule(&mut self) -> Parsed<Written<'t>> {
        let (line, lhs) = (self.rest[0].place.line, self.string());
        let outcome =
            self.arrow().map(|()| self.string()).and_then(|rhs| match self.skip(",") || self.rest.len() == 1 {
                true => Ok(rhs),
                false => self.expected("`,` between rules").or_else(|error| Self::blame(rhs, error)),
            });
        let rhs = outcome.or_else(|error| Self::blame(lhs, error))?;
        for side in [&lhs, &rhs] {
            if let Some([_, next]) = side.windows(2).find(|pair| pair[0].place.line < pair[1].place.line) {
                let (line, letter) = (next.place.line, excerpt(next.text));
                self.notes.push(format!("line {line}: {letter} is read as a letter of the string on the line before"));
            }
        }
        Ok(Written { line, sides: [lhs, rhs].map(|side| side.iter().map(|letter| letter.text).collect()) })
    }

    /// A comment or a separator among the letters explains an error after them.
    fn blame<T>(letters: &[Token], error: ParseError) -> Parsed<T> {
        let blamed = |letter: &Token| Some(ParseError::new(letter.place, names::foreign_syntax(letter.text)?));
        Err(letters.iter().find_map(blamed).unwrap_or(error))
    }

    fn term(&mut self, depth: usize, variables: &mut Variables) -> Parsed<Term> {
        let token @ Token { text: name, place } = self.name()?;
        if depth > MAX_DEPTH {
            return too_deep(place, MAX_DEPTH);
        }
        let mut args = Vec::new();
        let (opening, has_parentheses) = (self.rest[0].place, self.skip("("));
        if has_parentheses {
            if opening == place.after(name) {
                self.seen.has_tight_call = true;
            } else {
                self.seen.loose_call.get_or_insert(token);
            }
            while !self.skip(")") {
                if !args.is_empty() && !self.skip(",") {
                    return self.expected("`,` or `)`");
                }
                args.push(self.term(depth + 1, variables)?);
            }
        }
        match self.variable_names.contains(name) {
            true if has_parentheses && args.is_empty() && !self.seen.first_words.is_empty() => {
                fail(place, format!("{} has `()` like a constant, and `VAR` makes it a variable", excerpt(name)))
            }
            true if args.is_empty() => Ok(variables.term(&writable_name(name, place)?)),
            true => fail(place, format!("the variable {} has arguments", excerpt(name))),
            false => {
                let is_new = !self.symbols.contains_key(&(name, args.len()));
                if is_new && !self.is_signature_closed {
                    let is_variable = |name: &str| self.variable_names.contains(name);
                    names::check_symbol(name, args.len(), place, is_variable, &mut self.notes)?;
                }
                let symbol = self.symbol(token, args.len())?;
                self.seen.symbols.extend(is_new.then_some((symbol, token)));
                self.seen.sure_constants.extend((has_parentheses && args.is_empty()).then_some(symbol));
                Ok(Term::App(symbol, args))
            }
        }
    }

    fn string(&mut self) -> &'a [Token<'t>] {
        let letters;
        (letters, self.rest) = self.rest.split_at(self.rest.iter().take_while(|token| token.is_name()).count());
        letters
    }
}
