//! The default search: lazy closure guided by divergent terms, on all cores.

use super::agenda::Agenda;
use super::automata::subsets;
use super::automata::target::Target;
use super::{Outcome, STACK_BYTES};
use crate::automaton::MAX_STATES;
use crate::encoding::{Method, Question, Skeleton};
use crate::error::{Error, Result};
use crate::progress;
use crate::rewriting::{Rule, RuleId, System};
use crate::stop::Stop;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// At effort 1, the work before giving up. A core does about 8 million a second.
const WORK: f64 = 200e6;
/// At effort 1, the work for improving on a proof for a combinator,
const SHRINKING_WORK: f64 = 20e6;
/// and for a system, where any proof is the answer.
const SYSTEM_SHRINKING_WORK: f64 = 4e6;
/// How long a thread may take to notice the stop before it is left behind.
const GRACE: Duration = Duration::from_millis(250);

#[derive(Clone)]
pub struct Options {
    /// Without one: sink automata for a combinator, and every method for a system.
    pub method: Option<Method>,
    /// Without them: whichever subsets look promising.
    pub rules: Option<Vec<RuleId>>,
    pub sizes: Option<RangeInclusive<usize>>,
    pub threads: usize,
    pub effort: f64,
    pub shows_status: bool,
}

/// Then no step can be taken for ever, and there is nothing to search for.
pub fn shrinks_every_term(rule: &Rule) -> bool {
    let copies =
        |side: &crate::rewriting::Term, variable| side.occurrences().filter(|&other| other == variable).count();
    rule.rhs.size() < rule.lhs.size()
        && rule.rhs.variables().into_iter().all(|variable| copies(&rule.rhs, variable) <= copies(&rule.lhs, variable))
}

pub fn prove(system: &Arc<System>, options: &Options, stop: &Stop) -> Result<Outcome> {
    let is_one_target = system.is_single_combinator() || options.rules.is_some();
    let method = options.method.unwrap_or(if system.is_single_combinator() { Method::Sink } else { Method::Weak });
    let may_loop = !is_one_target && options.method.is_none() && options.sizes.is_none();
    let question = match Question::new(system, options.rules.clone(), method, 1) {
        Err(_) if may_loop => None,
        question => Some(question?),
    };
    if options.sizes.is_none() && system.rules.iter().all(shrinks_every_term) {
        return Ok(Outcome::unknown(system, "there is no proof to find, since every step shrinks the term", None));
    }

    let sizes = options.sizes.clone().unwrap_or(1..=MAX_STATES);
    let work = if stop.has_deadline() { u64::MAX } else { (WORK * options.effort) as u64 };
    let shrinking = if is_one_target { SHRINKING_WORK } else { SYSTEM_SHRINKING_WORK };
    let agenda = Arc::new(Agenda::new(sizes, is_one_target, work, (shrinking * options.effort) as u64, stop));
    let main_target = question
        .map(|question| Target::launch(question, if is_one_target { 1.0 } else { subsets::ALL_RULES_WEIGHT }, &agenda));
    if !is_one_target {
        subsets::launch(system, options.method, may_loop, &agenda);
    }
    run(&agenda, options.threads, options.shows_status, main_target.as_deref())?;

    let mut progress = agenda.progress();
    let lower_bound = main_target.as_ref().map(|target| target.lower_bound());
    let largest = *agenda.sizes.end();
    let outcome = match (progress.best.take(), main_target) {
        (Some(certificate), Some(target))
            if is_one_target && certificate.claim().rules_used() == target.question.rules =>
        {
            Outcome::proved(certificate, lower_bound)
        }
        (Some(certificate), _) => Outcome::proved(certificate, None),
        (None, Some(target)) if target.refuted_below() > largest => {
            Outcome::refuted(&target.question.with_states(largest))
        }
        _ if stop.reached() => Outcome::unknown(system, stop.reason(), lower_bound),
        _ => Outcome::unknown(
            system,
            "the search found no proof; --timeout or --effort lets it go on for longer",
            lower_bound,
        ),
    };
    Ok(outcome)
}

/// A skeleton under which the question has an automaton. It uses one thread, so that the same
/// question always gets the same skeleton.
pub fn find_skeleton(question: &Question, stop: &Stop) -> Result<Option<Skeleton>> {
    let agenda = Arc::new(Agenda::new(question.states..=question.states, true, WORK as u64, 0, stop));
    let target = Target::launch_skeletons_only(question.clone(), &agenda);
    run(&agenda, 1, true, Some(&target))?;
    Ok(agenda.progress().skeleton.take())
}

/// The threads are detached, so that none can hold up the answer past the time limit.
fn run(agenda: &Arc<Agenda>, threads: usize, shows_status: bool, target: Option<&Target>) -> Result<()> {
    let (alive, all_ended) = channel::<()>();
    for _ in 0..threads {
        let (agenda, alive) = (agenda.clone(), alive.clone());
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            agenda.work();
            drop(alive);
        });
        worker.map_err(|error| Error::input(format!("cannot start {threads} threads: {error}")))?;
    }
    drop(alive);
    let status = shows_status.then(progress::status_line);
    while all_ended.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
        if agenda.outer_stop.reached() {
            let _ = all_ended.recv_timeout(GRACE);
            break;
        }
        if let Some(status) = &status {
            let progress = agenda.progress();
            let bound = target.map_or(String::new(), |target| format!("at least {} states; ", target.lower_bound()));
            let best = progress.best.as_ref().map(|best| {
                best.claim()
                    .as_automaton()
                    .map(|claim| claim.automaton.states)
                    .map_or("found a loop; ".into(), |states| format!("found {states}; "))
            });
            status.set_message(format!("{bound}{}{}", best.unwrap_or_default(), progress.activity));
        }
    }
    agenda.discard_tasks();
    agenda.progress().fault.take().map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encoding::{Encoding, Recipe};
    use crate::search::Verdict;
    use crate::testing::{is_satisfiable, question, random_combinator, random_system};

    fn options(sizes: Option<RangeInclusive<usize>>, effort: f64) -> Options {
        Options { method: None, rules: None, sizes, threads: 1, effort, shows_status: false }
    }

    #[test]
    fn sizes_and_bounds_agree_with_the_whole_formulas() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut proved = 0;
        for round in 0..90 {
            let question = question(&random_combinator(&mut random, 1 + round % 3), Method::Sink, 1);
            let least = (1..=5)
                .find(|&states| is_satisfiable(Recipe::new(question.with_states(states), Encoding::Compact, None)));
            let outcome = prove(&question.system, &options(Some(1..=5), 1.0), &Stop::default()).unwrap();
            let found = outcome
                .certificate()
                .and_then(|certificate| certificate.claim().as_automaton().map(|claim| claim.automaton.states));
            assert_eq!((found, outcome.lower_bound), (least, least.or(Some(6))), "{}", question.system.source());
            assert!(!matches!(outcome.verdict, Verdict::Unknown(_)));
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
            let system = Arc::new(crate::syntax::problem::parse(&source, None).unwrap());
            proved += usize::from(
                prove(&system, &options(None, 0.001), &Stop::default()).expect(&source).certificate().is_some(),
            );
        }
        assert!((20..95).contains(&proved));
    }
}
