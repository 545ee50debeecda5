//! The search for one term, where the problem's rewriting is not full. Evaluation, loops and automata all keep to allowed steps.
//!
//! With `f(x) -> b` and `a -> a`, the term `f(a)` has an endless innermost reduction. Outermost, it has only the step to `b`.

use super::automata::launch::aim_at;
use super::automata::target::Role;
use super::event::Observer;
use super::loops::reach;
use super::plan::{IMPROVING_WORK, Plan, ProofKind, WORK};
use super::relations::carries_over;
use super::schedule::{self, Agenda, Lane, Meter, Need, SLICE, Task, Work};
use super::term::{self, WORK_AFTER_NORMAL_FORM};
use super::watcher::{carried_over, watcher, with_answers};
use crate::automaton::{MAX_STATES, Method};
use crate::certificate::{Bound, Finding, Outcome, Verdict};
use crate::encoding::Question;
use crate::error::{Error, Result};
use crate::proof::Certificate;
use crate::rewriting::step::Rewriter;
use crate::rewriting::{Combinators, Ground, Relation, Rule, RuleId, Strategy, System};
use crate::sat::embedded;
use crate::stop::Stop;
use std::sync::{Arc, OnceLock};

/// Distinct subterms, some hundred megabytes. Plain steps on a larger term are too slow to finish it.
const MAX_NODES: usize = 2_000_000;
/// Work before a loop of full rewriting is sought. One of allowed steps is the better proof, and mostly comes sooner.
const CARRIED_DELAY: Work = 500_000;

pub fn prove(
    system: &Arc<System>,
    term: &Arc<Ground>,
    plan: &Plan,
    stop: &Stop,
    observer: Observer,
) -> Result<Outcome> {
    let strategy = system.relation.order(plan.strategy).map_err(Error::Input)?;
    let is_of_combinators = Combinators::in_any_notation(system).is_ok_and(|all| all.is_applicative_ground(term));
    if plan.kind == Some(ProofKind::Flow) && !system.relation.is_strategy() {
        return Err(Error::input(format!("--method flow is not supported under {} rewriting", system.relation)));
    }
    let has_own_engines = is_of_combinators && system.relation.is_strategy() && !plan.wants_only_automata();
    if !has_own_engines && plan.kind != Some(ProofKind::Flow) {
        return by_allowed_steps(system, term, plan, None, stop, observer);
    }
    // For combinators, the leftmost strategy of the same name answers the question.
    let (full, leftmost) = (system.unrestricted().into(), Plan { strategy, ..plan.clone() });
    let outcome = term::prove(&full, term, &leftmost, stop, &carried_over(system, observer))?;
    let may_yet_be_endless = system.relation == Relation::Outermost && plan.strategy.is_none() && plan.kind.is_none();
    match &outcome.finding {
        // But an outermost redex that is not leftmost may be one that the leftmost would erase.
        Finding::NormalForm(known) if may_yet_be_endless => {
            by_allowed_steps(system, term, plan, Some(known), stop, observer)
        }
        _ if outcome.verdict() == Verdict::Terminating => {
            outcome.under(system).or_else(|_| by_allowed_steps(system, term, plan, None, stop, observer))
        }
        _ => outcome.under(system),
    }
}

fn by_allowed_steps(
    system: &Arc<System>,
    term: &Arc<Ground>,
    plan: &Plan,
    known_normal_form: Option<&Ground>,
    stop: &Stop,
    observer: Observer,
) -> Result<Outcome> {
    let sizes = plan.sizes.clone().unwrap_or(1..=MAX_STATES);
    let mut agenda = Agenda::new(sizes.clone(), plan.limit(WORK, stop), plan.scaled(IMPROVING_WORK));
    agenda.problem = Some(system.clone());
    let denies_normal_form = plan.strategy == Some(Strategy::Outermost);
    if denies_normal_form {
        agenda.is_wanted = Certificate::excludes_normal_form;
    }
    let work_after = plan.scaled(if plan.wants_only_automata() { WORK } else { WORK_AFTER_NORMAL_FORM });
    let normal_form = Arc::new(OnceLock::new());
    if let Some(known) = known_normal_form {
        normal_form.get_or_init(|| known.clone());
        agenda.wind_down(work_after);
    } else if !system.rules.iter().any(Rule::has_fresh_variable) {
        let (system, term, lane) = (system.clone(), Ground::clone(term), agenda.add_lane(1.0, 0));
        let (strategy, normal_form) = (plan.strategy.unwrap_or(Strategy::Innermost), normal_form.clone());
        let evaluation = Evaluation { system, term, strategy, lane, is_normal: false, normal_form, work_after };
        agenda.schedule(lane, 0.0, Box::new(evaluation));
    }
    if !plan.wants_only_automata() && !denies_normal_form {
        reach::launch(system, term, Box::new(Ok), agenda.add_lane(1.0, 0), &mut agenda);
        if carries_over(system, &system.rule_ids().collect::<Vec<RuleId>>()) {
            reach::launch(
                &system.unrestricted().into(),
                term,
                Box::new(Ok),
                agenda.add_lane(1.0, CARRIED_DELAY),
                &mut agenda,
            );
        }
    }
    let method = plan.method().unwrap_or(if denies_normal_form { Method::Ez } else { Method::Weak });
    let question = embedded::require("this search for an automaton")
        .and_then(|()| Question::new(system, plan.rules.clone(), method, 1));
    let role = if plan.wants_only_automata() { Role::Only } else { Role::OneOfMany };
    let target = match question {
        Err(_) if !plan.wants_only_automata() => None,
        question => {
            Some(aim_at(question?.with_term(Some(term.clone())), role, 1.0, agenda.add_lane(1.0, 0), &mut agenda))
        }
    };

    let answer = |best| {
        let bound = target.as_ref().filter(|_| plan.wants_only_automata());
        let bound = bound.map(|target| Bound { states: target.lower_bound(), scope: target.question.scope() });
        term::outcome(system, term, best, normal_form.get(), bound, *sizes.end(), stop)
    };
    let watch = with_answers(watcher(|| None, observer), answer, Some(&normal_form), observer);
    schedule::run(agenda, plan.threads, stop, watch).map(answer)
}

struct Evaluation {
    system: Arc<System>,
    term: Ground,
    strategy: Strategy,
    lane: Lane,
    is_normal: bool,
    normal_form: Arc<OnceLock<Ground>>,
    /// The work for the other engines, once there is a normal form.
    work_after: Work,
}

impl Task<Agenda> for Evaluation {
    fn run(&mut self, meter: &Meter) -> Work {
        let (mut root, before) = (self.term.root, self.term.dag.node_count());
        let mut rewriter =
            Rewriter::new(&self.system, self.system.rule_ids().collect(), std::mem::take(&mut self.term.dag));
        // Each slice starts with a pass over the term, so it must be at least that long.
        let mut work = 0;
        while work < SLICE.max(before as Work) && !self.is_normal && !meter.stop.reached() {
            let step = rewriter.step(root, self.strategy, |_, _| true);
            work += 1 + step.as_ref().map_or(0, |step| step.position.len() as Work);
            (root, self.is_normal) = step.map_or((root, true), |step| (step.result, false));
        }
        self.term = Ground::extract(&rewriter.dag, root);
        work + (rewriter.dag.node_count() * (2 + self.system.rules.len() / 4)) as Work
    }

    fn conclude(self: Box<Self>, agenda: &mut Agenda) {
        if self.is_normal {
            agenda.wind_down(self.work_after);
            _ = self.normal_form.set(self.term);
        } else if self.term.dag.node_count() <= MAX_NODES {
            agenda.schedule(self.lane, 0.0, self);
        }
    }

    fn need(&self) -> Need<Agenda> {
        Box::new(|agenda| agenda.best().is_none())
    }

    fn activity(&self) -> String {
        "evaluating the term".into()
    }
}
