//! The entry points of `fuzz/`. Whatever a parser accepts must also survive being printed and read again.

use crate::report::{self, Context, json, text};
use crate::sat::{Size, output};
use crate::syntax::problem::Problem;
use crate::syntax::stored::StoredProblem;
use crate::syntax::{detect, typed_term};

pub fn problem(input: &str) {
    for extension in [None, Some("srs"), Some("trs"), Some("ari"), Some("xml")] {
        if let Ok(system) = detect::parse(input, extension, &mut Vec::new()) {
            assert!(StoredProblem::new(&system).parse().expect(input).has_same_rules(&system));
        }
    }
}

pub fn term(input: &str) {
    for rules in ["Sxyz = xz(yz); Kxy = x", "(VAR x) (RULES f(x,a) -> g(x))"] {
        let _ = typed_term::read(&Problem::parse(rules).expect(rules).system, input, &mut Vec::new());
    }
}

pub fn solver_output(input: &str) {
    let _ = output::parse(input, Size { variables: 9, clauses: 9 });
}

/// Timbuk, text and JSON.
pub fn certificate(input: &str) {
    let owl = Problem::parse("O").ok().map(|owl| owl.system);
    for system in [None, owl] {
        if let Ok(outcome) = report::read(input, &Context { system, ..Context::default() }) {
            for printed in [text::write(&outcome), json::write(&outcome)] {
                report::read(&printed, &Context::default()).expect(&printed);
            }
        }
    }
}
