//! Why an automaton is a proof: a section for each of its three conditions.

pub mod closure;
pub mod normal_forms;
pub mod run;
mod transitions;

use super::document::{Document, MAX_ROWS, listed};
use super::terms;
use crate::proof::automaton::AutomatonClaim;
use crate::proof::{Conclusion, Kind};
use crate::rewriting::step::Rewriter;
use crate::rewriting::{Dag, Ground, Relation, Strategy, System};

/// Symbols. The steps of a larger term are too long to compare by eye.
const MAX_EXAMPLE: u64 = 45;
const EXAMPLE_STEPS: usize = 3;

pub fn explain(document: &mut Document, system: &System, claim: &AutomatonClaim) {
    let term = claim.term();
    document.heading("The automaton");
    transitions::explain(document, system, claim);
    if claim.selection.is_some() {
        document.say(
            "This automaton need not follow every step. For each rule it names some states, and a redex is *selected* in a \
             run if the run gives it one of its rule's states.",
        );
        let rows = claim.selected_rules().map(|(rule, states)| vec![rule.to_string(), listed(states.iter(), "and")]);
        document.first_rows(&["rule", "selected in the states"], rows, (2 * MAX_ROWS, claim.rules.len()));
    }
    document.say(
        "The proof has three parts. The automaton accepts the term. Every accepted term can take a step. And that step \
         can be chosen so that the result is accepted again.",
    );
    document.heading("1. The term is accepted");
    run::explain(document, system, claim, &term);
    let is_plain = normal_forms::is_plain(system, claim);
    document.heading(if is_plain {
        "2. No accepted term is a normal form"
    } else {
        "2. Every accepted term can take a step"
    });
    normal_forms::explain(document, system, claim);
    document.heading("3. The step leads to an accepted term");
    closure::explain(document, system, claim);

    document.heading("Conclusion");
    let allowed = if system.relation == Relation::Full { "a step" } else { "an allowed step" };
    document.say(format!(
        "By 1, the term is accepted. By 2 and 3, each accepted term has {allowed} to another accepted term. So these steps \
         go on for ever."
    ));
    if claim.conclusion(system) == Conclusion::NoNormalForm {
        document.add("Indeed every step of every rule keeps a term accepted, so no reduction of the term can end.");
    }
    example(document, system, claim, term);
}

fn example(document: &mut Document, system: &System, claim: &AutomatonClaim, term: Ground) {
    let text = |dag: &Dag, root| {
        Some(terms::term(system, &Ground::extract(dag, root).unshared(3 * MAX_EXAMPLE, usize::MAX)?, &[]))
    };
    let (mut node, mut known, mut lines) = (term.root, Vec::new(), Vec::from_iter(text(&term.dag, term.root)));
    let mut rewriter = Rewriter::new(system, claim.rules.clone(), term.dag);
    while lines.len() <= EXAMPLE_STEPS && rewriter.dag.size(node) <= MAX_EXAMPLE {
        let step =
            rewriter.step(node, Strategy::Innermost, |dag, step| claim.automaton.accepts(dag, step.result, &mut known));
        let Some((result, line)) = step.and_then(|step| Some((step.result, text(&rewriter.dag, step.result)?))) else {
            break;
        };
        lines.push(line);
        node = result;
    }
    if lines.len() > 1 {
        document.say("Here is how they start. Each of these terms is accepted, and rewrites to the next in one step:");
        document.show(lines);
    }
}
