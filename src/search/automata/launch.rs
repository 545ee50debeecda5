//! Puts the first tasks for a target on the agenda.

use super::attempt::Attempt;
use super::attempt::NextSize;
use super::enumeration::Enumeration;
use super::target::{Role, Target};
use super::whole::Turn;
use crate::encoding::Skeleton;
use crate::encoding::{Method, Question};
use crate::search::schedule::{Agenda, Lane};
use std::sync::Arc;

pub fn aim_at(question: Question, role: Role, weight: f64, lane: Lane, agenda: &mut Agenda) -> Arc<Target> {
    let target = Arc::new(Target::new(question, role, weight, lane));
    // A weakly closed automaton may accept terms that normalise, so the evaluator says nothing about it.
    if let Some(term) = &target.question.term {
        let skeleton =
            Skeleton::of_term(&term.dag, term.root, 0, false).ok().filter(|_| target.question.method == Method::Sink);
        skeleton.into_iter().for_each(|skeleton| Attempt::launch_guided(&target, skeleton.rows, weight, agenda));
    } else if target.question.method != Method::Weak {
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
