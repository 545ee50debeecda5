//! The default search: which engines run for which question, and what their results add up to.

use super::automata::launch::aim_at;
use super::automata::subsets;
use super::automata::target::{Role, Target};
use super::flow::shrink::shrink;
use super::flow::sweep::{self, Sighting};
use super::plan::{IMPROVING_WORK, Plan, ProofKind, WORK};
use super::schedule::{self, Agenda, Work};
use super::watcher::{GAVE_UP, carried_over, watcher, with_answers};
use super::{Observer, combinator_termination, counting, loops, relations, strings};
use crate::automaton::{MAX_STATES, Method};
use crate::certificate::{Bound, Outcome, Scope};
use crate::encoding::{Question, Skeleton};
use crate::error::Result;
use crate::proof::Certificate;
use crate::rewriting::{Notation, Relation, Rule, RuleId, System};
use crate::sat::embedded;
use crate::stop::Stop;
use std::sync::{Arc, PoisonError};

/// The engines' shares of the work are relative to this one.
const AUTOMATA_SHARE: f64 = 1.0;
/// A loop that narrowing finds at all mostly comes early, so it needs less than automata,
const LOOPS_SHARE: f64 = 0.6;
/// and few systems need counting
const COUNTING_SHARE: f64 = 0.3;
/// or a random walk.
const CYCLES_SHARE: f64 = 0.3;
/// These are eight searches, and give nearly all proofs for strings.
const STRINGS_SHARE: f64 = 4.0;
/// Where only some rules are on strings.
const FEW_STRINGS_SHARE: f64 = 0.05;
/// A side lane, so it takes nothing from the others.
const FLOW_SHARE: f64 = 1.0;
/// With this much work, cubes alone settle most small combinators, and sooner than guesses beside them would.
/// A search with less than the usual effort cannot spare it.
const CUBES_HEAD_START: Work = 200_000;
/// Most automata are found before this much work, and then no flow proof is needed.
const FLOW_DELAY: Work = 200_000;
/// At effort 1. Most flow proofs come early, so this grows only with the root of the effort.
const FLOW_WORK: f64 = 100e6;
/// The same for loops and counting beside a combinator's automata, for a share of 1.
const SIDE_WORK: f64 = 100e6;
/// Work before they start, unless time is limited. Most automata come sooner, and should not be slowed by them.
const SIDE_DELAY: Work = 4_000_000;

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
    prove_and_sight(system, plan, stop, observer).map(|(outcome, _)| outcome)
}

/// Also says what became of the smallest terms, if the rules are those of combinators.
pub fn prove_and_sight(
    system: &Arc<System>,
    plan: &Plan,
    stop: &Stop,
    observer: Observer,
) -> Result<(Outcome, Sighting)> {
    let is_full = system.relation == Relation::Full;
    let full = if is_full { system.clone() } else { system.unrestricted().into() };
    let all_rules: Vec<RuleId> = system.rule_ids().collect();
    let is_of_combinators = system.notation == Notation::Combinator;
    if !is_full && is_of_combinators && !plan.wants_only_automata() && relations::carries_over(system, &all_rules) {
        return Ok((prove(&full, plan, stop, &carried_over(system, observer))?.under(system)?, Sighting::default()));
    }
    if let Some(proof) = plan.decides.then(|| combinator_termination::at_once(&full)).flatten() {
        return Ok((Outcome::proved(proof.under(system)?, None), Sighting::default()));
    }
    let is_flow_only = plan.kind == Some(ProofKind::Flow);
    if !is_flow_only {
        embedded::require("the default search")?;
    }
    let is_lone_combinator = system.is_single_combinator() && is_full;
    let is_one_target = is_lone_combinator || plan.rules.is_some();
    let wants_any_proof = !is_one_target && !plan.wants_only_automata();
    let method = plan.method().unwrap_or(if is_lone_combinator { Method::Sink } else { Method::Weak });
    let question = match Question::new(system, plan.rules.clone(), method, 1) {
        _ if is_flow_only => None,
        Err(_) if wants_any_proof => None,
        question => Some(question?),
    };
    if plan.sizes.is_none() && system.rules.iter().all(Rule::shrinks_every_term) {
        let reason = "there is no proof to find, since every step shrinks the term";
        let outcome = match combinator_termination::at_once(&full) {
            Some(_) => stopped_by_termination(system, reason, None),
            None => Outcome::unknown(system, reason, None),
        };
        return Ok((outcome, Sighting::default()));
    }

    let sizes = plan.sizes.clone().unwrap_or(1..=MAX_STATES);
    let improving = if is_one_target { plan.minimising_work(stop) } else { plan.scaled(IMPROVING_WORK) };
    let mut agenda = Agenda::new(sizes.clone(), plan.limit(WORK, stop), improving);
    agenda.is_wanted = plan.is_wanted;
    agenda.problem = Some(system.clone());
    let head_start = if is_one_target || is_flow_only {
        if is_lone_combinator && method == Method::Sink && plan.effort >= 1.0 { CUBES_HEAD_START } else { 0 }
    } else if is_full {
        launch_for_system(system, wants_any_proof, &mut agenda);
        0
    } else if wants_any_proof {
        relations::launch(system, &full, &mut agenda);
        relations::LOOPS_HEAD_START
    } else {
        0
    };
    let lane = agenda.add_lane(AUTOMATA_SHARE, head_start);
    let cover = question.map(|question| Cover {
        scope: Scope { covers_subsets: !is_one_target, ..question.scope() },
        fewest_states: question.fewest_states(),
        targets: match is_one_target {
            true => vec![aim_at(question, Role::Only, 1.0, lane, &mut agenda)],
            false => subsets::launch(system, plan.method(), plan.sizes.is_some(), lane, &mut agenda),
        },
    });
    let lane = agenda.add_side_lane(FLOW_SHARE, FLOW_DELAY, plan.limit(FLOW_WORK / plan.effort.sqrt(), stop));
    let sighting = (!plan.wants_only_automata()).then(|| sweep::launch(&full, lane, &mut agenda));
    if is_of_combinators && is_full && plan.kind.is_none() && !plan.wants_only_automata() {
        launch_beside_automata(system, plan, stop, &mut agenda);
    }
    // Sizes that were asked for are refuted, whether or not the rules terminate.
    if plan.sizes.is_none() {
        combinator_termination::launch(&full, plan, stop, &mut agenda);
    }

    let least_states = || cover.as_ref()?.targets.iter().map(|target| target.refuted_below()).min();
    let answer = |best: Option<Certificate>| match (best, cover.as_ref().map(Cover::bound)) {
        (Some(certificate), bound) if !plan.decides && !certificate.conclusion().denies_termination() => {
            stopped_by_termination(system, "there is no proof to find, since the rules terminate", bound)
        }
        (Some(certificate), bound) => Outcome::proved(certificate, bound.filter(|_| is_one_target)),
        (None, Some(bound)) if bound.states > *sizes.end() => Outcome::no_automaton(system, *sizes.end(), bound.scope),
        (None, bound) if stop.reached() => Outcome::unknown(system, stop.reason(), bound),
        (None, bound) => {
            let reason = match &cover {
                Some(cover) if plan.sizes.is_some() && cover.targets.is_empty() => {
                    "the search found no proof, and the rules have too many subsets to refute; --rules chooses one"
                }
                _ => GAVE_UP,
            };
            Outcome::unknown(system, reason, bound)
        }
    };
    let watch = with_answers(watcher(least_states, observer), answer, None, observer);
    let best = schedule::run(agenda, plan.threads, stop, watch)?;
    Ok((
        answer(best.map(|best| shrink(best, plan.shrinking_work(), stop))),
        sighting.map(|sighting| sighting.lock().unwrap_or_else(PoisonError::into_inner).clone()).unwrap_or_default(),
    ))
}

/// The engines beside the automata, under full rewriting.
fn launch_for_system(system: &Arc<System>, wants_any_proof: bool, agenda: &mut Agenda) {
    let rules = if wants_any_proof { system.rule_ids().collect() } else { system.automaton_rules() };
    loops::launch(system, &rules, wants_any_proof, agenda.add_lane(LOOPS_SHARE, 0), agenda);
    if wants_any_proof && system.notation == Notation::Prefix {
        counting::launch(system, &rules, agenda.add_lane(COUNTING_SHARE, 0), agenda);
        loops::cycles::launch(system, &rules, agenda.add_lane(CYCLES_SHARE, 0), agenda);
        let share = if system.is_string_system() { STRINGS_SHARE } else { FEW_STRINGS_SHARE };
        strings::launch(system, &rules, agenda.add_lane(share, 0), agenda);
    }
}

/// The engines that came from first-order systems, for combinators. They take nothing from the search for an automaton,
/// and their proof only stands in for one.
fn launch_beside_automata(system: &Arc<System>, plan: &Plan, stop: &Stop, agenda: &mut Agenda) {
    let delay = match plan.effort {
        _ if stop.has_deadline() => FLOW_DELAY,
        1.0.. => SIDE_DELAY,
        // With little work in all, it is better spent on one engine after another.
        _ => Work::MAX,
    };
    let mut lane =
        |share: f64| agenda.add_side_lane(share, delay, plan.limit(share * SIDE_WORK / plan.effort.sqrt(), stop));
    let [loops, counting, cycles] = [LOOPS_SHARE, COUNTING_SHARE, CYCLES_SHARE / 4.0].map(&mut lane);
    let rules: Vec<RuleId> = system.rule_ids().collect();
    if system.is_single_combinator() {
        loops::launch(system, &rules, true, loops, agenda);
    }
    counting::launch(system, &rules, counting, agenda);
    loops::cycles::launch(system, &rules, cycles, agenda);
}

/// Only those engines, with as much work as they would get beside the others.
pub fn prove_without_automata(system: &Arc<System>, plan: &Plan, stop: &Stop) -> Result<Option<Certificate>> {
    let mut agenda = Agenda::new(1..=1, 0, 0);
    launch_beside_automata(system, plan, stop, &mut agenda);
    schedule::run(agenda, plan.threads, stop, |_, _| {})
}

fn stopped_by_termination(system: &Arc<System>, reason: &str, bound: Option<Bound>) -> Outcome {
    let reason = format!("{reason}; `neverhalt decide` prints the proof of termination");
    Outcome { terminates: true, ..Outcome::unknown(system, reason, bound) }
}

/// A skeleton under which the question has an automaton.
pub fn find_skeleton(question: &Question, stop: &Stop, observer: Observer) -> Result<Option<Skeleton>> {
    embedded::require("the search for a skeleton")?;
    let mut agenda = Agenda::new(question.states..=question.states, WORK as Work, 0);
    let lane = agenda.add_lane(AUTOMATA_SHARE, 0);
    let target = aim_at(question.clone(), Role::SkeletonsOnly, 1.0, lane, &mut agenda);
    schedule::run(agenda, 1, stop, watcher(|| None, observer))?;
    Ok(target.skeleton.lock().unwrap_or_else(PoisonError::into_inner).take())
}

/// Any automaton for the question, with at most its number of states.
pub fn find_automaton(question: &Question, work: Work, stop: &Stop) -> Option<Certificate> {
    let mut agenda = Agenda::new(1..=question.states, work, 0);
    let lane = agenda.add_lane(AUTOMATA_SHARE, 0);
    aim_at(question.with_states(1), Role::Only, 1.0, lane, &mut agenda);
    schedule::run(agenda, 1, stop, |_, _| {}).ok().flatten()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::Finding;
    use crate::encoding::{Encoding, Recipe};
    use crate::testing::{is_satisfiable, question, random_combinator, random_system};
    use std::ops::RangeInclusive;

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
