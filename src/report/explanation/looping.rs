//! Why a loop is a proof.

use super::document::{Document, listed};
use super::{steps, terms};
use crate::proof::looping::{Loop, Path};
use crate::rewriting::{Relation, System, Term};
use crate::wording::counted;

pub fn explain(document: &mut Document, system: &System, looping: &Loop) {
    document.heading("The loop");
    document.say(
        "An *instance* of a term is that term with terms put for its variables, if it has any. A *loop* is a reduction \
         from a term to one that contains an instance of it. This loop starts from",
    );
    document.show([terms::term(system, &looping.start, &looping.variables)]);
    follow(document, system, looping, looping.path());
    document.say(
        "A step stays a step when terms are put for variables, and when the term is part of a larger one. So the same \
         steps can be taken in that instance. They give another instance, and so on for ever. Each pass is a *turn*.",
    );
    if let Some(path) = looping.path_in() {
        document.heading("From the term into the loop");
        document.say("The term of the claim leads into the loop.");
        follow(document, system, looping, path);
        document.add("From there on, the loop's turns give an infinite reduction of the term.");
    }
    if system.relation != Relation::Full {
        document.heading(format!("Why it counts under {} rewriting", system.relation));
        stays_allowed(document, system, looping);
    }
}

fn follow(document: &mut Document, system: &System, looping: &Loop, path: Path) {
    let text = |term: &Term| terms::term(system, term, &looping.variables);
    if !path.steps.is_empty() {
        document.add(format!("It takes {}:", counted(path.steps.len(), "step")));
    }
    let taken = path
        .steps_with_sources()
        .filter_map(|(source, step)| Some((step.rule, source.at(&step.position)?.clone(), step.result.clone())));
    steps::table(document, system, &looping.variables, taken, path.steps.len());

    let binding = path.instance_binding().expect("the loop has been checked");
    let values = binding.iter().enumerate().filter_map(|(variable, value)| Some((Term::Var(variable), (*value)?)));
    let changes = values.filter(|(variable, value)| variable != *value);
    let changes = Vec::from_iter(changes.map(|(variable, value)| format!("{} for {}", text(value), text(&variable))));
    let last = if path.steps.is_empty() { "It" } else { "The last term" };
    let place = match path.last_term().at(path.instance_at) {
        Some(part) if !path.instance_at.is_empty() => format!("{last} contains {}, which", text(part)),
        _ => last.into(),
    };
    let how = if changes.is_empty() { "itself".into() } else { format!("with {}", listed(changes, "and")) };
    document.add(format!("{place} is the loop's first term {how}."));
}

fn stays_allowed(document: &mut Document, system: &System, looping: &Loop) {
    let forbidding = if system.relation == Relation::Innermost { "inside" } else { "around" };
    match system.relation {
        Relation::Full => {}
        Relation::Relative => {
            let place = looping.steps.iter().position(|step| system.is_strict(step.rule));
            let place = place.expect("the loop has been checked");
            document.say(format!(
                "Step {} of the loop uses rule {}, which is strict. Each turn repeats it, so there are infinitely many \
                 strict steps.",
                place + 1,
                looping.steps[place].rule
            ));
        }
        Relation::ContextSensitive => document.say(
            "None of the redexes above lies in a frozen argument, and nor does the instance. The way from the top of \
             the term to a redex of a later turn is made of these same ways, so it enters no frozen argument either.",
        ),
        Relation::Innermost | Relation::Outermost => {
            document.say(format!(
                "In the loop above, no step has another redex {forbidding} its own. A variable counts as a normal form. \
                 But the terms may change from turn to turn, and such a redex might appear later. Each turn contains an \
                 instance of every earlier one, so that redex would then stay. And a left side looks only so deep \
                 into a term, so it would appear within a number of turns that can be computed. The checker has built \
                 that late turn, and has found every step still allowed."
            ));
            if looping.lead_in.is_some() {
                document.add(
                    "It has also followed the turns from the term of the claim, ignoring what lies too deep for any left \
                     side to see, until they repeated. All those steps are allowed too.",
                );
            }
        }
    }
}
