//! What an instance of a term may rewrite to, estimated from above (Thiemann, 2007). In doubt, a step is possible.
//!
//! The *cap* of a term has a new variable for each part that rewriting may change. With the rule `g(a) -> b`, the cap of
//! `F(g(x), s(y))` is `F(z1, s(z2))`. Under innermost rewriting y stands for a normal form, so it is `F(z1, s(y))`.

use super::{Numbered, Problem};
use crate::error::{Error, Result};
use crate::proof::Budget;
use crate::rewriting::unify::{Failure, Unifier};
use crate::rewriting::{Symbol, Term};

/// Symbols in an instance of a rule. Real ones are far smaller.
const MAX_SYMBOLS: usize = 5_000;
/// The variables of a rule that is set apart start here, and those of a cap at twice this.
pub const APART: usize = usize::MAX / 4;

/// The sides of a rule, with variables that no rule has.
pub struct Apart {
    pub lhs: Term,
    pub rhs: Term,
}

impl Apart {
    pub fn new(rule: &Numbered) -> Self {
        let [lhs, rhs] =
            [&rule.lhs, &rule.rhs].map(|side| side.substitute(&mut |variable| Term::Var(APART + variable)));
        Self { lhs, rhs }
    }
}

/// For a term: the places of the rules that may apply at its root, and the same for each argument.
#[derive(Default)]
pub struct Calls {
    pub rules: Vec<usize>,
    pub args: Vec<Calls>,
}

/// A unifier may exist, though it is too large to find.
pub enum Meeting<'a> {
    Never,
    By(Unifier<'a>),
    Perhaps,
}

impl<'a> Meeting<'a> {
    pub fn is_possible(&self) -> bool {
        !matches!(self, Self::Never)
    }

    /// The instances of these terms, if there is a unifier.
    pub fn instances<const N: usize>(&self, terms: [&'a Term; N], budget: &Budget) -> Result<Option<[Term; N]>> {
        let too_large = || Error::input(format!("too large to check: an instance has more than {MAX_SYMBOLS} symbols"));
        let Self::By(unifier) = self else { return if self.is_possible() { Err(too_large()) } else { Ok(None) } };
        let mut room = MAX_SYMBOLS;
        let instances: Option<Vec<Term>> = terms.iter().map(|term| unifier.apply(term, &mut room)).collect();
        budget.spend(MAX_SYMBOLS - room)?;
        instances.and_then(|instances| instances.try_into().ok()).map(Some).ok_or_else(too_large)
    }
}

#[derive(Clone, Copy)]
pub struct Reach<'a> {
    pub problem: &'a Problem,
    pub budget: &'a Budget,
}

impl<'p> Reach<'p> {
    /// Whether two terms have a common instance at which the strategy allows each of `redexes` as a redex.
    pub fn meet<'a>(self, one: &'a Term, other: &'a Term, redexes: &[&'a Term]) -> Result<Meeting<'a>> {
        self.budget.spend(other.size())?;
        let unifier = match Unifier::of(one, other, MAX_SYMBOLS) {
            Ok(unifier) => unifier,
            Err(Failure::NoUnifier) => return Ok(Meeting::Never),
            Err(Failure::OutOfBudget) => return Ok(Meeting::Perhaps),
        };
        if self.problem.rules.is_innermost() {
            let mut room = MAX_SYMBOLS;
            let mut arguments =
                redexes.iter().flat_map(|redex| redex.args()).filter_map(|arg| unifier.apply(arg, &mut room));
            let is_allowed = arguments.all(|argument| self.problem.rules.may_be_argument(&argument));
            self.budget.spend(2 * (MAX_SYMBOLS - room))?;
            if !is_allowed {
                return Ok(Meeting::Never);
            }
        }
        Ok(Meeting::By(unifier))
    }

    /// The places of the rules whose left side has the symbols of `term` wherever both have one.
    pub fn compatible_rules(self, term: &Term) -> Vec<usize> {
        let Problem { rules, symbols, .. } = self.problem;
        rules.by_left_side.compatible((rules, |rule| &rule.lhs), &symbols.signature, term)
    }

    /// For the right side of a rule or pair, just after a step by it.
    pub fn cap(self, rule: &Apart) -> Result<(Term, Calls)> {
        self.cap_part(&rule.rhs, &rule.lhs, &mut (2 * APART))
    }

    fn cap_part(self, term: &Term, redex: &Term, last_variable: &mut usize) -> Result<(Term, Calls)> {
        self.budget.spend(4)?;
        let Term::App(symbol, args) = term else {
            let is_normal = self.problem.rules.is_innermost();
            return Ok((if is_normal { term.clone() } else { next(last_variable) }, Calls::default()));
        };
        let parts = args.iter().map(|arg| self.cap_part(arg, redex, last_variable)).collect::<Result<Vec<_>>>()?;
        let (capped, args) = parts.into_iter().unzip();
        let (capped, mut rules) = (Term::App(*symbol, capped), Vec::new());
        for place in self.compatible_rules(&capped) {
            let lhs = &self.problem.rules[place].lhs;
            rules.extend(self.meet(&capped, lhs, &[redex, lhs])?.is_possible().then_some(place));
        }
        Ok((if rules.is_empty() { capped } else { next(last_variable) }, Calls { rules, args }))
    }

    /// What may rewrite to an instance of `term`, by the rules at the places that are `in_use`.
    pub fn cap_backwards(self, term: &Term, in_use: &[bool]) -> Result<Term> {
        self.cap_part_backwards(term, in_use, &mut (2 * APART))
    }

    fn cap_part_backwards(self, term: &Term, in_use: &[bool], last_variable: &mut usize) -> Result<Term> {
        let (Problem { rules, symbols, .. }, Term::App(symbol, args)) = (self.problem, term) else {
            return Ok(next(last_variable));
        };
        let args = args.iter().map(|arg| self.cap_part_backwards(arg, in_use, last_variable)).collect::<Result<_>>()?;
        let capped = Term::App(*symbol, args);
        let candidates = rules.by_right_side.compatible((rules, |rule| &rule.rhs), &symbols.signature, &capped);
        self.budget.spend(4 + candidates.len())?;
        for place in candidates.into_iter().filter(|&place| in_use[place]) {
            if self.meet(&capped, &rules[place].rhs, &[])?.is_possible() {
                return Ok(next(last_variable));
            }
        }
        Ok(capped)
    }

    /// Those of the right side of the rule at this place.
    pub fn calls_of_rule(self, place: usize) -> Result<&'p Calls> {
        let known = &self.problem.rules.calls[place];
        if let Some(calls) = known.get() {
            return Ok(calls);
        }
        let (_, calls) = self.cap(&Apart::new(&self.problem.rules[place]))?;
        Ok(known.get_or_init(|| calls))
    }

    /// By place: whether a rule is *usable*, which is that it may apply to these terms or to what they rewrite to.
    /// Only the arguments that are `heeded` count.
    pub fn usable<'a>(
        self,
        terms: impl IntoIterator<Item = (&'a Term, &'a Calls)>,
        heeded: impl Fn(Symbol, usize) -> bool,
    ) -> Result<Vec<bool>>
    where
        'p: 'a,
    {
        let (mut is_usable, mut pending) = (vec![false; self.problem.rules.len()], Vec::from_iter(terms));
        while let Some((term, calls)) = pending.pop() {
            self.budget.spend(1 + calls.rules.len() / 8)?;
            for &place in &calls.rules {
                if !std::mem::replace(&mut is_usable[place], true) {
                    pending.push((&self.problem.rules[place].rhs, self.calls_of_rule(place)?));
                }
            }
            let is_heeded = |&(index, _): &(usize, _)| term.root().is_some_and(|symbol| heeded(symbol, index));
            pending.extend(term.args().iter().zip(&calls.args).enumerate().filter(is_heeded).map(|(_, part)| part));
        }
        Ok(is_usable)
    }

    /// The same, for the right sides of all pairs.
    pub fn usable_by_pairs(self, heeded: impl Fn(Symbol, usize) -> bool) -> Result<Vec<bool>> {
        let pairs = self.problem.needs_pairs("usable rules")?;
        let calls = pairs.iter().map(|pair| Ok(self.cap(&Apart::new(pair))?.1)).collect::<Result<Vec<_>>>()?;
        self.usable(pairs.iter().map(|pair| &pair.rhs).zip(&calls), heeded)
    }
}

fn next(last_variable: &mut usize) -> Term {
    *last_variable += 1;
    Term::Var(*last_variable)
}
