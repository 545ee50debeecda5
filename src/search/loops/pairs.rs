//! What both kinds of narrowing do with a pair of terms: weigh it, and close it to a loop.

use super::tuning::{COST_PER_GUESS, MAX_NARROW_ARITY, SEMI_UNIFICATION_ROUNDS, STEPS_PER_COST};
use crate::rewriting::Term;
use crate::rewriting::unify::{Unifier, compatible};

pub fn shifted(term: &Term, by: usize) -> Term {
    term.substitute(&mut |variable| Term::Var(variable + by))
}

/// Its symbols, but without the variables that only fill the places of a wide symbol.
fn weight(term: &Term) -> usize {
    let (variables, others) = term.args().iter().fold((0, 0), |(variables, others), arg| match arg {
        Term::Var(_) => (variables + 1, others),
        Term::App(..) => (variables, others + weight(arg)),
    });
    1 + others + if term.args().len() <= MAX_NARROW_ARITY { variables } else { 0 }
}

/// Cheaper pairs go first. A guess is a step that has changed the left side.
pub fn cost(left: &Term, right: &Term, steps: usize, guesses: usize) -> usize {
    2 * (weight(left) + weight(right)) + steps / STEPS_PER_COST + guesses * COST_PER_GUESS
}

/// An instance of `left` that has the same instance of `right` as an instance of itself.
pub fn looping_instance(left: &Term, right: &Term, room: usize) -> Option<Term> {
    if !compatible(left, right) {
        return None;
    }
    let by_unifying = Unifier::of(left, right, room).ok().and_then(|unifier| unifier.apply(left, &mut { room }));
    by_unifying.or_else(|| Some(semi_unified(vec![left.clone(), right.clone()], room)?.swap_remove(0)))
}

/// An instance of all `terms`, in which the first matches the second. This tries a few rounds of repairing a failed match.
pub fn semi_unified(mut terms: Vec<Term>, room: usize) -> Option<Vec<Term>> {
    for _ in 0..SEMI_UNIFICATION_ROUNDS {
        let Some([one, other]) = mismatch(&terms[0], &terms[1], room, &mut Vec::new()) else { return Some(terms) };
        terms = instances(&Unifier::of(&one, &other, room).ok()?, &terms, room)?;
    }
    None
}

/// With their variables numbered afresh. `None` if they have more than `room` symbols together.
pub fn instances<'a>(
    unifier: &Unifier<'a>,
    terms: impl IntoIterator<Item = &'a Term>,
    mut room: usize,
) -> Option<Vec<Term>> {
    let mut variables = Vec::new();
    terms.into_iter().map(|term| Some(unifier.apply(term, &mut room)?.renumber(&mut variables))).collect()
}

/// Two terms that must be made equal before `pattern` can match `term`.
fn mismatch<'a>(pattern: &Term, term: &'a Term, room: usize, binding: &mut Vec<Option<&'a Term>>) -> Option<[Term; 2]> {
    match pattern {
        Term::Var(variable) if pattern.matches(term, binding) => None,
        Term::Var(variable) => binding[*variable].map(|bound| [bound.clone(), term.clone()]),
        _ if pattern.root() != term.root() => Some([shifted(pattern, room), term.clone()]),
        Term::App(_, args) => args.iter().zip(term.args()).find_map(|(arg, part)| mismatch(arg, part, room, binding)),
    }
}
