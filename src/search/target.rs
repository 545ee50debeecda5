//! A target is a set of rules with a method. It keeps the lower bound that has been shown for them,
//! and enumerates the terms that guide the attempts on it.

use super::agenda::{Agenda, Task};
use super::attempt::Attempt;
use super::witnesses::{Coverage, Next, Witnesses};
use crate::encoding::cube::Cube;
use crate::encoding::rows::Row;
use crate::encoding::{Encoding, Formula, Method, Question, Recipe, rows};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// With more transitions than this, a formula is too slow to be worth building.
const MAX_TRANSITIONS: usize = 200_000;
const SLICE: u64 = 5000;
/// A candidate weighs this much more for each subterm that it has beyond the smallest candidates,
const TIER_WEIGHT: f64 = 3.0;
/// and one more for every so many that came before it.
const CANDIDATES_PER_WEIGHT: f64 = 14.0;
/// Enumerating is cheap for what it rules out.
const ENUMERATION_WEIGHT: f64 = 0.125;

pub struct Target {
    pub question: Question,
    /// How unlikely this target is, from 1 up.
    pub weight: f64,
    skeletons_only: bool,
    /// Smaller sizes are refuted, at least within the question's width.
    refuted_below: AtomicUsize,
    /// By size, and by whether states are sorted. `None` for one that is too large.
    formulas: Mutex<FxHashMap<(usize, bool), Option<Arc<Formula>>>>,
}

impl Target {
    pub fn launch(question: Question, weight: f64, agenda: &Agenda) -> Arc<Self> {
        let target = Self::start(question, weight, false, agenda);
        Attempt::launch_unguided(&target, target.refuted_below().max(*agenda.sizes.start()), agenda);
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

    /// Only a complete method may call this.
    pub fn refute_up_to(&self, states: usize, agenda: &Agenda) {
        self.refuted_below.fetch_max(states + 1, Ordering::Relaxed);
        self.finish_if_settled(agenda);
    }

    pub fn finish_if_settled(&self, agenda: &Agenda) {
        if agenda.has_one_target && self.refuted_below().max(*agenda.sizes.start()) > agenda.largest_wanted() {
            agenda.finish();
        }
    }

    pub fn lower_bound(&self) -> usize {
        if self.question.width.is_some() { self.question.fewest_states() } else { self.refuted_below() }
    }

    pub fn is_affordable(&self, states: usize) -> bool {
        rows::count(&self.question, states).saturating_mul(states) <= MAX_TRANSITIONS
    }

    pub fn formula(&self, states: usize, has_skeleton: bool) -> Option<Arc<Formula>> {
        let question = self.question.with_states(states);
        let recipe =
            if has_skeleton { Recipe::unsorted(question) } else { Recipe::new(question, Encoding::Compact, None) };
        let mut formulas = self.formulas.lock().unwrap_or_else(PoisonError::into_inner);
        let build = || self.is_affordable(states).then(|| Formula::new(recipe).ok().map(Arc::new)).flatten();
        formulas.entry((states, has_skeleton)).or_insert_with(build).clone()
    }
}

/// Goes through the terms with a given number of distinct subterms.
struct Enumeration {
    target: Arc<Target>,
    nodes: usize,
    /// How many smaller sizes had candidates. While none had, this one can raise the lower bound.
    tier: i32,
    witnesses: Option<Witnesses>,
    found: usize,
    earlier_work: u64,
    open_cubes: Arc<OpenCubes>,
}

/// At the smallest size that has candidates, their cubes cover every automaton. This counts those
/// that are not refuted yet, and one more while the enumeration goes on.
pub struct OpenCubes(AtomicUsize);

impl OpenCubes {
    pub fn close_one(&self, target: &Target, states: usize, agenda: &Agenda) {
        if self.0.fetch_sub(1, Ordering::AcqRel) == 1 {
            target.refute_up_to(states, agenda);
        }
    }
}

impl Enumeration {
    fn launch(target: &Arc<Target>, nodes: usize, tier: i32, earlier_work: u64, agenda: &Agenda) {
        if nodes <= *agenda.sizes.end() && target.is_affordable(nodes) {
            Self {
                target: target.clone(),
                nodes,
                tier,
                witnesses: None,
                found: 0,
                earlier_work,
                open_cubes: Arc::new(OpenCubes(1.into())),
            }
            .schedule(agenda);
        }
    }

    /// How unlikely the next candidate is. Early ones get more work, but each gets its turn.
    fn candidate_weight(&self) -> f64 {
        self.target.weight * TIER_WEIGHT.powi(self.tier) * (1.0 + self.found as f64 / CANDIDATES_PER_WEIGHT)
    }

    fn schedule(self, agenda: &Agenda) {
        let work = self.earlier_work + self.witnesses.as_ref().map_or(0, Witnesses::work);
        let for_enumerating = work as f64 * self.target.weight * TIER_WEIGHT.powi(self.tier) * ENUMERATION_WEIGHT;
        let for_trying = if self.found + self.tier as usize > 0 {
            self.candidate_weight() * Attempt::first_budget(&self.target, self.nodes) as f64
        } else {
            0.0
        };
        agenda.schedule(for_enumerating.max(for_trying), self);
    }

    fn tries_cubes(&self, agenda: &Agenda) -> bool {
        self.tier == 0 && self.nodes >= *agenda.sizes.start() && !self.target.skeletons_only
    }

    fn found(&mut self, rows: Vec<Row>, cube: Cube, agenda: &Agenda) {
        Attempt::launch_guided(&self.target, rows, self.candidate_weight(), agenda);
        if self.tries_cubes(agenda) {
            self.open_cubes.0.fetch_add(1, Ordering::AcqRel);
            Attempt::launch_cube(&self.target, cube, self.open_cubes.clone(), self.candidate_weight(), agenda);
        }
        self.found += 1;
        if self.found == 1 {
            Self::launch(&self.target, self.nodes + 1, self.tier + 1, 0, agenda);
        }
    }
}

impl Task for Enumeration {
    fn run(mut self: Box<Self>, agenda: &Agenda) {
        if self.nodes.max(self.target.refuted_below()) > agenda.largest_wanted() {
            return;
        }
        let coverage = if self.tier == 0 { Coverage::Terms } else { Coverage::Minimal };
        let witnesses =
            self.witnesses.get_or_insert_with(|| Witnesses::new(&self.target.question, self.nodes, coverage));
        agenda.progress().activity = format!("normalising terms with {} distinct subterms", self.nodes);
        let before = witnesses.work();
        let next = witnesses.next(before + SLICE);
        let work = witnesses.work();
        agenda.spend(work - before);
        match next {
            Next::OutOfWork => {}
            Next::Found(_) if self.target.question.method != Method::Sink => return,
            Next::Found(indices) => {
                let rows = witnesses.spell(&indices);
                self.found(rows, indices, agenda);
            }
            Next::Finished if self.found > 0 => {
                if self.tries_cubes(agenda) {
                    self.open_cubes.close_one(&self.target, self.nodes, agenda);
                }
                return;
            }
            Next::Finished => {
                if self.tier == 0 {
                    self.target.refute_up_to(self.nodes, agenda);
                }
                // With constants alone, there are no larger terms.
                if witnesses.rows.iter().any(|row| !row.args.is_empty()) || self.nodes == 1 {
                    Self::launch(&self.target, self.nodes + 1, self.tier, self.earlier_work + work, agenda);
                }
                return;
            }
        }
        self.schedule(agenda);
    }
}
