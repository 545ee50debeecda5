//! For rules with no term: goes through all terms by their leaves, and inquires into those that the
//! evaluator does not finish.

use super::inquiry::{Answer, Inquiry, Setting};
use super::tuning::{
    CANDIDATES_PER_WEIGHT, FIRST_CANDIDATE_WORK, MAX_CANDIDATE_NODES, MAX_REPEATED_LEAVES, MAX_SWEEP_NODES,
    NODES_BETWEEN_COMPACTIONS, SELF_APPLICATIONS, SWEEP_FUEL, SWEEP_PROOF_SHARE, SWEEP_WEIGHT, WORK_PER_SWEEP_STEP,
};
use crate::rewriting::innermost::Innermost;
use crate::rewriting::{Dag, Ground, Node, Strategy, Symbol, System};
use crate::search::agenda::{Agenda, Lane, Meter, SLICE, Task, Work};
use rustc_hash::FxHashSet;
use std::sync::{Arc, Mutex, PoisonError};

/// What the sweep has seen. With no proof, it is all that can be said of the rules.
#[derive(Clone, Debug, Default)]
pub struct Sighting {
    /// Every term with at most so many leaves has an innermost normal form.
    pub halts_up_to: usize,
    /// `None` for one that has halted after all.
    candidates: Vec<Option<Arc<Ground>>>,
    /// In the evaluators of all candidates.
    nodes: usize,
}

impl Sighting {
    pub fn smallest_unfinished(&self) -> Option<&Arc<Ground>> {
        self.candidates.iter().flatten().min_by_key(|term| term.size())
    }
}

pub type SharedSighting = Arc<Mutex<Sighting>>;

/// Does nothing unless the rules are those of combinators.
pub fn launch(system: &Arc<System>, sighting: &SharedSighting, lane: Lane, agenda: &mut Agenda) {
    let setting = Arc::new(Setting {
        proof_share: SWEEP_PROOF_SHARE,
        second_weight: 1,
        ..Setting::new(system, Strategy::Innermost)
    });
    if let Some(apply) = setting.combinators.as_ref().map(|combinators| combinators.apply) {
        let sweep = Sweep {
            evaluator: Innermost::new(system, &system.rule_ids().collect::<Vec<_>>()),
            setting,
            apply,
            lane,
            sighting: sighting.clone(),
            terms: Dag::default(),
            levels: vec![Vec::new()],
            normal_forms: FxHashSet::default(),
            cursor: [0; 3],
            work: 0,
            found: Vec::new(),
            has_met_unfinished: false,
            launched: 0,
            kept_nodes: 0,
            dropped_nodes: 0,
        };
        agenda.schedule(lane, 0.0, Box::new(sweep));
    }
}

fn weight(candidate: usize) -> f64 {
    1.0 + candidate as f64 / CANDIDATES_PER_WEIGHT
}

struct Sweep {
    setting: Arc<Setting>,
    apply: Symbol,
    lane: Lane,
    sighting: SharedSighting,
    evaluator: Innermost,
    terms: Dag,
    /// By leaves, less one: a term and its normal form, for each normal form that no earlier term has.
    /// The last level is in the making.
    levels: Vec<Vec<(Node, Node)>>,
    normal_forms: FxHashSet<Node>,
    /// The function's level, its place there, and the argument's place.
    cursor: [usize; 3],
    work: Work,
    /// Each with whether it came in its turn, by leaves.
    found: Vec<(Ground, bool)>,
    has_met_unfinished: bool,
    launched: usize,
    /// By the last compaction.
    kept_nodes: usize,
    dropped_nodes: usize,
}

impl Sweep {
    fn visit(&mut self, symbol: Symbol, args: &[(Node, Node)]) {
        let (terms, values): (smallvec::SmallVec<[Node; 2]>, smallvec::SmallVec<[Node; 2]>) =
            args.iter().copied().unzip();
        let steps = self.evaluator.steps;
        match self.evaluator.normalise(symbol, &values, SWEEP_FUEL) {
            Some(value) if !self.normal_forms.insert(value) => {}
            Some(value) => {
                let term = self.terms.add(symbol, &terms);
                self.levels.last_mut().expect("there is a level").push((term, value));
                self.apply_to_itself(term, value);
            }
            None => {
                let term = self.terms.add(symbol, &terms);
                self.found.push((Ground::extract(&self.terms, term), true));
            }
        }
        self.work += 2 + WORK_PER_SWEEP_STEP * (self.evaluator.steps - steps);
    }

    /// Terms that never stop often repeat one part, and then have far more leaves than the sweep can reach.
    fn apply_to_itself(&mut self, term: Node, value: Node) {
        let mut result = value;
        for copies in 1..=if self.levels.len() <= MAX_REPEATED_LEAVES { SELF_APPLICATIONS } else { 0 } {
            self.work += 1;
            let Some(next) = self.evaluator.normalise(self.apply, &[result, value], SWEEP_FUEL) else {
                let whole = (0..copies).fold(term, |function, _| self.terms.add(self.apply, &[function, term]));
                return self.found.push((Ground::extract(&self.terms, whole), false));
            };
            result = next;
        }
    }

    /// Leaves the evaluator only the normal forms.
    fn compact(&mut self) {
        let old = std::mem::take(&mut self.evaluator.dag);
        self.evaluator.forget();
        let (mut is_kept, mut pending) = (vec![false; old.node_count()], Vec::from_iter(self.normal_forms.drain()));
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_kept[node.index()], true) {
                pending.extend_from_slice(old.args(node));
            }
        }
        let mut copies = vec![Node::default(); old.node_count()];
        for node in old.nodes_from(0).filter(|node| is_kept[node.index()]) {
            let args: Vec<Node> = old.args(node).iter().map(|arg| copies[arg.index()]).collect();
            copies[node.index()] = self.evaluator.dag.add(old.symbol(node), &args);
        }
        for (_, value) in self.levels.iter_mut().flatten() {
            *value = copies[value.index()];
            self.normal_forms.insert(*value);
        }
        self.kept_nodes = self.evaluator.dag.node_count();
        self.dropped_nodes += old.node_count() - self.kept_nodes;
    }

    fn advance(&mut self) {
        let (level, [left, function, argument]) = (self.levels.len() - 1, self.cursor);
        self.work += 1;
        if left == level {
            if level == 0 {
                let system = self.setting.system.clone();
                let constants = system.signature.symbols().filter(|&symbol| system.signature.arity(symbol) == 0);
                constants
                    .filter(|&symbol| Some(symbol) != system.spare_constant)
                    .for_each(|constant| self.visit(constant, &[]));
            }
            self.levels.push(Vec::new());
            self.cursor = [0; 3];
            return;
        }
        self.cursor = match (self.levels[left].get(function), self.levels[level - left - 1].get(argument)) {
            (None, _) => [left + 1, 0, 0],
            (_, None) => [left, function + 1, 0],
            (Some(&one), Some(&other)) => {
                self.visit(self.apply, &[one, other]);
                [left, function, argument + 1]
            }
        };
    }
}

impl Task<Agenda> for Sweep {
    fn run(&mut self, _: &Meter) -> Work {
        if self.evaluator.dag.node_count() > self.kept_nodes + NODES_BETWEEN_COMPACTIONS {
            self.compact();
        }
        let before = self.work;
        while self.found.is_empty() && self.work < before + SLICE {
            self.advance();
        }
        self.work - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        let mut sighting = self.sighting.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.has_met_unfinished {
            let first = self.found.iter().find(|(_, is_in_turn)| *is_in_turn);
            sighting.halts_up_to = first.map_or(self.levels.len() - 1, |(term, _)| term.size() as usize / 2);
            self.has_met_unfinished = first.is_some();
        }
        for term in self.found.drain(..).map(|(term, _)| Arc::new(term)) {
            sighting.candidates.push(Some(term.clone()));
            let (inquiry, sighting) = (Inquiry::new(&self.setting, term), self.sighting.clone());
            let candidate =
                Candidate { inquiry, number: self.launched, lane: self.lane, sighting, news: Answer::Open, nodes: 0 };
            agenda.schedule(self.lane, 0.0, Box::new(candidate));
            self.launched += 1;
        }
        drop(sighting);
        let nodes_made = self.dropped_nodes + self.evaluator.dag.node_count();
        if nodes_made < MAX_SWEEP_NODES && self.levels.len() <= crate::automaton::MAX_STATES {
            let cost = (FIRST_CANDIDATE_WORK as f64 * weight(self.launched)).max(self.work as f64 * SWEEP_WEIGHT);
            agenda.schedule(self.lane, cost, self);
        }
    }

    fn activity(&self) -> String {
        format!("evaluating terms with {} leaves", self.levels.len())
    }
}

struct Candidate {
    inquiry: Inquiry,
    number: usize,
    lane: Lane,
    sighting: SharedSighting,
    news: Answer,
    /// Its part of `Sighting::nodes`.
    nodes: usize,
}

impl Candidate {
    /// Where the evaluators together hold too much, one that holds more than its share is given up.
    fn account_for_nodes(&mut self) {
        let mut sighting = self.sighting.lock().unwrap_or_else(PoisonError::into_inner);
        let (own, others) = (self.inquiry.evaluator_nodes(), sighting.nodes - self.nodes);
        let is_too_large = own + others > MAX_CANDIDATE_NODES && own > MAX_CANDIDATE_NODES / sighting.candidates.len();
        if is_too_large || !matches!(self.news, Answer::Open) {
            self.inquiry.stop_evaluating();
        }
        self.nodes = self.inquiry.evaluator_nodes();
        sighting.nodes = others + self.nodes;
    }
}

impl Task<Agenda> for Candidate {
    fn run(&mut self, meter: &Meter) -> Work {
        let before = self.inquiry.work();
        self.news = self.inquiry.advance(before + before / 4 + FIRST_CANDIDATE_WORK, &meter.stop);
        self.inquiry.work() - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        self.account_for_nodes();
        match self.news {
            Answer::Proof(checked) => _ = agenda.offer(checked),
            Answer::NormalForm(_) => {
                self.sighting.lock().unwrap_or_else(PoisonError::into_inner).candidates[self.number] = None
            }
            Answer::Exhausted => {}
            Answer::Open => agenda.schedule(self.lane, self.inquiry.work() as f64 * weight(self.number), self),
        }
    }

    fn activity(&self) -> String {
        "looking for a flow proof".into()
    }

    fn shrink(&mut self) {
        self.inquiry.stop_evaluating();
    }
}
