//! The entry points of `fuzz/`. Whatever a parser accepts must also survive being printed and read again.

use crate::report::{self, Context, json, text};
use crate::rewriting::System;
use crate::sat::{Size, output};
use crate::syntax::problem;
use crate::syntax::wst::Flavour;

fn survives_printing(system: System) {
    let stored = problem::StoredProblem::new(&system);
    assert_eq!(stored.parse().as_deref(), Ok(&system));
}

pub fn rules(input: &str) {
    crate::syntax::combinator::parse(input).into_iter().for_each(survives_printing);
}

pub fn ari(input: &str) {
    crate::syntax::ari::parse(input).into_iter().for_each(survives_printing);
}

pub fn wst(input: &str) {
    for flavour in [None, Some(Flavour::Strings)] {
        crate::syntax::wst::parse(input, flavour).into_iter().for_each(survives_printing);
    }
}

pub fn solver_output(input: &str) {
    let _ = output::parse(input, Size { variables: 9, clauses: 9 });
}

/// Timbuk, text and JSON.
pub fn certificate(input: &str) {
    let owl = problem::parse("O x y -> y (x y)", None).ok().map(Into::into);
    for system in [None, owl] {
        if let Ok(outcome) = report::read(input, &Context { system, ..Context::default() }) {
            for printed in [text::write(&outcome), json::write(&outcome)] {
                report::read(&printed, &Context::default()).expect(&printed);
            }
        }
    }
}
