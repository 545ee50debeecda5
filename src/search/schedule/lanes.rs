//! The tasks that wait, and whose turn it is.
//!
//! Tasks wait in *lanes*, which share the work in fixed proportions. Within a lane the cheapest task
//! goes first. Its cost is the work that its line of attack has had, times how unlikely that line is.

use super::task::{Meter, Need, Open, Task, Work};
use crate::error::Error;
use crate::stop::Stop;
use std::collections::BTreeMap;
use std::sync::Arc;

/// How many tasks may be run ahead of their turn.
const MAX_AHEAD: usize = 512;

crate::index::index_type!(Lane);

pub(super) type AnyTask<F> = Box<dyn Task<Lanes<F>>>;
/// The cost, and then the age.
type Key = (u64, u64);

/// A task that a thread has taken.
pub(super) struct Ticket {
    lane: Lane,
    key: Key,
    pub meter: Arc<Meter>,
    /// The value of `Lanes::shortages` when it was taken.
    shortages: u32,
}

/// How a lane gets its work.
#[derive(Clone, Copy)]
pub struct Pace {
    pub share: f64,
    /// The lane is not due before the others have had this much work, for a share of 1.
    pub delay: Work,
    /// A side lane has a limit of its own, and takes nothing from the work of the others.
    pub own_limit: Option<Work>,
}

impl Pace {
    pub const fn new(share: f64, delay: Work) -> Self {
        Self { share, delay, own_limit: None }
    }
}

struct Started<F: Open> {
    need: Need<Lanes<F>>,
    meter: Arc<Meter>,
    /// The task, and the work that its meter does not show.
    done: Option<(AnyTask<F>, Work)>,
}

struct Queue<F: Open> {
    pace: Pace,
    spent: Work,
    /// The work of the tasks that are done and wait for their turn.
    ahead: Work,
    waiting: BTreeMap<Key, AnyTask<F>>,
    started: BTreeMap<Key, Started<F>>,
}

impl<F: Open> Queue<F> {
    fn time_after(&self, more: Work) -> f64 {
        self.pace.delay as f64 + (self.spent + more) as f64 / self.pace.share
    }

    fn first(&self) -> Option<Key> {
        self.waiting.keys().next().into_iter().chain(self.started.keys().next()).min().copied()
    }
}

/// `F` is what the tasks have found, which the scheduler only carries.
pub struct Lanes<F: Open> {
    pub found: F,
    lanes: Vec<Queue<F>>,
    scheduled: u64,
    work: Work,
    work_limit: Work,
    /// Whether the task that is being concluded is on a side lane.
    pub is_on_the_side: bool,
    /// The search is at fault, and the user must hear of it.
    pub(super) fault: Option<Error>,
    pub(super) activity: String,
    pub is_finished: bool,
    /// How often memory has been short.
    pub shortages: u32,
}

impl<F: Open> Open for Lanes<F> {
    fn is_open(&self) -> bool {
        self.found.is_open()
    }
}

impl<F: Open> Lanes<F> {
    pub fn new(found: F, work_limit: Work) -> Self {
        let (lanes, scheduled, work, is_on_the_side, fault, activity, is_finished, shortages) = Default::default();
        let work_limit = work_limit.max(1);
        Self { found, lanes, scheduled, work, work_limit, is_on_the_side, fault, activity, is_finished, shortages }
    }

    pub fn add_lane(&mut self, pace: Pace) -> Lane {
        self.lanes.push(Queue { pace, spent: 0, ahead: 0, waiting: BTreeMap::new(), started: BTreeMap::new() });
        Lane::new(self.lanes.len() - 1)
    }

    /// Gives the search this much more work, whatever was left.
    pub fn allow(&mut self, work: Work) {
        self.work_limit = self.work + work;
    }

    /// Leaves the search only this much more work.
    pub fn wind_down(&mut self, work: Work) {
        self.work_limit = self.work_limit.min(self.work + work);
    }

    /// The new share also counts for the work that the lane has had.
    pub fn set_share(&mut self, lane: Lane, share: f64) {
        self.lanes[lane].pace.share = share;
    }

    fn allowance(&self, queue: &Queue<F>) -> Work {
        queue
            .pace
            .own_limit
            .map_or(self.work_limit.saturating_sub(self.work), |limit| limit.saturating_sub(queue.spent))
    }

    pub fn schedule(&mut self, lane: Lane, cost: f64, task: Box<dyn Task<Self>>) {
        self.scheduled += 1;
        self.lanes[lane].waiting.insert((cost as u64, self.scheduled), task);
    }

    pub fn finish(&mut self) {
        self.is_finished = true;
    }

    pub fn report_fault(&mut self, fault: Error) {
        self.fault = Some(fault);
        self.finish();
    }

    fn lane_with_least(&self, time: impl Fn(&Queue<F>) -> Option<f64>) -> Option<Lane> {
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
    pub(super) fn next_task(&mut self, stop: &Stop) -> Option<(Ticket, AnyTask<F>)> {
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
    fn start(&mut self, lane: Lane, stop: &Stop) -> Option<(Ticket, AnyTask<F>)> {
        let (key, task) = self.lanes[lane].waiting.pop_first()?;
        let need = Some(task.need()).filter(|need| need(self))?;
        let meter = Arc::new(Meter::new(stop.child()));
        self.activity = task.activity();
        self.lanes[lane].started.insert(key, Started { need, meter: meter.clone(), done: None });
        Some((Ticket { lane, key, meter, shortages: self.shortages }, task))
    }

    fn start_ahead(&mut self, due: Lane, stop: &Stop) -> Option<(Ticket, AnyTask<F>)> {
        let now = self.lanes[due].time_after(0);
        let may_start = |queue: &Queue<F>| {
            !queue.waiting.is_empty() && queue.started.len() < MAX_AHEAD && queue.pace.delay as f64 <= now
        };
        while let Some(lane) = self.lane_with_least(|queue| {
            (may_start(queue) && self.allowance(queue) > queue.ahead).then(|| queue.time_after(queue.ahead))
        }) {
            if let Some(taken) = self.start(lane, stop) {
                return Some(taken);
            }
        }
        None
    }

    pub(super) fn hand_in(&mut self, ticket: &Ticket, mut task: AnyTask<F>, work: Work) {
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
            self.work += if self.lanes[lane].pace.own_limit.is_none() { work } else { 0 };
            self.lanes[lane].spent += work;
            if !meter.is_overdrawn() {
                self.is_on_the_side = self.lanes[lane].pace.own_limit.is_some();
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
    pub(super) fn take_tasks(&mut self) -> impl Send + use<F> {
        let take = |queue: &mut Queue<F>| (std::mem::take(&mut queue.waiting), std::mem::take(&mut queue.started));
        self.lanes.iter_mut().map(take).collect::<Vec<_>>()
    }
}
