//! What the threads of the default search share: a queue of tasks, and the best proof so far.
//!
//! Each task has a cost: the work that its line of attack has had, times how unlikely that line
//! is. The cheapest runs next. Work is counted, not timed, so one thread repeats exactly.

use crate::encoding::Skeleton;
use crate::error::Error;
use crate::proof::Certificate;
use crate::stop::Stop;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub trait Task: Send {
    /// Does a slice of work, and schedules what follows from it.
    fn run(self: Box<Self>, agenda: &Agenda);
}

#[derive(Default)]
pub struct Progress {
    /// By cost, and then by age.
    queue: BTreeMap<(u64, u64), Box<dyn Task>>,
    /// One task may wait for the total work to reach an amount, and so get a fixed share of it.
    waiting: Option<(u64, Box<dyn Task>)>,
    scheduled: u64,
    running: usize,
    work: u64,
    work_limit: u64,
    pub best: Option<Certificate>,
    /// The skeleton that led to it, if one did.
    pub skeleton: Option<Skeleton>,
    /// A task has crashed, or the checker has rejected its find. That is a bug, and the user must hear of it.
    pub fault: Option<Error>,
    pub activity: String,
}

impl Progress {
    fn next_task(&mut self) -> Option<Box<dyn Task>> {
        let is_due = self.waiting.as_ref().is_some_and(|&(work, _)| self.work >= work);
        let waiting = self.waiting.take_if(|_| is_due || (self.queue.is_empty() && self.running == 0));
        waiting.map(|(_, task)| task).or_else(|| self.queue.pop_first().map(|(_, task)| task))
    }
}

pub struct Agenda {
    progress: Mutex<Progress>,
    changed: Condvar,
    pub sizes: RangeInclusive<usize>,
    /// Then nothing is left to do once that target is settled.
    pub has_one_target: bool,
    /// The work allowed for finding a smaller proof, after each proof.
    shrinking_work: u64,
    /// Reached when the search is over, for whatever reason.
    pub stop: Stop,
    /// Reached only by a signal or by the time limit.
    pub outer_stop: Stop,
}

impl Agenda {
    pub fn new(
        sizes: RangeInclusive<usize>,
        has_one_target: bool,
        work_limit: u64,
        shrinking_work: u64,
        stop: &Stop,
    ) -> Self {
        Self {
            progress: Mutex::new(Progress { work_limit, ..Progress::default() }),
            changed: Condvar::new(),
            sizes,
            has_one_target,
            shrinking_work,
            stop: stop.child(None),
            outer_stop: stop.clone(),
        }
    }

    pub fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn schedule(&self, cost: f64, task: impl Task + 'static) {
        let mut progress = self.progress();
        progress.scheduled += 1;
        let key = (cost as u64, progress.scheduled);
        progress.queue.insert(key, Box::new(task));
        self.changed.notify_all();
    }

    /// The task runs earlier only if there is no other.
    pub fn schedule_after_work(&self, work: u64, task: impl Task + 'static) {
        self.progress().waiting = Some((work, Box::new(task)));
    }

    pub fn spend(&self, work: u64) {
        let mut progress = self.progress();
        progress.work += work;
        if progress.work >= progress.work_limit {
            self.finish();
        }
    }

    pub fn finish(&self) {
        self.stop.cancel();
        self.changed.notify_all();
    }

    /// Freeing what a long search has queued takes seconds, which the answer must not wait for.
    pub fn discard_tasks(&self) {
        let tasks = {
            let mut progress = self.progress();
            (std::mem::take(&mut progress.queue), progress.waiting.take())
        };
        let _ = std::thread::Builder::new().stack_size(super::STACK_BYTES).spawn(move || drop(tasks));
    }

    /// The largest size that would be news. Any automaton is preferred to a loop.
    pub fn largest_wanted(&self) -> usize {
        let best = self
            .progress()
            .best
            .as_ref()
            .and_then(|best| best.claim().as_automaton().map(|claim| claim.automaton.states));
        best.map_or(*self.sizes.end(), |states| states - 1)
    }

    pub fn offer(&self, certificate: Certificate, skeleton: Option<Skeleton>) {
        let rank = |certificate: &Certificate| {
            certificate.claim().as_automaton().map(|claim| claim.automaton.states).unwrap_or(usize::MAX)
        };
        let mut progress = self.progress();
        if progress.best.as_ref().is_none_or(|best| rank(&certificate) < rank(best)) {
            progress.best = Some(certificate);
            progress.skeleton = skeleton;
            progress.work_limit = progress.work + self.shrinking_work;
        }
    }

    pub fn report_fault(&self, fault: Error) {
        self.progress().fault = Some(fault);
        self.finish();
    }

    /// One thread's share of the search.
    pub fn work(&self) {
        let mut progress = self.progress();
        while !self.stop.reached() {
            if let Some(task) = progress.next_task() {
                progress.running += 1;
                drop(progress);
                if catch_unwind(AssertUnwindSafe(|| task.run(self))).is_err() {
                    self.report_fault(Error::Program(
                        "the search crashed; please report this, with the problem".into(),
                    ));
                }
                progress = self.progress();
                progress.running -= 1;
                self.changed.notify_all();
            } else if progress.running == 0 {
                self.finish();
            } else {
                progress = self.wait(progress, Duration::from_millis(50));
            }
        }
    }

    fn wait<'a>(&self, progress: MutexGuard<'a, Progress>, longest: Duration) -> MutexGuard<'a, Progress> {
        self.changed.wait_timeout(progress, longest).unwrap_or_else(PoisonError::into_inner).0
    }
}
