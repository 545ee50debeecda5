//! For a rewrite system: which sets of rules to aim at. Any subset that fails to terminate will do.

use super::launch::aim_at;
use super::target::{Role, Target};
use super::tuning::{
    ALL_RULES_WEIGHT, COST_PER_BATCH, FUEL, HINT_WEIGHT, LONE_COMPONENT_WEIGHT, MAIN_WEIGHT, MAX_RULES_TO_COVER,
    MAX_SCOUTED_ROWS, METHOD_WEIGHTS, RULES_PER_BATCH, SCOUTING_SLICE,
};
use super::witnesses::{Coverage, Next, Witnesses};
use crate::automaton::Method;
use crate::encoding::Question;
use crate::encoding::rows::{self, Row};
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::innermost::Innermost;
use crate::rewriting::{RuleId, System};
use crate::search::agenda::{Agenda, Lane, Meter, Need, Task, Work};
use rustc_hash::FxHashSet;
use std::sync::{Arc, Mutex, PoisonError};

type Launched = FxHashSet<(Vec<RuleId>, Method)>;

/// Launches each set of rules once for each method.
#[derive(Clone)]
struct Launcher {
    system: Arc<System>,
    method: Option<Method>,
    lane: Lane,
    launched: Arc<Mutex<Launched>>,
}

impl Launcher {
    /// `None` if it was launched before, or suits no automaton.
    fn launch_one(
        &self,
        rules: &[RuleId],
        method: Method,
        role: Role,
        weight: f64,
        agenda: &mut Agenda,
    ) -> Option<Arc<Target>> {
        let is_new = self.launched.lock().unwrap_or_else(PoisonError::into_inner).insert((rules.to_vec(), method));
        let question = Question::new(&self.system, Some(rules.to_vec()), method, 1).ok().filter(|_| is_new)?;
        Some(aim_at(question, role, weight, self.lane, agenda))
    }

    /// Returns whether anything was new.
    fn launch(&self, rules: &[RuleId], weight: f64, agenda: &mut Agenda) -> bool {
        let mut is_new = false;
        for (method, unlikeliness) in self.method.map_or(METHOD_WEIGHTS.to_vec(), |method| vec![(method, 1.0)]) {
            is_new |= self.launch_one(rules, method, Role::OneOfMany, weight * unlikeliness, agenda).is_some();
        }
        is_new
    }
}

/// Returns targets whose bounds together hold for every subset of the rules, or none if there would
/// be too many. `must_refute` makes that worth some effort.
pub fn launch(
    system: &Arc<System>,
    method: Option<Method>,
    must_refute: bool,
    lane: Lane,
    agenda: &mut Agenda,
) -> Vec<Arc<Target>> {
    let launcher = Launcher { system: system.clone(), method, lane, launched: Arc::default() };
    let (rules, main_method) = (Question::default_rules(system), method.unwrap_or(Method::Weak));
    let mut cover = Vec::from_iter(launcher.launch_one(&rules, main_method, Role::InCover, MAIN_WEIGHT, agenda));
    // A selection can leave out any rule, so weak closure speaks for all subsets.
    if main_method != Method::Weak && rules.len() > 1 {
        if must_refute && rules.len() <= MAX_RULES_TO_COVER {
            for chosen in 1..(1u32 << rules.len()) - 1 {
                let subset: Vec<RuleId> =
                    (0..rules.len()).filter(|place| chosen >> place & 1 == 1).map(|place| rules[place]).collect();
                cover.extend(launcher.launch_one(&subset, main_method, Role::InCover, ALL_RULES_WEIGHT, agenda));
            }
        } else {
            cover.clear();
        }
    }
    launcher.launch(&rules, ALL_RULES_WEIGHT, agenda);
    let components =
        Components { launcher: launcher.clone(), dependencies: None, next: 0, batches: 0, batch: Vec::new() };
    agenda.schedule(lane, 0.0, Box::new(components));
    let scout = Scout { launcher: launcher.clone(), nodes: 1, witnesses: None, spent: 0, launched: 0, sighting: None };
    agenda.schedule(lane, 0.0, Box::new(scout));
    agenda.listen(move |rules, agenda| _ = launcher.launch(rules, HINT_WEIGHT, agenda));
    cover
}

/// The strongly connected components of the dependency graph, alone and with the rules that they call.
struct Components {
    launcher: Launcher,
    dependencies: Option<Dependencies>,
    next: usize,
    batches: u32,
    batch: Vec<(Vec<RuleId>, f64)>,
}

impl Task<Agenda> for Components {
    fn run(&mut self, _: &Meter) -> Work {
        let system = &self.launcher.system;
        let dependencies =
            self.dependencies.get_or_insert_with(|| Dependencies::new(system, &Question::default_rules(system)));
        let weight = 1.0 + (dependencies.components.len() as f64).sqrt();
        let mut rules = 0;
        while let Some(component) = dependencies.components.get(self.next).filter(|_| rules < RULES_PER_BATCH) {
            let with_callees = dependencies.with_callees(component);
            rules += with_callees.len();
            self.batch.extend([(with_callees, weight), (component.clone(), LONE_COMPONENT_WEIGHT * weight)]);
            self.next += 1;
        }
        rules as Work
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        let batch = std::mem::take(&mut self.batch);
        for (rules, weight) in &batch {
            self.launcher.launch(rules, *weight, agenda);
        }
        self.batches += 1;
        if let Some((_, weight)) = batch.first() {
            agenda.schedule(self.launcher.lane, f64::from(self.batches) * COST_PER_BATCH * weight, self);
        }
    }

    fn need(&self) -> Need<Agenda> {
        Box::new(|_| true)
    }

    fn activity(&self) -> String {
        "finding which rules depend on each other".into()
    }
}

/// Looks for small divergent terms, and aims at the rules that each of them uses.
struct Scout {
    launcher: Launcher,
    nodes: usize,
    witnesses: Option<(Question, Witnesses)>,
    spent: Work,
    launched: u64,
    sighting: Option<Sighting>,
}

enum Sighting {
    Rules(Vec<RuleId>),
    TooManyTerms,
}

impl Task<Agenda> for Scout {
    fn run(&mut self, _: &Meter) -> Work {
        if self.witnesses.is_none() {
            let question = Question::new(&self.launcher.system, None, Method::Sink, 1).ok();
            let affordable = question.filter(|question| rows::count(question, self.nodes) <= MAX_SCOUTED_ROWS);
            self.witnesses =
                affordable.map(|question| (question.clone(), Witnesses::new(&question, self.nodes, Coverage::Minimal)));
        }
        let Some((question, witnesses)) = &mut self.witnesses else {
            self.sighting = Some(Sighting::TooManyTerms);
            return 0;
        };
        let before = witnesses.work();
        let next = witnesses.next(before + SCOUTING_SLICE);
        let work = witnesses.work() - before + FUEL + question.rules.len() as Work;
        match next {
            Next::OutOfWork => {}
            Next::Finished => (self.nodes, self.witnesses) = (self.nodes + 1, None),
            Next::Found(rows) => self.sighting = Some(Sighting::Rules(rules_used(question, &witnesses.spell(&rows)))),
        }
        self.spent += work;
        work
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        match self.sighting.take() {
            Some(Sighting::TooManyTerms) => return,
            Some(Sighting::Rules(rules)) => {
                self.launched += u64::from(self.launcher.launch(&rules, (1 + self.launched) as f64, agenda))
            }
            None => {}
        }
        agenda.schedule(self.launcher.lane, (self.spent * (1 + self.launched)) as f64, self);
    }

    fn need(&self) -> Need<Agenda> {
        let nodes = self.nodes;
        Box::new(move |agenda| nodes <= agenda.largest_wanted())
    }

    fn activity(&self) -> String {
        "looking for divergent terms".into()
    }
}

/// The rules that evaluating the term applies, once its arguments are normal.
fn rules_used(question: &Question, term: &[Row]) -> Vec<RuleId> {
    let mut evaluator = Innermost::new(&question.system, &question.rules);
    let mut values = Vec::new();
    let mut steps_before = 0;
    for row in term {
        steps_before = evaluator.steps;
        let args: Vec<_> = row.args.iter().map(|&arg| values[arg]).collect();
        let Some(value) = evaluator.normalise(row.symbol, &args, FUEL) else { break };
        values.push(value);
    }
    question.rules.iter().copied().filter(|&rule| evaluator.last_used[rule] > steps_before).collect()
}
