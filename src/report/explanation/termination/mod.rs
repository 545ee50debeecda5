//! Why a proof that combinators terminate is a proof.

pub mod calls;
pub mod types;

use super::document::Document;
use super::{steps, terms};
use crate::proof::combinator_termination::{Argument, Given, TerminationClaim};
use crate::rewriting::{MAX_PROOF_DEPTH, System};
use crate::wording::counted;

pub fn explain(document: &mut Document, system: &System, claim: &TerminationClaim) {
    if let Some(given) = claim.given.as_ref().filter(|given| !given.steps.is_empty()) {
        first_steps(document, system, given);
    }
    match &claim.argument {
        Argument::Types(typings) => types::explain(document, system, typings),
        Argument::Calls { cases, rounds } => {
            document.heading("What could go on for ever");
            terms::combinators(document, system);
            if claim.given.is_some() {
                document.add("The proof shows that all terms terminate which are built from the combinators that this term can reach.");
            }
            calls::explain(document, system, &claim.basis(system), cases, rounds);
        }
    }
}

fn first_steps(document: &mut Document, system: &System, given: &Given) {
    document.heading("The first steps");
    document.say(format!("The term first takes {}:", counted(given.steps.len(), "step")));
    let start = given.term.unshared(u64::MAX, MAX_PROOF_DEPTH).expect("the checker has written it out");
    let taken = steps::replayed(system, start, given.steps.iter().map(|position| (None, &position[..])));
    steps::table(document, system, &[], taken, given.steps.len());
    document.add("The rest of the proof shows that every reduction of the last term ends.");
    document.add(if given.every_reduction_ends {
        "These steps drop nothing but normal forms, so they cannot have lost an infinite reduction. Hence every \
         reduction of the first term ends too."
    } else {
        "So the first term has a normal form. But a step may have dropped a part with an infinite reduction, so the \
         proof says nothing of its other reductions."
    });
}
