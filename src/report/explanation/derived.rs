//! Why a proof about one term gives a proof about another.

use super::document::{Document, MAX_ROWS};
use super::{steps, terms};
use crate::proof::derived::Derived;
use crate::rewriting::{Combinators, MAX_PROOF_DEPTH, System};
use crate::wording::counted;

pub fn explain(document: &mut Document, system: &System, claim: &Derived) {
    let reached = claim.reached(system).expect("the claim has been checked");
    document.heading("From this term to a known one");
    document.say("The proof rests on a second proof, about another term. That one is explained afterwards.");
    if !claim.steps.is_empty() {
        document.add(format!("First the term takes {}:", counted(claim.steps.len(), "step")));
        let start = claim.term.unshared(u64::MAX, MAX_PROOF_DEPTH).expect("the checker has written it out");
        let taken = steps::replayed(system, start, claim.steps.iter().map(|(rule, at)| (Some(*rule), &at[..])));
        steps::table(document, system, &[], taken, claim.steps.len());
    }
    let whole = if claim.steps.is_empty() { "the term" } else { "the last term" };
    if claim.at.is_empty() {
        document.add(format!("The *part* that matters is the whole of {whole}."));
    } else {
        document.add(format!("The *part* of {whole} that matters is"));
        document.show([terms::term(system, reached.at(&claim.at).expect("the claim has been checked"), &[])]);
    }

    let never_erases = Combinators::never_erase(system);
    match &claim.reading {
        None => document.add(
            "It is the term of the second proof, with terms put for its variables if it has any. So the part has an \
             infinite reduction, and so has every term that contains it or rewrites to it.",
        ),
        Some(reading) => {
            let other = claim.known.system();
            document.say(
                "The second proof is about other combinators, whose rules drop none of their variables. Each of them \
                 stands for a term of ours. Put these terms in the second proof's term, and you get the part.",
            );
            let meanings =
                Vec::from_iter(reading.0.iter().filter(|(constant, _)| other.signature.arity(**constant) == 0));
            let rows = meanings
                .iter()
                .map(|&(&constant, meaning)| vec![terms::symbol(other, constant), terms::term(system, meaning, &[])]);
            document.first_rows(&["combinator", "stands for"], rows, (2 * MAX_ROWS, meanings.len()));
            document.say(
                "The checker has given each of these terms one variable after another as arguments. With too few, it \
                 comes to a normal form that keeps them all. With enough, it rewrites to the right side of its \
                 combinator's rule, in at least one step. The second proof's term has no normal form, so always \
                 replacing its leftmost redex goes on for ever. Each of those steps forces a step at the front of a \
                 subterm under our rules, and no term with a normal form allows infinitely many of these. So the part \
                 has no normal form.",
            );
        }
    }
    if claim.denies_normal_form && (!never_erases || claim.reading.is_some()) {
        if claim.reading.is_none() {
            document.say("The second proof also shows that the part has no normal form.");
        }
        if !claim.at.is_empty() {
            document.add(
                "No term around the part starts with a combinator that has all the arguments of its rule. So no step can \
                 ever drop the part, move it or give it an argument, and the term around it has no normal form either.",
            );
        }
        if !claim.steps.is_empty() {
            document.add(
                "With combinators, a step never loses a normal form (the Church-Rosser theorem). So the term of the \
                 claim has none.",
            );
        }
    }
}
