//! A slice of an engine's work.

use crate::stop::Stop;
use std::sync::atomic::{AtomicU64, Ordering};

/// Effort, in units that repeat exactly. A core does about 8 million a second.
pub type Work = u64;

/// The usual work of one run, some milliseconds. Handing it over costs next to nothing, and no engine waits long.
pub const SLICE: Work = 20_000;
/// A budget that has run out comes back this many times larger. The runs that failed then cost a third of the last.
pub const BUDGET_GROWTH: Work = 4;

/// Whether a task could still bring news. Once false, it must stay false.
pub type Need<A> = Box<dyn Fn(&A) -> bool + Send>;

pub trait Open: Send + 'static {
    /// Whether there is no answer yet.
    fn is_open(&self) -> bool;
}

/// `A` is the agenda.
pub trait Task<A: Open>: Send {
    /// Does the work, perhaps long before its turn. So the result must depend on nothing that
    /// another task can change. Returns the work that `meter` was not told of.
    fn run(&mut self, meter: &Meter) -> Work;

    /// In the task's turn: reports what `run` found, and schedules what follows.
    fn conclude(self: Box<Self>, agenda: &mut A);

    fn need(&self) -> Need<A> {
        Box::new(A::is_open)
    }

    /// For the status line.
    fn activity(&self) -> String;

    /// Memory is short: free about half.
    fn shrink(&mut self) {}
}

/// A task with no work, which only schedules others when its turn comes.
pub struct Later<F>(pub F);

impl<A: Open, F: FnOnce(&mut A) + Send> Task<A> for Later<F> {
    fn run(&mut self, _: &Meter) -> Work {
        0
    }

    fn conclude(self: Box<Self>, agenda: &mut A) {
        self.0(agenda);
    }

    fn need(&self) -> Need<A> {
        Box::new(|_| true)
    }

    fn activity(&self) -> String {
        "choosing what to try next".into()
    }
}

/// Lets a long task be cut off at the same point, whenever it happens to run.
pub struct Meter {
    pub stop: Stop,
    spent: AtomicU64,
    /// Unlimited until it is the task's turn.
    allowance: AtomicU64,
}

impl Meter {
    pub(super) fn new(stop: Stop) -> Self {
        Self { stop, spent: 0.into(), allowance: Work::MAX.into() }
    }

    /// Records work that has brought no result yet. Returns whether to go on.
    pub fn spend(&self, work: Work) -> bool {
        self.spent.fetch_add(work, Ordering::Relaxed);
        !self.is_overdrawn() && !self.stop.reached()
    }

    pub(super) fn spent(&self) -> Work {
        self.spent.load(Ordering::Relaxed)
    }

    pub(super) fn allow(&self, work: Work) {
        self.allowance.store(work, Ordering::Relaxed);
    }

    pub(super) fn is_overdrawn(&self) -> bool {
        self.spent() >= self.allowance.load(Ordering::Relaxed)
    }
}
