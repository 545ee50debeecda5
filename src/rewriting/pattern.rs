//! Terms with counters. A *tower* repeats a context so many times, as in sⁿ(x).
//!
//! Patterns are kept in a normal form: copies of a context move out from under its tower, and towers of
//! one context are sorted by their counters. So equal patterns are equal terms for all counts.

use super::system::Symbol;
use super::term::{MAX_PROOF_DEPTH, Term};
use std::sync::Arc;

/// Every way to make a pattern gives `None` past this size, or past the depth of a proof.
pub const MAX_SYMBOLS: usize = 200_000;
/// The variable that marks the place of a step.
pub const HOLE: usize = usize::MAX;

crate::index::index_type!(Counter);

/// A term in which every variable is the hole.
pub type Context = Arc<Term>;

/// What a pattern has at its root.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Top {
    Var(usize),
    App(Symbol, Vec<Pattern>),
    Tower(Context, Counter, Pattern),
}

/// With its symbols and its depth.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern(Arc<(usize, usize, Top)>);

/// A sum, in which a counter may occur several times.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Count {
    pub counters: Vec<Counter>,
    pub constant: usize,
}

/// What it does not list stays as it is.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    pub values: Vec<(usize, Pattern)>,
    pub counts: Vec<(Counter, Count)>,
}

impl Count {
    pub fn of(counter: Counter, constant: usize) -> Self {
        Self { counters: vec![counter], constant }
    }
}

impl Substitution {
    pub fn value(variable: usize, value: Pattern) -> Self {
        Self { values: vec![(variable, value)], counts: Vec::new() }
    }

    pub fn count(counter: Counter, count: Count) -> Self {
        Self { values: Vec::new(), counts: vec![(counter, count)] }
    }

    pub fn count_of(&self, counter: Counter) -> Count {
        self.counts
            .iter()
            .find(|(own, _)| *own == counter)
            .map_or_else(|| Count::of(counter, 0), |(_, count)| count.clone())
    }
}

impl Pattern {
    fn new(form: Top) -> Option<Self> {
        let size = 1 + form.parts().iter().map(Self::size).sum::<usize>();
        let depth = 1 + form.parts().iter().map(|part| part.0.1).max().unwrap_or(0);
        (size <= MAX_SYMBOLS && depth <= MAX_PROOF_DEPTH).then(|| Self(Arc::new((size, depth, form))))
    }

    pub fn variable(variable: usize) -> Self {
        Self(Arc::new((1, 1, Top::Var(variable))))
    }

    pub fn app(symbol: Symbol, args: Vec<Self>) -> Option<Self> {
        Self::new(Top::App(symbol, args))
    }

    pub fn from_term(term: &Term, value: &impl Fn(usize) -> Self) -> Option<Self> {
        match term {
            Term::Var(variable) => Some(value(*variable)),
            Term::App(symbol, args) => {
                Self::app(*symbol, args.iter().map(|arg| Self::from_term(arg, value)).collect::<Option<_>>()?)
            }
        }
    }

    pub fn form(&self) -> &Top {
        &self.0.2
    }

    pub fn size(&self) -> usize {
        self.0.0
    }

    /// What is in the holes, if this is one copy of the context.
    pub fn peeled(&self, context: &Term) -> Option<&Self> {
        fn fits<'a>(context: &Term, pattern: &'a Pattern, inner: &mut Option<&'a Pattern>) -> bool {
            match (context, pattern.form()) {
                (Term::Var(_), _) => *inner.get_or_insert(pattern) == pattern,
                (Term::App(symbol, parts), Top::App(own, args)) => {
                    symbol == own && parts.iter().zip(args).all(|(part, arg)| fits(part, arg, inner))
                }
                _ => false,
            }
        }
        let mut inner = None;
        (context.root().is_some() && fits(context, self, &mut inner)).then_some(inner)?
    }

    fn tower(&self, context: &Context, counter: Counter) -> Option<Self> {
        match (self.form(), self.peeled(context)) {
            (_, Some(inner)) => {
                inner.tower(context, counter)?.repeated(context, &Count { constant: 1, ..Count::default() })
            }
            (Top::Tower(own, earlier, inner), _) if own == context && *earlier < counter => {
                Self::new(Top::Tower(own.clone(), *earlier, inner.tower(context, counter)?))
            }
            _ => Self::new(Top::Tower(context.clone(), counter, self.clone())),
        }
    }

    /// This pattern under so many copies of the context.
    pub fn repeated(&self, context: &Context, count: &Count) -> Option<Self> {
        let towers =
            count.counters.iter().rev().try_fold(self.clone(), |inner, &counter| inner.tower(context, counter))?;
        (0..count.constant).try_fold(towers, |inner, _| Self::from_term(context, &|_| inner.clone()))
    }

    pub fn instance(&self, substitution: &Substitution) -> Option<Self> {
        match self.form() {
            Top::Var(variable) => Some(
                substitution.values.iter().find(|(own, _)| own == variable).map_or(self, |(_, value)| value).clone(),
            ),
            Top::App(_, args) if args.is_empty() => Some(self.clone()),
            Top::App(symbol, args) => {
                Self::app(*symbol, args.iter().map(|arg| arg.instance(substitution)).collect::<Option<_>>()?)
            }
            Top::Tower(context, counter, inner) => {
                inner.instance(substitution)?.repeated(context, &substitution.count_of(*counter))
            }
        }
    }

    pub fn filled(&self, filling: Self) -> Option<Self> {
        self.instance(&Substitution::value(HOLE, filling))
    }

    /// Whether it has a hole that is under no tower.
    pub fn shows_hole(&self) -> bool {
        match self.form() {
            Top::Var(variable) => *variable == HOLE,
            Top::App(_, args) => args.iter().any(Self::shows_hole),
            Top::Tower(..) => false,
        }
    }

    /// Parents before children.
    pub fn subpatterns(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|pattern| pending.extend(pattern.form().parts().iter().rev())))
    }

    /// The term for which all counters are 0.
    pub fn least_term(&self) -> Term {
        match self.form() {
            Top::Var(variable) => Term::Var(*variable),
            Top::App(symbol, args) => Term::App(*symbol, args.iter().map(Self::least_term).collect()),
            Top::Tower(_, _, inner) => inner.least_term(),
        }
    }
}

impl Top {
    pub fn parts(&self) -> &[Pattern] {
        match self {
            Self::Var(_) => &[],
            Self::App(_, args) => args,
            Self::Tower(_, _, inner) => std::slice::from_ref(inner),
        }
    }
}
