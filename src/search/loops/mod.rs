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
mod source;
mod tuning;

use super::agenda::{Agenda, Lane, Meter, Need, Task, Work};
use crate::error::Result;
use crate::proof::{Certificate, Claim};
use crate::rewriting::{RuleId, System};
use narrowing::{Narrowing, Style};
use std::sync::Arc;
use tuning::NARROWING_SLICE;

/// What a loop is good for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// Only automata are asked for.
    Hint,
    /// It stands in for an automaton, as any other proof would.
    StandIn,
    Proof,
}

pub fn launch(system: &Arc<System>, rules: &[RuleId], purpose: Use, lane: Lane, agenda: &mut Agenda) {
    for style in [Style::Needed, Style::Free] {
        let loops =
            Loops { system: system.clone(), rules: rules.into(), purpose, style, lane, narrowing: None, found: None };
        agenda.schedule(lane, 0.0, Box::new(loops));
    }
}

struct Loops {
    system: Arc<System>,
    rules: Vec<RuleId>,
    purpose: Use,
    style: Style,
    lane: Lane,
    narrowing: Option<Narrowing>,
    found: Option<Result<Certificate>>,
}

impl Task<Agenda> for Loops {
    fn run(&mut self, _: &Meter) -> Work {
        let system = &self.system;
        let at_once = (self.purpose != Use::Hint && self.narrowing.is_none())
            .then(|| replay::from_degenerate_rule(system, &self.rules))
            .flatten();
        let before = self.narrowing.as_ref().map_or(0, |narrowing| narrowing.work);
        let narrowing = self.narrowing.get_or_insert_with(|| Narrowing::new(system, &self.rules, self.style));
        let found = at_once.or_else(|| narrowing.next(before + NARROWING_SLICE));
        self.found = found.map(|found| Certificate::check(system.clone(), Claim::Loop(found)));
        narrowing.work - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        match self.found.take() {
            Some(Ok(certificate)) => {
                let rules = certificate.rules_used();
                if self.purpose != Use::Hint {
                    agenda.offer(Ok(certificate));
                }
                return agenda.hint(&rules);
            }
            Some(rejected) => drop(agenda.offer(rejected)),
            None => {}
        }
        if let Some(narrowing) = self.narrowing.as_ref().filter(|narrowing| !narrowing.is_exhausted()) {
            agenda.schedule(self.lane, narrowing.work as f64, self);
        }
    }

    fn need(&self) -> Need<Agenda> {
        let stands_in = self.purpose == Use::StandIn;
        Box::new(move |agenda| if stands_in { agenda.best().is_none() } else { !agenda.has_flat_proof() })
    }

    fn activity(&self) -> String {
        "looking for a loop".into()
    }

    fn shrink(&mut self) {
        self.narrowing.iter_mut().for_each(Narrowing::shrink);
    }
}
