//! A target is a set of rules with a method. It keeps the lower bound that has been shown for them.

use super::attempt::Attempt;
use super::enumeration::Enumeration;
use super::prune;
use super::whole::WholeFormula;
use crate::encoding::{Encoding, Formula, Method, Question, Recipe, Skeleton, rows};
use crate::error::Error;
use crate::proof::automaton::AutomatonClaim;
use crate::search::agenda::Agenda;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// With more transitions than this, a formula is too slow to be worth building.
const MAX_TRANSITIONS: usize = 200_000;

/// By size, and by whether a guide numbers the states. `None` for one that is too large.
type Formulas = FxHashMap<(usize, bool), Option<Arc<Formula>>>;

pub struct Target {
    pub question: Question,
    /// How unlikely this target is, from 1 up.
    pub weight: f64,
    pub skeletons_only: bool,
    /// Smaller sizes are refuted, at least within the question's width.
    refuted_below: AtomicUsize,
    formulas: Mutex<Formulas>,
}

impl Target {
    pub fn launch(question: Question, weight: f64, agenda: &Agenda) -> Arc<Self> {
        let target = Self::start(question, weight, false, agenda);
        Attempt::launch_unguided(&target, target.smallest_open(agenda), agenda);
        if agenda.has_one_target {
            WholeFormula::launch(&target, agenda);
        }
        target
    }

    pub fn launch_skeletons_only(question: Question, agenda: &Agenda) -> Arc<Self> {
        Self::start(question, 1.0, true, agenda)
    }

    fn start(question: Question, weight: f64, skeletons_only: bool, agenda: &Agenda) -> Arc<Self> {
        let fewest = question.fewest_states();
        let target = Arc::new(Self {
            question,
            weight,
            skeletons_only,
            refuted_below: fewest.into(),
            formulas: Mutex::default(),
        });
        // A weakly closed automaton may accept terms that normalise, so the evaluator says nothing about it.
        if target.question.method != Method::Weak {
            Enumeration::launch(&target, fewest, 0, 0, agenda);
        }
        target
    }

    pub fn refuted_below(&self) -> usize {
        self.refuted_below.load(Ordering::Relaxed)
    }

    /// The smallest size that is asked for and not refuted.
    pub fn smallest_open(&self, agenda: &Agenda) -> usize {
        self.refuted_below().max(*agenda.sizes.start())
    }

    /// Only a complete method may call this.
    pub fn refute_up_to(&self, states: usize, agenda: &Agenda) {
        self.refuted_below.fetch_max(states + 1, Ordering::Relaxed);
        self.finish_if_settled(agenda);
    }

    /// Hands a find to the checker, and then to the agenda.
    pub fn offer(&self, claim: AutomatonClaim, skeleton: Option<Skeleton>, agenda: &Agenda) {
        match prune::and_check(&self.question.system, claim, &agenda.outer_stop) {
            Ok(certificate) => agenda.offer(certificate, skeleton),
            Err(Error::Invalid(cause)) => agenda.report_fault(Error::Invalid(format!(
                "the search is at fault: its automaton fails the check of {cause}"
            ))),
            Err(_too_large_to_check) => {}
        }
        self.finish_if_settled(agenda);
    }

    fn finish_if_settled(&self, agenda: &Agenda) {
        if agenda.has_one_target && self.smallest_open(agenda) > agenda.largest_wanted() {
            agenda.finish();
        }
    }

    pub fn lower_bound(&self) -> usize {
        if self.question.width.is_some() { self.question.fewest_states() } else { self.refuted_below() }
    }

    pub fn is_affordable(&self, states: usize) -> bool {
        rows::count(&self.question, states).saturating_mul(states) <= MAX_TRANSITIONS
    }

    pub fn formula(&self, states: usize, is_guided: bool) -> Option<Arc<Formula>> {
        let question = self.question.with_states(states);
        let recipe =
            if is_guided { Recipe::unsorted(question) } else { Recipe::new(question, Encoding::Compact, None) };
        let mut formulas = self.formulas.lock().unwrap_or_else(PoisonError::into_inner);
        let build = || self.is_affordable(states).then(|| Formula::new(recipe).ok().map(Arc::new)).flatten();
        formulas.entry((states, is_guided)).or_insert_with(build).clone()
    }
}
