//! Puts the first tasks for a target on the agenda.

use super::attempt::NextSize;
use super::enumeration::Enumeration;
use super::target::{Role, Target};
use super::whole::Turn;
use crate::encoding::{Method, Question};
use crate::search::schedule::{Agenda, Lane};
use std::sync::Arc;

pub fn aim_at(question: Question, role: Role, weight: f64, lane: Lane, agenda: &mut Agenda) -> Arc<Target> {
    let target = Arc::new(Target::new(question, role, weight, lane));
    // A weakly closed automaton may accept terms that normalise, so the evaluator says nothing about it.
    if target.question.method != Method::Weak {
        Enumeration::launch(&target, target.refuted_below(), 0, 0, agenda);
    }
    if role != Role::SkeletonsOnly {
        NextSize::launch(&target, target.smallest_open(agenda), agenda);
    }
    if role == Role::Only {
        Turn::launch(&target, agenda);
    }
    target
}
