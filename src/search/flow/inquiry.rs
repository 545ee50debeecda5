//! Does one term have a normal form? The evaluator and the search for a flow proof take turns.

use super::fixpoint::{Ending, Fixpoint};
use super::grain::{Grain, Shapes, grains};
use super::tuning::{
    FIRST_BUDGET, FIRST_FUEL, MAX_BUDGET, MAX_FUEL, PROOF_SHARE, READING_DELAY, READING_PROOF_SHARE, READING_SHARE,
    SECOND_STRATEGY_WEIGHT, WORK_PER_STEP,
};
use crate::error::Result;
use crate::proof::{Certificate, Claim};
use crate::rewriting::innermost::Evaluation;
use crate::rewriting::normaliser::Normaliser;
use crate::rewriting::{Combinators, Dag, Ground, Node, Strategy, System};
use crate::search::agenda::{BUDGET_GROWTH, SLICE, Work};
use crate::search::reading::{self, Read};
use crate::stop::Stop;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Arc, LazyLock};

/// By strategy.
static GRAINS: LazyLock<[Vec<Grain>; 2]> = LazyLock::new(|| [Strategy::Innermost, Strategy::Outermost].map(grains));

/// What is the same for all terms of one problem.
#[derive(Clone)]
pub struct Setting {
    pub system: Arc<System>,
    pub combinators: Option<Arc<Combinators>>,
    pub strategy: Strategy,
    /// The strategies whose flow proofs are wanted, best first.
    pub proofs: Vec<Strategy>,
    /// Whether a term may be read over other combinators, which gives no plain flow proof.
    pub reads: bool,
    /// The proofs get this many times the evaluator's work.
    pub proof_share: f64,
    /// The second strategy waits this many times longer than the first.
    pub second_weight: Work,
}

impl Setting {
    /// For combinators, its terms must be applicative.
    pub fn new(system: &Arc<System>, strategy: Strategy) -> Self {
        let combinators = Combinators::in_any_notation(system).ok().map(Arc::new);
        let reads = strategy == Strategy::Outermost && combinators.as_deref().is_some_and(Combinators::erases);
        let proofs = match (&combinators, strategy) {
            (None, _) => Vec::new(),
            (Some(combinators), _) if combinators.erases() => vec![strategy],
            (_, Strategy::Outermost) => vec![strategy, Strategy::Innermost],
            (_, Strategy::Innermost) => vec![strategy, Strategy::Outermost],
        };
        Self {
            system: system.clone(),
            combinators,
            strategy,
            proofs,
            reads,
            proof_share: PROOF_SHARE,
            second_weight: SECOND_STRATEGY_WEIGHT,
        }
    }
}

#[derive(Default)]
pub enum Answer {
    /// It is in `Inquiry::dag`.
    NormalForm(Node),
    /// With the checker's verdict.
    Proof(Result<Certificate>),
    /// So far.
    #[default]
    Open,
    Exhausted,
}

/// One grain with one budget. The cheapest goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Trial {
    cost: Work,
    grain: usize,
    /// Its place in `Setting::proofs`.
    strategy: usize,
    budget: Work,
}

pub struct Inquiry {
    setting: Arc<Setting>,
    pub term: Arc<Ground>,
    normaliser: Option<Normaliser>,
    trials: BinaryHeap<Reverse<Trial>>,
    evaluating: Work,
    proving: Work,
    /// `None` until they are sought.
    readings: Option<Vec<(Read, Inquiry)>>,
    reading: Work,
}

impl Inquiry {
    pub fn new(setting: &Arc<Setting>, term: Arc<Ground>) -> Self {
        let normaliser =
            Normaliser::new(&setting.system, setting.combinators.as_ref(), Ground::clone(&term), setting.strategy);
        let mut inquiry = Self {
            setting: setting.clone(),
            term,
            normaliser: Some(normaliser),
            trials: BinaryHeap::new(),
            evaluating: 0,
            proving: 0,
            readings: None,
            reading: 0,
        };
        (0..setting.proofs.len()).for_each(|strategy| inquiry.plan(0, strategy, FIRST_BUDGET));
        inquiry
    }

    pub fn work(&self) -> Work {
        self.evaluating + self.proving + self.reading
    }

    /// After a normal form, the evaluator is kept.
    pub fn dag(&self) -> &Dag {
        self.normaliser.as_ref().expect("there is a normal form").dag()
    }

    pub fn evaluator_nodes(&self) -> usize {
        self.normaliser.as_ref().map_or(0, |normaliser| normaliser.dag().node_count())
    }

    /// The evaluator is what holds memory.
    pub fn stop_evaluating(&mut self) {
        self.normaliser = None;
        self.readings.iter_mut().flatten().for_each(|(_, inquiry)| inquiry.stop_evaluating());
    }

    fn plan(&mut self, grain: usize, strategy: usize, budget: Work) {
        let cost = budget * (grain as Work + 1) * self.setting.second_weight.pow(strategy as u32);
        if grain < GRAINS[self.setting.proofs[strategy] as usize].len() && budget <= MAX_BUDGET {
            self.trials.push(Reverse(Trial { cost, grain, strategy, budget }));
        }
    }

    /// Goes on until `work` has reached `limit`. After a normal form, it must not be called again.
    pub fn advance(&mut self, limit: Work, stop: &Stop) -> Answer {
        while self.work() < limit && (self.work() == 0 || !stop.reached()) {
            if let Some(normaliser) = &mut self.normaliser
                && (self.evaluating as f64 * self.setting.proof_share <= self.proving as f64 || self.trials.is_empty())
            {
                let fuel = (self.evaluating / WORK_PER_STEP).clamp(FIRST_FUEL, MAX_FUEL);
                self.evaluating += WORK_PER_STEP * fuel;
                match normaliser.resume(fuel) {
                    Evaluation::Normal(node) => return Answer::NormalForm(node),
                    Evaluation::Stuck => self.stop_evaluating(),
                    Evaluation::Paused => {}
                }
                continue;
            }
            let may_read = self.setting.reads && self.readings.as_ref().is_none_or(|readings| !readings.is_empty());
            if may_read && self.proving > READING_DELAY + self.reading / READING_SHARE {
                match self.read(stop) {
                    Some(checked) => return Answer::Proof(checked),
                    None => continue,
                }
            }
            let Some(Reverse(trial)) = self.trials.pop() else { return Answer::Exhausted };
            if let Some(claim) = self.attempt(&trial, stop) {
                return Answer::Proof(Certificate::check(self.setting.system.clone(), claim));
            }
        }
        Answer::Open
    }

    /// Gives a turn to the reading that has had the least work.
    fn read(&mut self, stop: &Stop) -> Option<Result<Certificate>> {
        let Setting { system, combinators, .. } = &*self.setting;
        let inquire = |read: Read| {
            let setting =
                Setting { proof_share: READING_PROOF_SHARE, ..Setting::new(&read.system, Strategy::Innermost) };
            let inquiry = Inquiry::new(&setting.into(), read.term.clone());
            (read, inquiry)
        };
        let found = || combinators.iter().flat_map(|all| reading::read(system, all, &self.term)).map(inquire).collect();
        let readings: &mut Vec<(Read, Inquiry)> = self.readings.get_or_insert_with(found);
        let place = (0..readings.len()).min_by_key(|&place| readings[place].1.work())?;
        let (read, inquiry) = &mut readings[place];
        let before = inquiry.work();
        let (proof, is_over) = match inquiry.advance(before + SLICE, stop) {
            Answer::Proof(checked) => (Some(checked.and_then(|known| read.derive(system, &self.term, known))), true),
            Answer::Open => (None, false),
            Answer::NormalForm(..) | Answer::Exhausted => (None, true),
        };
        self.reading += inquiry.work() - before;
        if is_over {
            readings.remove(place);
        }
        proof
    }

    fn attempt(&mut self, &Trial { grain, strategy, budget, .. }: &Trial, stop: &Stop) -> Option<Claim> {
        if budget == FIRST_BUDGET {
            self.plan(grain + 1, strategy, budget);
        }
        let (setting, term) = (self.setting.clone(), self.term.clone());
        let combinators = setting.combinators.as_ref()?;
        let mut fixpoint = Fixpoint::new(
            combinators,
            setting.proofs[strategy],
            &term,
            Shapes::new(combinators, GRAINS[setting.proofs[strategy] as usize][grain]),
        );
        let ending = fixpoint.run(budget, stop);
        self.proving += fixpoint.work;
        match ending {
            Ending::Proved => return Some(Claim::Flow(fixpoint.into_claim())),
            Ending::OutOfWork => self.plan(grain, strategy, budget * BUDGET_GROWTH),
            Ending::MayReturn => {}
        }
        None
    }
}
