//! Chooses the cases of a termination proof. Where `x` is applied to something, it helps to know its class.
//! Maps rely on this choice, so it cannot change.

use crate::proof::combinator_termination::{Basis, Call, Case};
use crate::rewriting::{MAX_DEPTH, Position, Rule, System, Term, Variables};
use crate::syntax::read_term;

/// Symbols in all right sides, and in all calls. Definitions that use each other may double them again and again.
const MAX_SYMBOLS: usize = 100_000;
/// Each has its own copy of most of a formula.
pub const MAX_CASES: usize = 400;
/// A round has an operator for each class and each combinator.
pub const MAX_CLASSES: usize = 40;

/// The rules themselves, with their definitions unfolded. `None` if that has no end, or is too large.
pub fn plain(system: &System, basis: &Basis) -> Option<Vec<Case>> {
    let mut room = MAX_SYMBOLS;
    let mut case = |rule: &Rule| {
        let mut steps = Vec::new();
        let rhs = without_definitions(basis, &rule.rhs, &mut Vec::new(), &mut steps, &mut room)?;
        let mut variables = rule.variables.clone();
        for place in (0..variables.len()).filter(|&place| !is_variable(system, &rule.variables[place])) {
            let name = new_names(system, "x", &variables).next()?;
            variables[place] = name;
        }
        Some(Case { rule: Rule { lhs: rule.lhs.clone(), rhs, variables }, steps })
    };
    basis.rules.values().map(&mut case).collect()
}

fn without_definitions<'a>(
    basis: &'a Basis,
    mut term: &'a Term,
    position: &mut Position,
    steps: &mut Vec<Position>,
    room: &mut usize,
) -> Option<Term> {
    while let Some(definition) = term.root().filter(|&symbol| basis.arity(symbol) == Some(0)) {
        *room = room.checked_sub(1 + position.len())?;
        steps.push(position.clone());
        term = &basis.rules[&definition].rhs;
    }
    *room = room.checked_sub(1).filter(|_| position.len() <= MAX_DEPTH)?;
    let Term::App(symbol, args) = term else { return Some(term.clone()) };
    let arg = |(place, arg)| {
        position.push(place);
        (without_definitions(basis, arg, position, steps, room), position.pop()).0
    };
    Some(Term::App(*symbol, args.iter().enumerate().map(arg).collect::<Option<_>>()?))
}

/// The first variable on its right side that is applied to something.
pub fn applied_variable(case: &Case) -> Option<usize> {
    case.rule
        .rhs
        .subterms()
        .find_map(|term| if let [Term::Var(variable), _] = term.args() { Some(*variable) } else { None })
}

/// Each case is split on that variable. `None` if none has one, or there would be too many.
pub fn split(system: &System, basis: &Basis, cases: &[Case]) -> Option<Vec<Case>> {
    let mut finer = Vec::new();
    for case in cases {
        let Some(variable) = applied_variable(case) else {
            finer.push(case.clone());
            continue;
        };
        for class in basis.classes() {
            let Rule { lhs, rhs, variables } = &case.rule;
            let mut names = variables.clone();
            names.extend(new_names(system, &variables[variable], variables).take(class.given));
            let pattern = basis.pattern(class, variables.len());
            let mut value = |other| if other == variable { pattern.clone() } else { Term::Var(other) };
            let mut order = Vec::new();
            let [lhs, rhs] = [lhs, rhs].map(|side| side.substitute(&mut value).renumber(&mut order));
            let variables = order.into_iter().map(|old| names.get(old).cloned()).collect::<Option<_>>()?;
            finer.push(Case { rule: Rule { lhs, rhs, variables }, steps: case.steps.clone() });
        }
        if finer.len() > MAX_CASES {
            return None;
        }
    }
    (finer != cases).then_some(finer)
}

/// Each once, by case, and outer ones first. `None` if they are too long to list.
pub fn calls(basis: &Basis, cases: &[Case]) -> Option<Vec<Call>> {
    let (mut calls, mut seen, mut room) = (Vec::new(), rustc_hash::FxHashSet::default(), MAX_SYMBOLS);
    for (case, Case { rule, .. }) in cases.iter().enumerate().filter(|(_, case)| !case.rule.lhs.args().is_empty()) {
        for term in basis.calls(&rule.rhs) {
            room = room.checked_sub(term.size())?;
            calls.extend(seen.insert((case, term)).then(|| Call { case, term: term.clone() }));
        }
    }
    Some(calls)
}

pub fn has_few_classes(basis: &Basis) -> bool {
    basis.classes().nth(MAX_CLASSES).is_none()
}

/// A stored proof reads a word as combinators where it can, so such a word is no name for a variable.
fn new_names<'a>(system: &'a System, stem: &'a str, taken: &'a [String]) -> impl Iterator<Item = String> + 'a {
    let stem = if is_variable(system, stem) { stem } else { "x" };
    system
        .signature
        .unused_names(stem)
        .take(MAX_SYMBOLS)
        .filter(|name| !taken.contains(name) && is_variable(system, name))
}

fn is_variable(system: &System, name: &str) -> bool {
    read_term::open_term(system, &system.quoted(name), &mut Variables::default()) == Ok(Term::Var(0))
}
