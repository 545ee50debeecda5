//! Rounds of weights. One task has one set of cases, and a solver for each shape of weights. Removing a call never
//! harms a later round, so whichever shape removes some first is taken.

use super::direct;
use super::subject::Subject;
use super::tuning::{CONFLICTS, CONFLICTS_FOR_MORE, FIRST_WORK, LITERALS_PER_WORK, SHAPES, SPLIT_WEIGHTS};
use crate::encoding::weights::{Circuit, Promise, RoundClauses, Shape, cases};
use crate::error::Result;
use crate::proof::combinator_termination::{Call, Case, Round};
use crate::proof::{Certificate, Rank};
use crate::sat::incremental::Incremental;
use crate::sat::{Answer, embedded};
use crate::search::agenda::{Agenda, Lane, Meter, Need, Task, Work};
use crate::stop::Stop;
use std::collections::BTreeMap;
use std::sync::Arc;

pub fn launch(subject: Subject, lane: Lane, agenda: &mut Agenda) {
    agenda.schedule(lane, 0.0, Box::new(Opening { subject: subject.into(), lane, found: None }));
}

/// A proof that only stands in may still be bettered by one with a stronger claim.
fn need(subject: &Subject) -> Need<Agenda> {
    let is_strong = subject.given.as_ref().is_some_and(|given| given.every_reduction_ends);
    Box::new(move |agenda| {
        agenda.best().is_none_or(|best| {
            is_strong && !best.conclusion().denies_termination() && best.claim().rank() == Rank::StandIn
        })
    })
}

/// A proof of the strongest claim ends the search.
pub fn offer(checked: Result<Certificate>, agenda: &mut Agenda) {
    if agenda.offer(checked) {
        match agenda.best().map(|best| best.claim().rank()) {
            Some(Rank::StandIn) => agenda.wind_down(super::tuning::STRONGER_CLAIM_WORK),
            _ => agenda.finish(),
        }
    }
}

/// Tries what needs no solver, and then starts a task for each number of splits.
struct Opening {
    subject: Arc<Subject>,
    lane: Lane,
    found: Option<Certificate>,
}

impl Task<Agenda> for Opening {
    fn run(&mut self, _: &Meter) -> Work {
        self.found = direct::prove(&self.subject);
        1
    }

    fn conclude(self: Box<Self>, agenda: &mut Agenda) {
        if let Some(proof) = self.found {
            return offer(Ok(proof), agenda);
        }
        let Subject { system, basis, .. } = &*self.subject;
        let plain = self.subject.plain_cases().filter(|_| embedded::IS_BUILT && cases::has_few_classes(basis));
        let splits = std::iter::successors(plain, |cases| cases::split(system, basis, cases));
        let splits: Vec<_> = splits.zip(SPLIT_WEIGHTS).collect();
        let has_finer = splits.len() > 1;
        for (place, (cases, weight)) in splits.into_iter().enumerate() {
            let Some(calls) = cases::calls(basis, &cases) else { return };
            // Finer cases prove all that coarser ones do. The plain rules are only worth a cheap try, for a short proof.
            let is_dropped = |shape: &Shape| place == 0 && has_finer && shape.dimension > 1;
            let trials =
                SHAPES.iter().map(|(_, shape)| Trial { is_dropped: is_dropped(shape), ..Trial::default() }).collect();
            let subject = self.subject.clone();
            let weighing = Weighing {
                subject,
                lane: self.lane,
                weight,
                cases,
                calls,
                rounds: Vec::new(),
                trials,
                work: 0,
                found: None,
            };
            Box::new(weighing).conclude(agenda);
        }
    }

    fn need(&self) -> Need<Agenda> {
        need(&self.subject)
    }

    fn activity(&self) -> String {
        "looking for a measure".into()
    }
}

/// One shape's formula. It serves for all rounds, since each only has fewer calls.
struct Solver {
    sat: Incremental,
    circuit: Circuit,
    clauses: RoundClauses,
    promises: BTreeMap<Call, Promise>,
}

#[derive(Default)]
struct Trial {
    solver: Option<Solver>,
    /// These two are about the current round.
    work: Work,
    has_failed: bool,
    /// Its formula is too large, or not worth its time.
    is_dropped: bool,
}

struct Weighing {
    subject: Arc<Subject>,
    lane: Lane,
    weight: f64,
    cases: Vec<Case>,
    /// Those that no round has removed.
    calls: Vec<Call>,
    rounds: Vec<Round>,
    /// By shape.
    trials: Vec<Trial>,
    work: Work,
    found: Option<Result<Certificate>>,
}

impl Solver {
    fn new(subject: &Subject, cases: &[Case], calls: &[Call], shape: &Shape, stop: &Stop) -> Option<Self> {
        let mut circuit = Circuit::new(shape, 1);
        let mut promise =
            |call: &Call| (call.clone(), Promise { does_not_rise: circuit.fresh(), falls: circuit.fresh() });
        let promises = calls.iter().map(&mut promise).collect();
        let clauses =
            RoundClauses::new(&mut circuit, &subject.basis, cases, shape, &promises, |circuit, _, _| circuit.fresh())?;
        let mut sat = Incremental::new(stop);
        circuit.emit(&mut sat.solver);
        Some(Self { sat, circuit, clauses, promises })
    }

    /// A round that removes `removed`, and one more of the calls at least.
    fn remove_more(&mut self, calls: &[Call], removed: &[Call], conflicts: u64) -> Answer<Round> {
        let others = calls.iter().filter(|call| !removed.contains(call)).map(|call| self.promises[call].falls);
        let none_rises = calls.iter().map(|call| self.promises[call].does_not_rise);
        let kept = none_rises.chain(removed.iter().map(|call| self.promises[call].falls));
        self.sat.ask(self.circuit.fresh(), others, kept, conflicts, |mut is_true| {
            let removed = calls.iter().filter(|call| is_true(self.promises[call].falls)).cloned().collect();
            Round::Weights(self.clauses.read(&self.circuit, &mut is_true), removed)
        })
    }

    fn next_round(&mut self, calls: &[Call]) -> Answer<Round> {
        self.remove_more(calls, &[], CONFLICTS).map(|mut round| {
            while let Answer::Satisfiable(better) = self.remove_more(calls, round.removed(), CONFLICTS_FOR_MORE) {
                round = better;
            }
            round
        })
    }
}

impl Weighing {
    /// With its cost.
    fn next_trial(&self) -> Option<(Work, usize)> {
        let open = self.trials.iter().enumerate().filter(|(_, trial)| !trial.has_failed && !trial.is_dropped);
        open.map(|(shape, trial)| ((FIRST_WORK + trial.work) * SHAPES[shape].0, shape)).min()
    }

    fn add(&mut self, round: Round) {
        self.calls.retain(|call| !round.removed().contains(call));
        self.rounds.push(round);
        self.trials.iter_mut().for_each(|trial| (trial.work, trial.has_failed) = (0, false));
    }

    fn try_shape(&mut self, shape: usize, stop: &Stop) -> Work {
        let trial = &mut self.trials[shape];
        let is_new = trial.solver.is_none();
        if is_new {
            trial.solver = Solver::new(&self.subject, &self.cases, &self.calls, &SHAPES[shape].1, stop);
        }
        let Some(solver) = &mut trial.solver else {
            trial.is_dropped = true;
            return (crate::encoding::weights::MAX_SIZE / LITERALS_PER_WORK) as Work;
        };
        solver.sat.solver.obey(stop);
        let answer = solver.next_round(&self.calls);
        let work = solver.sat.new_work() + if is_new { (solver.circuit.size() / LITERALS_PER_WORK) as Work } else { 0 };
        trial.work += work;
        match answer {
            Answer::Satisfiable(round) => self.add(round),
            Answer::Unsatisfiable => trial.has_failed = true,
            Answer::Unknown => {}
        }
        work
    }
}

impl Task<Agenda> for Weighing {
    fn run(&mut self, meter: &Meter) -> Work {
        let work = 1 + self.next_trial().map_or(0, |(_, shape)| self.try_shape(shape, &meter.stop));
        if let Some(removed) = direct::by_subterms(&self.cases, &self.calls) {
            self.add(Round::Subterm(removed));
        }
        if self.calls.is_empty() {
            self.found = Some(self.subject.check(self.cases.clone(), self.rounds.clone()));
        }
        self.work += work;
        work
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        if let Some(checked) = self.found.take() {
            offer(checked, agenda);
        } else if let Some((cost, _)) = self.next_trial() {
            agenda.schedule(self.lane, (self.work + cost) as f64 * self.weight, self);
        }
    }

    fn need(&self) -> Need<Agenda> {
        need(&self.subject)
    }

    fn activity(&self) -> String {
        "looking for weights".into()
    }

    fn shrink(&mut self) {
        self.trials.iter_mut().for_each(|trial| trial.solver = None);
    }
}
