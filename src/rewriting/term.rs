//! Terms with variables, as trees. Large ground terms live in a `Dag`.

use super::Symbol;
use crate::error::{Error, Result};
use std::cell::Cell;

/// Parsers refuse deeper terms, so that functions on `Term` may recurse.
pub const MAX_DEPTH: usize = 2000;
/// Rewriting deepens terms, so those of a proof get more room.
pub const MAX_PROOF_DEPTH: usize = 10_000;

thread_local! {
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

/// A thread whose stack is large enough to recurse over such terms.
pub fn large_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(crate::memory::stack_bytes())
}

/// For a thread that was started with such a stack, so that it starts no other.
pub fn note_large_stack() {
    HAS_LARGE_STACK.set(true);
}

/// Runs `work` on a thread with such a stack.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if HAS_LARGE_STACK.get() {
        return work();
    }
    std::thread::scope(|scope| {
        let thread = large_thread().spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::input(format!("cannot start a thread: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The argument to enter at each level, counted from 0.
pub type Position = Vec<usize>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Var(usize),
    App(Symbol, Vec<Term>),
}

impl Term {
    pub fn root(&self) -> Option<Symbol> {
        match self {
            Self::Var(_) => None,
            Self::App(symbol, _) => Some(*symbol),
        }
    }

    pub fn args(&self) -> &[Term] {
        match self {
            Self::Var(_) => &[],
            Self::App(_, args) => args,
        }
    }

    /// Parents before children, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.args().iter().rev());
            Some(term)
        })
    }

    /// Calls `visit` on every subterm, in the order of `subterms`.
    pub fn for_each_position<'a>(&'a self, visit: &mut impl FnMut(&Position, &'a Term)) {
        fn walk<'a>(term: &'a Term, position: &mut Position, visit: &mut impl FnMut(&Position, &'a Term)) {
            visit(position, term);
            for (index, arg) in term.args().iter().enumerate() {
                position.push(index);
                walk(arg, position, visit);
                position.pop();
            }
        }
        walk(self, &mut Vec::new(), visit);
    }

    /// Every occurrence of a variable, from left to right.
    pub fn occurrences(&self) -> impl Iterator<Item = usize> {
        self.subterms().filter_map(|term| match term {
            Self::Var(variable) => Some(*variable),
            Self::App(..) => None,
        })
    }

    /// Every occurrence of a symbol without arguments, from left to right.
    pub fn constants(&self) -> impl Iterator<Item = Symbol> {
        self.subterms().filter(|term| term.args().is_empty()).filter_map(Term::root)
    }

    /// Where the one binary symbol is application: `S` and `[x, y z]` for `S x (y z)`.
    pub fn unwind(&self) -> (&Term, Vec<&Term>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let [function, argument] = head.args() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    /// Each variable once, in order of first occurrence.
    pub fn variables(&self) -> Vec<usize> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.occurrences().filter(|&variable| seen.insert(variable)).collect()
    }

    /// Whether no variable occurs twice.
    pub fn is_linear(&self) -> bool {
        self.variables().len() == self.occurrences().count()
    }

    pub fn size(&self) -> usize {
        1 + self.args().iter().map(Self::size).sum::<usize>()
    }

    /// A leaf has depth 1.
    pub fn depth(&self) -> usize {
        1 + self.args().iter().map(Self::depth).max().unwrap_or(0)
    }

    pub fn at(&self, position: &[usize]) -> Option<&Term> {
        position.iter().try_fold(self, |term, &index| term.args().get(index))
    }

    /// The position must exist.
    pub fn replace(&self, position: &[usize], replacement: Term) -> Term {
        let (Some((&index, rest)), Self::App(symbol, args)) = (position.split_first(), self) else {
            return replacement;
        };
        let changed = [args[index].replace(rest, replacement)];
        let before = args[..index].iter().cloned();
        Self::App(*symbol, before.chain(changed).chain(args[index + 1..].iter().cloned()).collect())
    }

    pub fn substitute(&self, value: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Self::Var(variable) => value(*variable),
            Self::App(symbol, args) => Self::App(*symbol, args.iter().map(|arg| arg.substitute(value)).collect()),
        }
    }

    /// Extends `binding` so that it turns this pattern into `term`, if that is possible.
    pub fn matches<'a>(&self, term: &'a Term, binding: &mut Vec<Option<&'a Term>>) -> bool {
        match self {
            Self::Var(variable) => {
                binding.resize(binding.len().max(variable + 1), None);
                *binding[*variable].get_or_insert(term) == term
            }
            Self::App(symbol, args) => {
                term.root() == Some(*symbol)
                    && args.iter().zip(term.args()).all(|(arg, part)| arg.matches(part, binding))
            }
        }
    }

    /// Numbers the variables by first occurrence, continuing the list of old numbers in `seen`.
    pub fn renumber(&self, seen: &mut Vec<usize>) -> Term {
        self.substitute(&mut |variable| {
            Self::Var(seen.iter().position(|&old| old == variable).unwrap_or_else(|| {
                seen.push(variable);
                seen.len() - 1
            }))
        })
    }
}
