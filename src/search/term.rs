//! The search for one term. The evaluator runs in turns with the engines that can prove it endless.
//!
//! `K a (S I I (S I I))` has the normal form `a`, and an infinite reduction too. So what counts as an answer depends on
//! the `Goal`, and where to look for a proof on the `Lead`.

use super::automata::launch::aim_at;
use super::automata::target::{Role, Target};
use super::combinator_termination;
use super::event::Observer;
use super::flow::inquiry::{Answer, Inquiry, Setting};
use super::flow::shrink::shrink;
use super::loops::reach;
use super::plan::{IMPROVING_WORK, Plan, ProofKind, WORK};
use super::reading::{self, Read};
use super::schedule::{self, Agenda, Lane, Meter, Need, Task, Work};
use super::watcher::{GAVE_UP, watcher, with_answers};
use crate::automaton::{MAX_STATES, Method};
use crate::certificate::{Bound, Finding, Outcome};
use crate::encoding::Question;
use crate::error::{Error, Result};
use crate::proof::Certificate;
use crate::rewriting::{Combinators, Ground, Strategy, System};
use crate::sat::embedded;
use crate::stop::Stop;
use std::sync::{Arc, OnceLock};

/// Work. It is longer than most, so that an easy term is settled in the first one.
const SLICE: Work = 50_000;
/// A flow proof nearly always comes before this much work, and is the better answer.
const AUTOMATA_DELAY: Work = 4_000_000;
/// Work before the engines that the notation does not lead with. Those that it does have mostly answered by then.
const LATE_ENGINES_DELAY: Work = 500_000;
/// After that, automata prove few terms that flow does not.
const AUTOMATA_SHARE_BESIDE_FLOW: f64 = 0.3;
/// A term that has a normal form may have an infinite reduction too.
pub const WORK_AFTER_NORMAL_FORM: f64 = 2e6;
/// An EZ automaton is seldom the only one, so it gets the least work.
const EZ_WEIGHT: f64 = 8.0;

/// What a proof must show.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// The rules may erase, so an infinite reduction is not enough.
    NoNormalForm,
    /// Any proof will do, and there is none once the evaluator has finished.
    EndlessEvaluation,
    /// Any proof will do, and there may be one though the evaluator finishes.
    InfiniteReduction,
}

/// The engine that is expected to answer. Automata are sought beside the other two.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lead {
    Flow,
    Loops,
    Automata,
}

fn choose(system: &System, plan: &Plan) -> (Lead, Goal, Strategy) {
    let combinators = Combinators::of(system).ok();
    let lead = match combinators {
        _ if plan.wants_only_automata() => Lead::Automata,
        Some(_) => Lead::Flow,
        None if plan.kind == Some(ProofKind::Flow) => Lead::Flow,
        None => Lead::Loops,
    };
    let can_deny_normal_form = lead == Lead::Flow || plan.method() == Some(Method::Ez) && plan.rules.is_none();
    let default = if combinators.is_some() { Strategy::Outermost } else { Strategy::Innermost };
    let goal = match (&combinators, plan.strategy) {
        (Some(combinators), _) if !combinators.erases() => Goal::EndlessEvaluation,
        (_, Some(Strategy::Innermost)) => Goal::EndlessEvaluation,
        (_, Some(Strategy::Outermost)) => Goal::NoNormalForm,
        (Some(_), None) if can_deny_normal_form => Goal::NoNormalForm,
        (_, None) => Goal::InfiniteReduction,
    };
    (lead, goal, plan.strategy.unwrap_or(default))
}

/// The kinds of automaton that are sought.
fn methods(system: &System, plan: &Plan, goal: Goal) -> Result<Vec<Method>> {
    Ok(match plan.method() {
        _ if plan.kind == Some(ProofKind::Flow) || !embedded::IS_BUILT && !plan.wants_only_automata() => Vec::new(),
        _ if goal == Goal::NoNormalForm => closed_under_all_steps(system, plan)?,
        Some(method) => vec![method],
        None if Combinators::of(system).is_ok() => vec![Method::Sink],
        None => vec![Method::Weak, Method::Sink, Method::Ez],
    })
}

pub fn prove(
    system: &Arc<System>,
    term: &Arc<Ground>,
    plan: &Plan,
    stop: &Stop,
    observer: Observer,
) -> Result<Outcome> {
    let (lead, goal, strategy) = choose(system, plan);
    let sizes = plan.sizes.clone().unwrap_or(1..=MAX_STATES);
    let mut agenda = Agenda::new(sizes.clone(), plan.limit(WORK, stop), plan.scaled(IMPROVING_WORK));

    let is_of_combinators = Combinators::in_any_notation(system).is_ok_and(|all| all.is_applicative_ground(term));
    if plan.kind == Some(ProofKind::Flow) && !is_of_combinators {
        return Err(Error::input("--method flow: the term has a function symbol that the rules do not"));
    }
    let mut setting =
        if is_of_combinators { Setting::in_any_notation(system, strategy) } else { Setting::new(system, strategy) };
    setting.proofs.retain(|_| lead != Lead::Automata);
    setting.reads &= lead == Lead::Flow && plan.kind.is_none();
    let work_after_normal_form = match (goal, lead) {
        (Goal::NoNormalForm | Goal::EndlessEvaluation, _) => 0,
        (Goal::InfiniteReduction, Lead::Automata) => plan.scaled(WORK),
        (Goal::InfiniteReduction, _) => plan.scaled(WORK_AFTER_NORMAL_FORM),
    };
    // Where loops lead, they give the proof that is easier to read, so a flow proof comes from a later lane.
    let beside =
        (lead == Lead::Loops && is_of_combinators).then(|| Inquiry::new(&setting.clone().into(), term.clone()));
    setting.proofs.retain(|_| lead == Lead::Flow);
    let (lane, normal_form) = (agenda.add_lane(1.0, 0), Arc::new(OnceLock::new()));
    let inquiry = Inquiry::new(&setting.into(), term.clone());
    let inquiring = Inquiring { inquiry, lane, normal_form: normal_form.clone(), work_after_normal_form, news: None };
    agenda.schedule(lane, 0.0, Box::new(inquiring));

    if let Some(mut inquiry) = beside {
        inquiry.stop_evaluating();
        let (lane, normal_form) = (agenda.add_lane(1.0, LATE_ENGINES_DELAY), normal_form.clone());
        agenda.schedule(
            lane,
            0.0,
            Box::new(Inquiring { inquiry, lane, normal_form, work_after_normal_form, news: None }),
        );
    }

    let (share, delay) = if lead == Lead::Flow { (AUTOMATA_SHARE_BESIDE_FLOW, AUTOMATA_DELAY) } else { (1.0, 0) };
    let (lane, mut targets) = (agenda.add_lane(share, delay), Vec::<Arc<Target>>::new());
    let methods = methods(system, plan, goal)?;
    for &method in &methods {
        embedded::require("this search for an automaton")?;
        let question = match Question::new(system, plan.rules.clone(), method, 1) {
            Err(_) if lead != Lead::Automata => break,
            question => question?.with_term(Some(term.clone())),
        };
        let role = if methods.len() == 1 && lead == Lead::Automata { Role::Only } else { Role::OneOfMany };
        targets.push(aim_at(question, role, if method == Method::Ez { EZ_WEIGHT } else { 1.0 }, lane, &mut agenda));
    }
    if lead != Lead::Automata && plan.kind.is_none() {
        let (share, delay) =
            if lead == Lead::Loops { (1.0, 0) } else { (AUTOMATA_SHARE_BESIDE_FLOW, LATE_ENGINES_DELAY) };
        let lane = agenda.add_lane(share, delay);
        if goal != Goal::NoNormalForm {
            reach::launch(system, term, Box::new(Ok), lane, &mut agenda);
        } else if lead == Lead::Flow {
            agenda.schedule(
                lane,
                0.0,
                Box::new(Rereading { system: system.clone(), term: term.clone(), lane, readings: Vec::new() }),
            );
        }
    }

    if plan.decides {
        combinator_termination::term::launch(system, term, plan, &mut agenda);
    }

    let answer = |best: Option<Certificate>| {
        let best = best.filter(|best| best.conclusion().denies_termination() || normal_form.get().is_none());
        let bound = targets.first().filter(|_| lead == Lead::Automata);
        let bound = bound.map(|target| Bound { states: target.lower_bound(), scope: target.question.scope() });
        outcome(system, term, best, normal_form.get(), bound, *sizes.end(), stop)
    };
    let watch = with_answers(watcher(|| None, observer), answer, Some(&normal_form), observer);
    let best = schedule::run(agenda, plan.threads, stop, watch)?;
    Ok(answer(best.map(|best| shrink(best, plan.shrinking_work(), stop))))
}

/// What a search for a term has come to, with automata of up to `largest` states.
pub(super) fn outcome(
    system: &Arc<System>,
    term: &Arc<Ground>,
    best: Option<Certificate>,
    normal_form: Option<&Ground>,
    bound: Option<Bound>,
    largest: usize,
    stop: &Stop,
) -> Outcome {
    let outcome = match (best, normal_form, bound) {
        (Some(best), _, bound) => Outcome::proved(best, bound),
        (_, Some(normal_form), _) => Outcome::new(system, Finding::NormalForm(normal_form.clone()), None),
        (.., Some(bound)) if bound.states > largest => Outcome::no_automaton(system, largest, bound.scope),
        (.., bound) => Outcome::unknown(system, if stop.reached() { stop.reason() } else { GAVE_UP }, bound),
    };
    outcome.about(&Some(term.clone()))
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

/// A loop or a proof by counting rules out a normal form only where the term is read over rules that erase nothing.
struct Rereading {
    system: Arc<System>,
    term: Arc<Ground>,
    lane: Lane,
    readings: Vec<Read>,
}

impl Task<Agenda> for Rereading {
    fn run(&mut self, _: &Meter) -> Work {
        self.readings
            .extend(Combinators::of(&self.system).iter().flat_map(|all| reading::read(&self.system, all, &self.term)));
        SLICE
    }

    fn conclude(self: Box<Self>, agenda: &mut Agenda) {
        for read in self.readings {
            let (system, term, other, part) =
                (self.system.clone(), self.term.clone(), read.system.clone(), read.term.clone());
            reach::launch(&other, &part, Box::new(move |known| read.derive(&system, &term, known)), self.lane, agenda);
        }
    }

    fn need(&self) -> Need<Agenda> {
        Box::new(|agenda| agenda.best().is_none())
    }

    fn activity(&self) -> String {
        "reading the term over other combinators".into()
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
