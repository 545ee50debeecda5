//! Reading a term as one over other combinators, which erase nothing.
//!
//! `S (K S) K` uses K, but acts as `B x y z -> x (y z)`. If the term has an infinite reduction under such rules, its
//! leftmost one is infinite too (Church). Each of those steps takes a step at a head under the true rules, and no term
//! with a normal form allows infinitely many of these.
//!
//! The checker gives each piece one variable after another. With too few it must have a normal form that keeps them
//! all, and with all it must come to its right side in at least one step.

use super::step;
use crate::error::Result;
use crate::proof::combinator_termination::Budget;
use crate::proof::invalid;
use crate::rewriting::{Combinators, Rule, Symbol, System, Term};
use std::collections::BTreeMap;

/// For one argument of one combinator.
const MAX_STEPS: usize = 100;

/// What each constant of the other system stands for: a closed term of this one.
#[derive(Clone, Debug)]
pub struct Reading(pub BTreeMap<Symbol, Term>);

struct Reader<'a> {
    reading: &'a Reading,
    system: &'a System,
    combinators: Combinators,
    other: Combinators,
    budget: Budget,
}

impl Reading {
    /// `known` is a term of `other`, and must stand for `part`.
    pub(super) fn check(&self, system: &System, other: &System, known: &Term, part: &Term) -> Result<()> {
        let both = Combinators::in_any_notation(system).and_then(|own| Ok((own, Combinators::of(other)?)));
        let (combinators, read_as) = both.or_else(|cause| invalid("reading", cause))?;
        let reader = Reader { reading: self, system, combinators, other: read_as, budget: Budget::default() };
        if reader.other.erases() {
            return invalid("reading", "a rule erases a variable");
        }
        for constant in other.signature.symbols().filter(|&symbol| symbol != reader.other.apply) {
            if !reader.acts_by_its_rule(constant)? {
                return invalid(
                    "reading",
                    format!("{} stands for no term that acts as it does", other.symbol_text(constant)),
                );
            }
        }
        if known.occurrences().next().is_some() || reader.meaning(known)? != *part {
            return invalid("part", "it is not what the known term stands for");
        }
        Ok(())
    }
}

impl Reader<'_> {
    fn apply(&self, function: Term, argument: Term) -> Term {
        Term::App(self.combinators.apply, vec![function, argument])
    }

    fn meaning(&self, term: &Term) -> Result<Term> {
        match (term, term.args()) {
            (_, [function, argument]) => Ok(self.apply(self.meaning(function)?, self.meaning(argument)?)),
            (Term::Var(_), _) => Ok(term.clone()),
            (Term::App(constant, _), _) => match self.reading.0.get(constant) {
                Some(meaning) => self.budget.spend(meaning.size()).map(|()| meaning.clone()),
                None => invalid("reading", "a combinator stands for nothing"),
            },
        }
    }

    /// The first goal that leftmost outermost steps reach within the limit.
    fn first_reduct(&self, mut term: Term, mut is_goal: impl FnMut(&Term) -> bool) -> Result<Option<Term>> {
        for _ in 0..=MAX_STEPS {
            if is_goal(&term) {
                return Ok(Some(term));
            }
            let Some((rule, position)) = self.combinators.leftmost_redex(&term) else { break };
            term = step(self.system, &term, rule, &position, &self.budget)?.expect("there is a redex");
        }
        Ok(None)
    }

    /// With too few arguments it must have a normal form that holds them all, and applies none. With all, it must be
    /// a redex, and come to its right side.
    fn acts_by_its_rule(&self, constant: Symbol) -> Result<bool> {
        let mut form = self.meaning(&Term::App(constant, Vec::new()))?;
        if !self.combinators.is_applicative(&form) || form.occurrences().next().is_some() {
            return Ok(false);
        }
        let Some(arity) = self.other.arity(constant) else {
            return Ok(
                matches!(&form, Term::App(own, args) if args.is_empty() && self.combinators.arity(*own).is_none()),
            );
        };
        for given in 0..arity {
            let waits = |term: &Term| term.root().is_some() && self.combinators.is_normal(term);
            match self.first_reduct(form, waits)? {
                Some(normal) if normal.variables().len() == given => form = self.apply(normal, Term::Var(given)),
                _ => return Ok(false),
            }
        }
        let Rule { rhs, .. } = self.other.rule(constant);
        let (right, mut has_stepped) = (self.meaning(rhs)?, false);
        Ok(arity > 0
            && self.first_reduct(form, |term| std::mem::replace(&mut has_stepped, true) && *term == right)?.is_some())
    }
}
