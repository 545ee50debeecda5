//! Steps that a proof takes before it measures anything.

use super::Budget;
use crate::error::{Error, Result};
use crate::proof::invalid;
use crate::rewriting::{Combinators, MAX_PROOF_DEPTH, Position, Term};

/// In a term that steps are taken in.
pub const MAX_SYMBOLS: usize = 200_000;

pub struct Reduct {
    pub term: Term,
    /// The steps have erased only normal forms. Then an endless evaluation of the first term would go on in this one.
    pub loses_nothing: bool,
}

/// The term must consist of applications, constants and variables. A variable stands for a normal form.
pub fn take(combinators: &Combinators, mut term: Term, steps: &[Position], budget: &Budget) -> Result<Reduct> {
    let mut loses_nothing = true;
    for (position, number) in steps.iter().zip(1..) {
        let Some((head, arguments)) = term.at(position).map(Term::unwind).and_then(|(head, arguments)| {
            Some((head.root().filter(|&head| combinators.arity(head) == Some(arguments.len()))?, arguments))
        }) else {
            return invalid("steps", format!("there is no redex at the position of step {number}"));
        };
        let (rhs, sizes) = (&combinators.rule(head).rhs, Vec::from_iter(arguments.iter().map(|part| part.size())));
        let most_symbols = term.size() + rhs.size() + rhs.occurrences().map(|variable| sizes[variable]).sum::<usize>();
        refuse_past(most_symbols, MAX_SYMBOLS, "symbols")?;
        budget.spend(most_symbols)?;
        let kept = rhs.variables();
        loses_nothing &=
            (0..arguments.len()).all(|place| kept.contains(&place) || combinators.is_normal(arguments[place]));
        term = term.replace(position, rhs.substitute(&mut |variable| arguments[variable].clone()));
        refuse_past(term.depth(), MAX_PROOF_DEPTH, "levels")?;
    }
    Ok(Reduct { term, loses_nothing })
}

fn refuse_past(count: usize, limit: usize, unit: &str) -> Result<()> {
    if count > limit {
        Err(Error::input(format!("too large to check: a step needs over {limit} {unit}")))
    } else {
        Ok(())
    }
}
