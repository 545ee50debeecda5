//! The engine for loops: a term that rewrites to one with an instance of itself inside. It narrows dependency pairs
//! (Arts and Giesl). A loop is a proof, and also the best hint at which rules an automaton needs.
//!
//! With `f(a,x) -> f(g(x),x)` and `g(b) -> a`, the pair is `f(a,x) -> f(g(x),x)`. Narrowing `g(x)` binds x to b and gives
//! `f(a,b) -> f(a,b)`, and `replay` writes out its two steps. `reach` ties such loops to a given term, and `cycles` walks
//! at random where narrowing has nothing to steer by. `allowed` is for the other relations.

pub mod allowed;
pub mod cycles;
mod narrowing;
mod needed;
mod pairs;
mod queue;
pub mod reach;
mod replay;
pub mod rereading;
mod tuning;

use super::agenda::{Agenda, Lane};
use super::sliced::Manner;
use crate::error::Result;
use crate::proof::looping::Loop;
use crate::proof::{Certificate, Claim};
use crate::rewriting::{RuleId, System};
use narrowing::{Narrowing, Style};
use std::sync::Arc;
use tuning::NARROWING_SLICE;

pub const AS_PROOF: Manner = Manner {
    slice: NARROWING_SLICE,
    weight: 1.0,
    need: |agenda| !agenda.has_flat_proof(),
    report: |agenda, checked| checked.is_ok() | agenda.offer_and_hint(checked),
    ..Manner::new("looking for a loop")
};
/// For one combinator a loop only stands in for an automaton, as any other proof would.
pub const AS_STAND_IN: Manner = Manner { need: |agenda| agenda.best().is_none(), ..AS_PROOF };
/// Where only automata are asked for.
pub const AS_HINT: Manner = Manner {
    report: |agenda, checked| {
        checked.map(|proof| agenda.hint(&proof.rules_used())).map_err(|error| agenda.offer(Err(error))).is_ok()
    },
    ..AS_PROOF
};

pub fn launch(system: &Arc<System>, rules: &[RuleId], manner: Manner, lane: Lane, agenda: &mut Agenda) {
    for style in [Style::Needed, Style::Free] {
        let (own, rules) = (system.clone(), rules.to_vec());
        let make = move || Narrowing::new(&own, &rules, style);
        manner.launch(make, checker(system), lane, agenda);
    }
}

/// Starts from the pairs of fewer rules, once the search for a proof of termination has removed those of the others.
pub fn launch_on_rules_left(system: &Arc<System>, rules: &[RuleId], lane: Lane, agenda: &mut Agenda) {
    let (system, rules) = (system.clone(), rules.to_vec());
    agenda.when_rules_are_left(move |left, agenda| {
        let (own, rules, left) = (system.clone(), rules.clone(), left.to_vec());
        let make = move || {
            let mut search = Narrowing::new(&own, &rules, Style::Needed);
            search.seeds.retain(|rule| left.binary_search(rule).is_ok());
            search
        };
        AS_STAND_IN.launch(make, checker(&system), lane, agenda);
    });
}

fn checker(system: &Arc<System>) -> impl Fn(Loop) -> Option<Result<Certificate>> + use<> {
    let system = system.clone();
    move |found| Some(Certificate::check(system.clone(), Claim::Loop(found)))
}
