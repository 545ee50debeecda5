//! Syntactic unification.

use super::Term;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Unifier<'a> {
    /// By variable. A value may mention variables that have values themselves.
    values: FxHashMap<usize, &'a Term>,
    max_symbols: usize,
}

impl<'a> Unifier<'a> {
    /// It gives up on values with more than `max_symbols`.
    pub fn of(left: &'a Term, right: &'a Term, max_symbols: usize) -> Option<Self> {
        let mut unifier = Self { values: FxHashMap::default(), max_symbols };
        unifier.unify(left, right).then_some(unifier)
    }

    fn resolve(&self, mut term: &'a Term) -> &'a Term {
        while let Term::Var(variable) = term
            && let Some(&value) = self.values.get(variable)
        {
            term = value;
        }
        term
    }

    /// Whether `variable` occurs in `term`. It also says yes when `budget` runs out, since values
    /// that share variables can stand for exponentially large terms.
    fn occurs(&self, variable: usize, term: &'a Term, budget: &mut usize) -> bool {
        *budget = budget.saturating_sub(1);
        match self.resolve(term) {
            _ if *budget == 0 => true,
            Term::Var(other) => *other == variable,
            Term::App(_, args) => args.iter().any(|arg| self.occurs(variable, arg, budget)),
        }
    }

    fn unify(&mut self, left: &'a Term, right: &'a Term) -> bool {
        match (self.resolve(left), self.resolve(right)) {
            (Term::Var(one), Term::Var(other)) if one == other => true,
            (Term::Var(variable), value) | (value, Term::Var(variable)) => {
                if self.occurs(*variable, value, &mut { self.max_symbols }) {
                    return false;
                }
                self.values.insert(*variable, value);
                true
            }
            (Term::App(one, these), Term::App(other, those)) => {
                one == other && these.iter().zip(those).all(|(this, that)| self.unify(this, that))
            }
        }
    }

    /// `None` if the result has more symbols than `budget`, which it uses up.
    pub fn apply(&self, term: &'a Term, budget: &mut usize) -> Option<Term> {
        *budget = budget.checked_sub(1)?;
        Some(match self.resolve(term) {
            Term::Var(variable) => Term::Var(*variable),
            Term::App(symbol, args) => {
                Term::App(*symbol, args.iter().map(|arg| self.apply(arg, budget)).collect::<Option<_>>()?)
            }
        })
    }
}

/// Whether the terms would unify if every variable occurrence were a new variable.
pub fn compatible(left: &Term, right: &Term) -> bool {
    match (left, right) {
        (Term::App(one, these), Term::App(other, those)) => {
            one == other && these.iter().zip(those).all(|(this, that)| compatible(this, that))
        }
        _ => true,
    }
}
