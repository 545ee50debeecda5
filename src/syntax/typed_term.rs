//! A term as a user types it. The text is normalised, loses its margins, and goes to the reader of its notation, which
//! builds the term. Names that the problem lacks become constants.

use super::combinator::segment;
use super::margins::{self, Item};
use super::stored::StoredProblem;
use super::{Notes, applicative, read_term, unicode, words};
use crate::error::{Parsed, Place, fail};
use crate::rewriting::{Dag, Ground, Node, Notation, System, Variables};
use crate::wording::excerpt;
use std::sync::Arc;

/// The system with the term's new constants if it has any, and the term.
pub type Typed = (Option<System>, Ground);

pub fn read(system: &System, text: &str, notes: &mut Notes) -> Result<Typed, String> {
    read_line(system, text, notes)?.ok_or("expected a term, but found nothing".into())
}

/// `None` if the text is only a comment.
fn read_line(system: &System, text: &str, notes: &mut Notes) -> Result<Option<Typed>, String> {
    if let Some(term) = verbatim(system, text) {
        return Ok(Some((None, term)));
    }
    let read = |notes: &mut Notes| {
        let text = unicode::normalise(text, notes)?;
        // Prefix notation is rigid, so a text that reads as it stands has no margins. Its `#` or `(*` may be a symbol.
        if system.notation == Notation::Prefix
            && let Ok(typed) = first_order(system, text.trim(), notes)
        {
            return Ok(Some(typed));
        }
        let code = margins::without_comments(&text)?;
        if code.trim().is_empty() {
            return Ok(None);
        }
        let term = Item::new(&code).text;
        let start = Place::start_of(1).of(term, &code);
        words::check_brackets(term, start, crate::rewriting::MAX_PROOF_DEPTH + 1).or_else(|error| {
            if system.notation == Notation::Prefix && term.contains(['|', '[', ']']) { Ok(()) } else { Err(error) }
        })?;
        match system.notation {
            _ if term.starts_with("let ") => ground(system, term).map(|term| (None, term)),
            Notation::Combinator => applicative::read(system, term, start, notes),
            Notation::Prefix => first_order(system, term, notes),
        }
        .map(Some)
    };
    read(notes).map_err(|error| if error.line > 1 { error.to_string() } else { error.within_line() })
}

/// The term, if it needs no guess at all. So a stored problem's names can be typed, whatever they are.
fn verbatim(system: &System, text: &str) -> Option<Ground> {
    match system.notation {
        Notation::Combinator if !text.trim_start().starts_with("let ") => applicative::verbatim(system, text),
        _ => as_string(system, text).or_else(|| ground(system, text.trim()).ok()),
    }
}

fn ground(system: &System, text: &str) -> Parsed<Ground> {
    let mut dag = Dag::default();
    read_term::ground_term(system, text, &mut dag).map(|root| Ground { dag, root }).or_else(|cause| fail(1, cause))
}

/// Like `read`, for a term that a stored file will be about: the system is as that file will give it back.
pub fn read_question(system: &Arc<System>, text: &str, notes: &mut Notes) -> Result<(Arc<System>, Ground), String> {
    as_stored(system, read(system, text, notes)?)
}

/// Like `read_question`, for a line of a file, which may be only a comment.
pub fn read_listed(
    system: &Arc<System>,
    line: &str,
    notes: &mut Notes,
) -> Result<Option<(Arc<System>, Ground)>, String> {
    read_line(system, line, notes)?.map(|typed| as_stored(system, typed)).transpose()
}

fn as_stored(system: &Arc<System>, (extended, term): Typed) -> Result<(Arc<System>, Ground), String> {
    let Some(mut extended) = extended else { return Ok((system.clone(), Ground::extract(&term.dag, term.root))) };
    // In ARI, a declared name is no variable.
    for rule in extended.rules.iter_mut().filter(|_| system.notation == Notation::Prefix) {
        for place in 0..rule.variables.len() {
            if extended.signature.find(&rule.variables[place]).is_some() {
                let unused = extended.signature.unused_names("x").find(|name| !rule.variables.contains(name));
                rule.variables[place] = unused.expect("the names never run out");
            }
        }
    }
    let stored = Arc::unwrap_or_clone(StoredProblem::new(&extended).parse()?);
    let stored = Arc::new(stored.typed_in(system.spelling.typed()));
    let (mut dag, mut copies) = (Dag::default(), Vec::new());
    for node in term.dag.nodes_from(0) {
        let name = extended.signature.name(term.dag.symbol(node));
        let symbol = stored.signature.find(name).ok_or(format!("{} is not a symbol of the problem", excerpt(name)))?;
        let args: Vec<Node> = term.dag.args(node).iter().map(|arg| copies[arg.index()]).collect();
        copies.push(dag.add(symbol, &args));
    }
    Ok((stored, Ground::extract(&dag, copies[term.root.index()])))
}

fn first_order(system: &System, text: &str, notes: &mut Notes) -> Parsed<Typed> {
    if let Some(term) = as_string(system, text) {
        return Ok((None, term));
    }
    let mut unknown = Variables::default();
    let term = read_term::open_term(system, text, &mut unknown).or_else(|cause| fail(1, cause))?;
    if term.root().is_none() {
        return fail(1, format!("{} is not a symbol of the problem", excerpt(text)));
    }
    let names: Vec<&str> = unknown.names.iter().map(String::as_str).collect();
    // In a string, an unknown last name is more likely a slip than a constant.
    if let Some(name) = names.first().filter(|_| !text.contains('(')) {
        return fail(1, format!("{} is not a letter of the problem", excerpt(name)));
    }
    if let Some(name) = names.iter().find(|name| !applicative::may_be_free(name)) {
        return words::not_a_name(name, 1.into());
    }
    let (extended, mut dag) = (applicative::with_constants(system, &names, notes), Dag::default());
    let constants = extended.iter().flat_map(|extended| extended.signature.symbols().skip(system.signature.count()));
    let values: Vec<Node> = constants.map(|constant| dag.add(constant, &[])).collect();
    Ok((extended, Ground { root: dag.instantiate(&term, &values), dag }))
}

/// `a b a` or `aba`, where every symbol is a letter.
fn as_string(system: &System, text: &str) -> Option<Ground> {
    let signature = &system.signature;
    let letter = |name: &str| signature.find(name).filter(|&symbol| signature.arity(symbol) == 1);
    let words: Vec<_> = text.split_whitespace().map(|word| segment(word, &letter)).collect::<Option<_>>()?;
    let mut dag = Dag::default();
    let end = dag.add(system.spare_constant.filter(|_| system.is_string_system() && !words.is_empty())?, &[]);
    Some(Ground { root: words.concat().into_iter().rfold(end, |rest, letter| dag.add(letter, &[rest])), dag })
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
