//! A simple type for one term.

use crate::certificate::combinator_termination::types::text;
use crate::proof::combinator_termination::types::{Subject, Type, Typing};
use crate::report::explanation::document::{Document, MAX_ROWS, formula};
use crate::report::explanation::terms::{self, LEFT_OUT, MAX_SYMBOLS};
use crate::rewriting::notation::View;
use crate::rewriting::{Combinators, System};

pub const HEADER: &[&str] = &["row", "term", "type", "because"];

pub fn explain(document: &mut Document, system: &System, typings: &[Typing]) {
    let combinators = Combinators::in_any_notation(system).expect("the claim has been checked");
    let [arrow, a, b, halts] = ["a -> b", "a", "b", "*"].map(formula);
    document.heading("A type for the term");
    terms::combinators(document, system);
    document.say(format!(
        "A *type* says how a term may be used. A term of type {arrow} may be applied to one of type {a}, and the result \
         has type {b}. Arrows group to the right. A letter stands for any type, which may be another at each use of a \
         row. The type {halts} says only that every reduction of the term ends, so whatever has a type has this one too."
    ));
    document.say(
        "A combinator has a type if, when its rule's variables have the argument types, the right side has the result \
         type. Each row uses only earlier ones, so no type rests on itself.",
    );
    let shown = |of: &Type| if of.size() > MAX_SYMBOLS { formula(LEFT_OUT) } else { formula(text(of)) };
    let view = |place: usize| match typings[place].subject {
        Subject::Constant(constant) => View::App(constant, Vec::new()),
        Subject::Apply(function, argument) => View::App(combinators.apply, vec![function, argument]),
    };
    let row = |place: usize| {
        let Typing { subject, has, arguments } = &typings[place];
        let because = match *subject {
            Subject::Apply(function, argument) => {
                format!("row {} applied to row {}, used as {}", function + 1, argument + 1, shown(&arguments[0]))
            }
            Subject::Constant(constant) => match combinators.arity(constant) {
                None => "it has no rule, so any type will do".into(),
                Some(arity) if arrows(has) < arity => "with so few arguments it makes no redex".into(),
                Some(_) => "by its rule".into(),
            },
        };
        vec![(place + 1).to_string(), terms::abridged(system, place, MAX_SYMBOLS, view), shown(has), because]
    };
    document.first_rows(HEADER, (0..typings.len()).map(row), (2 * MAX_ROWS, typings.len()));
    document.add(format!(
        "The last row, {}, gives the whole term the type {}. By a theorem of Tait (1967), every reduction of a term with \
         such a type ends. The idea is an induction on types: call a term of type {arrow} good if it takes good terms to \
         good terms. The rows show that each combinator is good, so the whole term is, and good terms have no infinite \
         reduction.",
        typings.len(),
        shown(&typings[typings.len() - 1].has)
    ));
}

fn arrows(of: &Type) -> usize {
    if let Type::Arrow(_, result) = of { 1 + arrows(result) } else { 0 }
}
