//! What an engine sees of a search: the scheduler's lanes, and the policy that says which find is the best.

pub use super::schedule::{BUDGET_GROWTH, Lane, Later, Meter, Need, Pace, SLICE, Task, Work};

use super::schedule::{Lanes, Open};
use crate::automaton::MAX_STATES;
use crate::error::{Error, Result};
use crate::proof::termination::Problem;
use crate::proof::{Certificate, Claim, Rank};
use crate::rewriting::{Ground, RuleId, System};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A proof about strings, or with a rule that no automaton can use, is seldom bettered. So less is spent on trying.
const UNSUITED_DISCOUNT: Work = 10;
/// A reader takes in a loop of so many steps sooner than any automaton.
const FEW_STEPS: usize = 8;

pub type Agenda = Lanes<Found>;
type Listener = Arc<dyn Fn(&[RuleId], &mut Agenda) + Send + Sync>;

#[derive(Clone)]
pub struct Wanted {
    /// An engine may work on its rules under full rewriting. Such a proof counts only where it carries over.
    pub problem: Arc<System>,
    pub sizes: RangeInclusive<usize>,
    /// A proof of non-termination must pass all of these.
    pub filters: Vec<fn(&Certificate) -> bool>,
    /// And a proof of termination this one.
    pub termination_filter: Option<fn(&Certificate) -> bool>,
    /// The work for finding a better proof, after each proof,
    pub improving_work: Work,
    /// and the most for finding any, after a normal form.
    pub work_after_normal_form: Work,
}

impl Wanted {
    /// The first proof that comes.
    pub fn any(problem: &Arc<System>) -> Self {
        let (problem, sizes) = (problem.clone(), 1..=MAX_STATES);
        Self {
            problem,
            sizes,
            filters: Vec::new(),
            termination_filter: None,
            improving_work: 0,
            work_after_normal_form: 0,
        }
    }

    pub fn agenda(self, work: Work) -> Agenda {
        let (best, short_loop, normal_form, problems_left, listener, on_rules_left) = Default::default();
        Lanes::new(Found { wanted: self, best, short_loop, normal_form, problems_left, listener, on_rules_left }, work)
    }
}

#[derive(Clone)]
pub struct Found {
    pub wanted: Wanted,
    pub best: Option<Certificate>,
    /// It is kept for readers when a better proof comes.
    pub short_loop: Option<Certificate>,
    pub normal_form: Option<Arc<Ground>>,
    /// What the search for a proof of termination has not removed so far.
    pub problems_left: Vec<Problem>,
    listener: Option<Listener>,
    on_rules_left: Option<Listener>,
}

impl Open for Found {
    fn is_open(&self) -> bool {
        self.best.is_none()
    }
}

fn suits_automata(certificate: &Certificate) -> bool {
    let system = certificate.system();
    // A family of strings with counters is often regular, where a loop of strings seldom gives an automaton.
    certificate.claim().as_automaton().is_some()
        || (!system.is_string_system() || matches!(certificate.claim(), Claim::Counting(_)))
            && certificate.rules_used().iter().all(|&rule| system.rules[rule].obstacle_to_automata().is_none())
}

impl Agenda {
    /// Takes the checker's verdict on a find. Returns whether it is the best proof so far.
    pub fn offer(&mut self, checked: Result<Certificate>) -> bool {
        if let Err(Error::Invalid(cause)) = &checked {
            self.report_fault(Error::Invalid(format!("the search is at fault: its proof fails the check of {cause}")));
        }
        let Wanted { problem, filters, termination_filter, improving_work, .. } = &self.found.wanted;
        // Otherwise it is too large to check, or does not carry over.
        let Ok(proof) = checked.and_then(|proof| proof.under(problem)) else { return false };
        let is_wanted = match proof.conclusion().denies_termination() {
            true => filters.iter().all(|passes| passes(&proof)),
            false => termination_filter.is_none_or(|passes| passes(&proof)),
        };
        if is_wanted && matches!(proof.claim(), Claim::Loop(found) if found.steps.len() <= FEW_STEPS) {
            self.found.short_loop.get_or_insert_with(|| proof.clone());
        }
        if !is_wanted || self.best().is_some_and(|best| best.rank() <= proof.rank()) {
            return false;
        }
        // A proof from a side lane only stands in for a better one, so the other lanes keep their work.
        if !self.is_on_the_side && proof.rank() < Rank::StandIn {
            self.allow(improving_work / if suits_automata(&proof) { 1 } else { UNSUITED_DISCOUNT });
        }
        self.is_finished |= proof.rank() == Rank::AllowedLoop;
        self.found.best = Some(proof);
        true
    }

    pub fn offer_normal_form(&mut self, term: Arc<Ground>) {
        self.found.normal_form = Some(term);
        self.wind_down(self.found.wanted.work_after_normal_form);
    }

    /// Like `offer`, and the other engines hear which rules it shows not to terminate.
    pub fn offer_and_hint(&mut self, checked: Result<Certificate>) -> bool {
        let rules =
            checked.as_ref().ok().filter(|proof| proof.conclusion().denies_termination()).map(Certificate::rules_used);
        let is_best = self.offer(checked);
        rules.iter().for_each(|rules| self.hint(rules));
        is_best
    }

    /// These rules are known not to terminate.
    pub fn hint(&mut self, rules: &[RuleId]) {
        if let Some(listener) = self.found.listener.clone() {
            listener(rules, self);
        }
    }

    /// How one engine hears of another's `hint`.
    pub fn listen(&mut self, listener: impl Fn(&[RuleId], &mut Self) + Send + Sync + 'static) {
        self.found.listener = Some(Arc::new(listener));
    }

    /// Every endless reduction takes some of these rules again and again. Only the first such news is passed on.
    pub fn leave_rules(&mut self, rules: &[RuleId]) {
        if let Some(listener) = self.found.on_rules_left.take() {
            listener(rules, self);
        }
    }

    pub fn when_rules_are_left(&mut self, listener: impl Fn(&[RuleId], &mut Self) + Send + Sync + 'static) {
        self.found.on_rules_left = Some(Arc::new(listener));
    }

    pub fn best(&self) -> Option<&Certificate> {
        self.found.best.as_ref()
    }

    /// Such as an automaton or a loop.
    pub fn has_flat_proof(&self) -> bool {
        self.best().is_some_and(|best| best.rank() <= Rank::Explicit)
    }

    /// The largest automaton that would be news.
    pub fn largest_wanted(&self) -> usize {
        let best = self.best().and_then(|best| best.claim().as_automaton());
        best.map_or(*self.found.wanted.sizes.end(), |claim| claim.automaton.states - 1)
    }
}

/// The proof that one engine finds with so much work.
#[cfg(test)]
pub fn alone(system: &Arc<System>, work: Work, launch: impl FnOnce(Lane, &mut Agenda)) -> Option<Certificate> {
    let mut agenda = Wanted::any(system).agenda(work);
    launch(agenda.add_lane(Pace::new(1.0, 0)), &mut agenda);
    super::schedule::run(agenda, 1, &crate::stop::Stop::default(), |_, _| {}).unwrap().best
}
