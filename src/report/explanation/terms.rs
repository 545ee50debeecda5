//! Terms and rules as formulas. A huge one is abridged.

use super::document::{Document, formula};
use crate::report::shorthand::Names;
use crate::rewriting::notation::View;
use crate::rewriting::{Combinators, Ground, Node, RuleId, Symbol, System, Term};
use std::fmt::Display;

/// Symbols of one term, which fill a few lines.
pub const MAX_SYMBOLS: usize = 150;
/// Names for the subterms of one term, which fill a page.
const MAX_NAMES: usize = 48;
pub const LEFT_OUT: &str = "…";

/// Every term of an explanation is printed here.
fn print<T>(system: &System, root: T, view: impl FnMut(T) -> View<T>) -> String {
    system.print(root, view)
}

/// As many levels as fit in so many symbols.
pub fn abridged<T: Clone>(system: &System, root: T, symbols: usize, view: impl Fn(T) -> View<T>) -> String {
    let below = |term| if let View::App(_, args) = view(term) { args } else { Vec::new() };
    let (mut level, mut seen, mut depth) = (below(root.clone()), 1, 0);
    while !level.is_empty() && (depth == 0 || seen + level.len() <= symbols) {
        (seen, depth) = (seen + level.len(), depth + 1);
        level = level.into_iter().flat_map(below).collect();
    }
    formula(print(system, (root, depth), |(term, depth): (T, usize)| match view(term) {
        View::App(_, args) if depth == 0 && !args.is_empty() => View::Text(LEFT_OUT.into()),
        View::App(symbol, args) => View::App(symbol, args.into_iter().map(|arg| (arg, depth - 1)).collect()),
        View::Text(text) => View::Text(text),
    }))
}

pub fn term_with(system: &System, term: &Term, variable: impl Fn(usize) -> String) -> String {
    abridged(system, term, MAX_SYMBOLS, |term| match term {
        Term::Var(number) => View::Text(variable(*number)),
        Term::App(symbol, args) => View::App(*symbol, args.iter().collect()),
    })
}

pub fn term(system: &System, term: &Term, variables: &[String]) -> String {
    term_with(system, term, |number| system.quoted(&variables[number]).into())
}

/// With `_` for each variable.
pub fn shape(system: &System, term: &Term) -> String {
    term_with(system, term, |_| "_".into())
}

/// Any term of that state or class.
pub fn member(of: impl Display) -> String {
    format!("[{of}]")
}

pub fn symbol(system: &System, symbol: Symbol) -> String {
    formula(system.symbol_text(symbol))
}

pub fn joined(left: impl Display, sign: &str, right: impl Display) -> String {
    formula(format!("{left} {sign} {right}"))
}

pub fn rule(system: &System, id: RuleId) -> String {
    let rule = &system.rules[id];
    let [left, right] = [&rule.lhs, &rule.rhs].map(|side| term(system, side, &rule.variables));
    joined(left, if system.is_strict(id) { "->" } else { "->=" }, right)
}

/// The words for rules that are combinators, in whichever notation.
pub fn combinators(document: &mut Document, system: &System) {
    if let Some(apply) = Combinators::application(system).filter(|&apply| !system.is_application(apply)) {
        document.add(format!("The symbol {} *applies* its first argument to its second.", symbol(system, apply)));
    }
    document.add(
        "Each term is a constant, its *head*, applied to some arguments one after another. A constant with a rule is a \
         *combinator*, and makes a redex once it has as many arguments as its rule has variables. The two \
         *halves* of an application are its last argument, on the right, and all that comes before it, on the left.",
    );
}

/// A ground term, with the names that `introduce` gives its repeated subterms.
pub struct Named<'a> {
    system: &'a System,
    names: Names<'a>,
}

impl<'a> Named<'a> {
    pub fn new(system: &'a System, term: &'a Ground) -> Self {
        let mut names = Names::new(system, term);
        if names.of_node.len() > MAX_NAMES {
            names.of_node.clear();
        }
        Self { system, names }
    }

    pub fn subterm(&self, root: Node) -> String {
        abridged(self.system, root, MAX_SYMBOLS, |node| self.names.view(node, false))
    }

    pub fn introduce(&self, document: &mut Document) {
        document.show([self.subterm(self.names.term.root)]);
        if !self.names.of_node.is_empty() {
            document.say("Its repeated parts have names:");
            document.show(self.names.of_node.iter().map(|(&root, name)| {
                joined(name, "=", abridged(self.system, root, MAX_SYMBOLS, |node| self.names.view(node, node == root)))
            }));
        }
    }
}
