//! Why a checked certificate is a proof, in plain words and with its own states and terms.
//!
//! Each kind of proof has a file that writes into a `Document`, and `render` sets that as text or LaTeX. A word is
//! defined before it is used. A table shows a few real cases, and counts the rest.

mod automaton;
mod carrying;
mod counting;
mod derived;
mod document;
mod flow;
mod looping;
mod processors;
mod render;
mod steps;
mod termination;
mod terms;
#[cfg(test)]
mod tests;
mod transport;

use crate::certificate::text;
use crate::proof::{Certificate, Claim, Conclusion, Start};
use crate::rewriting::notation::Style;
use crate::rewriting::{Combinators, Notation, Relation, System};
use crate::wording::counted;
use document::{Document, formula, listed};
use terms::{LEFT_OUT, Named};

/// Rules that are listed, which fill a page.
const MAX_RULES: usize = 50;
const CHURCH: &str = "These combinators drop none of their arguments, so no step can throw an infinite reduction away. \
    By a theorem of Church, a term with an infinite reduction then has no normal form at all.";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Markup {
    /// For the terminal
    Text,
    /// A document for pdflatex
    Latex,
}

pub fn write(certificate: &Certificate, markup: Markup) -> String {
    match markup {
        Markup::Text => render::text(&documents(certificate)),
        Markup::Latex => render::latex(&documents(certificate)),
    }
}

/// The proof, and then the one that it rests on.
fn chain(certificate: &Certificate) -> impl Iterator<Item = &Certificate> {
    std::iter::successors(Some(certificate), |outer| match outer.claim() {
        Claim::Derived(claim) => Some(&*claim.known),
        _ => None,
    })
}

fn documents(certificate: &Certificate) -> Vec<Document> {
    let mut documents: Vec<Document> = Vec::new();
    for proof in chain(certificate) {
        let mut document = Document { system: proof.system().as_written().into_owned(), blocks: Vec::new() };
        let outer = documents.last().map(|outer| &outer.system);
        document.heading(["What is proved", "The second proof", "The third proof"][documents.len().min(2)]);
        if outer != Some(proof.system()) {
            rules(&mut document, proof);
        }
        if outer.is_none() {
            vocabulary(&mut document, &proof.system().as_written());
        }
        claim(&mut document, proof);
        argument(&mut document, proof);
        documents.push(document);
    }
    if render::text(&documents).contains(LEFT_OUT) {
        documents[0].blocks.insert(
            1,
            document::Block::Paragraph(format!("The sign {} stands for what is too long to show.", formula(LEFT_OUT))),
        );
    }
    documents
}

fn rules(document: &mut Document, certificate: &Certificate) {
    let (system, used) = (&*certificate.system().as_written(), certificate.rules_used());
    if let [only] = Vec::from_iter(system.rule_ids())[..] {
        document.say("There is one rule, rule 1:");
        return document.show([terms::rule(system, only)]);
    }
    // Under a strategy, a rule that is never applied can still forbid a step.
    let shows_all = system.relation.is_strategy() && system.rules.len() <= MAX_RULES;
    let shown = if shows_all { system.rule_ids().collect() } else { used };
    document.say(match system.rules.len() {
        all if all == shown.len() => "The rules are:".into(),
        all => format!("The problem has {}. The proof needs {} of them:", counted(all, "rule"), shown.len()),
    });
    let rows = shown.iter().map(|&rule| vec![rule.to_string(), terms::rule(system, rule)]);
    document.first_rows(&["number", "rule"], rows, (MAX_RULES, shown.len()));
}

fn vocabulary(document: &mut Document, system: &System) {
    if system.notation == Notation::Combinator {
        let [short, long] = ["x y z", "(x y) z"].map(formula);
        document.add(format!(
            "Two terms side by side mean the first *applied* to the second, and {short} is short for {long}."
        ));
    }
    if system.spelling.shown() == Style::Strings {
        document.add(
            "A string is read as a term, in which each letter is applied to the rest. A variable stands for any rest.",
        );
    }
    document.add(
        "A *redex* is a rule's left side with terms put for its variables. A *step* replaces a redex, anywhere in a \
         term, by the rule's right side with the same terms put in. A *reduction* is a sequence of steps. A *normal \
         form* is a term that contains no redex, so a reduction ends there.",
    );
    let frozen = system
        .frozen
        .iter()
        .map(|&(symbol, place)| format!("argument {} of {}", place + 1, terms::symbol(system, symbol)));
    let allowed = match system.relation {
        Relation::Full => return,
        Relation::Innermost => "A step is *allowed* only if its redex contains no other redex.".into(),
        Relation::Outermost => "A step is *allowed* only if its redex lies inside no other redex.".into(),
        Relation::ContextSensitive => format!(
            "Some arguments are *frozen*, and a step is *allowed* only if its redex lies in none of them. Frozen here: {}.",
            listed(frozen, "and")
        ),
        Relation::Relative => format!(
            "A rule that is written with {} is *weak*, and the others are *strict*. A reduction counts as infinite only if \
             infinitely many of its steps use a strict rule.",
            formula("->=")
        ),
    };
    document.say(format!("The question is about *{} rewriting*. {allowed}", system.relation));
}

fn claim(document: &mut Document, certificate: &Certificate) {
    let system = &*certificate.system().as_written();
    document.say(format!("The claim, which the checker has accepted, is that {}.", text::claim(certificate)));
    if certificate.conclusion().denies_termination() {
        document.add("So the rules do not terminate.");
    }
    match certificate.claim().start(system) {
        Start::Every => {}
        Start::Open(term, variables) => {
            document.add("The term is");
            document.show([terms::term(system, &term, &variables)]);
        }
        Start::Ground(term) => {
            document.add("The term is");
            Named::new(system, &term).introduce(document);
        }
    }
    let automaton = certificate.claim().as_automaton().map(|claim| &claim.automaton);
    let is_used = |&spare: &_| automaton.is_some_and(|own| own.transitions.iter().any(|row| row.symbol == spare));
    if let Some(spare) = system.spare_constant.filter(is_used) {
        document.say(format!(
            "The constant {} is not part of the problem. No rule mentions it, so it behaves like a variable, and it gives \
             terms something to end in.",
            terms::symbol(system, spare)
        ));
    }
}

fn argument(document: &mut Document, certificate: &Certificate) {
    let own = &*certificate.system().as_written();
    let system = &if certificate.carried_by().is_some() { own.unrestricted() } else { System::clone(own) };
    if certificate.carried_by().is_some() {
        document.say(format!(
            "The argument first treats all steps alike, which is called *full rewriting*. Its last section carries the \
             result over to {} rewriting.",
            own.relation
        ));
    }
    match certificate.claim() {
        Claim::Automaton(claim) => automaton::explain(document, system, claim),
        Claim::Loop(claim) => looping::explain(document, system, claim),
        Claim::Flow(claim) => flow::explain(document, system, claim),
        Claim::Counting(claim) => counting::explain(document, system, claim),
        Claim::Transport(claim) => transport::explain(document, system, claim),
        Claim::Termination(claim) => termination::explain(document, system, claim),
        Claim::Processors(claim) => processors::explain(document, system, claim),
        Claim::Derived(claim) => derived::explain(document, system, claim),
    }
    let shown = certificate.claim().conclusion(system);
    let rests_on_church = match certificate.claim() {
        Claim::Derived(claim) if claim.reading.is_none() => Combinators::never_erase(system),
        _ => shown == Conclusion::InfiniteReduction && certificate.excludes_normal_form(),
    };
    if rests_on_church {
        document.say(CHURCH);
    }
    if let Some(theorem) = certificate.carried_by() {
        carrying::explain(document, certificate, theorem);
    }
    if let Claim::Processors(claim) = certificate.claim() {
        processors::name_checkers(document, own, claim);
    }
}
