//! Puts the first tasks for a target on the agenda.

use super::attempt::{Attempt, launch_unguided};
use super::enumeration::Enumeration;
use super::refutation::Start;
use super::target::{Role, Target};
use super::tuning::WHOLE_FORMULA_DELAY;
use super::whole;
use crate::automaton::Method;
use crate::encoding::{Question, Skeleton};
use crate::search::agenda::{Agenda, Lane, Pace};
use std::sync::Arc;

pub fn aim_at(question: Question, role: Role, weight: f64, lane: Lane, agenda: &mut Agenda) -> Arc<Target> {
    // A width singles out the first state, so states cannot be numbered by their first rows.
    let has_cubes = question.method == Method::Sink && question.width.is_none() && question.term.is_none();
    let is_bounded = matches!(role, Role::Only | Role::InCover);
    let cubes_lane = (has_cubes && is_bounded).then(|| agenda.add_lane(Pace::new(1.0, 0)));
    let target = Arc::new(Target::new(question, role, weight, lane, cubes_lane));
    // A weakly closed automaton may accept terms that normalise, so the evaluator says nothing about it.
    if let Some(term) = &target.question.term {
        let skeleton =
            Skeleton::of_term(&term.dag, term.root, 0, false).ok().filter(|_| target.question.method == Method::Sink);
        skeleton.into_iter().for_each(|skeleton| Attempt::launch_guided(&target, skeleton.rows, weight, agenda));
    } else if let Some(lane) = cubes_lane {
        Start::launch(&target, lane, target.refuted_below(), Vec::new(), agenda);
    } else if target.question.method != Method::Weak {
        Enumeration::launch(&target, target.refuted_below(), 0, 0, agenda);
    }
    if role != Role::SkeletonsOnly {
        launch_unguided(target.clone(), target.smallest_open(agenda), agenda);
    }
    if role == Role::Only {
        whole::launch(target.clone(), agenda.add_lane(Pace::new(1.0, WHOLE_FORMULA_DELAY)), 0, agenda);
    }
    target
}
