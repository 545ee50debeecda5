//! Syntactic unification.

use super::Term;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    NoUnifier,
    /// The terms may unify or not.
    OutOfBudget,
}

#[derive(Default)]
pub struct Unifier<'a> {
    /// By variable. A value may mention variables that have values themselves.
    values: FxHashMap<usize, &'a Term>,
    max_symbols: usize,
    /// Symbols of values that have been compared. Later values can make an earlier one exponentially large.
    compared: usize,
}

impl<'a> Unifier<'a> {
    /// It gives up on values with more than `max_symbols`.
    pub fn of(left: &'a Term, right: &'a Term, max_symbols: usize) -> Result<Self, Failure> {
        let mut unifier = Self { max_symbols, ..Self::default() };
        unifier.unify(left, right, false).map(|()| unifier)
    }

    fn resolve(&self, mut term: &'a Term) -> &'a Term {
        while let Term::Var(variable) = term
            && let Some(&value) = self.values.get(variable)
        {
            term = value;
        }
        term
    }

    /// It has a budget, since values that share variables can stand for exponentially large terms.
    fn occurs_check(&self, variable: usize, term: &'a Term, budget: &mut usize) -> Result<(), Failure> {
        *budget = budget.saturating_sub(1);
        match self.resolve(term) {
            _ if *budget == 0 => Err(Failure::OutOfBudget),
            Term::Var(other) if *other == variable => Err(Failure::NoUnifier),
            term => term.args().iter().try_for_each(|arg| self.occurs_check(variable, arg, budget)),
        }
    }

    fn unify(&mut self, left: &'a Term, right: &'a Term, is_in_value: bool) -> Result<(), Failure> {
        match (self.resolve(left), self.resolve(right)) {
            (Term::Var(one), Term::Var(other)) if one == other => Ok(()),
            (Term::Var(variable), value) | (value, Term::Var(variable)) => {
                self.occurs_check(*variable, value, &mut { self.max_symbols })?;
                self.values.insert(*variable, value);
                Ok(())
            }
            (Term::App(one, these), Term::App(other, those)) if one == other => {
                let is_in_value = is_in_value || left.root().is_none() || right.root().is_none();
                self.compared += usize::from(is_in_value);
                if self.compared > self.max_symbols {
                    return Err(Failure::OutOfBudget);
                }
                these.iter().zip(those).try_for_each(|(this, that)| self.unify(this, that, is_in_value))
            }
            _ => Err(Failure::NoUnifier),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn running_out_of_budget_is_no_proof_that_there_is_no_unifier() {
        let system = crate::testing::system("(VAR x) (RULES f(x) -> f(g(g(a))) f(x) -> f(g(x)) f(a) -> f(b))");
        let failure = |rule: usize, budget| Unifier::of(&system.rules[rule].lhs, &system.rules[rule].rhs, budget).err();
        assert_eq!([failure(0, 9), failure(0, 2)], [None, Some(Failure::OutOfBudget)]);
        assert_eq!([failure(1, 9), failure(2, 9)], [Some(Failure::NoUnifier); 2]);
    }

    #[test]
    fn values_that_double_each_other_run_out_of_budget() {
        let (symbol, last) = (crate::testing::system("(RULES a -> b)").rules[0].lhs.root().unwrap(), 60);
        let apply = |args: Vec<Term>| Term::App(symbol, args);
        let variables = apply((0..last).chain([0]).map(Term::Var).collect());
        let doubles = (1..=last).map(|next| apply(vec![Term::Var(next); 2]));
        let doubles = apply(doubles.chain([Term::Var(0)]).collect());
        assert_eq!(Unifier::of(&variables, &doubles, 1000).err(), Some(Failure::OutOfBudget));
    }
}
