//! The combinators that a proof speaks of, and the classes of their normal forms.

use crate::rewriting::{Combinators, Rule, Symbol, Term};
use std::collections::BTreeMap;

/// The normal forms `Z a1 … ak` with this head and this k.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct HeadClass {
    pub head: Symbol,
    pub given: usize,
}

impl HeadClass {
    /// After one more argument.
    pub fn next(self) -> Self {
        Self { given: self.given + 1, ..self }
    }
}

/// `u v` on the right side of a case, where `u` may turn out to lack only one argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Call {
    /// From 0.
    pub case: usize,
    pub term: Term,
}

/// Every constant on its right sides has a rule in it.
#[derive(Clone, Debug)]
pub struct Basis {
    pub apply: Symbol,
    pub rules: BTreeMap<Symbol, Rule>,
}

impl Basis {
    /// The rules that a term with these symbols can reach. A constant without a rule on a right side gets
    /// `c x -> c`, which only adds steps. Any other needs no class: a combinator in its place would only add steps too.
    pub fn new(combinators: &Combinators, symbols: impl IntoIterator<Item = Symbol>) -> Self {
        let apply = combinators.apply;
        let rule = |constant: Symbol| {
            if combinators.arity(constant).is_some() {
                return combinators.rule(constant).clone();
            }
            let rhs = Term::App(constant, Vec::new());
            Rule { lhs: Term::App(apply, vec![rhs.clone(), Term::Var(0)]), rhs, variables: vec!["x".into()] }
        };
        let reached = combinators.reachable(symbols.into_iter().filter(|&symbol| combinators.arity(symbol).is_some()));
        Self { apply, rules: reached.into_iter().map(|constant| (constant, rule(constant))).collect() }
    }

    pub fn arity(&self, constant: Symbol) -> Option<usize> {
        self.rules.get(&constant).map(|rule| rule.variables.len())
    }

    pub fn classes(&self) -> impl Iterator<Item = HeadClass> {
        self.rules
            .iter()
            .flat_map(|(&head, rule)| (0..rule.variables.len()).map(move |given| HeadClass { head, given }))
    }

    /// Whether one more argument makes a redex.
    pub fn is_full(&self, class: HeadClass) -> bool {
        self.arity(class.head) == Some(class.given + 1)
    }

    /// The class of the term's value, if it shows: the head has too few arguments.
    pub fn class(&self, term: &Term) -> Option<HeadClass> {
        let (head, arguments) = term.unwind();
        Some(HeadClass { head: head.root()?, given: arguments.len() })
            .filter(|class| self.arity(class.head) > Some(class.given))
    }

    /// Whether it is a normal form, whichever normal forms its variables stand for.
    pub fn is_value(&self, term: &Term) -> bool {
        term.root().is_none() || self.class(term).is_some() && term.unwind().1.iter().all(|part| self.is_value(part))
    }

    /// `Z x1 … xk`, with the variables from `first` on.
    pub fn pattern(&self, class: HeadClass, first: usize) -> Term {
        let apply = |function, variable| Term::App(self.apply, vec![function, Term::Var(variable)]);
        (first..first + class.given).fold(Term::App(class.head, Vec::new()), apply)
    }

    /// Each occurrence, outer ones first.
    pub fn calls<'a>(&self, right: &'a Term) -> impl Iterator<Item = &'a Term> {
        right.subterms().filter(|term| !term.args().is_empty() && self.class(term).is_none())
    }
}
