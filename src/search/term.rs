//! The search for one term: which engines run, and what their results add up to.

use super::automata::launch::aim_at;
use super::automata::target::{Role, Target};
use super::event::Observer;
use super::flow::inquiry::{Answer, Inquiry, Setting};
use super::flow::shrink::shrink;
use super::loops::reach;
use super::plan::{IMPROVING_WORK, Plan, ProofKind, WORK};
use super::schedule::{self, Agenda, Lane, Meter, Need, Task, Work};
use super::watcher::{GAVE_UP, watcher};
use crate::automaton::{MAX_STATES, Method};
use crate::certificate::{Bound, Finding, Outcome};
use crate::encoding::Question;
use crate::error::{Error, Result};
use crate::proof::Certificate;
use crate::rewriting::{Combinators, Ground, Strategy, System};
use crate::sat::embedded;
use crate::stop::Stop;
use std::sync::{Arc, OnceLock};

const SLICE: Work = 50_000;
/// A flow proof nearly always comes before this much work, and is the better answer.
const AUTOMATA_DELAY: Work = 4_000_000;
const AUTOMATA_SHARE_BESIDE_FLOW: f64 = 0.3;
/// A term that has a normal form may have an infinite reduction too.
const WORK_AFTER_NORMAL_FORM: f64 = 2e6;
const EZ_WEIGHT: f64 = 8.0;

pub fn prove(
    system: &Arc<System>,
    term: &Arc<Ground>,
    plan: &Plan,
    stop: &Stop,
    observer: Observer,
) -> Result<Outcome> {
    let combinators = Combinators::of(system).ok();
    let has_flow = combinators.is_some() && !plan.wants_only_automata();
    let denies_normal_form =
        has_flow || combinators.is_some() && plan.method() == Some(Method::Ez) && plan.rules.is_none();
    let strategy = plan.strategy.or(denies_normal_form.then_some(Strategy::Outermost));
    let never_erases = combinators.as_ref().is_some_and(|combinators| !combinators.erases());
    let any_proof_will_do = strategy != Some(Strategy::Outermost) || never_erases;

    let sizes = plan.sizes.clone().unwrap_or(1..=MAX_STATES);
    let mut agenda = Agenda::new(sizes.clone(), plan.limit(WORK, stop), plan.scaled(IMPROVING_WORK));
    let evaluation = if combinators.is_some() { Strategy::Outermost } else { Strategy::Innermost };
    let mut setting = Setting::new(system, strategy.unwrap_or(evaluation));
    setting.proofs.retain(|_| has_flow);
    let (lane, normal_form) = (agenda.add_lane(1.0, 0), Arc::new(OnceLock::new()));
    let is_last_word = strategy.is_some() || never_erases;
    let then = if is_last_word {
        0
    } else if plan.wants_only_automata() {
        plan.scaled(WORK)
    } else {
        plan.scaled(WORK_AFTER_NORMAL_FORM)
    };
    let inquiry = Inquiry::new(&setting.into(), term.clone());
    agenda.schedule(
        lane,
        0.0,
        Box::new(Inquiring {
            inquiry,
            lane,
            normal_form: normal_form.clone(),
            work_after_normal_form: then,
            news: None,
        }),
    );

    let methods = match plan.method() {
        _ if plan.kind == Some(ProofKind::Flow) => Vec::new(),
        _ if !embedded::IS_BUILT && !plan.wants_only_automata() => Vec::new(),
        _ if !any_proof_will_do => closed_under_all_steps(system, plan)?,
        Some(method) => vec![method],
        None if combinators.is_some() => vec![Method::Sink],
        None => vec![Method::Weak, Method::Sink, Method::Ez],
    };
    let lane =
        if has_flow { agenda.add_lane(AUTOMATA_SHARE_BESIDE_FLOW, AUTOMATA_DELAY) } else { agenda.add_lane(1.0, 0) };
    let mut targets: Vec<Arc<Target>> = Vec::new();
    for &method in &methods {
        embedded::require("this search for an automaton")?;
        let question = match Question::new(system, plan.rules.clone(), method, 1) {
            Err(_) if !plan.wants_only_automata() => break,
            question => question?.with_term(Some(term.clone())),
        };
        let role = if methods.len() == 1 && plan.wants_only_automata() { Role::Only } else { Role::OneOfMany };
        targets.push(aim_at(question, role, if method == Method::Ez { EZ_WEIGHT } else { 1.0 }, lane, &mut agenda));
    }
    if any_proof_will_do && !has_flow && !plan.wants_only_automata() {
        reach::launch(system, term, agenda.add_lane(1.0, 0), &mut agenda);
    }

    let best = schedule::run(agenda, plan.threads, stop, watcher(|| None, observer))?;
    let bound = targets.first().filter(|_| plan.wants_only_automata());
    let bound = bound.map(|target| Bound { states: target.lower_bound(), scope: target.question.scope() });
    let outcome = match (best, normal_form.get(), bound) {
        (Some(best), _, bound) => Outcome::proved(shrink(best, plan.shrinking_work(), stop), bound),
        (_, Some(normal_form), _) => Outcome::new(system, Finding::NormalForm(normal_form.clone()), None),
        (.., Some(bound)) if bound.states > *sizes.end() => Outcome::no_automaton(system, *sizes.end(), bound.scope),
        (.., bound) => Outcome::unknown(system, if stop.reached() { stop.reason() } else { GAVE_UP }, bound),
    };
    Ok(outcome.about(&Some(term.clone())))
}

/// Where rules may erase, only an EZ automaton for all of them shows that there is no normal form.
fn closed_under_all_steps(system: &System, plan: &Plan) -> Result<Vec<Method>> {
    let suits = system.automaton_rules().len() == system.rules.len();
    match suits && plan.rules.is_none() && plan.method().is_none_or(|method| method == Method::Ez) {
        true => Ok(vec![Method::Ez]),
        false if !plan.wants_only_automata() => Ok(Vec::new()),
        false => Err(Error::input(
            "such an automaton shows only an infinite reduction, so it does not go with --strategy outermost",
        )),
    }
}

enum News {
    NormalForm(Ground),
    Proof(Result<Certificate>),
    Exhausted,
}

struct Inquiring {
    inquiry: Inquiry,
    lane: Lane,
    normal_form: Arc<OnceLock<Ground>>,
    work_after_normal_form: Work,
    news: Option<News>,
}

impl Task<Agenda> for Inquiring {
    fn run(&mut self, meter: &Meter) -> Work {
        let before = self.inquiry.work();
        self.news = match self.inquiry.advance(before + SLICE, &meter.stop) {
            Answer::NormalForm(dag, node) => Some(News::NormalForm(Ground::extract(dag, node))),
            Answer::Proof(checked) => Some(News::Proof(checked)),
            Answer::Exhausted => Some(News::Exhausted),
            Answer::Open => None,
        };
        self.inquiry.work() - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        match self.news.take() {
            Some(News::NormalForm(term)) => {
                self.normal_form.get_or_init(|| term);
                agenda.wind_down(self.work_after_normal_form);
            }
            Some(News::Proof(checked)) => {
                if agenda.offer(checked) {
                    return agenda.finish();
                }
                agenda.schedule(self.lane, 0.0, self);
            }
            Some(News::Exhausted) => {}
            None => agenda.schedule(self.lane, 0.0, self),
        }
    }

    fn need(&self) -> Need<Agenda> {
        Box::new(|agenda| agenda.best().is_none())
    }

    fn activity(&self) -> String {
        "evaluating the term".into()
    }

    fn shrink(&mut self) {
        self.inquiry.stop_evaluating();
    }
}
