//! The names in a combinator term: `S K x`, `SKx`, `s[k][x]`, or Unlambda's ``` ``skx ```.
//!
//! Three things may have to be guessed, in this order: where a word is cut into names, whether `s` stands for `S`, and
//! which names are free variables. Each guess gets a note. One that has a plain rival is refused.

use super::ambiguity::looks_like_variables;
use super::combinator::{letters, segment};
use super::headings::has_single_space;
use super::unicode::is_superscript;
use super::{Notes, lambda, words};
use crate::error::{Parsed, Place, fail};
use crate::rewriting::{APPLY, Dag, Ground, MAX_PROOF_DEPTH, Node, Signature, System};
use crate::wording::excerpt;

const SIGNS: &str = "()[]`";

/// A name or a sign, and the slice of the text that it was read from.
#[derive(Clone, Copy)]
struct Token<'a> {
    name: &'a str,
    source: &'a str,
}

struct Reader<'a> {
    signature: &'a Signature,
    text: &'a str,
    start: Place,
}

fn is_sign(word: &str) -> bool {
    word.len() == 1 && SIGNS.contains(word)
}

fn is_known(signature: &Signature, name: &str) -> bool {
    name != APPLY && signature.find(name).is_some()
}

/// The term, if it is nothing but the problem's names and parentheses.
pub fn verbatim(system: &System, text: &str) -> Option<Ground> {
    let words = words::split(text, "()");
    let is_plain = words.clone().all(|word| "()".contains(word) || is_known(&system.signature, word));
    let reader = Reader { signature: &system.signature, text: text.trim(), start: Place::start_of(1) };
    (is_plain && reader.refuse_margins(&[]).is_ok()).then(|| build(&system.signature, words, MAX_PROOF_DEPTH + 1))?
}

/// The brackets of `text` must match. The system gains the term's free variables, if it has any.
pub fn read(system: &System, text: &str, start: Place, notes: &mut Notes) -> Parsed<(Option<System>, Ground)> {
    let reader = Reader { signature: &system.signature, text, start };
    if let Some(at) = lambda::find_abstraction(text) {
        let cause = "a lambda (λ) term cannot be rewritten; define it as a combinator, as in `M = λx.xx`";
        return reader.fail(&text[at..], cause);
    }
    if let Some(at) = text.find([';', '|']) {
        return reader.fail(&text[at..], "a term holds no `;` and no `|`");
    }
    let mut tokens = reader.cut(notes)?;
    reader.change_case(&mut tokens, notes)?;
    let free = reader.free_variables(&tokens)?;
    reader.refuse_margins(&free)?;
    let names =
        if text.starts_with('`') { reader.without_backquotes(&tokens)? } else { reader.with_parentheses(&tokens)? };
    let extended = with_constants(system, &free.iter().map(|token| token.name).collect::<Vec<_>>(), notes);
    let term = build(&extended.as_ref().unwrap_or(system).signature, names.into_iter(), usize::MAX);
    term.map_or_else(|| fail(start, "expected a term, but found nothing"), |term| Ok((extended, term)))
}

pub fn may_be_free(name: &str) -> bool {
    let is_name = words::is_name(name) && !name.starts_with('_') && !name.contains(['-', '*']);
    (is_name || words::is_number(name)) && !["let", "in"].contains(&name)
}

pub fn with_constants(system: &System, names: &[&str], notes: &mut Notes) -> Option<System> {
    let mut extended = (!names.is_empty()).then(|| system.clone())?;
    names.iter().for_each(|name| _ = extended.signature.declare(name, 0));
    let names: Vec<String> = names.iter().map(|name| excerpt(name)).collect();
    notes.push(format!("read as free variables, since the problem lacks them: {}", names.join(", ")));
    Some(extended)
}

/// It does not recurse, so a term may have any number of arguments.
fn build<'a>(signature: &Signature, words: impl Iterator<Item = &'a str>, max_depth: usize) -> Option<Ground> {
    let (apply, mut dag) = (signature.find(APPLY)?, Dag::default());
    let (mut outer, mut function) = (Vec::<Option<Node>>::new(), None);
    for word in words {
        let argument = match word {
            "(" if outer.len() == max_depth => return None,
            "(" => {
                outer.push(function.take());
                continue;
            }
            ")" => std::mem::replace(&mut function, outer.pop()?)?,
            name => dag.add(signature.find(name)?, &[]),
        };
        function = Some(function.map_or(argument, |function| dag.add(apply, &[function, argument])));
    }
    function.filter(|_| outer.is_empty()).map(|root| Ground { dag, root })
}

impl<'a> Reader<'a> {
    fn fail<T>(&self, source: &str, cause: impl std::fmt::Display) -> Parsed<T> {
        fail(self.start.of(source, self.text), cause)
    }

    /// Where `source`, a slice of the text, starts in it.
    fn offset(&self, source: &str) -> usize {
        source.as_ptr().addr() - self.text.as_ptr().addr()
    }

    fn is_known(&self, name: &str) -> bool {
        is_known(self.signature, name)
    }

    fn in_other_case(&self, name: &str) -> Option<&'a str> {
        let symbol = [name.to_uppercase(), name.to_lowercase()].iter().find_map(|other| self.signature.find(other))?;
        Some(self.signature.name(symbol)).filter(|&other| other != APPLY)
    }

    /// Whether the text sets its names apart.
    fn is_spaced(&self) -> bool {
        !self.text.starts_with('`') && self.text.contains(|c: char| c.is_whitespace() || c == '[')
    }

    fn cut(&self, notes: &mut Notes) -> Parsed<Vec<Token<'a>>> {
        let (mut tokens, mut note, is_spaced) = (Vec::new(), None, self.is_spaced());
        for word in words::split(self.text, SIGNS) {
            let names = self.names_in(word, is_spaced)?;
            if names.len() > 1 && note.is_none() {
                note = Some(format!(
                    "words are cut into names: {} is read as {}",
                    excerpt(word),
                    excerpt(&names.join(" "))
                ));
            }
            tokens.extend(names.into_iter().map(|name| Token { name, source: name }));
        }
        notes.extend(note);
        Ok(tokens)
    }

    /// Cuts `SKKx` into its names. In a term with spaces, a word that holds no combinator is one name.
    fn names_in(&self, word: &'a str, is_spaced: bool) -> Parsed<Vec<&'a str>> {
        if let Some(lengths) = segment(word, &|name| self.is_known(name).then_some(name.len())) {
            let mut rest = word;
            return Ok(lengths.into_iter().map(|length| (&rest[..length], rest = &rest[length..]).0).collect());
        }
        let names = letters(word);
        let is_combinator = |name: &&str| self.is_known(name);
        let is_clear = |free: &[&str]| free.len() < 2 || looks_like_variables(&free.concat());
        let is_alone = || {
            let at = self.offset(word);
            self.text[..at].ends_with(['(', '[']) && self.text[at + word.len()..].starts_with([')', ']'])
        };
        match (names.iter().any(is_combinator), is_spaced) {
            (_, false) => Ok(names),
            (true, true) if names.split(is_combinator).all(is_clear) => Ok(names),
            // Nobody puts one name in parentheses.
            (false, true) if looks_like_variables(word) && is_alone() && !self.text.contains('[') => Ok(names),
            (false, true) if !looks_like_variables(word) => Ok(vec![word]),
            _ => self.one_or_several(word),
        }
    }

    fn one_or_several<T>(&self, word: &str) -> Parsed<T> {
        let apart = excerpt(&letters(word).join(" "));
        self.fail(word, format!("{} may be one name or several: write {apart}, or rename it", excerpt(word)))
    }

    /// Unlambda and the Wolfram Language write `s` and `k` for S and K.
    fn change_case(&self, tokens: &mut [Token<'a>], notes: &mut Notes) -> Parsed<()> {
        if tokens.iter().any(|token| self.is_known(token.name)) {
            return Ok(());
        }
        let is_run = |name: &str| letters(name).iter().all(|letter| self.in_other_case(letter).is_some());
        if let Some(token) = tokens.iter().find(|token| self.in_other_case(token.name).is_none() && is_run(token.name))
        {
            return self.one_or_several(token.source);
        }
        tokens.iter_mut().for_each(|token| token.name = self.in_other_case(token.name).unwrap_or(token.name));
        let changed: Vec<&Token> = tokens.iter().filter(|token| token.name != token.source).collect();
        let Some(first) = changed.first() else { return Ok(()) };
        let signs = [
            self.text.contains(['`', '[']),
            changed.iter().all(|token| ["s", "k", "i"].contains(&&*token.source.to_lowercase())),
            changed.len() > 1,
        ];
        let [typed, name] = [first.source, first.name].map(excerpt);
        if signs.iter().filter(|&&sign| sign).count() < 2 {
            let cause = format!("{typed} may be a free variable or the combinator: write {name}, or another letter");
            return self.fail(first.source, cause);
        }
        notes.push(format!("letters are read in the other case: {typed} is {name}"));
        Ok(())
    }

    /// Each once.
    fn free_variables(&self, tokens: &[Token<'a>]) -> Parsed<Vec<Token<'a>>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let is_free = |token: &Token<'a>| !is_sign(token.name) && !self.is_known(token.name) && seen.insert(token.name);
        let free: Vec<Token> = tokens.iter().copied().filter(is_free).collect();
        for &Token { name, source } in &free {
            // `Ω` has a meaning that the problem does not give, `S²` is a power, and a Cyrillic `К` looks like `K`.
            let is_deceptive =
                |c: char| is_superscript(c) || !c.is_ascii() && c.is_uppercase() || ('Ѐ'..='ԯ').contains(&c);
            if !may_be_free(name) {
                return words::not_a_name(name, self.start.of(source, self.text));
            } else if let Some(c) = name.chars().find(|&c| is_deceptive(c)) {
                let cause = format!(
                    "{} (U+{:04X}) has no rule: give it one, or write a Latin letter for a free variable",
                    excerpt(name),
                    c as u32
                );
                return self.fail(source, cause);
            }
        }
        if !tokens.iter().any(|token| self.is_known(token.name)) {
            let is_prose = |word: &&str| letters(word).len() >= 3 && !looks_like_variables(word);
            if let Some(word) = words::split(self.text, SIGNS).find(is_prose) {
                return self.fail(word, format!("{} is no term of the problem; `#` starts a comment", excerpt(word)));
            }
        }
        Ok(free)
    }

    /// A number, a name or another column beside the term would pass for a free variable.
    fn refuse_margins(&self, free: &[Token]) -> Parsed<()> {
        let text = self.text;
        let has_runs = || words::split(text, SIGNS).any(|word| !self.is_known(word) && letters(word).len() > 1);
        let gap = text.find('\t').or(text.find("  ").filter(|_| !free.is_empty()));
        if let Some(at) = gap.filter(|_| !text.contains('\n') && (has_single_space(text) || has_runs())) {
            return self.fail(&text[at..], "this gap may start another column: keep only the term, with single spaces");
        }
        let is_free = |word: &&str| free.iter().any(|token| token.name == *word);
        let first = words::split(text, SIGNS).find(|word| !is_sign(word)).filter(is_free);
        if let Some(word) = first.filter(|word| words::is_number(word)) {
            return self
                .fail(word, format!("the number {word} would be a free variable: write `{word}.` to number a term"));
        }
        let is_label = |word: &&str| text.starts_with(&format!("({word}) ")) || letters(word).len() >= 3;
        if let Some(word) = first.filter(is_label) {
            let [name, label] = [word, &format!("{word}:")].map(excerpt);
            return self
                .fail(word, format!("{name} may be a label or a free variable: write {label}, or one bare letter"));
        }
        let last = text.strip_suffix(')').and_then(|text| text.rsplit_once(" (")).map(|(_, last)| last).filter(is_free);
        match last.filter(|word| words::is_number(word) || letters(word).len() >= 3) {
            Some(word) => self.fail(
                word,
                format!("`({word})` may be a number, a label or a free variable: drop it, or its parentheses"),
            ),
            None => Ok(()),
        }
    }

    /// `s[k][x]` as `s (k) (x)`.
    fn with_parentheses(&self, tokens: &[Token<'a>]) -> Parsed<Vec<&'a str>> {
        let plain = |token: &Token<'a>| match token.name {
            "`" => self.fail(token.source, "a backquote belongs to Unlambda, whose terms start with one"),
            "[" if !self.text[..self.offset(token.source)].ends_with(|c: char| !c.is_whitespace()) => {
                self.fail(token.source, "`[` must follow its function at once, as in `s[k]`; `#` starts a comment")
            }
            "[" => Ok("("),
            "]" => Ok(")"),
            name => Ok(name),
        };
        tokens.iter().map(plain).collect()
    }

    /// A backquote applies the next term to the one after it.
    fn without_backquotes(&self, tokens: &[Token<'a>]) -> Parsed<Vec<&'a str>> {
        let mut names = Vec::new();
        // For each open application: how many of its two parts are still to come.
        let mut missing = vec![1];
        for &Token { name, source } in tokens {
            let Some(parts) = missing.last_mut() else {
                return self.fail(source, "the Unlambda term has too few backquotes");
            };
            *parts -= 1;
            if name == "`" {
                names.push("(");
                missing.push(2);
            } else if is_sign(name) || !self.is_known(name) && "skivcder".contains(name) {
                // Such a letter is one of Unlambda's built-in functions.
                return self.fail(source, format!("Unlambda's {} has no rule in this problem", excerpt(name)));
            } else {
                names.push(name);
            }
            while missing.pop_if(|parts| *parts == 0).is_some() {
                names.extend((!missing.is_empty()).then_some(")"));
            }
        }
        if missing.is_empty() { Ok(names) } else { fail(self.start, "the Unlambda term has too many backquotes") }
    }
}
