//! Why a proof about full rewriting holds for another relation.

use super::document::{Document, MAX_ROWS, formula};
use super::terms;
use crate::certificate::combinator_termination::operators::{form_text, places};
use crate::proof::Certificate;
use crate::proof::carrying::Theorem;
use crate::proof::combinator_termination::weights::Arithmetic;
use crate::rewriting::measure::Measure;
use crate::rewriting::{RuleId, Term};

pub const VALUES: &[&str] = &["weak rule", "left side", "right side"];

pub fn explain(document: &mut Document, certificate: &Certificate, theorem: &Theorem) {
    const OVERLAP: &str = "Take the rules that can ever apply in a reduction of the term. Two redexes *overlap* if \
        their rules' left sides claim the same symbol of a term.";
    document.heading(format!("From full rewriting to {} rewriting", certificate.system().relation));
    document.say(match theorem {
        Theorem::FewerSteps => "Each reduction that counts here is also one of full rewriting. Those all end, so these do too.".into(),
        Theorem::NoNormalForm => "The term has no normal form, so whatever it rewrites to contains a redex. Among the \
            redexes of a term, one contains no other, and one lies inside no other. So an allowed step is always left."
            .into(),
        Theorem::Gramlich => format!(
            "{OVERLAP} The checker has found that their redexes overlap only where they are the same term, and that both rules \
             then give the same result. For such rules, a term with an infinite reduction also has an infinite innermost one \
             (Gramlich, 1995)."
        ),
        Theorem::Church => format!(
            "{OVERLAP} The checker has found that their redexes never overlap, that no left side repeats a variable, \
             and that no rule drops one. By a theorem of Church, a term with an infinite reduction then has no normal \
             form. So whatever it rewrites to has an outermost redex, and an allowed step is always left."
        ),
        Theorem::NothingFrozen => "No symbol of the term, and none that the rules in use bring in, has a frozen argument. \
            So every step of the infinite reduction is allowed."
            .into(),
        Theorem::StrictRulesAlone => "All the rules that the proof uses are strict. So every step of the infinite reduction counts.".into(),
        Theorem::WeakStepsEnd(measure) => return weak_steps_end(document, certificate, measure),
    });
}

fn weak_steps_end(document: &mut Document, certificate: &Certificate, measure: &Measure) {
    let system = &*certificate.system().as_written();
    let weak: Vec<RuleId> = certificate.rules_used().into_iter().filter(|&rule| !system.is_strict(rule)).collect();
    let value = |term: &Term, variables: &[String]| {
        let mut sum = vec![0; 1 + variables.len()];
        measure.add(term, 1, &mut sum).expect("the checker has computed it");
        let numbers = Vec::from_iter(sum.into_iter().map(|number| Some(number).filter(|&number| number > 0)));
        let names = Vec::from_iter(variables.iter().map(|name| system.quoted(name)));
        formula(form_text(Arithmetic::Sum, &numbers, &places(names.iter().map(|name| &**name), 1)))
    };
    document.say(
        "It remains to see that the infinite reduction does not end in weak steps alone. Give each term a natural number, \
         its *value*, from the values of its arguments. For the symbols of the weak rules:",
    );
    let symbols = system.symbols_of(&weak);
    let rows = symbols.iter().map(|&symbol| {
        let variables = Vec::from_iter(system.signature.unused_names("x").take(system.signature.arity(symbol)));
        let term = Term::App(symbol, (0..variables.len()).map(Term::Var).collect());
        vec![terms::term(system, &term, &variables), value(&term, &variables)]
    });
    document.first_rows(&["term", "value"], rows, (2 * MAX_ROWS, symbols.len()));
    document.say("Each weak rule in use lowers the value, whatever the values of its variables are:");
    let rows = weak.iter().map(|&id| {
        let rule = &system.rules[id];
        vec![id.to_string(), value(&rule.lhs, &rule.variables), value(&rule.rhs, &rule.variables)]
    });
    document.first_rows(VALUES, rows, (MAX_ROWS, weak.len()));
    document.say(
        "Every argument counts toward a value, so a weak step inside a term lowers the value of the whole. A natural \
         number cannot fall for ever. So a strict step must come again and again.",
    );
}
