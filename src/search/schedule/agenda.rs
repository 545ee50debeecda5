//! The state of a search: the tasks that wait, and the best proof so far.
//!
//! Tasks wait in *lanes*, which share the work in fixed proportions. Within a lane the cheapest task
//! goes first. Its cost is the work that its line of attack has had, times how unlikely that line is.

use super::task::{Meter, Need, Task, Work};
use crate::error::{Error, Result};
use crate::proof::{Certificate, Claim, Rank};
use crate::rewriting::{RuleId, System};
use crate::stop::Stop;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// How many tasks may be run ahead of their turn.
const MAX_AHEAD: usize = 512;

/// A proof about strings, or with a rule that no automaton can use, is seldom bettered. So less is spent on trying.
const UNSUITED_DISCOUNT: Work = 10;

crate::index::index_type!(Lane);

pub(super) type AnyTask = Box<dyn Task<Agenda>>;
/// The cost, and then the age.
type Key = (u64, u64);
type Listener = Arc<dyn Fn(&[RuleId], &mut Agenda) + Send + Sync>;

/// A task that a thread has taken.
pub(super) struct Ticket {
    lane: Lane,
    key: Key,
    pub meter: Arc<Meter>,
    /// The value of `Agenda::shortages` when it was taken.
    shortages: u32,
}

struct Started {
    need: Need<Agenda>,
    meter: Arc<Meter>,
    /// The task, and the work that its meter does not show.
    done: Option<(AnyTask, Work)>,
}

#[derive(Default)]
struct Queue {
    share: f64,
    /// The lane is not due before the others have had this much work, for a share of 1.
    delay: f64,
    /// A side lane has a limit of its own, and takes nothing from the work of the others.
    own_limit: Option<Work>,
    spent: Work,
    /// The work of the tasks that are done and wait for their turn.
    ahead: Work,
    waiting: BTreeMap<Key, AnyTask>,
    started: BTreeMap<Key, Started>,
}

impl Queue {
    fn time_after(&self, more: Work) -> f64 {
        self.delay + (self.spent + more) as f64 / self.share
    }

    fn first(&self) -> Option<Key> {
        self.waiting.keys().next().into_iter().chain(self.started.keys().next()).min().copied()
    }
}

pub struct Agenda {
    lanes: Vec<Queue>,
    scheduled: u64,
    work: Work,
    work_limit: Work,
    /// The work allowed for finding a better proof, after each proof.
    improving_work: Work,
    /// The sizes of automaton that are asked for.
    pub sizes: RangeInclusive<usize>,
    pub is_wanted: fn(&Certificate) -> bool,
    /// If some engines work on its rules under full rewriting. Their proofs count only where they carry over to it.
    pub problem: Option<Arc<System>>,
    best: Option<Certificate>,
    /// It came from a side lane, so the other lanes keep their work.
    best_stands_in: bool,
    /// Whether the task that is being concluded is on a side lane.
    is_on_the_side: bool,
    listener: Option<Listener>,
    /// The search is at fault, and the user must hear of it.
    pub(super) fault: Option<Error>,
    pub(super) activity: String,
    pub(super) is_finished: bool,
    /// How often memory has been short.
    pub shortages: u32,
}

fn suits_automata(certificate: &Certificate) -> bool {
    let system = certificate.system();
    // A family of strings with counters is often regular, where a loop of strings seldom gives an automaton.
    certificate.claim().as_automaton().is_some()
        || (!system.is_string_system() || matches!(certificate.claim(), Claim::Counting(_)))
            && certificate.rules_used().iter().all(|&rule| system.rules[rule].obstacle_to_automata().is_none())
}

impl Agenda {
    pub fn new(sizes: RangeInclusive<usize>, work_limit: Work, improving_work: Work) -> Self {
        Self {
            lanes: Vec::new(),
            scheduled: 0,
            work: 0,
            work_limit: work_limit.max(1),
            improving_work,
            sizes,
            is_wanted: |_| true,
            problem: None,
            best: None,
            best_stands_in: false,
            is_on_the_side: false,
            listener: None,
            fault: None,
            activity: String::new(),
            is_finished: false,
            shortages: 0,
        }
    }

    pub fn add_lane(&mut self, share: f64, delay: Work) -> Lane {
        self.lanes.push(Queue { share, delay: delay as f64, ..Queue::default() });
        Lane::new(self.lanes.len() - 1)
    }

    /// Its proof stands in for a better one, which the other lanes go on seeking with all their work.
    pub fn add_side_lane(&mut self, share: f64, delay: Work, limit: Work) -> Lane {
        let lane = self.add_lane(share, delay);
        self.lanes[lane].own_limit = Some(limit);
        lane
    }

    /// Leaves the search only this much more work.
    pub fn wind_down(&mut self, work: Work) {
        self.work_limit = self.work_limit.min(self.work + work);
    }

    /// The new share also counts for the work that the lane has had.
    pub fn set_share(&mut self, lane: Lane, share: f64) {
        self.lanes[lane].share = share;
    }

    fn allowance(&self, queue: &Queue) -> Work {
        queue.own_limit.map_or(self.work_limit.saturating_sub(self.work), |limit| limit.saturating_sub(queue.spent))
    }

    /// Whether there is a proof that does not merely stand in for a better one.
    fn has_final_proof(&self) -> bool {
        !self.best_stands_in && self.best().is_some_and(|best| best.rank() < Rank::StandIn)
    }

    /// Such as an automaton or a loop.
    pub fn has_flat_proof(&self) -> bool {
        self.best().is_some_and(|best| best.rank() <= Rank::Explicit)
    }

    pub fn schedule(&mut self, lane: Lane, cost: f64, task: Box<dyn Task<Self>>) {
        self.scheduled += 1;
        self.lanes[lane].waiting.insert((cost as u64, self.scheduled), task);
    }

    pub fn finish(&mut self) {
        self.is_finished = true;
    }

    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    pub fn best(&self) -> Option<&Certificate> {
        self.best.as_ref()
    }

    /// The largest automaton that would be news.
    pub fn largest_wanted(&self) -> usize {
        let best = self.best().and_then(|best| best.claim().as_automaton());
        best.map_or(*self.sizes.end(), |claim| claim.automaton.states - 1)
    }

    /// Takes the checker's verdict on a find. Returns whether it is the best proof so far.
    pub fn offer(&mut self, checked: Result<Certificate>) -> bool {
        let checked = match (checked, &self.problem) {
            (Ok(certificate), Some(problem)) => match certificate.under(problem) {
                Err(_) => return false,
                carried => carried,
            },
            (checked, _) => checked,
        };
        match checked {
            Ok(certificate)
                if self.best().is_none_or(|best| certificate.rank() < best.rank())
                    && (!certificate.conclusion().denies_termination() || (self.is_wanted)(&certificate)) =>
            {
                let discount = if suits_automata(&certificate) { 1 } else { UNSUITED_DISCOUNT };
                self.is_finished |= certificate.rank() == Rank::AllowedLoop;
                (self.best, self.best_stands_in) = (Some(certificate), self.is_on_the_side);
                if self.has_final_proof() {
                    self.work_limit = self.work + self.improving_work / discount;
                }
                return true;
            }
            Err(Error::Invalid(cause)) => {
                self.report_fault(Error::Invalid(format!(
                    "the search is at fault: its proof fails the check of {cause}"
                )));
            }
            // It is no better, not wanted, or too large to check.
            Ok(_) | Err(_) => {}
        }
        false
    }

    /// Like `offer`, and the other engines hear which rules it shows not to terminate.
    pub fn offer_and_hint(&mut self, checked: Result<Certificate>) -> bool {
        let rules =
            checked.as_ref().ok().filter(|proof| proof.conclusion().denies_termination()).map(Certificate::rules_used);
        let is_best = self.offer(checked);
        rules.iter().for_each(|rules| self.hint(rules));
        is_best
    }

    pub(super) fn report_fault(&mut self, fault: Error) {
        self.fault = Some(fault);
        self.finish();
    }

    /// How one engine hears of another's `hint`.
    pub fn listen(&mut self, listener: impl Fn(&[RuleId], &mut Self) + Send + Sync + 'static) {
        self.listener = Some(Arc::new(listener));
    }

    /// These rules are known not to terminate.
    pub fn hint(&mut self, rules: &[RuleId]) {
        if let Some(listener) = self.listener.clone() {
            listener(rules, self);
        }
    }

    fn lane_with_least(&self, time: impl Fn(&Queue) -> Option<f64>) -> Option<Lane> {
        let times = Lane::all(self.lanes.len()).filter_map(|lane| Some((lane, time(&self.lanes[lane])?)));
        times.min_by(|one, other| one.1.total_cmp(&other.1)).map(|(lane, _)| lane)
    }

    /// The task whose turn it is.
    fn due(&self) -> Option<(Lane, Key)> {
        let lane = self.lane_with_least(|queue| {
            queue.first().filter(|_| self.allowance(queue) > 0).map(|_| queue.time_after(0))
        })?;
        Some((lane, self.lanes[lane].first()?))
    }

    /// Concludes the tasks that are done, in order, and hands out another if there is one.
    pub(super) fn next_task(&mut self, stop: &Stop) -> Option<(Ticket, AnyTask)> {
        while !self.is_finished {
            let Some((lane, key)) = self.due() else {
                self.finish();
                break;
            };
            let allowance = self.allowance(&self.lanes[lane]);
            let Some(started) = self.lanes[lane].started.get(&key) else {
                match self.start(lane, stop) {
                    Some(taken) => return Some(taken).inspect(|(ticket, _)| ticket.meter.allow(allowance)),
                    None => continue,
                }
            };
            started.meter.allow(allowance);
            if started.done.is_none() && (started.need)(self) {
                return self.start_ahead(lane, stop);
            }
            self.conclude(lane, key);
        }
        None
    }

    /// `None` if the lane's first waiting task is no longer needed.
    fn start(&mut self, lane: Lane, stop: &Stop) -> Option<(Ticket, AnyTask)> {
        let (key, task) = self.lanes[lane].waiting.pop_first()?;
        let need = Some(task.need()).filter(|need| need(self))?;
        let meter = Arc::new(Meter::new(stop.child()));
        self.activity = task.activity();
        self.lanes[lane].started.insert(key, Started { need, meter: meter.clone(), done: None });
        Some((Ticket { lane, key, meter, shortages: self.shortages }, task))
    }

    fn start_ahead(&mut self, due: Lane, stop: &Stop) -> Option<(Ticket, AnyTask)> {
        let now = self.lanes[due].time_after(0);
        let may_start =
            |queue: &Queue| !queue.waiting.is_empty() && queue.started.len() < MAX_AHEAD && queue.delay <= now;
        while let Some(lane) = self.lane_with_least(|queue| {
            (may_start(queue) && self.allowance(queue) > queue.ahead).then(|| queue.time_after(queue.ahead))
        }) {
            if let Some(taken) = self.start(lane, stop) {
                return Some(taken);
            }
        }
        None
    }

    pub(super) fn hand_in(&mut self, ticket: &Ticket, mut task: AnyTask, work: Work) {
        let queue = &mut self.lanes[ticket.lane];
        if let Some(started) = queue.started.get_mut(&ticket.key) {
            if ticket.shortages < self.shortages {
                task.shrink();
            }
            queue.ahead += ticket.meter.spent() + work;
            started.done = Some((task, work));
        }
    }

    fn conclude(&mut self, lane: Lane, key: Key) {
        let Some(Started { need, meter, done }) = self.lanes[lane].started.remove(&key) else { return };
        let Some((task, last_work)) = done else { return meter.stop.cancel() };
        let work = meter.spent() + last_work;
        self.lanes[lane].ahead -= work;
        if need(self) {
            self.work += if self.lanes[lane].own_limit.is_none() { work } else { 0 };
            self.lanes[lane].spent += work;
            if !meter.is_overdrawn() {
                self.is_on_the_side = self.lanes[lane].own_limit.is_some();
                task.conclude(self);
            }
        }
    }

    /// After a time limit or a signal the order no longer matters, and no find should be lost to it.
    pub(super) fn conclude_all(&mut self) {
        for lane in Lane::all(self.lanes.len()) {
            while let Some(&key) = self.lanes[lane].started.keys().next() {
                self.conclude(lane, key);
            }
        }
    }

    /// Frees the threads whose tasks are no longer needed, or all threads.
    pub(super) fn cancel_running(&self, even_if_needed: bool) {
        let running =
            self.lanes.iter().flat_map(|queue| queue.started.values()).filter(|started| started.done.is_none());
        running
            .filter(|started| even_if_needed || !(started.need)(self))
            .for_each(|started| started.meter.stop.cancel());
    }

    /// Drops the costlier half of each lane, and shrinks the rest.
    pub(super) fn shed(&mut self) {
        self.shortages += 1;
        for queue in &mut self.lanes {
            if let Some(&middle) = queue.waiting.keys().nth(queue.waiting.len() / 2 + 2) {
                queue.waiting.split_off(&middle);
            }
            let done = queue.started.values_mut().filter_map(|started| started.done.as_mut().map(|(task, _)| task));
            queue.waiting.values_mut().chain(done).for_each(|task| task.shrink());
        }
    }

    /// The tasks, for a caller that frees them elsewhere.
    pub(super) fn take_tasks(&mut self) -> impl Send + use<> {
        self.lanes.iter_mut().map(std::mem::take).collect::<Vec<_>>()
    }
}
