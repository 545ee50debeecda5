//! For a rewrite system: which sets of rules to aim at. Any subset that fails to terminate will do.

use super::target::Target;
use super::witnesses::{Coverage, FUEL, Next, Witnesses};
use crate::encoding::rows::{self, Row};
use crate::encoding::{Method, Question};
use crate::proof::looping::Loop;
use crate::proof::{Certificate, Claim};
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::evaluate::Evaluator;
use crate::rewriting::{RuleId, System};
use crate::search::agenda::{Agenda, Task};
use crate::search::loops::narrowing::{self, Narrowing, Style};
use rustc_hash::FxHashSet;
use std::sync::{Arc, Mutex, PoisonError};

pub const ALL_RULES_WEIGHT: f64 = 1.0;
/// Two searches for loops stand against many for automata, so each gets more work than one of those.
const LOOP_WEIGHT: f64 = 0.125;
const SLICE: u64 = 50_000;
const MAX_SCOUTED_ROWS: usize = 100_000;

type Launched = FxHashSet<(Vec<RuleId>, Method)>;

/// Launches each set of rules once for each method.
#[derive(Clone)]
struct Launcher {
    system: Arc<System>,
    method: Option<Method>,
    launched: Arc<Mutex<Launched>>,
}

impl Launcher {
    /// Returns whether anything was new.
    fn launch(&self, rules: &[RuleId], weight: f64, agenda: &Agenda) -> bool {
        // An EZ automaton is never smaller than a sink automaton, so it gets the least work.
        let all = [(Method::Sink, 1.0), (Method::Weak, 1.0), (Method::Ez, 8.0)];
        let mut is_new = false;
        for (method, unlikeliness) in self.method.map_or(all.to_vec(), |method| vec![(method, 1.0)]) {
            if self.launched.lock().unwrap_or_else(PoisonError::into_inner).insert((rules.to_vec(), method))
                && let Ok(question) = Question::new(&self.system, Some(rules.to_vec()), method, 1)
            {
                Target::launch(question, weight * unlikeliness, agenda);
                is_new = true;
            }
        }
        is_new
    }
}

/// The caller has launched all the rules with `method`, or with weak closure if there is none.
pub fn launch(system: &Arc<System>, method: Option<Method>, may_loop: bool, agenda: &Agenda) {
    let launched = FxHashSet::from_iter([(system.automaton_rules(), method.unwrap_or(Method::Weak))]);
    let launcher = Launcher { system: system.clone(), method, launched: Arc::new(launched.into()) };
    for style in [Style::Needed, Style::Free] {
        agenda.schedule(0.0, Loops { launcher: launcher.clone(), is_proof: may_loop, style, narrowing: None });
    }
    agenda.schedule(0.0, Cycles(launcher.clone()));
    agenda.schedule(0.0, Scout { launcher, nodes: 1, witnesses: None, spent: 0, found: 0 });
}

/// The cycles of the dependency graph, alone and with the rules that they call.
struct Cycles(Launcher);

impl Task for Cycles {
    fn run(self: Box<Self>, agenda: &Agenda) {
        let launcher = self.0;
        let rules = launcher.system.automaton_rules();
        launcher.launch(&rules, 2.0, agenda);
        let dependencies = Dependencies::new(&launcher.system, &rules);
        let weight = 1.0 + (dependencies.cycles.len() as f64).sqrt();
        for cycle in &dependencies.cycles {
            launcher.launch(&dependencies.with_callees(cycle), weight, agenda);
            launcher.launch(cycle, 4.0 * weight, agenda);
        }
    }
}

/// Looks for small divergent terms, and aims at the rules that each of them uses.
struct Scout {
    launcher: Launcher,
    nodes: usize,
    witnesses: Option<Witnesses>,
    spent: u64,
    found: u64,
}

impl Task for Scout {
    fn run(mut self: Box<Self>, agenda: &Agenda) {
        let Ok(question) = Question::new(&self.launcher.system, None, Method::Sink, 1) else { return };
        if self.nodes > agenda.largest_wanted() || rows::count(&question, self.nodes) > MAX_SCOUTED_ROWS {
            return;
        }
        let witnesses = self.witnesses.get_or_insert_with(|| Witnesses::new(&question, self.nodes, Coverage::Minimal));
        let before = witnesses.work();
        let next = witnesses.next(before + SLICE);
        let work = witnesses.work() - before + FUEL;
        match next {
            Next::OutOfWork => {}
            Next::Finished => (self.nodes, self.witnesses) = (self.nodes + 1, None),
            Next::Found(indices) => {
                let rules = rules_used(&question, &witnesses.spell(&indices));
                self.found += u64::from(self.launcher.launch(&rules, (1 + self.found) as f64, agenda));
            }
        }
        self.spent += work;
        agenda.spend(work);
        agenda.schedule((self.spent * (1 + self.found)) as f64, *self);
    }
}

/// The rules that evaluating the term applies, once its arguments are normal.
fn rules_used(question: &Question, term: &[Row]) -> Vec<RuleId> {
    let mut evaluator = Evaluator::new(&question.system, &question.rules);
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

/// Looks for a loop. That is a proof, and also the best hint at which rules an automaton needs.
struct Loops {
    launcher: Launcher,
    /// Otherwise the user has asked for automata, and a loop is only a hint.
    is_proof: bool,
    style: Style,
    narrowing: Option<Narrowing>,
}

impl Loops {
    fn found(&self, cycle: Loop, agenda: &Agenda) {
        let system = &self.launcher.system;
        let claim = Claim::Loop(cycle);
        let rules = claim.rules_used();
        if self.is_proof {
            match Certificate::check(system.clone(), claim) {
                Ok(certificate) => agenda.offer(certificate, None),
                Err(fault) => agenda.report_fault(fault),
            }
        }
        self.launcher.launch(&rules, 0.1, agenda);
    }
}

impl Task for Loops {
    fn run(mut self: Box<Self>, agenda: &Agenda) {
        if agenda.progress().best.is_some() {
            return;
        }
        agenda.progress().activity = "looking for a loop".into();
        let system = &self.launcher.system;
        if self.narrowing.is_none()
            && let Some(cycle) = narrowing::from_degenerate_rule(system)
        {
            self.found(cycle, agenda);
            if self.is_proof {
                return;
            }
        }
        let usable = if self.is_proof { system.rule_ids().collect() } else { system.automaton_rules() };
        let narrowing = self.narrowing.get_or_insert_with(|| Narrowing::new(system, &usable, self.style));
        let before = narrowing.work;
        let cycle = narrowing.next(before + SLICE);
        let (work, is_exhausted) = (narrowing.work, narrowing.is_exhausted());
        agenda.spend(work - before);
        match cycle {
            Some(cycle) => self.found(cycle, agenda),
            None if is_exhausted => {}
            None => agenda.schedule(work as f64 * LOOP_WEIGHT, *self),
        }
    }
}
