//! The threads that work through an agenda, and the one that watches over them.

use super::lanes::Lanes;
use super::task::Open;
use crate::error::{Error, Result};
use crate::memory;
use crate::rewriting::large_thread;
use crate::stop::Stop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Often enough for a time limit to act at once, and seldom enough to cost nothing.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// What such a search has queued is freed in less time than a thread takes to start.
const SHORT_SEARCH: Duration = Duration::from_millis(30);
/// How long a task may take to hand in its find after the stop, before it is left behind.
const GRACE: Duration = Duration::from_millis(60);
/// The share of the memory limit at which waiting work is dropped. It leaves room for a table to double.
const SHORT_OF_MEMORY: f64 = 0.75;
/// The share at which running work is cut off too.
const VERY_SHORT_OF_MEMORY: f64 = 0.85;
/// If dropping work has not helped, it is tried again after this much growth.
const MEMORY_STEP: f64 = 0.03;

struct Shared<F: Open> {
    /// With the number of threads that are at work.
    state: Mutex<(Lanes<F>, usize)>,
    more_work: Condvar,
    finished: Condvar,
    stop: Stop,
}

impl<F: Open> Shared<F> {
    fn lock(&self) -> MutexGuard<'_, (Lanes<F>, usize)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        let mut state = self.lock();
        while !state.0.is_finished && !self.stop.reached() {
            let Some((ticket, mut task)) = state.0.next_task(&self.stop) else {
                if !state.0.is_finished {
                    state.0.cancel_running(false);
                    state = self.more_work.wait(state).unwrap_or_else(PoisonError::into_inner);
                }
                continue;
            };
            state.0.cancel_running(false);
            state.1 += 1;
            drop(state);
            self.more_work.notify_one();
            let work = task.run(&ticket.meter);
            state = self.lock();
            state.1 -= 1;
            state.0.hand_in(&ticket, task, work);
        }
    }

    fn work_or_report(&self) {
        if catch_unwind(AssertUnwindSafe(|| self.work())).is_err() {
            self.lock()
                .0
                .report_fault(Error::Program("the search crashed; please report this, with the problem".into()));
        }
        self.finished.notify_all();
    }
}

/// Works through the agenda, and returns what was found. `watch` sees the agenda now and then, and
/// at the end, together with what is being done.
///
/// The threads are detached, so that none can hold up the answer.
pub fn run<F: Open + Clone>(
    agenda: Lanes<F>,
    threads: usize,
    stop: &Stop,
    mut watch: impl FnMut(&Lanes<F>, &str),
) -> Result<F> {
    let shared = Arc::new(Shared {
        state: Mutex::new((agenda, 0)),
        more_work: Condvar::new(),
        finished: Condvar::new(),
        stop: stop.child(),
    });
    for started in 0..threads.clamp(1, memory::max_threads()) {
        let shared = shared.clone();
        match large_thread().spawn(move || shared.work_or_report()) {
            Err(error) if started == 0 => return Err(Error::input(format!("cannot start a thread: {error}"))),
            Err(_) => break,
            Ok(_) => {}
        }
    }
    let (started, mut shed_above) = (Instant::now(), SHORT_OF_MEMORY);
    let mut state = shared.lock();
    while !state.0.is_finished && !stop.reached() {
        state = shared.finished.wait_timeout(state, WATCH_INTERVAL).unwrap_or_else(PoisonError::into_inner).0;
        state.0.cancel_running(false);
        if let Some(limit) = stop.memory_limit() {
            relieve_memory(&mut state.0, limit, &mut shed_above);
        }
        watch(&state.0, &state.0.activity);
    }
    shared.stop.cancel();
    if !state.0.is_finished {
        let is_busy = |state: &mut (Lanes<F>, usize)| state.1 > 0;
        state = shared.finished.wait_timeout_while(state, GRACE, is_busy).unwrap_or_else(PoisonError::into_inner).0;
        state.0.conclude_all();
        state.0.finish();
    }
    shared.more_work.notify_all();
    watch(&state.0, "");
    // Freeing what a long search has queued takes seconds, which the answer must not wait for.
    let tasks = state.0.take_tasks();
    if started.elapsed() > SHORT_SEARCH {
        let _ = large_thread().spawn(move || drop(tasks));
    }
    state.0.fault.take().map_or(Ok(state.0.found.clone()), Err)
}

fn relieve_memory(agenda: &mut Lanes<impl Open>, limit: u64, shed_above: &mut f64) {
    let used = || memory::resident() as f64 / limit as f64;
    let before = used();
    if before < SHORT_OF_MEMORY {
        *shed_above = SHORT_OF_MEMORY;
    } else if before > *shed_above {
        if before > VERY_SHORT_OF_MEMORY {
            agenda.cancel_running(true);
        }
        agenda.shed();
        memory::release_freed();
        *shed_above = used().min(before) + MEMORY_STEP;
    }
}
