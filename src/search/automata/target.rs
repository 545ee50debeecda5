//! A target is a set of rules with a method. It keeps the lower bound that has been shown for them.

use super::tuning::{LAST_SIZE_SHARE, MAX_TRANSITIONS};
use crate::encoding::{Encoding, Formula, Question, Recipe, Skeleton, rows};
use crate::error::Result;
use crate::proof::Certificate;
use crate::search::agenda::{Agenda, Lane, Need};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Nothing is left to do once it is settled.
    Only,
    /// The only target, and the user wants a skeleton for it.
    SkeletonsOnly,
    /// One of many, whose bounds add up to the one that is reported.
    InCover,
    OneOfMany,
}

/// By size, and by whether a skeleton or a cube numbers the states. `None` for one that is too large.
type Formulas = FxHashMap<(usize, bool), Arc<OnceLock<Option<Arc<Formula>>>>>;

pub struct Target {
    pub question: Question,
    pub role: Role,
    /// How unlikely this target is, from 1 up.
    pub weight: f64,
    pub lane: Lane,
    /// Where its lower bound is worth refuting cubes for.
    pub cubes_lane: Option<Lane>,
    /// Smaller sizes are refuted, at least within the question's width.
    refuted_below: AtomicUsize,
    formulas: Mutex<Formulas>,
    /// The skeleton that led to the best proof, if one did.
    pub skeleton: Mutex<Option<Skeleton>>,
}

impl Target {
    pub(super) fn new(question: Question, role: Role, weight: f64, lane: Lane, cubes_lane: Option<Lane>) -> Self {
        let refuted_below = question.fewest_states().into();
        Self {
            question,
            role,
            weight,
            lane,
            cubes_lane,
            refuted_below,
            formulas: Mutex::default(),
            skeleton: Mutex::default(),
        }
    }

    pub fn refuted_below(&self) -> usize {
        self.refuted_below.load(Ordering::Relaxed)
    }

    /// The smallest size that is asked for and not refuted.
    pub(super) fn smallest_open(&self, agenda: &Agenda) -> usize {
        self.refuted_below().max(*agenda.found.wanted.sizes.start())
    }

    /// That of a task which looks for an automaton of this size.
    pub(super) fn need_for(self: &Arc<Self>, states: usize) -> Need<Agenda> {
        let target = self.clone();
        Box::new(move |agenda| (target.refuted_below()..=agenda.largest_wanted()).contains(&states))
    }

    /// Only a complete method may call this.
    pub(super) fn refute_up_to(&self, states: usize, agenda: &mut Agenda) {
        if self.refuted_below.fetch_max(states + 1, Ordering::Relaxed) <= states {
            self.heed_news(agenda);
        }
    }

    pub(super) fn offer(&self, checked: Result<Certificate>, skeleton: Option<Skeleton>, agenda: &mut Agenda) {
        if agenda.offer(checked) {
            *self.skeleton.lock().unwrap_or_else(PoisonError::into_inner) = skeleton;
            self.heed_news(agenda);
        }
    }

    fn heed_news(&self, agenda: &mut Agenda) {
        let (smallest, largest) = (self.smallest_open(agenda), agenda.largest_wanted());
        if matches!(self.role, Role::Only | Role::SkeletonsOnly) && smallest > largest {
            agenda.finish();
        } else if let Some(lane) = self.cubes_lane.filter(|_| smallest == largest) {
            agenda.set_share(lane, LAST_SIZE_SHARE);
        }
    }

    pub fn lower_bound(&self) -> usize {
        if self.question.width.is_some() { self.question.fewest_states() } else { self.refuted_below() }
    }

    /// The number of transitions that an automaton of this size could have.
    pub(super) fn transitions(&self, states: usize) -> usize {
        rows::count(&self.question, states).saturating_mul(states)
    }

    pub(super) fn is_affordable(&self, states: usize) -> bool {
        self.transitions(states) <= MAX_TRANSITIONS
    }

    fn formulas(&self) -> MutexGuard<'_, Formulas> {
        self.formulas.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn formula(&self, states: usize, is_guided: bool) -> Option<Arc<Formula>> {
        let build = || {
            let question = self.is_affordable(states).then(|| self.question.with_states(states))?;
            let recipe =
                if is_guided { Recipe::unsorted(question) } else { Recipe::new(question, Encoding::Compact, None) };
            Formula::new(recipe).ok().map(Arc::new)
        };
        let place = self.formulas().entry((states, is_guided)).or_default().clone();
        place.get_or_init(build).clone()
    }

    pub(super) fn forget_formulas(&self) {
        self.formulas().clear();
    }
}
