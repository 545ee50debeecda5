//! The default search: which engines run for which question, and what their results add up to.

use super::automata::launch::aim_at;
use super::automata::subsets;
use super::automata::target::{Role, Target};
use super::bound::{Bound, Scope};
use super::schedule::{self, Agenda, Work};
use super::{Event, Observer, Outcome, loops};
use crate::automaton::MAX_STATES;
use crate::encoding::Method;
use crate::encoding::Question;
use crate::encoding::Skeleton;
use crate::error::Result;
use crate::rewriting::Rule;
use crate::rewriting::RuleId;
use crate::rewriting::System;
use crate::stop::Stop;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::PoisonError;

/// At effort 1, the work before giving up,
const WORK: f64 = 200e6;
/// the work for improving on a proof for a combinator,
const IMPROVING_WORK: f64 = 20e6;
/// and for a system, where any proof is the answer.
const SYSTEM_IMPROVING_WORK: f64 = 4e6;
/// The engines' shares of the work.
const AUTOMATA_SHARE: f64 = 1.0;
const LOOPS_SHARE: f64 = 0.6;

#[derive(Clone, Debug)]
pub struct Plan {
    /// Without one: sink automata for a combinator, and every method for a system.
    pub method: Option<Method>,
    /// Without them: whichever subsets look promising.
    pub rules: Option<Vec<RuleId>>,
    pub sizes: Option<RangeInclusive<usize>>,
    pub threads: usize,
    pub effort: f64,
}

impl Default for Plan {
    fn default() -> Self {
        Self { method: None, rules: None, sizes: None, threads: 1, effort: 1.0 }
    }
}

/// The targets whose bounds add up to one about the whole question.
struct Cover {
    targets: Vec<Arc<Target>>,
    scope: Scope,
    /// The bound that holds with no search.
    fewest_states: usize,
}

impl Cover {
    fn bound(&self) -> Bound {
        let states = self.targets.iter().map(|target| target.lower_bound()).min().unwrap_or(self.fewest_states);
        Bound { states, scope: self.scope.clone() }
    }
}

pub fn prove(system: &Arc<System>, plan: &Plan, stop: &Stop, observer: Observer) -> Result<Outcome> {
    let is_one_target = system.is_single_combinator() || plan.rules.is_some();
    let wants_any_proof = !is_one_target && plan.method.is_none() && plan.sizes.is_none();
    let method = plan.method.unwrap_or(if system.is_single_combinator() { Method::Sink } else { Method::Weak });
    let question = match Question::new(system, plan.rules.clone(), method, 1) {
        Err(_) if wants_any_proof => None,
        question => Some(question?),
    };
    if plan.sizes.is_none() && system.rules.iter().all(Rule::shrinks_every_term) {
        return Ok(Outcome::unknown(system, "there is no proof to find, since every step shrinks the term", None));
    }

    let sizes = plan.sizes.clone().unwrap_or(1..=MAX_STATES);
    let work = if stop.has_deadline() { Work::MAX } else { (WORK * plan.effort) as Work };
    let improving = if is_one_target { IMPROVING_WORK } else { SYSTEM_IMPROVING_WORK };
    let mut agenda = Agenda::new(sizes.clone(), work, (improving * plan.effort) as Work);
    if !is_one_target {
        let lane = agenda.add_lane(LOOPS_SHARE, 0);
        loops::launch(system, wants_any_proof, lane, &mut agenda);
    }
    let lane = agenda.add_lane(AUTOMATA_SHARE, 0);
    let cover = question.map(|question| Cover {
        scope: Scope { covers_subsets: !is_one_target, ..Scope::of(&question) },
        fewest_states: question.fewest_states(),
        targets: match is_one_target {
            true => vec![aim_at(question, Role::Only, 1.0, lane, &mut agenda)],
            false => subsets::launch(system, plan.method, plan.sizes.is_some(), lane, &mut agenda),
        },
    });
    let best = schedule::run(agenda, plan.threads, stop, watcher(cover.as_ref(), observer))?;

    let bound = cover.as_ref().map(Cover::bound);
    Ok(match (best, bound) {
        (Some(certificate), bound) => Outcome::proved(certificate, bound.filter(|_| is_one_target)),
        (None, Some(bound)) if bound.states > *sizes.end() => Outcome::no_automaton(system, *sizes.end(), bound.scope),
        (None, bound) if stop.reached() => Outcome::unknown(system, stop.reason(), bound),
        (None, bound) => {
            let reason = match cover {
                Some(cover) if plan.sizes.is_some() && cover.targets.is_empty() => {
                    "the search found no proof, and the rules have too many subsets to refute; --rules chooses one"
                }
                _ => "the search found no proof; --timeout or --effort lets it go on for longer",
            };
            Outcome::unknown(system, reason, bound)
        }
    })
}

fn watcher<'a>(cover: Option<&'a Cover>, observer: Observer<'a>) -> impl FnMut(&Agenda, &str) + 'a {
    let mut has_noted_memory = false;
    move |agenda, activity| {
        if agenda.shortages > 0 && !std::mem::replace(&mut has_noted_memory, true) {
            observer(Event::Note("memory is near its limit, so the least promising work is dropped".into()));
        }
        let least = cover.and_then(|cover| cover.targets.iter().map(|target| target.refuted_below()).min());
        let bound = least.map_or(String::new(), |states| format!("at least {states} states; "));
        let best = agenda.best().map_or(String::new(), |best| format!("found {}; ", best.claim().summary()));
        observer(Event::Status(format!("{bound}{best}{activity}")));
    }
}

/// A skeleton under which the question has an automaton.
pub fn find_skeleton(question: &Question, stop: &Stop, observer: Observer) -> Result<Option<Skeleton>> {
    let mut agenda = Agenda::new(question.states..=question.states, WORK as Work, 0);
    let lane = agenda.add_lane(AUTOMATA_SHARE, 0);
    let target = aim_at(question.clone(), Role::SkeletonsOnly, 1.0, lane, &mut agenda);
    schedule::run(agenda, 1, stop, watcher(None, observer))?;
    Ok(target.skeleton.lock().unwrap_or_else(PoisonError::into_inner).take())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encoding::{Encoding, Recipe};
    use crate::search::Finding;
    use crate::testing::{is_satisfiable, question, random_combinator, random_system};

    fn options(sizes: Option<RangeInclusive<usize>>, effort: f64) -> Plan {
        Plan { sizes, effort, ..Plan::default() }
    }

    #[test]
    fn sizes_and_bounds_agree_with_the_whole_formulas() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut proved = 0;
        for round in 0..90 {
            let question = question(&random_combinator(&mut random, 1 + round % 3), Method::Sink, 1);
            let least = (1..=5)
                .find(|&states| is_satisfiable(Recipe::new(question.with_states(states), Encoding::Compact, None)));
            let outcome = prove(&question.system, &options(Some(1..=5), 1.0), &Stop::default(), &|_| {}).unwrap();
            let found = outcome
                .certificate()
                .and_then(|certificate| certificate.claim().as_automaton().map(|claim| claim.automaton.states));
            assert_eq!((found, outcome.lower_bound()), (least, least.or(Some(6))), "{}", question.system.source());
            assert!(!matches!(outcome.finding, Finding::Unknown(_)));
            proved += usize::from(found.is_some());
        }
        assert!((10..80).contains(&proved));
    }

    /// The checker turns any unsound find into an error.
    #[test]
    fn random_systems_get_only_checked_proofs() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut proved = 0;
        for _ in 0..100 {
            let source = random_system(&mut random, &[("a", 0), ("g", 1), ("f", 2), ("w", 5)]).replace("x3", "x0");
            let system = crate::testing::system(&source);
            proved += usize::from(
                prove(&system, &options(None, 0.001), &Stop::default(), &|_| {})
                    .expect(&source)
                    .certificate()
                    .is_some(),
            );
        }
        assert!((20..95).contains(&proved));
    }
}
