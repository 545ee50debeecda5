//! Runs the rows of the table that take a question, and says what their finds add up to.

use super::agenda::{Agenda, Found, Wanted, Work};
use super::automata::lazy::{Aim, Lazy};
use super::automata::prune;
use super::event::{Event, Observer};
use super::flow::shrink::shrink;
use super::plan::{Plan, ProofKind, Sought, WORK};
use super::query::{Material, Query, Subject};
use super::table::{self, Finds, Launched};
use super::watcher::watcher;
use super::{combinator_termination, schedule};
use crate::certificate::{Bound, Finding, Outcome, Scope, Verdict};
use crate::encoding::{Formula, Question, Recipe, Skeleton};
use crate::error::{Error, Result};
use crate::proof::Certificate;
use crate::rewriting::{Ground, Relation, Rule, System};
use crate::sat::{Answer, embedded};
use crate::stop::Stop;
use std::sync::{Arc, PoisonError};

pub fn prove(query: &Query, observer: Observer) -> Result<Outcome> {
    if query.term.is_some() { about_term(query, observer) } else { about_rules(query, observer) }
}

fn about_rules(query: &Query, observer: Observer) -> Result<Outcome> {
    let Query { system, plan, .. } = *query;
    if may_ask_full_rewriting(query) && query.carries_over(&query.rules) {
        let carried = under_full_rewriting(query, plan, observer)?.under(system)?;
        // CeTA takes fewer proofs once they are carried over.
        if carried.certificate().is_none_or(plan.is_wanted) {
            return Ok(carried);
        }
    }
    if let Some(proof) =
        (plan.decides && !plan.for_ceta).then(|| combinator_termination::at_once(&query.full)).flatten()
    {
        return Ok(Outcome::proved(proof.under(system)?, None));
    }
    if matches!(query.sought, Sought::Any | Sought::Automata) {
        embedded::require("the default search")?;
    }
    let questions = query.automata()?;
    if plan.sizes.is_none() && !plan.decides && system.rules.iter().all(Rule::shrinks_every_term) {
        let reason = "there is no proof to find, since every step shrinks the term";
        let proof = combinator_termination::at_once(&query.full);
        return Ok(match proof.map_or_else(|| prove_by(query, &[Finds::Processors]), |proof| Ok(Some(proof)))? {
            Some(_) => stopped_by_termination(system, reason, None),
            None => Outcome::unknown(system, reason, None),
        });
    }
    search(query, query.agenda(), questions, observer)
}

fn about_term(query: &Query, observer: Observer) -> Result<Outcome> {
    let Query { system, plan, .. } = *query;
    let strategy = system.relation.order(plan.strategy).map_err(Error::Input)?;
    if query.sought == Sought::Flow && system.relation.is_in_the_rules() {
        return Err(Error::input(format!("--method flow is not supported under {} rewriting", system.relation)));
    }
    if query.sought == Sought::Flow && query.material != Material::Combinators {
        return Err(Error::input("--method flow: the term has a function symbol that the rules do not"));
    }
    let mut agenda = query.agenda();
    if may_ask_full_rewriting(query) {
        // The leftmost strategy of the same name answers the question.
        let outcome = under_full_rewriting(query, &Plan { strategy, ..plan.clone() }, observer)?;
        let may_yet_be_endless =
            system.relation == Relation::Outermost && plan.strategy.is_none() && plan.kind.is_none();
        match &outcome.finding {
            // But an outermost redex that is not leftmost may be one that the leftmost would erase.
            Finding::NormalForm(known) if may_yet_be_endless => agenda.offer_normal_form(known.clone().into()),
            _ => match (outcome.verdict(), outcome.under(system)) {
                (Verdict::Terminating, Err(_)) => {}
                (_, carried) => return carried,
            },
        }
    }
    search(query, agenda, query.automata()?, observer)
}

fn may_ask_full_rewriting(query: &Query) -> bool {
    query.system.relation.is_strategy() && query.is_of_combinators() && query.sought != Sought::Automata
}

/// On the way, an answer counts only where it carries over.
fn under_full_rewriting(query: &Query, plan: &Plan, observer: Observer) -> Result<Outcome> {
    prove(&Query::new(&query.full, query.term, plan, query.stop), &|event| match event {
        Event::Answer(full) => full.under(query.system).into_iter().for_each(|own| observer(Event::Answer(own.into()))),
        other => observer(other),
    })
}

fn launch(query: &Query, agenda: Agenda, questions: Vec<Question>, is_chosen: impl Fn(Finds) -> bool) -> Launched {
    let mut launched = Launched { agenda, questions, cover: Vec::new() };
    for row in table::rows(query).filter(|row| is_chosen(row.finds)) {
        let lane = launched.agenda.add_lane((row.pace)(query));
        (row.launch)(query, lane, &mut launched);
    }
    launched
}

fn search(query: &Query, agenda: Agenda, questions: Vec<Question>, observer: Observer) -> Result<Outcome> {
    let Query { plan, stop, .. } = *query;
    let Launched { agenda, questions, cover } = launch(query, agenda, questions, |_| true);
    let bounded = questions.first().filter(|_| query.term.is_none() || query.sought == Sought::Automata);
    let answer = |found: &Found| {
        let bound = bounded.map(|question| Bound {
            states: cover.iter().map(|target| target.lower_bound()).min().unwrap_or(question.fewest_states()),
            scope: Scope { covers_subsets: !query.has_one_target(), ..question.scope() },
        });
        let mut outcome = outcome(query, found, bound, !cover.is_empty()).about(&query.term.cloned());
        let is_simpler = |short: &Certificate| {
            outcome
                .certificate()
                .is_some_and(|best| best.rank() < short.rank() && best.conclusion() == short.conclusion())
        };
        outcome.for_readers.short_loop = found.short_loop.clone().filter(|short| plan.decides && is_simpler(short));
        outcome.for_readers.advice = found.best.is_none().then(|| advice(query));
        outcome.for_readers.hides_bound = plan.decides;
        outcome.with_problems_left(if plan.decides { &found.problems_left } else { &[] })
    };
    let least_states = || cover.iter().map(|target| target.refuted_below()).min();
    let watch = watcher(least_states, |found| Some(answer(found)), observer);
    let mut found = schedule::run(agenda, plan.threads, stop, watch)?;
    let has_automaton = found.best.as_ref().is_some_and(|best| best.claim().as_automaton().is_some());
    if plan.decides && has_automaton && found.short_loop.is_none() && query.term.is_none() && query.is_lone_combinator()
    {
        found.short_loop = short_loop(query)?;
    }
    found.best = found.best.map(|best| shrink(best, plan.shrinking_work(), stop));
    Ok(answer(&found))
}

/// A small combinator has its automaton before any engine for loops has begun.
fn short_loop(query: &Query) -> Result<Option<Certificate>> {
    /// A few milliseconds, in which a loop of a few steps comes if there is one.
    const EFFORT: f64 = 1e-4;
    let (plan, stop) =
        (Plan { kind: Some(ProofKind::Loop), effort: EFFORT, ..Plan::default() }, query.stop.for_one_of_many());
    let query = Query::new(query.system, None, &plan, &stop);
    let launched = launch(&query, query.agenda(), Vec::new(), |_| true);
    Ok(schedule::run(launched.agenda, 1, &stop, |_, _| {})?.short_loop)
}

fn outcome(query: &Query, found: &Found, bound: Option<Bound>, can_refute: bool) -> Outcome {
    let (Query { system, plan, stop, .. }, largest) = (query, *found.wanted.sizes.end());
    match (&found.best, &found.normal_form, bound) {
        (Some(best), _, bound) if best.conclusion().denies_termination() => {
            Outcome::proved(best.clone(), bound.filter(|_| query.has_one_target()))
        }
        (_, Some(normal_form), _) => Outcome::new(system, Finding::NormalForm(Ground::clone(normal_form)), None),
        (Some(best), ..) if plan.decides => Outcome::proved(best.clone(), None),
        (Some(_), _, bound) => {
            stopped_by_termination(system, "there is no proof to find, since the rules terminate", bound)
        }
        (.., Some(bound)) if bound.states > largest && !plan.decides => {
            Outcome::no_automaton(system, largest, bound.scope)
        }
        (.., bound) => {
            let reason = match plan.sizes {
                _ if stop.reached() => stop.reason(),
                Some(_) if !can_refute => {
                    "the search found no proof, and the rules have too many subsets to refute; --rules chooses one"
                }
                _ => "the search found no proof; --timeout or --effort lets it go on for longer",
            };
            Outcome::unknown(system, reason, bound)
        }
    }
}

fn advice(query: &Query) -> String {
    let more = if query.stop.reached() {
        "Give the search more time or memory."
    } else {
        "Give the search ten minutes with --timeout 600."
    };
    let other = match query.material {
        _ if query.sought != Sought::Any => {
            "Without --method, --rules and a number of states, any kind of proof counts."
        }
        Material::Combinators if !query.plan.decides => "`neverhalt decide` looks harder for a proof of termination.",
        _ if query.term.is_some() => "`neverhalt reduce` shows the term's steps, and how it grows.",
        Material::Combinators => "`neverhalt survey` with --leaves 1..6 shows which small terms have a normal form.",
        _ if !query.plan.decides => "`neverhalt decide` looks harder for a proof of termination.",
        _ => "`neverhalt prove` gives all its time to the search for an endless reduction.",
    };
    format!("{more} {other}")
}

fn stopped_by_termination(system: &Arc<System>, reason: &str, bound: Option<Bound>) -> Outcome {
    let reason = format!("{reason}; `neverhalt decide` prints the proof of termination");
    Outcome { terminates: true, ..Outcome::unknown(system, reason, bound) }
}

/// Only the rows that find these, with as much work as they would get beside the others.
pub fn prove_by(query: &Query, chosen: &[Finds]) -> Result<Option<Certificate>> {
    let launched = launch(query, query.agenda(), Vec::new(), |finds| chosen.contains(&finds));
    Ok(schedule::run(launched.agenda, query.plan.threads, query.stop, |_, _| {})?.best)
}

/// The first automaton with at least the question's states, and at most `largest`, with the skeleton that led to it.
fn for_formula(
    subject: Subject,
    (question, largest): (Question, usize),
    work: Work,
    stop: &Stop,
    observer: Observer,
) -> Result<(Option<Certificate>, Option<Skeleton>)> {
    let (system, plan) = (question.system.clone(), Plan::default());
    let mut query = Query::new(&system, None, &plan, stop);
    query.subject = subject;
    let agenda = Wanted { sizes: question.states..=largest, ..Wanted::any(&system) }.agenda(work);
    let Launched { agenda, cover, .. } = launch(&query, agenda, vec![question], |_| true);
    let found = schedule::run(agenda, 1, stop, watcher(|| None, |_| None, observer))?;
    Ok((found.best, cover[0].skeleton.lock().unwrap_or_else(PoisonError::into_inner).take()))
}

/// A skeleton under which the question has an automaton.
pub fn find_skeleton(question: &Question, stop: &Stop, observer: Observer) -> Result<Option<Skeleton>> {
    embedded::require("the search for a skeleton")?;
    Ok(for_formula(Subject::Skeleton, (question.clone(), question.states), WORK as Work, stop, observer)?.1)
}

/// Any automaton with at most the recipe's number of states. A skeleton leaves only one formula to solve.
pub fn find_automaton(Recipe { question, skeleton, .. }: &Recipe, work: Work, stop: &Stop) -> Option<Certificate> {
    let Some(skeleton) = skeleton else {
        return for_formula(Subject::Formula, (question.with_states(1), question.states), work, stop, &|_| {}).ok()?.0;
    };
    let formula = Formula::new(Recipe::unsorted(question.clone())).ok()?;
    let mut lazy = Lazy::new(&formula, &skeleton.units(&formula.frame), Aim::Find, stop);
    let Answer::Satisfiable(claim) = lazy.solve(work) else { return None };
    prune::and_check(&question.system, claim, stop).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Method;
    use crate::encoding::Encoding;
    use crate::testing::{is_satisfiable, question, random_combinator, random_system};

    fn outcome(system: &Arc<System>, plan: Plan) -> Result<Outcome> {
        prove(&Query::new(system, None, &plan, &Stop::default()), &|_| {})
    }

    #[test]
    fn sizes_and_bounds_agree_with_the_whole_formulas() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut proved = 0;
        for round in 0..90 {
            let question = question(&random_combinator(&mut random, 1 + round % 3), Method::Sink, 1);
            let least = (1..=5)
                .find(|&states| is_satisfiable(Recipe::new(question.with_states(states), Encoding::Compact, None)));
            let outcome = outcome(&question.system, Plan { sizes: Some(1..=5), ..Plan::default() }).unwrap();
            assert_eq!(
                (outcome.states(), outcome.lower_bound()),
                (least, least.or(Some(6))),
                "{}",
                question.system.source()
            );
            assert!(!matches!(outcome.finding, Finding::Unknown(_)));
            proved += usize::from(least.is_some());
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
            let outcome = outcome(&crate::testing::system(&source), Plan { effort: 0.001, ..Plan::default() });
            proved += usize::from(outcome.expect(&source).certificate().is_some());
        }
        assert!((20..95).contains(&proved));
    }
}
