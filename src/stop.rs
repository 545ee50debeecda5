//! When to give up: at a deadline, at a limit on memory, or on request.

use crate::memory;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Asking the system for the memory in use costs some microseconds.
const MILLISECONDS_BETWEEN_LOOKS: u64 = 5;

/// A way to end work early. Clones are handles to the same stop, so another thread can cancel it.
#[derive(Clone, Debug)]
pub struct Stop {
    deadline: Option<Instant>,
    /// Whether a search without a proof goes on until the deadline.
    fills_time: bool,
    /// The last flag is this stop's own; the others belong to the stops that it came from.
    cancelled: Vec<Arc<AtomicBool>>,
    memory: Option<Arc<MemoryLimit>>,
}

#[derive(Debug)]
struct MemoryLimit {
    bytes: u64,
    since: Instant,
    /// In milliseconds from `since`.
    next_look: AtomicU64,
    is_passed: AtomicBool,
    /// Otherwise a limit that was passed once stays so.
    forgives: AtomicBool,
}

impl MemoryLimit {
    fn is_passed(&self) -> bool {
        let now = self.since.elapsed().as_millis() as u64;
        if now >= self.next_look.load(Ordering::Relaxed) {
            self.next_look.store(now + MILLISECONDS_BETWEEN_LOOKS, Ordering::Relaxed);
            let is_passed = memory::resident() > self.bytes;
            if is_passed || self.forgives.load(Ordering::Relaxed) {
                self.is_passed.store(is_passed, Ordering::Relaxed);
            }
        }
        self.is_passed.load(Ordering::Relaxed)
    }
}

impl Default for Stop {
    fn default() -> Self {
        Self::new()
    }
}

impl Stop {
    /// A stop that only [`cancel`](Self::cancel) brings about.
    pub fn new() -> Self {
        Self { deadline: None, fills_time: true, cancelled: vec![Arc::default()], memory: None }
    }

    /// Also stops this long from now. A search without a proof then goes on until that time, whatever its effort,
    /// and one with an automaton for one set of rules tries harder to show that it is minimal.
    #[must_use]
    pub fn after(self, timeout: Duration) -> Self {
        Self { deadline: self.deadline.into_iter().chain(Instant::now().checked_add(timeout)).min(), ..self }
    }

    /// Also stops once the whole process holds this many bytes. Near the limit, a search drops its
    /// least promising work and goes on.
    #[must_use]
    pub fn with_memory_limit(self, bytes: u64) -> Self {
        let (is_passed, forgives) = Default::default();
        let limit = MemoryLimit { bytes, since: Instant::now(), next_look: 0.into(), is_passed, forgives };
        Self { memory: Some(limit.into()), ..self }
    }

    /// Asks the work to end now.
    pub fn cancel(&self) {
        self.own_flag().store(true, Ordering::Relaxed);
    }

    /// Setting it cancels, which is all that a signal handler can do.
    pub(crate) fn own_flag(&self) -> &Arc<AtomicBool> {
        self.cancelled.last().expect("every stop has a flag")
    }

    /// A stop that also ends with this one, and can be cancelled alone.
    pub(crate) fn child(&self) -> Self {
        let mut child = self.clone();
        child.cancelled.push(Arc::default());
        child
    }

    /// For one of many searches, which must not take all the time that is left.
    pub(crate) fn for_one_of_many(&self) -> Self {
        Self { fills_time: false, ..self.clone() }
    }

    /// For work that keeps to the limit on memory by itself. From now on, this stop is reached only while the
    /// process is past the limit. The one that is returned has no such limit.
    pub(crate) fn hand_over_memory(&self) -> Self {
        self.memory.iter().for_each(|limit| limit.forgives.store(true, Ordering::Relaxed));
        Self { memory: None, ..self.clone() }
    }

    pub(crate) fn has_deadline(&self) -> bool {
        self.deadline.is_some() && self.fills_time
    }

    pub(crate) fn memory_limit(&self) -> Option<u64> {
        self.memory.as_ref().map(|limit| limit.bytes)
    }

    /// For memory that another process holds on this one's behalf.
    pub(crate) fn count_memory(&self, bytes: u64) {
        if let Some(limit) = &self.memory {
            limit.is_passed.fetch_or(bytes > limit.bytes, Ordering::Relaxed);
        }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancelled.iter().any(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn is_out_of_memory(&self) -> bool {
        self.memory.as_ref().is_some_and(|limit| memory::is_exhausted() || limit.is_passed())
    }

    pub(crate) fn reached(&self) -> bool {
        self.is_cancelled()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.is_out_of_memory()
    }

    /// Why the work ended, for a user who was left without an answer.
    pub(crate) fn reason(&self) -> &'static str {
        if self.is_out_of_memory() {
            "the memory limit was reached"
        } else if self.is_cancelled() {
            "interrupted"
        } else {
            "the time limit was reached"
        }
    }
}
