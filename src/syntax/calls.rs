//! Terms such as `f(x, s(y))` and strings such as `a b x`, turned into the lists of ARI. Names are quoted as there.

use super::sexpr::{Sexpr, Shape};
use crate::rewriting::notation::EMPTY_STRING;
use crate::rewriting::{MAX_PROOF_DEPTH, Signature};

/// Names, of which the last may have arguments.
#[derive(Default)]
struct Call<'s, 't> {
    names: Vec<Sexpr<'t>>,
    arguments: Option<&'s [Sexpr<'t>]>,
}

/// One term. With `has_strings`, a name before a term is applied to it.
pub fn term<'t>(items: &[Sexpr<'t>], has_strings: bool) -> Option<Sexpr<'t>> {
    <[_; 1]>::try_from(terms(items, has_strings, 0)?).ok().map(|[term]| term)
}

/// A string of unary symbols. Unless its last name is no letter, it goes on with `end`.
pub fn string<'t>(signature: &Signature, items: &[Sexpr<'t>], end: &'t str) -> Option<Sexpr<'t>> {
    let is_letter =
        |item: &Sexpr| item.name().and_then(|name| signature.find(name)).is_some_and(|name| signature.arity(name) == 1);
    let (last, before) = items.split_last()?;
    let end = Sexpr { place: last.place, shape: Shape::Quoted(end) };
    let (letters, rest) = match before {
        [] if last.is_keyword(EMPTY_STRING) => (before, end),
        _ if is_letter(last) => (items, end),
        _ => (before, name(last)?),
    };
    (letters.len() <= MAX_PROOF_DEPTH && letters.iter().all(is_letter))
        .then(|| applied(letters.iter().filter_map(name), rest))
}

fn name<'t>(item: &Sexpr<'t>) -> Option<Sexpr<'t>> {
    item.name().map(|name| Sexpr { place: item.place, shape: Shape::Quoted(name) })
}

fn applied<'t>(letters: impl DoubleEndedIterator<Item = Sexpr<'t>>, rest: Sexpr<'t>) -> Sexpr<'t> {
    letters.rfold(rest, |rest, letter| Sexpr { place: letter.place, shape: Shape::List(vec![letter, rest]) })
}

/// Terms between commas.
fn terms<'t>(items: &[Sexpr<'t>], has_strings: bool, depth: usize) -> Option<Vec<Sexpr<'t>>> {
    let term = |Call { mut names, arguments }: Call<'_, 't>| {
        let depth = depth + names.len();
        let mut term = names.pop().filter(|_| depth <= MAX_PROOF_DEPTH && (has_strings || names.is_empty()))?;
        if let Some(arguments) = arguments {
            let place = term.place;
            let list = std::iter::once(term).chain(terms(arguments, has_strings, depth)?).collect();
            term = Sexpr { place, shape: Shape::List(list) };
        }
        Some(applied(names.into_iter(), term))
    };
    between_commas(items)?.into_iter().map(term).collect()
}

fn between_commas<'s, 't>(items: &'s [Sexpr<'t>]) -> Option<Vec<Call<'s, 't>>> {
    let mut calls = Vec::from_iter(items.first().map(|_| Call::default()));
    let unfinished = |calls: &[Call]| calls.len().checked_sub(1).filter(|&last| calls[last].arguments.is_none());
    for item in items {
        match &item.shape {
            Shape::Word(word) => {
                for (index, part) in word.split(',').enumerate() {
                    calls.extend((index > 0).then(Call::default));
                    if !part.is_empty() {
                        let last = unfinished(&calls)?;
                        calls[last].names.push(Sexpr { place: item.place, shape: Shape::Word(part) });
                    }
                }
            }
            shape => {
                let last = unfinished(&calls)?;
                match shape {
                    Shape::List(arguments) => calls[last].arguments = Some(arguments),
                    _ => calls[last].names.extend(name(item)),
                }
            }
        }
    }
    Some(calls)
}
