//! A term as a user types it. Names that the problem lacks become constants, unless they look like
//! a notation that was not understood.

use super::ambiguity::{OPERATORS, looks_like_variables};
use super::combinator::{letters, segment};
use super::{Notes, lambda, read_term, wolfram};
use crate::rewriting::{APPLY, Dag, Ground, Notation, Signature, System, Variables};
use crate::syntax::stored::StoredProblem;
use crate::wording::excerpt;
use regex::Regex;
use std::sync::Arc;
use std::sync::LazyLock;

static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[()]|[^\s()]+").expect("a constant"));
static UNLAMBDA_WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"`|[^\s`]+").expect("a constant"));

/// The term, and the system with its new constants if it has any.
pub fn read(system: &System, text: &str, notes: &mut Notes) -> Result<(Option<System>, Ground), String> {
    let text = text.trim();
    let text = match system.notation {
        _ if text.starts_with("let ") => text.into(),
        Notation::Combinator => spaced_out(&system.signature, text)?,
        Notation::Prefix => as_string(system, text).unwrap_or_else(|| text.into()),
    };
    let mut unknown = Variables::default();
    if !text.starts_with("let ") {
        let term = read_term::open_term(system, &text, &mut unknown)?;
        if system.notation == Notation::Prefix && term.root().is_none() {
            return Err(format!("{} is not a symbol of the problem", excerpt(&text)));
        }
    }
    let extended = (!unknown.names.is_empty()).then(|| with_constants(system, &unknown.names, notes)).transpose()?;
    let mut dag = Dag::default();
    let root = read_term::ground_term(extended.as_ref().unwrap_or(system), &text, &mut dag)?;
    Ok((extended, Ground { dag, root }))
}

/// Like `read`, for a term that a stored file will be about: the system is as that file will give it back.
pub fn read_question(system: &Arc<System>, text: &str, notes: &mut Notes) -> Result<(Arc<System>, Ground), String> {
    let (extended, term) = read(system, text, notes)?;
    let Some(mut extended) = extended else { return Ok((system.clone(), Ground::extract(&term.dag, term.root))) };
    if extended.notation == Notation::Prefix {
        // In ARI, a declared name is no variable.
        for rule in &mut extended.rules {
            for place in (0..rule.variables.len())
                .filter(|&place| extended.signature.find(&rule.variables[place]).is_some())
                .collect::<Vec<_>>()
            {
                let unused = extended.signature.unused_names("x").find(|name| !rule.variables.contains(name));
                rule.variables[place] = unused.expect("the names never run out");
            }
        }
    }
    let stored = StoredProblem::new(&extended).parse()?;
    read_term::ground(&stored, &extended.in_full(&term)).map(|term| (stored, term))
}

fn with_constants(system: &System, names: &[String], notes: &mut Notes) -> Result<System, String> {
    let mut extended = system.clone();
    for name in names {
        let is_odd = |c: char| OPERATORS.contains(c) || "-`@\\λ#\"".contains(c);
        if !name.starts_with(char::is_alphanumeric) || name.contains(is_odd) || ["let", "in"].contains(&name.as_str()) {
            return Err(format!(
                "{} is neither a symbol of the problem nor a name; infix operators are not supported",
                excerpt(name)
            ));
        }
        extended.signature.declare(name, 0);
    }
    let names: Vec<String> = names.iter().map(|name| excerpt(name)).collect();
    notes.push(format!("read as free variables, since the problem lacks them: {}", names.join(", ")));
    Ok(extended)
}

/// `a b a` or `aba`, where every symbol is a letter.
fn as_string(system: &System, text: &str) -> Option<String> {
    let signature = &system.signature;
    let letter = |name: &str| signature.find(name).filter(|&symbol| signature.arity(symbol) == 1);
    let words: Vec<_> = text.split_whitespace().map(|word| segment(word, &letter)).collect::<Option<_>>()?;
    let end = system.symbol_text(system.spare_constant.filter(|_| system.is_string_system() && !words.is_empty())?);
    let opened: Vec<String> =
        words.concat().into_iter().map(|letter| format!("({} ", system.symbol_text(letter))).collect();
    Some(format!("{}{end}{}", opened.concat(), ")".repeat(opened.len())))
}

/// The term with parentheses for grouping, and a space between any two names.
fn spaced_out(signature: &Signature, text: &str) -> Result<String, String> {
    let is_known = |name: &str| name != APPLY && signature.find(name).is_some();
    let is_plain = WORD.find_iter(text).all(|word| ["(", ")"].contains(&word.as_str()) || is_known(word.as_str()));
    if is_plain {
        return Ok(text.into());
    }
    if lambda::has_abstraction(text) {
        return Err("a lambda (λ) term cannot be rewritten; define it as a combinator, as in `M = λx.xx`".into());
    }
    if text.contains([';', '|']) {
        return Err("a term holds no `;` and no `|`".into());
    }
    let is_unlambda = text.starts_with('`');
    let has_spaces = text.contains(char::is_whitespace) || text.contains('[');
    let text = wolfram::translate_term(text);
    let pattern = if is_unlambda { &UNLAMBDA_WORD } else { &WORD };
    let mut names = Vec::new();
    for word in pattern.find_iter(&text) {
        names.extend(names_in(word.as_str(), has_spaces && !is_unlambda, signature)?);
    }
    // Unlambda and the Wolfram Language write `s` and `k` for S and K.
    if !names.iter().any(|name| is_known(name)) {
        names = names.into_iter().map(|name| in_other_case(signature, name).unwrap_or(name)).collect();
    }
    if is_unlambda { from_unlambda(&names, is_known) } else { Ok(names.join(" ")) }
}

fn in_other_case<'a>(signature: &'a Signature, name: &str) -> Option<&'a str> {
    let symbol = [name.to_uppercase(), name.to_lowercase()].iter().find_map(|other| signature.find(other))?;
    Some(signature.name(symbol))
}

/// Cuts `SKKx` into its names. In a term with spaces, a word that holds no combinator is one name.
fn names_in<'a>(word: &'a str, has_spaces: bool, signature: &'a Signature) -> Result<Vec<&'a str>, String> {
    let known = |name: &str| signature.find(name).filter(|_| name != APPLY).map(|symbol| signature.name(symbol));
    if let Some(names) = segment(word, &known) {
        return Ok(names);
    }
    let names = letters(word);
    let is_combinator = |name: &&str| known(name).is_some();
    let is_clear = |free: &[&str]| free.len() < 2 || looks_like_variables(&free.concat());
    if names.iter().all(|name| in_other_case(signature, name).is_some()) {
        Ok(names)
    } else if !names.iter().any(is_combinator) {
        Ok(if has_spaces { vec![word] } else { names })
    } else if !has_spaces || names.split(is_combinator).all(is_clear) {
        Ok(names)
    } else {
        Err(format!("{} may be one name or several: write {}, or rename it", excerpt(word), excerpt(&names.join(" "))))
    }
}

/// A backquote applies the next term to the one after it.
fn from_unlambda(tokens: &[&str], is_known: impl Fn(&str) -> bool) -> Result<String, String> {
    let mut text = String::new();
    // For each open application: how many of its two parts are still to come.
    let mut missing = vec![1];
    for &token in tokens {
        *missing.last_mut().ok_or("the Unlambda term has too few backquotes")? -= 1;
        match token {
            "`" => {
                text += "(";
                missing.push(2);
            }
            // Any other letter may be one of Unlambda's built-in functions.
            _ if !is_known(token) && "skivcder.@?".contains(token) => {
                return Err(format!("Unlambda's {} has no rule in this problem", excerpt(token)));
            }
            _ => text += &format!(" {token} "),
        }
        while missing.pop_if(|parts| *parts == 0).is_some() {
            text += if missing.is_empty() { "" } else { ")" };
        }
    }
    if missing.is_empty() { Ok(text) } else { Err("the Unlambda term has too many backquotes".into()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::system;

    const SK: &str = "Sxyz = xz(yz); Kxy = x";

    fn reread(rules: &str, term: &str) -> Result<String, String> {
        let system = system(rules);
        let (extended, term) = read(&system, term, &mut Notes::new())?;
        Ok(extended.as_ref().unwrap_or(&system).ground_text(&term.dag, term.root, 100))
    }

    #[test]
    fn every_notation_gives_the_same_term() {
        for text in [
            "S (K S) K a",
            "S(KS)Ka",
            "S (KS) Ka",
            "s(ks)ka",
            "```s`kska",
            "` ``S `KS K a",
            "s[k[s]][k][a]",
            "S[K[S]][K][a]",
        ] {
            assert_eq!(reread(SK, text).as_deref(), Ok("S (K S) K a"), "{text}");
        }
        assert_eq!(reread(SK, "Sf(gx)x1").as_deref(), Ok("S f (g x) x1"));
        assert_eq!(reread(SK, "K left right").as_deref(), Ok("K left right"));
        assert_eq!(reread("B", "B a b c").as_deref(), Ok("B a b c"));
        for text in ["a b a", "aba"] {
            assert_eq!(reread("(RULES a b -> b a)", text).as_deref(), Ok("(a (b (a c1)))"));
        }
    }

    #[test]
    fn what_is_not_understood_is_no_term() {
        for (rules, text, cause) in [
            (SK, r"(\x. x x) K", "lambda"),
            (SK, "Kλx.x", "lambda"),
            (SK, "S . K . K", "infix"),
            (SK, "S@K@K@K", "infix"),
            (SK, "S(K,K,K)", "infix"),
            (SK, "K Succ a", "one name or several"),
            (SK, "K a; b", "`;`"),
            (SK, "``ski", "`i` has no rule"),
            (SK, "``sk", "too many"),
            (SK, "`skk", "too few"),
            ("(VAR x) (RULES f(x) -> x)", "fa", "not a symbol"),
            ("(VAR x) (RULES f(x) -> x)", "f(a+b)", "infix"),
        ] {
            let error = reread(rules, text).expect_err(text);
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
