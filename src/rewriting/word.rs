//! Strings, as terms over unary symbols: `a b` is a(b(x)).

use super::system::{Rule, Symbol};
use super::term::Term;

pub type Word = Vec<Symbol>;

pub fn term(word: &[Symbol]) -> Term {
    word.iter().rfold(Term::Var(0), |rest, &letter| Term::App(letter, vec![rest]))
}

fn letters(term: &Term) -> Option<Word> {
    let is_string = term.subterms().all(|part| part.args().len() == 1 || *part == Term::Var(0));
    is_string.then(|| term.subterms().filter_map(Term::root).collect())
}

/// The two sides, if it is a string rule.
pub fn sides(rule: &Rule) -> Option<[Word; 2]> {
    Some([letters(&rule.lhs)?, letters(&rule.rhs)?])
}
